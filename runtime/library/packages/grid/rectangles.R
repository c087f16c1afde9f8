# Rectangles, with square or round corners, and images.

.grid_check_justification <- function(x) {
  valid.just(x$just)
  if (!is.null(x$hjust)) x$hjust <- as.numeric(x$hjust)
  if (!is.null(x$vjust)) x$vjust <- as.numeric(x$vjust)
  x
}

# The corners in inches. The second lies left of or below the first where a size is negative.
.grid_boxes <- function(x) {
  count <- max(length(x$x), length(x$y), length(x$width), length(x$height))
  widths <- .grid_lengths(x$width, 1L, count)
  heights <- .grid_lengths(x$height, 2L, count)
  left <- .grid_locations(x$x, 1L, count) - widths * rep_len(resolveHJust(x$just, x$hjust), count)
  bottom <- .grid_locations(x$y, 2L, count) - heights * rep_len(resolveVJust(x$just, x$vjust), count)
  list(x0 = left, y0 = bottom, x1 = left + widths, y1 = bottom + heights)
}

.grid_box_shapes <- function(boxes) {
  list(
    x = c(rbind(boxes$x0, boxes$x0, boxes$x1, boxes$x1)), y = c(rbind(boxes$y0, boxes$y1, boxes$y1, boxes$y0)),
    lengths = rep_len(4L, length(boxes$x0))
  )
}

#' Rectangles.
rectGrob <- function(x = unit(0.5, "npc"), y = unit(0.5, "npc"), width = unit(1, "npc"), height = unit(1, "npc"),
                     just = "centre", hjust = NULL, vjust = NULL, default.units = "npc", name = NULL, gp = gpar(),
                     vp = NULL) {
  grob(x = .unit_from(x, default.units), y = .unit_from(y, default.units), width = .unit_from(width, default.units),
       height = .unit_from(height, default.units), just = just, hjust = hjust, vjust = vjust, name = name, gp = gp,
       vp = vp, cl = "rect")
}

#' Draws rectangles.
grid.rect <- function(x = unit(0.5, "npc"), y = unit(0.5, "npc"), width = unit(1, "npc"), height = unit(1, "npc"),
                      just = "centre", hjust = NULL, vjust = NULL, default.units = "npc", name = NULL, gp = gpar(),
                      draw = TRUE, vp = NULL) {
  .grid_drawn(rectGrob(x, y, width, height, just, hjust, vjust, default.units, name, gp, vp), draw)
}

validDetails.rect <- function(x) {
  if (!is.unit(x$x) || !is.unit(x$y) || !is.unit(x$width) || !is.unit(x$height)) {
    stop("'x', 'y', 'width', and 'height' must be units")
  }
  .grid_check_justification(x)
}

drawDetails.rect <- function(x, recording) {
  boxes <- .grid_boxes(x)
  place <- .grid_state()$here
  if (place$angle != 0) return(.grid_draw_polygons(.grid_box_shapes(boxes)))
  left <- place$origin[[1L]]
  bottom <- place$origin[[2L]]
  .gd_rects(left + boxes$x0, bottom + boxes$y0, left + boxes$x1, bottom + boxes$y1, .grid_pen(boxes))
}

.grid_hull.rect <- function(x) .grid_box_around(.grid_box_shapes(.grid_boxes(x)))

#' A rectangle with round corners.
roundrectGrob <- function(x = 0.5, y = 0.5, width = 1, height = 1, default.units = "npc", r = unit(0.1, "snpc"),
                          just = "centre", name = NULL, gp = NULL, vp = NULL) {
  grob(x = .unit_from(x, default.units), y = .unit_from(y, default.units), width = .unit_from(width, default.units),
       height = .unit_from(height, default.units), r = r, just = just, name = name, gp = gp, vp = vp, cl = "roundrect")
}

#' Draws a rectangle with round corners.
grid.roundrect <- function(...) grid.draw(roundrectGrob(...))

validDetails.roundrect <- function(x) {
  if (!is.unit(x$r)) stop("'r' must be a 'unit' object")
  validDetails.clip(x)
}

