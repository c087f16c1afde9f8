# Roman numerals.

#' Integers from 1 to 3899 that print as Roman numerals.
as.roman <- function(x) {
  if (is.character(x) && !all(grepl("^[0-9]+$", x) | is.na(x))) {
    numbers <- match(toupper(x), .roman_numerals(seq_len(3899L)))
    invalid <- is.na(numbers) & !is.na(x) & nzchar(x)
    if (any(invalid)) {
      warning("invalid roman numeral", if (sum(invalid) > 1L) "s", ": ", paste(x[invalid], collapse = " "))
    }
  } else if (is.numeric(x) || is.character(x) || is.logical(x)) {
    numbers <- as.integer(x)
  } else {
    stop("cannot coerce 'x' to roman")
  }
  numbers[!is.na(numbers) & (numbers < 1L | numbers > 3899L)] <- NA
  structure(numbers, class = "roman")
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
  if (missing(e2) || .Generic %in% c("&", "|")) stop(sQuote(.Generic), " not meaningful for roman numbers")
  e1 <- unclass(as.roman(e1))
  e2 <- unclass(as.roman(e2))
  result <- NextMethod(.Generic)
  if (is.logical(result)) result else as.roman(unclass(result))
}

Summary.roman <- function(x, ..., na.rm = TRUE) {
  result <- NextMethod(.Generic)
  if (is.logical(result)) result else as.roman(result)
}
