# Values on a grid, as coloured cells.

# `x`, `y` and `z` of a surface. Its heights may come first, as a matrix or in a list with the two others.
.surface_of <- function(x, y, z) {
  fail <- function(wording) stop(simpleError(wording, sys.call(sys.parent(2L))))
  if (is.list(x) && !is.data.frame(x)) {
    z <- z %||% x[["z"]]
    y <- x[["y"]]
    x <- x[["x"]]
  } else if (is.null(z)) {
    z <- x %||% fail("no 'z' matrix specified")
    x <- NULL
  }
  if (is.null(dim(z))) fail(if (is.null(x)) "argument must be matrix-like" else "'z' must be a matrix")
  surface <- list(x = x %||% seq(0, 1, length.out = nrow(z)), y = y %||% seq(0, 1, length.out = ncol(z)), z = z)
  for (lines in surface[1:2]) {
    if (!all(is.finite(lines))) fail("'x' and 'y' values must be finite and non-missing")
    if (any(diff(as.double(lines)) <= 0)) fail("increasing 'x' and 'y' values expected")
  }
  surface
}

# The boundaries of `count` cells, from those or from their middles.
.cell_boundaries <- function(lines, count) {
  if (length(lines) != count || count == 1L) return(lines)
  # Dates move by whole days, as in R.
  half <- diff(lines) / 2
  c(lines[1L] - half[1L], lines[-count] + half, lines[count] + half[count - 1L])
}

# The number of each value's colour.
.colour_classes <- function(z, count, zlim, oldstyle) {
  if (diff(zlim) == 0) zlim <- if (zlim[[1L]] == 0) c(-1, 1) else zlim + c(-0.4, 0.4) * abs(zlim)
  share <- (z - zlim[[1L]]) / diff(zlim)
  classes <- 1 + floor(if (oldstyle) (count - 1) * share + 0.5 else (count - 1e-5) * share + 1e-7)
  replace(classes, classes < 1 | classes > count, NA)
}

#' Draws a matrix as coloured cells.
image <- function(x, ...) UseMethod("image")

image.default <- function(x = seq(0, 1, length.out = nrow(z)), y = seq(0, 1, length.out = ncol(z)), z,
                          zlim = range(z[is.finite(z)]), xlim = range(x), ylim = range(y),
                          col = hcl.colors(12, "YlOrRd", rev = TRUE), add = FALSE, xaxs = "i", yaxs = "i", xlab, ylab,
                          breaks, oldstyle = FALSE, useRaster, ...) {
  labels <- c("", "")
  if (!missing(z) && !missing(x)) labels[[1L]] <- deparse1(substitute(x))
  if (!missing(z) && !missing(y)) labels[[2L]] <- deparse1(substitute(y))
  if (!missing(z) && !missing(x) && is.list(x)) labels <- paste0(labels[[1L]], c("$x", "$y"))
  surface <- .surface_of(if (!missing(x)) x, if (!missing(y)) y, if (!missing(z)) z)
  z <- surface$z
  if (!is.matrix(z)) stop("'z' must be a matrix")
  if (!typeof(z) %in% c("logical", "integer", "double")) stop("'z' must be numeric or logical")
  x <- .cell_boundaries(surface$x, nrow(z))
  y <- .cell_boundaries(surface$y, ncol(z))
  if (missing(breaks)) {
    if (!missing(zlim) && (!all(is.finite(zlim)) || diff(zlim) < 0)) stop("invalid z limits")
    classes <- .colour_classes(as.double(z), length(col), zlim, oldstyle)
  } else {
    if (length(breaks) != length(col) + 1L) stop("must have one more break than colour")
    if (!all(is.finite(breaks))) stop("'breaks' must all be finite")
    if (is.unsorted(breaks)) warning("unsorted 'breaks' will be sorted before use")
    classes <- .bincode(z, sort(breaks), TRUE, TRUE)
  }
  if (!add) {
    plot(
      xlim, ylim, xlim = xlim, ylim = ylim, type = "n", xaxs = xaxs, yaxs = yaxs,
      xlab = if (missing(xlab)) labels[[1L]] else xlab, ylab = if (missing(ylab)) labels[[2L]] else ylab, ...
    )
  }
  x <- if (length(x) > 1L) as.double(x) else par("usr")[1:2]
  y <- if (length(y) > 1L) as.double(y) else par("usr")[3:4]
  if (any(c(length(x), length(y)) != dim(z) + 1L)) stop("dimensions of z are not length(x)(-1) times length(y)(-1)")
  is_even <- function(lines) isTRUE(all.equal(diff(lines), rep(lines[[2L]] - lines[[1L]], length(lines) - 1L)))
  if (missing(useRaster)) useRaster <- isTRUE(getOption("preferRaster")) && is_even(x) && is_even(y)
  if (useRaster && !(is_even(x) && is_even(y))) {
    stop(sQuote("useRaster = TRUE"), " can only be used with a regular grid")
  }
  if (useRaster) .draw_cells_as_raster(x, y, classes, col) else .draw_cells(x, y, classes, col)
  invisible()
}

.draw_cells <- function(x, y, classes, col) {
  p <- .start_drawing(NULL)
  x <- .x_inches(p, x)
  y <- .y_inches(p, y)
  cells <- which(!is.na(classes)) - 1L
  i <- cells %% (length(x) - 1L) + 1L
  j <- cells %/% (length(x) - 1L) + 1L
  .gd_rects(x[i], y[j], x[i + 1L], y[j + 1L], .pen(p, NA, fill = col[classes[cells + 1L]]))
}

.draw_cells_as_raster <- function(x, y, classes, col) {
  if (!is.character(col)) col <- vapply(col, .colour_name, "", par("bg"))
  pixels <- t(matrix(col[classes], length(x) - 1L))
  upright <- pixels[rev(seq_len(nrow(pixels))), , drop = FALSE]
  rasterImage(as.raster(upright), min(x), min(y), max(x), max(y), interpolate = FALSE)
}
