# Roman numerals.

#' Integers from 1 to 3899 that print as Roman numerals.
as.roman <- function(x) {
  if (is.character(x)) {
    numbers <- .roman_values(toupper(x))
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

#' The values of the Roman numerals and of their subtractive pairs.
.romans <- c(
  M = 1000L, CM = 900L, D = 500L, CD = 400L, C = 100L, XC = 90L, L = 50L, XL = 40L, X = 10L, IX = 9L, V = 5L, IV = 4L,
  I = 1L
)

# A numeral is valid if, with its subtractive pairs spelled out, its symbols never rise. Arabic digits are accepted too.
.roman_values <- function(text) {
  pairs <- c(CM = "DCCCC", CD = "CCCC", XC = "LXXXX", XL = "XXXX", IX = "VIIII", IV = "IIII")
  for (pair in names(pairs)) text <- gsub(pair, pairs[[pair]], text, fixed = TRUE)
  is_arabic <- grepl("^[0-9]+$", text)
  is_roman <- grepl("^M{0,4}D?C{0,5}L?X{0,5}V?I{0,5}$", text) & nzchar(text)
  numbers <- rep(NA_integer_, length(text))
  numbers[is_arabic] <- as.integer(text[is_arabic])
  numbers[is_roman] <- vapply(strsplit(text[is_roman], ""), function(symbols) sum(.romans[symbols]), 0L)
  numbers
}

.roman_numerals <- function(numbers) {
  patterns <- c("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
  digit <- function(unit, symbols) chartr("IVX", symbols, patterns)[numbers %/% unit %% 10L + 1L]
  text <- paste0(digit(1000L, "M??"), digit(100L, "CDM"), digit(10L, "XLC"), digit(1L, "IVX"))
  text[is.na(numbers) | numbers < 1L | numbers > 3899L] <- NA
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
  if (!.is_comparison(.Generic)) {
    e1 <- number(e1)
    if (.Generic != "!") e2 <- number(e2)
  }
  result <- NextMethod(.Generic)
  if (is.logical(result)) result else as.roman(unclass(result))
}

Summary.roman <- function(x, ..., na.rm = TRUE) {
  result <- NextMethod(.Generic)
  if (is.logical(result)) result else as.roman(result)
}
