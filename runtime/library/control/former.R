# Functions that older scripts call, and that R keeps only so that those still run.

#' Warns, as R does on Linux, that it is for Windows, and gives `Inf`.
memory.limit <- function(size = NA) {
  warning("'memory.limit()' is Windows-specific", call. = FALSE)
  Inf
}

#' The same.
memory.size <- function(max = FALSE) {
  warning("'memory.size()' is Windows-specific", call. = FALSE)
  Inf
}

#' The option `stringsAsFactors`, with a warning that this is deprecated.
default.stringsAsFactors <- function() {
  .Deprecated("`stringsAsFactors = FALSE`")
  setting <- getOption("stringsAsFactors", FALSE)
  if (!isTRUE(setting) && !isFALSE(setting)) stop("options(\"stringsAsFactors\") not set to TRUE or FALSE")
  setting
}
