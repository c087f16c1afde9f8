# Polygons, and paths with holes.

# The bounds of each shape, as patterns need them.
.grid_shape_boxes <- function(shapes, lengths = shapes$lengths) {
  owner <- rep(seq_along(lengths), lengths)
  bound <- function(values, extreme) vapply(split(values, owner), extreme, 0, na.rm = TRUE, USE.NAMES = FALSE)
  list(x0 = bound(shapes$x, min), y0 = bound(shapes$y, min), x1 = bound(shapes$x, max), y1 = bound(shapes$y, max))
}

.grid_draw_polygons <- function(shapes) {
  points <- .grid_on_page(shapes)
  .gd_polygons(points$x, points$y, .grid_pen(.grid_shape_boxes(shapes)), shapes$lengths)
}

#' Polygons.
polygonGrob <- function(x = c(0, 0.5, 1, 0.5), y = c(0.5, 1, 0.5, 0), id = NULL, id.lengths = NULL,
                        default.units = "npc", name = NULL, gp = gpar(), vp = NULL) {
  grob(x = .unit_from(x, default.units), y = .unit_from(y, default.units), id = id, id.lengths = id.lengths,
       name = name, gp = gp, vp = vp, cl = "polygon")
}

#' Draws polygons.
grid.polygon <- function(x = c(0, 0.5, 1, 0.5), y = c(0.5, 1, 0.5, 0), id = NULL, id.lengths = NULL,
                         default.units = "npc", name = NULL, gp = gpar(), draw = TRUE, vp = NULL) {
  .grid_drawn(polygonGrob(x, y, id, id.lengths, default.units, name, gp, vp), draw)
}

validDetails.polygon <- function(x) .grid_check_ids(.grid_check_pairs(x))

drawDetails.polygon <- function(x, recording) .grid_draw_polygons(.grid_shapes(x))

.grid_hull.polygon <- function(x) .grid_xy(x$x, x$y)

#' Shapes that are each made of several rings.
pathGrob <- function(x, y, id = NULL, id.lengths = NULL, pathId = NULL, pathId.lengths = NULL, rule = "winding",
                     default.units = "npc", name = NULL, gp = gpar(), vp = NULL) {
  grob(x = .unit_from(x, default.units), y = .unit_from(y, default.units), id = id, id.lengths = id.lengths,
       pathId = pathId, pathId.lengths = pathId.lengths, rule = rule, name = name, gp = gp, vp = vp, cl = "pathgrob")
}

#' Draws shapes that are each made of several rings.
grid.path <- function(...) grid.draw(pathGrob(...))

validDetails.pathgrob <- function(x) {
  if (!x$rule %in% c("winding", "evenodd")) stop("invalid 'rule'")
  .grid_check_ids(.grid_check_ids(.grid_check_pairs(x)), "pathId")
}

# Like `.grid_shapes`, with the number of the `path` that each ring belongs to.
.grid_rings <- function(x) {
  points <- .grid_xy(x$x, x$y)
  rings <- .grid_ids(x, "id", length(points$x))
  paths <- .grid_ids(x, "pathId", length(points$x))
  sorted <- order(paths, rings, na.last = NA)
  starts <- which(c(TRUE, diff(paths[sorted]) != 0L | diff(rings[sorted]) != 0L))
  lengths <- diff(c(starts, length(sorted) + 1L))
  list(x = points$x[sorted], y = points$y[sorted], lengths = lengths, path = paths[sorted][starts])
}

drawDetails.pathgrob <- function(x, recording) {
  rings <- .grid_rings(x)
  if (is.null(x[["id"]]) && is.null(x[["id.lengths"]]) && !all(is.finite(c(rings$x, rings$y)))) {
    return(.grid_draw_polygons(rings))
  }
  if (!all(is.finite(c(rings$x, rings$y)))) stop("non-finite x or y in graphics path")
  points <- .grid_on_page(rings)
  pen <- .grid_pen(.grid_shape_boxes(rings, rle(rep(rings$path, rings$lengths))$lengths))
  .gd_path(points$x, points$y, pen, rings$lengths, x$rule == "evenodd", rle(rings$path)$lengths)
}

.grid_hull.pathgrob <- function(x) .grid_xy(x$x, x$y)
