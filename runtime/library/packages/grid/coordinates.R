# The points along the outlines of graphical objects, in inches.

#' The points of one shape.
gridCoords <- function(x, y) {
  if (!is.numeric(x) || !is.numeric(y) || length(x) != length(y)) stop("Invalid coordinates")
  structure(list(x = x, y = y), class = "GridCoords")
}

#' The shapes of a graphical object.
gridGrobCoords <- function(x, name, rule = NULL) {
  if (!is.list(x) || !all(vapply(x, inherits, NA, "GridCoords"))) stop("Invalid grob coordinates")
  if (is.null(names(x))) names(x) <- seq_along(x)
  structure(x, class = "GridGrobCoords", name = name, rule = rule)
}

#' The shapes of the children of a tree.
gridGTreeCoords <- function(x, name) {
  if (!is.list(x) || !all(vapply(x, inherits, NA, c("GridGrobCoords", "GridGTreeCoords")))) {
    stop("Invalid gTree coordinates")
  }
  structure(x, class = "GridGTreeCoords", name = name)
}

#' Stands for no shape.
emptyCoords <- gridCoords(0, 0)

#' Stands for a graphical object without shapes.
emptyGrobCoords <- function(name) gridGrobCoords(list("0" = emptyCoords), name)

#' Stands for a tree without shapes.
emptyGTreeCoords <- function(name) gridGTreeCoords(list(emptyGrobCoords("0")), name)

#' Tests whether coordinates stand for no shape.
isEmptyCoords <- function(coords) {
  if (inherits(coords, "GridCoords")) identical(coords, emptyCoords) else all(vapply(coords, isEmptyCoords, NA))
}

.grid_move_coords <- function(coords, move) {
  if (isEmptyCoords(coords)) return(coords)
  coords[] <- if (inherits(coords, "GridCoords")) move(coords) else lapply(coords, .grid_move_coords, move)
  coords
}

.grid_all_points <- function(coords) {
  if (isEmptyCoords(coords)) return(list(x = numeric(), y = numeric()))
  if (inherits(coords, "GridCoords")) coords else .grid_join_shapes(lapply(coords, .grid_all_points))
}

.grid_coords_lines <- function(coords, digits) {
  indented <- function(part) paste0("  ", .grid_coords_lines(part, digits))
  if (inherits(coords, "GridCoords")) {
    describe <- function(values) {
      shown <- paste(format(values[seq_len(min(3L, length(values)))], digits = digits, trim = TRUE), collapse = " ")
      paste0(shown, " ", if (length(values) > 3L) "...", " [", length(values), " values]")
    }
    c(paste("x:", describe(coords$x)), paste("y:", describe(coords$y)))
  } else if (inherits(coords, "GridGrobCoords")) {
    rule <- if (!is.null(attr(coords, "rule"))) paste0(" (fill: ", attr(coords, "rule"), ")")
    titled <- function(name, shape) paste0("  ", c(paste("shape", name, ""), indented(shape)))
    shapes <- Map(titled, names(coords), coords)
    c(paste0("grob ", attr(coords, "name"), " ", rule, " "), unlist(shapes, use.names = FALSE))
  } else {
    c(paste("gTree", attr(coords, "name"), ""), unlist(lapply(coords, indented), use.names = FALSE))
  }
}

print.GridCoords <- function(x, digits = getOption("digits"), ...) {
  writeLines(.grid_coords_lines(x, digits))
  invisible(x)
}

print.GridGrobCoords <- function(x, ...) print.GridCoords(x, ...)

print.GridGTreeCoords <- function(x, ...) print.GridCoords(x, ...)

#' The points along the closed or the open shapes of a graphical object, in the current viewport.
grobCoords <- function(x, closed, ...) UseMethod("grobCoords")

grobCoords.grob <- function(x, closed, ...) {
  outer <- .grid_state()$here
  .grid_within(x, function(inner) {
    coords <- grobPoints(makeContent(inner), closed, ...)
    if (is.null(inner[["vp"]])) return(coords)
    .grid_move_coords(coords, function(points) .grid_off_page(.grid_on_page(points), outer))
  })
}

grobCoords.gList <- function(x, closed, ...) gridGTreeCoords(lapply(unclass(x), grobCoords, closed, ...), grobName())

#' Lets a class give the points along its shapes, within its own viewport.
grobPoints <- function(x, closed, ...) UseMethod("grobPoints")

grobPoints.grob <- function(x, closed, ...) emptyGrobCoords(x$name)

grobPoints.gList <- function(x, closed, ...) grobCoords(x, closed, ...)

grobPoints.gTree <- function(x, closed, ...) {
  children <- unname(.grid_children(x))
  if (length(children) == 0L) return(emptyGTreeCoords(x$name))
  gridGTreeCoords(lapply(children, grobCoords, closed, ...), x$name)
}

.grid_coords_if <- function(is_wanted, x, shapes, rule = NULL) {
  if (!is_wanted || length(shapes$x) == 0L) return(emptyGrobCoords(x$name))
  owner <- rep(seq_along(shapes$lengths), shapes$lengths)
  coords <- Map(gridCoords, split(shapes$x, owner), split(shapes$y, owner))
  if (!is.null(shapes$path)) names(coords) <- shapes$path
  gridGrobCoords(coords, x$name, rule)
}

grobPoints.lines <- function(x, closed, ...) .grid_coords_if(!closed, x, .grid_shapes(x))

grobPoints.polyline <- function(x, closed, ...) .grid_coords_if(!closed, x, .grid_shapes(x))

grobPoints.segments <- function(x, closed, ...) .grid_coords_if(!closed, x, .grid_segment_shapes(x))

grobPoints.polygon <- function(x, closed, ...) .grid_coords_if(closed, x, .grid_shapes(x))

grobPoints.pathgrob <- function(x, closed, ...) .grid_coords_if(closed, x, .grid_rings(x), x$rule)

grobPoints.rect <- function(x, closed, ...) .grid_coords_if(closed, x, .grid_box_shapes(.grid_boxes(x)))

grobPoints.text <- function(x, closed, ...) .grid_coords_if(closed, x, c(.grid_box_around(.grid_hull(x)), lengths = 4L))

grobPoints.xspline <- function(x, closed, ...) .grid_coords_if(closed != x$open, x, .grid_hull(x))

grobPoints.circle <- function(x, closed, ..., n = 100) {
  circles <- lapply(.grid_circles(x), rep, each = n)
  angles <- 2 * (seq_len(n) - 1) / n
  shapes <- list(x = circles$x + circles$r * cospi(angles), y = circles$y + circles$r * sinpi(angles))
  .grid_coords_if(closed, x, c(shapes, list(lengths = rep_len(n, length(circles$x) / n))))
}
