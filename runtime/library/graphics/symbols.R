# Symbols whose sizes show further variables.

#' Draws circles, squares, rectangles, stars, thermometers or box plots at points.
symbols <- function(x, y = NULL, circles, squares, rectangles, stars, thermometers, boxplots, inches = TRUE,
                    add = FALSE, fg = par("col"), bg = NA, xlab = NULL, ylab = NULL, main = NULL, xlim = NULL,
                    ylim = NULL, ...) {
  is_given <- c(
    circles = !missing(circles), squares = !missing(squares), rectangles = !missing(rectangles),
    stars = !missing(stars), thermometers = !missing(thermometers), boxplots = !missing(boxplots)
  )
  if (sum(is_given) != 1L) stop("exactly one symbol type must be specified")
  kind <- names(is_given)[is_given]
  sizes <- as.matrix(switch(which(is_given), circles, squares, rectangles, stars, thermometers, boxplots))
  xy <- xy.coords(x, y, deparse1(substitute(x)), deparse1(substitute(y)))
  if (nrow(sizes) != length(xy$x)) stop("x/y/parameter length mismatch")
  measures <- .checked_symbol_sizes(kind, sizes)
  if (!add) {
    plot(
      NA, NA, type = "n", xlim = xlim %||% extendrange(xy$x, f = 0.1), ylim = ylim %||% extendrange(xy$y, f = 0.1),
      xlab = xlab %||% xy$xlab, ylab = ylab %||% xy$ylab, main = main, ...
    )
  }
  draw <- function(..., axes, log, frame.plot, panel.first, panel.last, lty = NULL, lwd = NULL) {
    p <- .start_drawing(list(...))
    if (inches > 0) {
      sizes[, measures] <- sizes[, measures] * inches / max(sizes[, measures], na.rm = TRUE)
    } else {
      directions <- if (kind %in% c("circles", "squares", "stars")) 1L else pmin(measures, 2L)
      sizes[, measures] <- sizes[, measures] / rep(abs(.units_per_inch(p))[directions], each = nrow(sizes))
    }
    pen <- .pen_for(nrow(sizes), p, fg, lty, lwd, bg)
    .draw_sized_symbols(kind, .x_inches(p, xy$x), .y_inches(p, xy$y), sizes, pen)
  }
  draw(...)
  invisible()
}

# The columns that are lengths. The others are proportions.
.checked_symbol_sizes <- function(kind, sizes) {
  call <- sys.call(sys.parent())
  columns <- ncol(sizes)
  complaint <- switch(kind,
    circles = , squares = if (columns != 1L) sprintf("invalid %s data", kind),
    rectangles = if (columns != 2L) "invalid rectangles data (need 2 columns)",
    stars = if (columns < 3L) "invalid stars data",
    thermometers = if (!columns %in% 3:4) "invalid thermometers data (need 3 or 4 columns)",
    boxplots = if (columns != 5L) "invalid 'boxplots' data (need 5 columns)"
  )
  if (!is.null(complaint)) stop(simpleError(complaint, call))
  measures <- seq_len(switch(kind, thermometers = 2L, boxplots = 4L, columns))
  if (!any(is.finite(sizes[, measures])) || any(sizes[, measures] < 0, na.rm = TRUE)) {
    stop(simpleError("invalid symbol parameter", call))
  }
  if (any(abs(sizes[, -measures] - 0.5) > 0.5, na.rm = TRUE)) {
    which <- if (kind == "boxplots") "5" else if (columns == 4L) "3:4" else "3"
    range <- if (kind == "boxplots") "outside [0,1]" else "not in [0,1]"
    warning(simpleWarning(sprintf("'%s[, %s]' %s -- may look funny", kind, which, range), call))
  }
  measures
}

# All in inches.
.draw_sized_symbols <- function(kind, x, y, sizes, pen) {
  if (kind == "circles") return(.gd_circles(x, y, sizes[, 1L], pen))
  if (kind == "stars") {
    rays <- t(replace(sizes, is.na(sizes), 0))
    angles <- 2 * (seq_len(nrow(rays)) - 1) / nrow(rays)
    at <- function(centres, direction) rep(centres, each = nrow(rays)) + c(rays * direction)
    return(.gd_polygons(at(x, cospi(angles)), at(y, sinpi(angles)), pen, rep(nrow(rays), length(x))))
  }
  x[rowSums(is.na(sizes)) > 0L] <- NA
  half <- sizes[, 1L] / 2
  height <- sizes[, min(2L, ncol(sizes))]
  level <- function(share) y + (share - 0.5) * height
  .gd_rects(x - half, level(0), x + half, level(1), pen)
  if (kind == "thermometers") {
    other <- if (ncol(sizes) == 4L) sizes[, 4L] else 0
    .gd_rects(x - half, level(sizes[, 3L]), x + half, level(other), replace(pen, "fill", list(pen$col)))
    for (side in c(-1, 1)) .gd_segments(x + side * half, y, x + 1.5 * side * half, y, pen)
  }
  if (kind == "boxplots") {
    pen$col <- par("col")
    .gd_segments(x - half, level(sizes[, 5L]), x + half, level(sizes[, 5L]), pen)
    .gd_segments(x, level(0), x, level(0) - sizes[, 3L], pen)
    .gd_segments(x, level(1), x, level(1) + sizes[, 4L], pen)
  }
}
