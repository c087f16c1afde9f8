# Integers that print in octal or hexadecimal.

.as_radix <- function(x, class, base) {
  if (inherits(x, class)) return(x)
  if (is.character(x)) {
    numbers <- strtoi(x, base)
    if (all(is.na(x) | (!is.na(numbers) & numbers >= 0L))) return(structure(numbers, class = class))
  }
  if (is.double(x) && all(is.na(x) | x == as.integer(x))) x <- as.integer(x)
  if (!is.integer(x)) stop(simpleError(sprintf("'x' cannot be coerced to class \"%s\"", class), sys.call(-1L)))
  structure(x, class = class)
}

.format_radix <- function(x, letter, width) {
  numbers <- as.integer(unclass(x))
  if (is.null(width)) width <- max(0L, nchar(sprintf(paste0("%", letter), numbers[!is.na(numbers)])))
  text <- sprintf(paste0("%0*", letter), as.integer(width), numbers)
  text[is.na(numbers)] <- NA
  attributes(text) <- attributes(unclass(x))[intersect(c("names", "dim", "dimnames"), names(attributes(x)))]
  text
}

.print_radix <- function(x, ...) {
  print(format(x), ...)
  invisible(x)
}

#' Integers that print in octal.
as.octmode <- function(x) .as_radix(x, "octmode", 8L)

format.octmode <- function(x, width = NULL, ...) .format_radix(x, "o", width)

as.character.octmode <- function(x, ...) as.vector(.format_radix(x, "o", 0L))

print.octmode <- function(x, ...) .print_radix(x, ...)

`[.octmode` <- function(x, i) structure(unclass(x)[i], class = oldClass(x))

`!.octmode` <- function(a) as.octmode(bitwNot(unclass(a)))

`&.octmode` <- function(a, b) as.octmode(bitwAnd(unclass(as.octmode(a)), unclass(as.octmode(b))))

`|.octmode` <- function(a, b) as.octmode(bitwOr(unclass(as.octmode(a)), unclass(as.octmode(b))))

#' Integers that print in hexadecimal.
as.hexmode <- function(x) .as_radix(x, "hexmode", 16L)

format.hexmode <- function(x, width = NULL, upper.case = FALSE, ...) {
  .format_radix(x, if (upper.case) "X" else "x", width)
}

as.character.hexmode <- function(x, ...) as.vector(.format_radix(x, "x", 0L))

print.hexmode <- function(x, ...) .print_radix(x, ...)

`[.hexmode` <- function(x, i) structure(unclass(x)[i], class = oldClass(x))

`!.hexmode` <- function(a) as.hexmode(bitwNot(unclass(a)))

`&.hexmode` <- function(a, b) as.hexmode(bitwAnd(unclass(as.hexmode(a)), unclass(as.hexmode(b))))

`|.hexmode` <- function(a, b) as.hexmode(bitwOr(unclass(as.hexmode(a)), unclass(as.hexmode(b))))
