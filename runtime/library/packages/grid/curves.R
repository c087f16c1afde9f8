# X-splines, Bezier curves, and curves that join two points.

#' Curves that pass through or near control points.
xsplineGrob <- function(x = c(0, 0.5, 1, 0.5), y = c(0.5, 1, 0.5, 0), id = NULL, id.lengths = NULL,
                        default.units = "npc", shape = 0, open = TRUE, arrow = NULL, repEnds = TRUE, name = NULL,
                        gp = gpar(), vp = NULL) {
  grob(x = .unit_from(x, default.units), y = .unit_from(y, default.units), shape = shape, open = open, id = id,
       id.lengths = id.lengths, arrow = arrow, repEnds = repEnds, name = name, gp = gp, vp = vp, cl = "xspline")
}

#' Draws curves that pass through or near control points.
grid.xspline <- function(...) grid.draw(xsplineGrob(...))

validDetails.xspline <- function(x) {
  x <- .grid_check_ids(validDetails.lines(x))
  if (any(x$shape < -1 | x$shape > 1)) stop("'shape' must be between -1 and 1")
  count <- max(length(x$x), length(x$y))
  x$open <- as.logical(x$open)
  x$shape <- rep_len(as.numeric(x$shape), count)
  ids <- .grid_ids(x, "id", count)
  if (x$open) x$shape[!duplicated(ids) | !duplicated(ids, fromLast = TRUE)] <- 0
  x
}

.grid_join_shapes <- function(curves) {
  along <- function(axis) unlist(lapply(curves, `[[`, axis), use.names = FALSE)
  list(x = along("x"), y = along("y"), lengths = vapply(curves, function(one) length(one$x), 0L, USE.NAMES = FALSE))
}

# A list with the points of each curve, in inches.
.grid_xspline_curves <- function(x) {
  points <- .grid_xy(x$x, x$y)
  if (!all(is.finite(c(points$x, points$y)))) stop("non-finite control point in Xspline")
  members <- unname(split(seq_along(points$x), .grid_ids(x, "id", length(points$x))))
  lapply(members, function(at) .gd_xspline(points$x[at], points$y[at], x$shape[at], x$open, x$repEnds))
}

.grid_hull.xspline <- function(x) .grid_join_shapes(.grid_xspline_curves(x))

drawDetails.xspline <- function(x, recording) {
  shapes <- .grid_hull.xspline(x)
  if (x$open) .grid_draw_lines(.grid_on_page(shapes), shapes$lengths, x$arrow) else .grid_draw_polygons(shapes)
}

#' The points along X-splines, in inches within their own viewport.
xsplinePoints <- function(x) {
  curves <- lapply(.grid_within(x, function(inner) .grid_xspline_curves(makeContent(inner))), lapply, unit, "inches")
  if (length(curves) == 1L) curves[[1L]] else curves
}

#' Curves with four control points each.
bezierGrob <- function(x = c(0, 0.5, 1, 0.5), y = c(0.5, 1, 0.5, 0), id = NULL, id.lengths = NULL,
                       default.units = "npc", arrow = NULL, name = NULL, gp = gpar(), vp = NULL) {
  grob(x = .unit_from(x, default.units), y = .unit_from(y, default.units), id = id, id.lengths = id.lengths,
       arrow = arrow, name = name, gp = gp, vp = vp, cl = "beziergrob")
}

#' Draws curves with four control points each.
grid.bezier <- function(...) grid.draw(bezierGrob(...))

#' The points along Bezier curves, in inches.
bezierPoints <- function(x) xsplinePoints(x)

validDetails.beziergrob <- function(x) {
  x <- .grid_check_ids(validDetails.lines(x))
  if (any(rle(sort(.grid_ids(x, "id", max(length(x$x), length(x$y)))))$lengths != 4L)) {
    stop("must have exactly 4 control points per Bezier curve")
  }
  x
}

# As in R, the curve is an X-spline on the control points of the equal B-spline, which comes close.
makeContent.beziergrob <- function(x) {
  shapes <- .grid_shapes(x)
  to_b_spline <- rbind(c(6, -7, 2, 0), c(0, 2, -1, 0), c(0, -1, 2, 0), c(0, 2, -7, 6))
  xsplineGrob(c(to_b_spline %*% matrix(shapes$x, 4L)), c(to_b_spline %*% matrix(shapes$y, 4L)),
              id.lengths = shapes$lengths, default.units = "inches", shape = 1, arrow = x$arrow, repEnds = FALSE,
              name = x$name, gp = x$gp, vp = x$vp)
}

.grid_hull.beziergrob <- function(x) .grid_hull(makeContent(x))

#' Curves that join pairs of points.
curveGrob <- function(x1, y1, x2, y2, default.units = "npc", curvature = 1, angle = 90, ncp = 1, shape = 0.5,
                      square = TRUE, squareShape = 1, inflect = FALSE, arrow = NULL, open = TRUE, debug = FALSE,
                      name = NULL, gp = gpar(), vp = NULL) {
  gTree(x1 = .unit_from(x1, default.units), y1 = .unit_from(y1, default.units), x2 = .unit_from(x2, default.units),
        y2 = .unit_from(y2, default.units), curvature = curvature, angle = angle, ncp = ncp, shape = shape,
        square = square, squareShape = squareShape, inflect = inflect, arrow = arrow, open = open, debug = debug,
        name = name, gp = gp, vp = vp, cl = "curve")
}

