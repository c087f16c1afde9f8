# Stroking and filling the outlines of a graphical object as one path.

.grid_outline_grob <- function(class, x, rule = c("winding", "evenodd"), name = NULL, gp = gpar(), vp = NULL) {
  if (inherits(x, "GridPath")) return(grob(path = x$grob, rule = x$rule, name = name, gp = x$gp, vp = vp, cl = class))
  if (!is.grob(x)) stop("Only a grob can be converted to a path")
  grob(path = x, rule = match.arg(rule), name = name, gp = gp, vp = vp, cl = class)
}

#' The stroked outlines of a graphical object.
strokeGrob <- function(x, ...) .grid_outline_grob("GridStroke", x, ...)

#' The filled outlines of a graphical object.
fillGrob <- function(x, ...) .grid_outline_grob("GridFill", x, ...)

#' The filled and stroked outlines of a graphical object.
fillStrokeGrob <- function(x, ...) .grid_outline_grob("GridFillStroke", x, ...)

#' Strokes the outlines of a graphical object.
grid.stroke <- function(...) grid.draw(strokeGrob(...))

#' Fills the outlines of a graphical object.
grid.fill <- function(...) grid.draw(fillGrob(...))

#' Fills and strokes the outlines of a graphical object.
grid.fillStroke <- function(...) grid.draw(fillStrokeGrob(...))

.grid_draw_outline <- function(x, stroke, fill) {
  recording <- .grid_capture(x$path, gpar(col = "black", fill = "black"))
  bounds <- function(points) .grid_shape_boxes(points, length(points$x))
  pen <- .grid_pen(if (fill) bounds(.grid_all_points(grobCoords(x$path, closed = TRUE))))
  .gd_outline(recording, pen, stroke, fill, x$rule == "evenodd")
}

drawDetails.GridStroke <- function(x, recording) .grid_draw_outline(x, stroke = TRUE, fill = FALSE)

drawDetails.GridFill <- function(x, recording) .grid_draw_outline(x, stroke = FALSE, fill = TRUE)

drawDetails.GridFillStroke <- function(x, recording) .grid_draw_outline(x, stroke = TRUE, fill = TRUE)

grobPoints.GridStroke <- function(x, closed, ...) grobCoords(x$path, closed, ...)

grobPoints.GridFill <- function(x, closed, ...) grobCoords(x$path, closed, ...)

grobPoints.GridFillStroke <- function(x, closed, ...) grobCoords(x$path, closed, ...)
