# Circles and plotting symbols.

.grid_boxes_about <- function(centres, radii) {
  list(x0 = centres$x - radii, y0 = centres$y - radii, x1 = centres$x + radii, y1 = centres$y + radii)
}

#' Circles.
circleGrob <- function(x = 0.5, y = 0.5, r = 0.5, default.units = "npc", name = NULL, gp = gpar(), vp = NULL) {
  grob(x = .unit_from(x, default.units), y = .unit_from(y, default.units), r = .unit_from(r, default.units),
       name = name, gp = gp, vp = vp, cl = "circle")
}

#' Draws circles.
grid.circle <- function(x = 0.5, y = 0.5, r = 0.5, default.units = "npc", name = NULL, gp = gpar(), draw = TRUE,
                        vp = NULL) {
  .grid_drawn(circleGrob(x, y, r, default.units, name, gp, vp), draw)
}

validDetails.circle <- function(x) {
  if (!is.unit(x$x) || !is.unit(x$y) || !is.unit(x$r)) stop("'x', 'y', and 'r' must be units")
  x
}

.grid_circles <- function(x) {
  count <- max(length(x$x), length(x$y), length(x$r))
  c(.grid_xy(x$x, x$y, count), list(r = .grid_lesser_lengths(x$r, count)))
}

drawDetails.circle <- function(x, recording) {
  circles <- .grid_circles(x)
  centres <- .grid_on_page(circles)
  .gd_circles(centres$x, centres$y, circles$r, .grid_pen(.grid_boxes_about(circles, circles$r)))
}

.grid_hull.circle <- function(x) {
  circles <- .grid_circles(x)
  c(.grid_box_around(.grid_box_shapes(.grid_boxes_about(circles, circles$r))), is_round = length(circles$r) == 1L)
}

#' Plotting symbols.
pointsGrob <- function(x = stats::runif(10), y = stats::runif(10), pch = 1, size = unit(1, "char"),
                       default.units = "native", name = NULL, gp = gpar(), vp = NULL) {
  grob(x = .unit_from(x, default.units), y = .unit_from(y, default.units), pch = pch, size = size, name = name,
       gp = gp, vp = vp, cl = "points")
}

#' Draws plotting symbols.
grid.points <- function(x = stats::runif(10), y = stats::runif(10), pch = 1, size = unit(1, "char"),
                        default.units = "native", name = NULL, gp = gpar(), draw = TRUE, vp = NULL) {
  .grid_drawn(pointsGrob(x, y, pch, size, default.units, name, gp, vp), draw)
}

validDetails.points <- function(x) {
  if (!is.unit(x$x) || !is.unit(x$y) || !is.unit(x$size)) stop("'x', 'y' and 'size' must be units")
  if (length(x$x) != length(x$y)) stop("'x' and 'y' must be 'unit' objects and have the same length")
  if (length(x$pch) == 0L) stop("zero-length 'pch'")
  if (!is.character(x$pch)) x$pch <- as.integer(x$pch)
  x
}

drawDetails.points <- function(x, recording) {
  points <- .grid_xy(x$x, x$y)
  count <- length(points$x)
  sizes <- .grid_lengths(x$size, 1L, count)
  pen <- .grid_pen(.grid_boxes_about(points, 0.375 * sizes))
  # In grid, `cex` does not enlarge the symbol ".".
  pen$fontsize <- .grid_font_sizes(pen, count)
  pen$cex <- 1
  centres <- .grid_on_page(points)
  .gd_symbols(centres$x, centres$y, if (length(x$pch) > count) x$pch[seq_len(count)] else x$pch, sizes, pen)
}

.grid_hull.points <- function(x) .grid_xy(x$x, x$y)