#' Draws curves that join pairs of points.
grid.curve <- function(...) grid.draw(curveGrob(...))

#' The curvature of an arc of so many degrees.
arcCurvature <- function(theta) if (theta < 1 || theta > 359) 0 else tan(theta / 720 * pi)

validDetails.curve <- function(x) {
  if (!all(vapply(x[c("x1", "y1", "x2", "y2")], is.unit, NA))) stop("'x1', 'y1', 'x2', and 'y2' must be units")
  if (any(abs(x$shape) > 1)) stop("'shape' must be between -1 and 1")
  if (any(abs(x$squareShape) > 1)) stop("'squareShape' must be between -1 and 1")
  x$curvature <- as.numeric(x$curvature)
  x$angle <- x$angle %% 180
  x$ncp <- as.integer(x$ncp)
  .grid_check_arrow(x)
}

# Control points at equal steps along an arc, sheared along its chord. Points are complex numbers here.
.grid_arc_controls <- function(from, to, curvature, curve) {
  half_turn <- 2 * atan(curvature)
  angles <- half_turn * (2 * seq_len(curve$ncp) / (curve$ncp + 1) - 1)
  along <- sin(angles) / sin(half_turn)
  aside <- (cos(angles) - cos(half_turn)) / sin(half_turn)
  skew <- curve$angle / 180
  (from + to) / 2 + (to - from) / 2 * complex(real = along - aside * cospi(skew), imaginary = -aside * sinpi(skew))
}

# The points between the ends, and their shapes. A square curve bends within a square, and runs straight for the rest.
.grid_bend <- function(from, to, curvature, curve) {
  shape <- rep_len(curve$shape, curve$ncp)
  if (!curve$square) return(list(points = .grid_arc_controls(from, to, curvature, curve), shape = shape))
  span <- c(Re(to - from), Im(to - from))
  diagonal <- min(abs(span)) * complex(real = sign(span[[1L]]), imaginary = sign(span[[2L]]))
  starts_level <- (prod(span) > 0) == (curvature > 0)
  if (starts_level == (abs(span[[1L]]) >= abs(span[[2L]]))) {
    corner <- to - diagonal
    list(points = c(corner, .grid_arc_controls(corner, to, curvature, curve)), shape = c(curve$squareShape, shape))
  } else {
    corner <- from + diagonal
    list(points = c(.grid_arc_controls(from, corner, curvature, curve), corner), shape = c(shape, curve$squareShape))
  }
}

.grid_curve_controls <- function(from, to, curve) {
  if (!curve$inflect) {
    bend <- .grid_bend(from, to, curve$curvature, curve)
    return(list(points = c(from, bend$points, to), shape = c(0, bend$shape, 0)))
  }
  middle <- (from + to) / 2
  first <- .grid_bend(from, middle, curve$curvature, curve)
  second <- .grid_bend(middle, to, -curve$curvature, curve)
  list(points = c(from, first$points, middle, second$points, to), shape = c(0, first$shape, 0, rev(first$shape), 0))
}

makeContent.curve <- function(x) {
  count <- max(length(x$x1), length(x$y1), length(x$x2), length(x$y2))
  as_complex <- function(points) complex(real = points$x, imaginary = points$y)
  from <- as_complex(.grid_xy(x$x1, x$y1, count))
  to <- as_complex(.grid_xy(x$x2, x$y2, count))
  if (any(from == to, na.rm = TRUE)) stop("end points must not be identical")
  is_straight <- x$curvature == 0 | x$angle < 1 | x$angle > 179 | x$square & Re(to - from) * Im(to - from) == 0
  straight <- if (any(is_straight)) {
    segmentsGrob(Re(from[is_straight]), Im(from[is_straight]), Re(to[is_straight]), Im(to[is_straight]), "inches",
                 arrow = x$arrow, name = "segment")
  }
  bent <- if (!all(is_straight)) {
    curves <- Map(.grid_curve_controls, from[!is_straight], to[!is_straight], list(x))
    points <- lapply(curves, `[[`, "points")
    xsplineGrob(Re(unlist(points)), Im(unlist(points)), rep(seq_along(points), lengths(points)),
                default.units = "inches", shape = unlist(lapply(curves, `[[`, "shape")), open = x$open,
                arrow = x$arrow, name = "xspline")
  }
  controls <- if (x$debug && !is.null(bent)) {
    pointsGrob(bent$x, bent$y, pch = 16, size = unit(2, "mm"), name = "controls", gp = gpar(col = "red"))
  }
  setChildren(x, gList(straight, bent, controls))
}

.grid_hull.curve <- function(x) .grid_join_shapes(lapply(.grid_children(makeContent(x)), .grid_hull))