.grid_add_viewport <- function(x, vp) {
  x$vp <- if (is.null(x[["vp"]])) vp else vpStack(x[["vp"]], vp)
  x
}

makeContext.roundrect <- function(x) .grid_add_viewport(x, viewport(x$x, x$y, x$width, x$height, just = x$just))

.grid_hull.roundrect <- function(x) {
  size <- .grid_state()$here$size
  radius <- .grid_lesser_lengths(x$r, 1L)
  angles <- rep(-1:2 / 2, each = 10L) + seq(0, 0.5, length.out = 10L)
  list(
    x = rep(c(size[[1L]] - radius, radius), each = 20L) + radius * cospi(angles),
    y = rep(c(radius, size[[2L]] - radius, radius), c(10L, 20L, 10L)) + radius * sinpi(angles)
  )
}

makeContent.roundrect <- function(x) {
  outline <- .grid_hull.roundrect(x)
  polygonGrob(outline$x, outline$y, default.units = "inches", name = x$name, gp = x$gp, vp = x$vp)
}

#' An image.
rasterGrob <- function(image, x = unit(0.5, "npc"), y = unit(0.5, "npc"), width = NULL, height = NULL,
                       just = "centre", hjust = NULL, vjust = NULL, interpolate = TRUE, default.units = "npc",
                       name = NULL, gp = gpar(), vp = NULL) {
  grob(raster = if (inherits(image, "nativeRaster")) image else as.raster(image), x = .unit_from(x, default.units),
       y = .unit_from(y, default.units), width = if (!is.null(width)) .unit_from(width, default.units),
       height = if (!is.null(height)) .unit_from(height, default.units), just = just, hjust = hjust, vjust = vjust,
       interpolate = interpolate, name = name, gp = gp, vp = vp, cl = "rastergrob")
}

#' Draws an image.
grid.raster <- function(image, x = unit(0.5, "npc"), y = unit(0.5, "npc"), width = NULL, height = NULL,
                        just = "centre", hjust = NULL, vjust = NULL, interpolate = TRUE, default.units = "npc",
                        name = NULL, gp = gpar(), vp = NULL) {
  grid.draw(rasterGrob(image, x, y, width, height, just, hjust, vjust, interpolate, default.units, name, gp, vp))
}

validDetails.rastergrob <- function(x) {
  if (!inherits(x$raster, "nativeRaster")) x$raster <- as.raster(x$raster)
  if (!all(vapply(list(x$x, x$y, x$width %||% x$x, x$height %||% x$y), is.unit, NA))) {
    stop("'x', 'y', 'width', and 'height' must be units")
  }
  .grid_check_justification(x)
}

#' Gives an image the width and height that it lacks, so that it keeps its shape.
resolveRasterSize <- function(x) {
  aspect <- nrow(x$raster) / ncol(x$raster)
  if (is.null(x$width) && is.null(x$height)) {
    room <- .grid_state()$here$size
    x$width <- unit(min(room[[1L]], room[[2L]] / aspect), "inches")
  }
  if (is.null(x$width)) x$width <- unit(.grid_lengths(x$height, 2L) / aspect, "inches")
  if (is.null(x$height)) x$height <- unit(.grid_lengths(x$width, 1L) * aspect, "inches")
  x
}

drawDetails.rastergrob <- function(x, recording) {
  if (length(x$raster) == 0L) stop("Empty raster")
  boxes <- .grid_boxes(resolveRasterSize(x))
  corners <- .grid_on_page(list(x = boxes$x0, y = boxes$y0))
  interpolate <- rep_len(as.logical(x$interpolate), length(corners$x))
  .grid_apply_clip(.grid_state())
  for (i in which(is.finite(boxes$x1) & is.finite(boxes$y1))) {
    .gd_raster(x$raster, corners$x[[i]], corners$y[[i]], boxes$x1[[i]] - boxes$x0[[i]], boxes$y1[[i]] - boxes$y0[[i]],
               current.rotation(), interpolate[[i]])
  }
}

.grid_hull.rastergrob <- function(x) .grid_hull.rect(resolveRasterSize(x))
