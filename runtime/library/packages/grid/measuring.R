# The sizes and edges of graphical objects, as units and in inches.

.unit_of_grobs <- function(x, amounts, units) {
  if (inherits(x, "gList")) return(unit(rep_len(amounts, max(length(x), length(amounts))), units, unclass(x)))
  unit(amounts, units, list(if (inherits(x, c("grob", "gPath"))) x else gPath(as.character(x))))
}

#' The width of a graphical object, as a unit.
grobWidth <- function(x) UseMethod("grobWidth")

grobWidth.default <- function(x) .unit_of_grobs(x, 1, "grobwidth")

#' The height of a graphical object, as a unit.
grobHeight <- function(x) UseMethod("grobHeight")

grobHeight.default <- function(x) .unit_of_grobs(x, 1, "grobheight")

#' How far a graphical object rises above its baseline, as a unit.
grobAscent <- function(x) UseMethod("grobAscent")

grobAscent.default <- function(x) .unit_of_grobs(x, 1, "grobascent")

#' How far a graphical object reaches below its baseline, as a unit.
grobDescent <- function(x) UseMethod("grobDescent")

grobDescent.default <- function(x) .unit_of_grobs(x, 1, "grobdescent")

.grid_degrees <- function(theta) {
  if (is.character(theta)) theta <- c(east = 0, north = 90, west = 180, south = 270)[theta]
  if (anyNA(theta)) stop("invalid 'theta'")
  as.numeric(theta) %% 360
}

#' The horizontal location of a graphical object's edge in some direction, as a unit.
grobX <- function(x, theta) UseMethod("grobX")

grobX.default <- function(x, theta) .unit_of_grobs(x, .grid_degrees(theta), "grobx")

#' The vertical location of a graphical object's edge in some direction, as a unit.
grobY <- function(x, theta) UseMethod("grobY")

grobY.default <- function(x, theta) .unit_of_grobs(x, .grid_degrees(theta), "groby")

.grid_referred_to <- function(grob) {
  if (!inherits(grob, "gPath")) return(grob)
  state <- .grid_state()
  for (grobs in c(lapply(state$trees, .grid_children), list(state$display))) {
    routes <- .grid_find(grobs, grob, strict = FALSE, grep = FALSE, global = FALSE)
    if (length(routes) > 0L) return(.grid_at_route(grobs, routes[[1L]]))
  }
  stop(gettextf("grob '%s' not found", grob$name))
}

.grid_size_details <- function(x, code) {
  switch(code - 20L, widthDetails(x), heightDetails(x), ascentDetails(x), descentDetails(x))
}

# Like `.unit_part_size`, for the width, height, ascent or descent that `code` stands for.
.grid_grob_size <- function(grob, code) {
  .grid_within(.grid_referred_to(grob), function(x) {
    part <- .unit_parts(.grid_size_details(x, code))[[1L]]
    state <- .grid_state()
    .unit_part_size(part, if (code == 21L) 1L else 2L, FALSE, state$here, .grid_gpar_at(state$gp, 1L))
  })
}

.grid_edge_inches <- function(grob, theta, place) {
  locate <- function(x) .grid_on_page(.grid_xy(xDetails(x, theta), yDetails(x, theta), 1L))
  .grid_off_page(.grid_within(.grid_referred_to(grob), locate), place)
}

# The points, in inches, whose convex hull is the extent of a primitive; NULL for other grobs.
# With `is_round`, the extent is the circle inside their box.
.grid_hull <- function(x) UseMethod(".grid_hull")

.grid_hull.default <- function(x) NULL

.grid_finite_points <- function(points) {
  is_finite <- is.finite(points$x) & is.finite(points$y)
  list(x = points$x[is_finite], y = points$y[is_finite])
}

.grid_box_around <- function(points) {
  points <- .grid_finite_points(points)
  if (length(points$x) == 0L) return(points)
  list(x = range(points$x)[c(1L, 1L, 2L, 2L)], y = range(points$y)[c(1L, 2L, 2L, 1L)])
}

.grid_hull_extent <- function(x, axis) {
  hull <- .grid_hull(x)
  if (is.null(hull)) return(.unit_simple(1, 5L))
  along <- .grid_finite_points(hull)[[axis]]
  .unit_simple(if (length(along) == 0L) 0 else max(along) - min(along), 2L)
}

# How far a ray from the origin runs inside a convex polygon.
.grid_reach_in_polygon <- function(x, y, direction) {
  following <- c(seq_along(x)[-1L], 1L)
  dx <- x[following] - x
  dy <- y[following] - y
  crossing <- direction[[1L]] * dy - direction[[2L]] * dx
  along_side <- (x * direction[[2L]] - y * direction[[1L]]) / crossing
  reach <- (x * dy - y * dx) / crossing
  max(0, reach[crossing != 0 & along_side >= -1e-10 & along_side <= 1 + 1e-10])
}

.grid_hull_edge <- function(x, theta, axis) {
  hull <- .grid_hull(x)
  points <- .grid_finite_points(hull)
  if (length(points$x) == 0L) return(unit(0.5, "npc"))
  centre <- c(mean(range(points$x)), mean(range(points$y)))
  half <- c(max(points$x), max(points$y)) - centre
  direction <- c(cospi(theta / 180), sinpi(theta / 180))
  reach <- if (isTRUE(hull$is_round)) {
    half[[1L]]
  } else if (any(half < 1e-6)) {
    sum(half[abs(direction) == 1])
  } else {
    corners <- chull(points$x, points$y)
    .grid_reach_in_polygon(points$x[corners] - centre[[1L]], points$y[corners] - centre[[2L]], direction)
  }
  unit(centre[[axis]] + reach * direction[[axis]], "inches")
}

#' Lets a class say how wide it is.
widthDetails <- function(x) UseMethod("widthDetails")

widthDetails.default <- function(x) .grid_hull_extent(x, 1L)

#' Lets a class say how high it is.
heightDetails <- function(x) UseMethod("heightDetails")

heightDetails.default <- function(x) .grid_hull_extent(x, 2L)

#' Lets a class say how far it rises above its baseline.
ascentDetails <- function(x) UseMethod("ascentDetails")

ascentDetails.default <- function(x) heightDetails(x)

#' Lets a class say how far it reaches below its baseline.
descentDetails <- function(x) UseMethod("descentDetails")

descentDetails.default <- function(x) unit(0, "inches")

#' Lets a class give the horizontal location of its edge.
xDetails <- function(x, theta) UseMethod("xDetails")

xDetails.default <- function(x, theta) .grid_hull_edge(x, theta, 1L)

#' Lets a class give the vertical location of its edge.
yDetails <- function(x, theta) UseMethod("yDetails")

yDetails.default <- function(x, theta) .grid_hull_edge(x, theta, 2L)

#' A graphical object that has a location and draws nothing.
nullGrob <- function(x = unit(0.5, "npc"), y = unit(0.5, "npc"), default.units = "npc", name = NULL, vp = NULL) {
  grob(x = .unit_from(x, default.units), y = .unit_from(y, default.units), name = name, vp = vp, cl = "null")
}

#' Records a location on the display list, for `grobX` and `grobY`.
grid.null <- function(...) grid.draw(nullGrob(...))

validDetails.null <- function(x) .grid_check_single_point(x)

.grid_hull.null <- function(x) .grid_xy(x$x, x$y)
