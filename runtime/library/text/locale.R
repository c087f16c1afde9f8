# Facts about the encoding, which is UTF-8 in every locale.

#' The names of the encodings that `iconv` knows.
iconvlist <- function() sort(.charset_names())

#' Describes the character encoding, which is always UTF-8.
l10n_info <- function() list(MBCS = TRUE, `UTF-8` = TRUE, `Latin-1` = FALSE, codeset = "UTF-8")

#' Tells for each character of a string, or each code point, whether it is in a class such as "alpha".
charClass <- function(x, class) {
  known <- c(
    "alnum", "alpha", "blank", "cntrl", "digit", "graph", "lower", "print", "punct", "space", "upper", "xdigit"
  )
  if (!class %in% known) stop("character class \"", class, "\" is invalid")
  if (is.character(x) && length(x) != 1L) stop("argument 'x' must be a length-1 character vector")
  grepl(paste0("[[:", class, ":]]"), intToUtf8(if (is.character(x)) utf8ToInt(enc2utf8(x)) else x, multiple = TRUE))
}

#' Reports the strings that are not ASCII, with their bytes shown.
showNonASCII <- function(x) {
  shown <- iconv(x, "latin1", "ASCII", sub = "byte")
  foreign <- which(is.na(shown) | shown != x)
  if (length(foreign) > 0L) message(paste0(foreign, ": ", shown[foreign], collapse = "\n"))
  invisible(x[foreign])
}

#' Reports the lines of a file that are not ASCII.
showNonASCIIfile <- function(file) showNonASCII(readLines(file, warn = FALSE))
