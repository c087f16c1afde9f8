# Lines and segments.

.grid_check_points <- function(x) {
  if (!is.unit(x$x) || !is.unit(x$y)) stop("'x' and 'y' must be units")
  x
}

.grid_check_single_point <- function(x) {
  if (length(.grid_check_points(x)$x) > 1L || length(x$y) > 1L) stop("'x' and 'y' must have length 1")
  x
}

.grid_check_pairs <- function(x) {
  if (length(.grid_check_points(x)$x) != length(x$y)) stop("'x' and 'y' must be same length")
  x
}

# `field` is "id" or "pathId", each with its ".lengths".
.grid_check_ids <- function(x, field = "id") {
  lengths_field <- paste0(field, ".lengths")
  ids <- x[[field]]
  lengths <- x[[lengths_field]]
  count <- max(length(x$x), length(x$y))
  if (!is.null(ids)) {
    if (!is.null(lengths)) stop(gettextf("it is invalid to specify both '%s' and '%s'", field, lengths_field))
    if (length(ids) != count) stop(gettextf("'x' and 'y' and '%s' must all be same length", field))
    x[[field]] <- as.integer(ids)
  } else if (!is.null(lengths)) {
    if (sum(lengths) != count) {
      stop(gettextf("'x' and 'y' and '%s' must specify same overall length", lengths_field))
    }
    x[[lengths_field]] <- as.integer(lengths)
  }
  x
}

.grid_ids <- function(x, field, count) {
  lengths <- x[[paste0(field, ".lengths")]]
  x[[field]] %||% if (is.null(lengths)) rep_len(1L, count) else rep(seq_along(lengths), lengths)
}

# The points of a grob in inches, in the order of their ids, with the `lengths` of its shapes.
.grid_shapes <- function(x) {
  points <- .grid_xy(x$x, x$y)
  ids <- x[["id"]]
  if (is.null(ids)) {
    lengths <- x[["id.lengths"]] %||% length(points$x)
    return(list(x = points$x, y = points$y, lengths = lengths[lengths > 0L]))
  }
  sorted <- order(ids, na.last = NA)
  list(x = points$x[sorted], y = points$y[sorted], lengths = rle(ids[sorted])$lengths)
}

#' A line through some points.
linesGrob <- function(x = unit(c(0, 1), "npc"), y = unit(c(0, 1), "npc"), default.units = "npc", arrow = NULL,
                      name = NULL, gp = gpar(), vp = NULL) {
  grob(x = .unit_from(x, default.units), y = .unit_from(y, default.units), arrow = arrow, name = name, gp = gp,
       vp = vp, cl = "lines")
}

#' Draws a line through some points.
grid.lines <- function(x = unit(c(0, 1), "npc"), y = unit(c(0, 1), "npc"), default.units = "npc", arrow = NULL,
                       name = NULL, gp = gpar(), draw = TRUE, vp = NULL) {
  .grid_drawn(linesGrob(x, y, default.units, arrow, name, gp, vp), draw)
}

validDetails.lines <- function(x) .grid_check_arrow(.grid_check_points(x))

drawDetails.lines <- function(x, recording) drawDetails.polyline(x, recording)

.grid_hull.lines <- function(x) .grid_xy(x$x, x$y)

#' Several lines.
polylineGrob <- function(x = unit(c(0, 1), "npc"), y = unit(c(0, 1), "npc"), id = NULL, id.lengths = NULL,
                         default.units = "npc", arrow = NULL, name = NULL, gp = gpar(), vp = NULL) {
  grob(x = .unit_from(x, default.units), y = .unit_from(y, default.units), id = id, id.lengths = id.lengths,
       arrow = arrow, name = name, gp = gp, vp = vp, cl = "polyline")
}

#' Draws several lines.
grid.polyline <- function(...) grid.draw(polylineGrob(...))

validDetails.polyline <- function(x) .grid_check_arrow(.grid_check_ids(.grid_check_pairs(x)))

drawDetails.polyline <- function(x, recording) {
  shapes <- .grid_shapes(x)
  .grid_draw_lines(.grid_on_page(shapes), shapes$lengths, x$arrow)
}

.grid_hull.polyline <- function(x) .grid_xy(x$x, x$y)

#' Segments between pairs of points.
segmentsGrob <- function(x0 = unit(0, "npc"), y0 = unit(0, "npc"), x1 = unit(1, "npc"), y1 = unit(1, "npc"),
                         default.units = "npc", arrow = NULL, name = NULL, gp = gpar(), vp = NULL) {
  grob(x0 = .unit_from(x0, default.units), y0 = .unit_from(y0, default.units), x1 = .unit_from(x1, default.units),
       y1 = .unit_from(y1, default.units), arrow = arrow, name = name, gp = gp, vp = vp, cl = "segments")
}

#' Draws segments between pairs of points.
grid.segments <- function(x0 = unit(0, "npc"), y0 = unit(0, "npc"), x1 = unit(1, "npc"), y1 = unit(1, "npc"),
                          default.units = "npc", arrow = NULL, name = NULL, gp = gpar(), draw = TRUE, vp = NULL) {
  .grid_drawn(segmentsGrob(x0, y0, x1, y1, default.units, arrow, name, gp, vp), draw)
}

