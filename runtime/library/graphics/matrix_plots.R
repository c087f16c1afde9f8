# The columns of one matrix against those of another.

#' Draws each column of `y` against a column of `x`.
matplot <- function(x, y, type = "p", lty = 1:5, lwd = 1, lend = par("lend"), pch = NULL, col = 1:6, cex = NULL,
                    bg = NA, xlab = NULL, ylab = NULL, xlim = NULL, ylim = NULL, log = "", ..., add = FALSE,
                    verbose = getOption("verbose")) {
  if (missing(x) && missing(y)) stop("must specify at least one of 'x' and 'y'")
  labels <- c(if (!missing(x)) deparse1(substitute(x)), if (!missing(y)) deparse1(substitute(y)))
  if (length(labels) == 1L) {
    if (missing(y)) y <- x
    x <- seq_len(NROW(y))
    labels <- c("", labels)
  }
  if (NROW(x) != NROW(y)) stop("'x' and 'y' must have same number of rows")
  x <- .plotted_columns(x)
  y <- .plotted_columns(y)
  if (length(x) > 1L && length(y) > 1L && length(x) != length(y)) {
    stop("'x' and 'y' must have only 1 or the same number of columns")
  }
  count <- max(length(x), length(y))
  if (verbose) message("matplot: doing ", count, " plots")
  letters_of <- function(codes) {
    if (is.character(codes) && isTRUE(nchar(codes[1L]) > 1L)) strsplit(codes[1L], "")[[1L]] else codes
  }
  pch <- letters_of(pch %||% c(1:9, 0L, letters, LETTERS))
  type <- letters_of(type)
  for (i in seq_len(count)) {
    its <- function(values) if (length(values) > 0L) values[[(i - 1L) %% length(values) + 1L]]
    draw <- function(with, ...) {
      with(
        its(x), its(y), type = its(type), lty = its(lty), lwd = its(lwd), lend = its(lend), pch = its(pch),
        col = its(col), cex = its(cex), bg = its(bg), ...
      )
    }
    if (i == 1L && !add) {
      all <- xy.coords(unlist(x, use.names = FALSE), unlist(y, use.names = FALSE), log = log, recycle = TRUE)
      draw(
        plot, xlab = xlab %||% labels[[1L]], ylab = ylab %||% labels[[2L]], xlim = xlim %||% .finite_range(all$x),
        ylim = ylim %||% .finite_range(all$y), log = log, ...
      )
    } else {
      draw(.lines_of_plot, ...)
    }
  }
}

.lines_of_plot <- function(..., axes, frame.plot, panel.first, panel.last, xgap.axis, ygap.axis) lines(...)

# Dates and times keep their class, so that they get their axes.
.plotted_columns <- function(x) {
  if (inherits(x, c("Date", "POSIXt")) && is.null(dim(x))) return(list(if (is.list(x)) as.POSIXct(x) else x))
  if (is.data.frame(x) && all(vapply(x, inherits, NA, c("Date", "POSIXct")))) return(unname(as.list(x)))
  if (!is.matrix(x)) x <- as.matrix(x)
  lapply(seq_len(ncol(x)), function(j) if (inherits(x, c("Date", "POSIXct"))) x[, j] else as.vector(x[, j]))
}

#' Adds the columns of a matrix as points.
matpoints <- function(x, y, type = "p", lty = 1:5, lwd = 1, pch = NULL, col = 1:6, ...) {
  matplot(x = x, y = y, type = type, lty = lty, lwd = lwd, pch = pch, col = col, add = TRUE, ...)
}

#' Adds the columns of a matrix as lines.
matlines <- function(x, y, type = "l", lty = 1:5, lwd = 1, pch = NULL, col = 1:6, ...) {
  matplot(x = x, y = y, type = type, lty = lty, lwd = lwd, pch = pch, col = col, add = TRUE, ...)
}
