# File names as text.

#' The extension of a file name, without its dot.
file_ext <- function(x) {
  x <- as.character(x)
  dot <- regexpr("[.][[:alnum:]]+$", x)
  substring(x, ifelse(dot > 0L, dot, nchar(x)) + 1L)
}

#' A file name without its extension.
file_path_sans_ext <- function(x, compression = FALSE) {
  if (compression) x <- sub("[.](gz|bz2|xz)$", "", x)
  sub("([^.])[.][[:alnum:]]+$", "\\1", x)
}

#' Describes the character encoding, which is always UTF-8.
l10n_info <- function() list(MBCS = TRUE, `UTF-8` = TRUE, `Latin-1` = FALSE, codeset = "UTF-8")
