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