validDetails.segments <- function(x) {
  if (!is.unit(x$x0) || !is.unit(x$y0) || !is.unit(x$x1) || !is.unit(x$y1)) {
    stop("'x0', 'y0', 'x1', and 'y1' must be units")
  }
  .grid_check_arrow(x)
}

.grid_segment_shapes <- function(x) {
  count <- max(length(x$x0), length(x$y0), length(x$x1), length(x$y1))
  from <- .grid_xy(x$x0, x$y0, count)
  to <- .grid_xy(x$x1, x$y1, count)
  list(x = c(rbind(from$x, to$x)), y = c(rbind(from$y, to$y)), lengths = rep_len(2L, count))
}

drawDetails.segments <- function(x, recording) {
  shapes <- .grid_segment_shapes(x)
  .grid_draw_lines(.grid_on_page(shapes), shapes$lengths, x$arrow)
}

.grid_hull.segments <- function(x) .grid_segment_shapes(x)

#' A graphical object that sets where the next `lineToGrob` starts.
moveToGrob <- function(x = 0, y = 0, default.units = "npc", name = NULL, vp = NULL) {
  grob(x = .unit_from(x, default.units), y = .unit_from(y, default.units), name = name, vp = vp, cl = "move.to")
}

#' Sets where the next `grid.line.to` starts.
grid.move.to <- function(x = 0, y = 0, default.units = "npc", name = NULL, draw = TRUE, vp = NULL) {
  .grid_drawn(moveToGrob(x, y, default.units, name, vp), draw)
}

validDetails.move.to <- function(x) .grid_check_single_point(x)

drawDetails.move.to <- function(x, recording) {
  state <- .grid_state()
  state$pen_position <- .grid_on_page(.grid_xy(x$x, x$y))
}

#' A line from the last point that was moved or drawn to, which may lie in another viewport.
lineToGrob <- function(x = 1, y = 1, default.units = "npc", arrow = NULL, name = NULL, gp = gpar(), vp = NULL) {
  grob(x = .unit_from(x, default.units), y = .unit_from(y, default.units), arrow = arrow, name = name, gp = gp,
       vp = vp, cl = "line.to")
}

#' Draws a line from the last point that was moved or drawn to.
grid.line.to <- function(x = 1, y = 1, default.units = "npc", arrow = NULL, name = NULL, gp = gpar(), draw = TRUE,
                         vp = NULL) {
  .grid_drawn(lineToGrob(x, y, default.units, arrow, name, gp, vp), draw)
}

validDetails.line.to <- function(x) .grid_check_arrow(.grid_check_single_point(x))

drawDetails.line.to <- function(x, recording) {
  from <- .grid_state()$pen_position %||% list(x = 0, y = 0)
  to <- drawDetails.move.to(x, recording)
  .grid_draw_lines(list(x = c(from$x, to$x), y = c(from$y, to$y)), 2L, x$arrow)
}

#' The line that a function traces, given values along a scale.
functionGrob <- function(f, n = 101, range = "x", units = "native", name = NULL, gp = gpar(), vp = NULL) {
  grob(f = f, range = range, units = units, n = n, name = name, gp = gp, vp = vp, cl = "functiongrob")
}

#' Draws the line that a function traces.
grid.function <- function(...) grid.draw(functionGrob(...))

#' Draws a straight line across the viewport.
grid.abline <- function(intercept = 0, slope = 1, ...) {
  force(intercept)
  force(slope)
  grid.function(function(x) list(x = x, y = intercept + slope * x), ...)
}

validDetails.functiongrob <- function(x) {
  if (x$n < 1) stop("invalid 'n'")
  if (!is.function(x$f)) stop("invalid 'f'")
  if (!(is.character(x$range) && x$range %in% c("x", "y"))) x$range <- as.numeric(x$range)
  x
}

makeContent.functiongrob <- function(x) {
  limits <- if (is.character(x$range)) current.viewport()[[paste0(x$range, "scale")]] else x$range
  points <- x$f(seq(limits[[1L]], limits[[2L]], length.out = x$n))
  linesGrob(points$x, points$y, default.units = x$units, name = x$name, gp = x$gp, vp = x$vp)
}

.grid_hull.functiongrob <- function(x) .grid_hull(makeContent(x))

#' Draws horizontal and vertical lines across the viewport.
grid.grill <- function(h = unit(seq(0.25, 0.75, 0.25), "npc"), v = unit(seq(0.25, 0.75, 0.25), "npc"),
                       default.units = "npc", gp = gpar(col = "grey"), vp = NULL) {
  h <- .unit_from(h, default.units)
  v <- .unit_from(v, default.units)
  if (!is.null(vp)) pushViewport(vp)
  grid.segments(v, unit(0, "npc"), v, unit(1, "npc"), gp = gp)
  grid.segments(unit(0, "npc"), h, unit(1, "npc"), h, gp = gp)
  if (!is.null(vp)) popViewport(depth(vp))
  invisible()
}
