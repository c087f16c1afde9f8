# Sunflower plots.

#' Draws repeated points as flowers with a petal for each, and gives their counts.
sunflowerplot <- function(x, ...) UseMethod("sunflowerplot")

sunflowerplot.formula <- function(formula, data = NULL, xlab = NULL, ylab = NULL, ..., subset, na.action = NULL) {
  if (missing(formula) || length(formula) != 3L) stop("formula missing or incorrect")
  frame <- .frame_of_formula(formula, data, match.call(), parent.frame(), na.action)
  if (ncol(frame) != 2L) stop("'formula' should specify exactly two variables")
  sunflowerplot(frame[[2L]], frame[[1L]], xlab = xlab %||% names(frame)[[2L]], ylab = ylab %||% names(frame)[[1L]], ...)
}

sunflowerplot.default <- function(x, y = NULL, number, log = "", digits = 6L, xlab = NULL, ylab = NULL, xlim = NULL,
                                  ylim = NULL, add = FALSE, rotate = FALSE, pch = 16, cex = 0.8, cex.fact = 1.5,
                                  col = par("col"), bg = NA, size = 1 / 8, seg.col = 2, seg.lwd = 1.5, ...) {
  xy <- xy.coords(x, y, deparse1(substitute(x)), if (!missing(y)) deparse1(substitute(y)), log)
  if (missing(number) && is.list(x) && !is.null(x[["number"]])) {
    number <- x[["number"]]
    xy[c("xlab", "ylab")] <- list("x", "y")
  }
  if (missing(number)) {
    flowers <- xyTable(xy, digits = digits)
  } else {
    if (length(number) != length(xy$x)) stop("'number' must have same length as 'x' and 'y'")
    flowers <- list(x = xy$x, y = xy$y, number = number)
  }
  if (!add) {
    plot(
      flowers$x, flowers$y, xlab = xlab %||% xy$xlab, ylab = ylab %||% xy$ylab, xlim = xlim, ylim = ylim, log = log,
      type = "n", ...
    )
  }
  single <- which(flowers$number == 1)
  repeated <- which(flowers$number > 1)
  points(flowers$x[single], flowers$y[single], pch = pch, col = col, bg = bg, cex = cex)
  points(flowers$x[repeated], flowers$y[repeated], pch = pch, col = col, bg = bg, cex = cex / cex.fact)
  petals <- flowers$number[repeated]
  flower <- rep(repeated, petals)
  turns <- (sequence(petals) + if (rotate) rep(runif(length(petals)), petals) else 0) / flowers$number[flower]
  p <- .start_drawing(NULL)
  x <- .x_inches(p, flowers$x[flower])
  y <- .y_inches(p, flowers$y[flower])
  pen <- .pen_for(length(x), p, seg.col, lwd = seg.lwd)
  .gd_segments(x, y, x + size * sinpi(2 * turns), y + size * cospi(2 * turns), pen)
  invisible(flowers)
}
