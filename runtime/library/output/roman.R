# Roman numerals.

#' Integers from 1 to 3899 that print as Roman numerals.
as.roman <- function(x) {
  if (is.character(x)) {
    numbers <- vapply(strsplit(toupper(x), ""), .roman_value, 0L, USE.NAMES = FALSE)
    invalid <- is.na(numbers) & !is.na(x) & nzchar(x)
    if (any(invalid)) {
      warning("invalid roman numeral", if (sum(invalid) > 1L) "s", ": ", paste(x[invalid], collapse = " "))
    }
  } else if (is.numeric(x) || is.logical(x)) {
    numbers <- as.integer(x)
  } else {
    stop("cannot coerce 'x' to roman")
  }
  numbers[!is.na(numbers) & (numbers < 1L | numbers > 3899L)] <- NA
  structure(numbers, class = "roman")
}

# A symbol counts against the total when a larger one follows it. Arabic digits are accepted too.
.roman_value <- function(symbols) {
  if (length(symbols) && all(symbols %in% 0:9)) return(as.integer(paste(symbols, collapse = "")))
  if (sum(symbols == "I", na.rm = TRUE) > 5L) return(NA_integer_)
  values <- c(I = 1L, V = 5L, X = 10L, L = 50L, C = 100L, D = 500L, M = 1000L)[symbols]
  sum(ifelse(values < c(values[-1L], 0L), -values, values))
}

.roman_numerals <- function(numbers) {
  patterns <- c("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
  digit <- function(unit, symbols) chartr("IVX", symbols, patterns)[numbers %/% unit %% 10L + 1L]
  text <- paste0(digit(1000L, "M??"), digit(100L, "CDM"), digit(10L, "XLC"), digit(1L, "IVX"))
  text[is.na(numbers)] <- NA
  text
}

as.character.roman <- function(x, ...) .roman_numerals(as.vector(unclass(x)))

format.roman <- function(x, ...) format(as.character.roman(x), ...)

print.roman <- function(x, quote = FALSE, ...) {
  print(as.character.roman(x), quote = quote, ...)
  invisible(x)
}

`[.roman` <- function(x, i) structure(unclass(x)[i], class = oldClass(x))

rep.roman <- function(x, ...) structure(rep(unclass(x), ...), class = oldClass(x))

Ops.roman <- function(e1, e2) {
  number <- function(x) as.integer(unclass(if (is.character(x)) as.roman(x) else x))
  e1 <- number(e1)
  if (.Generic != "!") e2 <- number(e2)
  result <- NextMethod(.Generic)
  if (is.logical(result)) result else as.roman(unclass(result))
}

Summary.roman <- function(x, ..., na.rm = TRUE) {
  result <- NextMethod(.Generic)
  if (is.logical(result)) result else as.roman(result)
}
