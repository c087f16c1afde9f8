# Progress bars made of text.

#' Starts a progress bar on the console or a connection.
txtProgressBar <- function(min = 0, max = 1, initial = 0, char = "=", width = NA, title, label, style = 1, file = "") {
  if (!identical(file, "") && !(inherits(file, "connection") && isOpen(file))) {
    stop("'file' must be \"\" or an open connection object")
  }
  if (max <= min) stop("must have 'max' > 'min'")
  unit <- nchar(char, "width")
  if (unit == 0L) stop("'char' must have a non-zero width")
  if (!style %in% 1:3) style <- 1
  if (is.na(width)) width <- trunc((getOption("width") - if (style == 3) 10 else 0) / unit)
  current <- initial
  drawn <- 0
  percent <- -1
  closed <- FALSE
  up <- function(value) {
    if (!is.finite(value) || value < min || value > max) return(invisible())
    current <<- value
    share <- (value - min) / (max - min)
    filled <- round(width * share)
    if (style == 3 && filled == drawn && round(100 * share) == percent) return(invisible())
    percent <<- round(100 * share)
    cat(.progress_text(style, char, drawn, filled, width, percent), file = file)
    flush.console()
    drawn <<- filled
  }
  kill <- function() {
    if (!closed) cat("\n", file = file)
    closed <<- TRUE
  }
  up(initial)
  structure(list(getVal = function() current, up = up, kill = kill), class = "txtProgressBar")
}

# What turns a bar of `drawn` units into one of `filled`.
.progress_text <- function(style, char, drawn, filled, width, percent) {
  blank <- function(units) strrep(" ", units * nchar(char, "width"))
  bar <- strrep(char, filled)
  if (style == 3) {
    return(sprintf("\r  |%s      \r  |%s%s| %3d%%", blank(width), bar, blank(width - filled), percent))
  }
  if (filled < drawn) return(paste0("\r", blank(drawn), "\r", bar))
  if (style == 2) paste0("\r", bar) else strrep(char, filled - drawn)
}

#' The value that a progress bar shows.
getTxtProgressBar <- function(pb) {
  if (!inherits(pb, "txtProgressBar")) stop("'pb' is not from class \"txtProgressBar\"")
  pb$getVal()
}

#' Moves a progress bar, and returns its previous value.
setTxtProgressBar <- function(pb, value, title = NULL, label = NULL) {
  previous <- getTxtProgressBar(pb)
  pb$up(value)
  invisible(previous)
}

close.txtProgressBar <- function(con, ...) {
  con$kill()
  invisible(NULL)
}
