# Axes. Their helpers take `axis`, which is 1 for x and 2 for y.

#' Round values within a range.
grid.pretty <- function(range, n = 5L) {
  if (!is.numeric(range)) stop("'range' must be numeric")
  ticks <- axisTicks(sort(range), log = FALSE, nint = n %||% 5L)
  if (range[[1L]] > range[[2L]]) rev(ticks) else ticks
}

.grid_axis_children <- function(x, at, axis) {
  outwards <- function(lines) if (x$main) unit(-lines, "lines") else unit(1, "npc") + unit(lines, "lines")
  oriented <- function(along, across) if (axis == 1L) list(along, across) else list(across, along)
  edge <- if (x$main) 0 else 1
  places <- unit(at, "native")
  line <- oriented(unit(range(at), "native"), unit(c(edge, edge), "npc"))
  from <- oriented(places, unit(edge, "npc"))
  to <- oriented(places, outwards(0.5))
  anchors <- oriented(places, outwards(c(1.5, 1)[[axis]]))
  if (!is.logical(x$label) && length(x$label) != length(at)) stop("'labels' and 'at' locations must be the same length")
  gList(
    linesGrob(line[[1L]], line[[2L]], name = "major"),
    segmentsGrob(from[[1L]], from[[2L]], to[[1L]], to[[2L]], name = "ticks"),
    if (!isFALSE(x$label)) {
      just <- if (axis == 1L) "centre" else c(if (x$main) "right" else "left", "centre")
      textGrob(if (is.logical(x$label)) as.character(at) else x$label, anchors[[1L]], anchors[[2L]], just = just,
               check.overlap = TRUE, name = "labels")
    }
  )
}

.grid_with_ticks <- function(x, at) {
  if (is.null(at)) return(setChildren(x, NULL))
  applyEdits(setChildren(x, .grid_axis_children(x, at, if (inherits(x, "xaxis")) 1L else 2L)), x$edits)
}

.grid_axis <- function(class, at, label, main, edits, name, gp, vp) {
  x <- gTree(at = at, label = label, main = main, edits = edits, name = name, gp = gp, vp = vp, cl = c(class, "axis"))
  .grid_with_ticks(x, x$at)
}

#' A horizontal axis.
xaxisGrob <- function(at = NULL, label = TRUE, main = TRUE, edits = NULL, name = NULL, gp = gpar(), vp = NULL) {
  .grid_axis("xaxis", at, label, main, edits, name, gp, vp)
}

#' A vertical axis.
yaxisGrob <- function(at = NULL, label = TRUE, main = TRUE, edits = NULL, name = NULL, gp = gpar(), vp = NULL) {
  .grid_axis("yaxis", at, label, main, edits, name, gp, vp)
}

#' Draws a horizontal axis.
grid.xaxis <- function(at = NULL, label = TRUE, main = TRUE, edits = NULL, name = NULL, gp = gpar(), draw = TRUE,
                       vp = NULL) {
  .grid_drawn(xaxisGrob(at, label, main, edits, name, gp, vp), draw)
}

#' Draws a vertical axis.
grid.yaxis <- function(at = NULL, label = TRUE, main = TRUE, edits = NULL, name = NULL, gp = gpar(), draw = TRUE,
                       vp = NULL) {
  .grid_drawn(yaxisGrob(at, label, main, edits, name, gp, vp), draw)
}

validDetails.axis <- function(x) {
  if (!is.null(x$at)) {
    x$at <- as.numeric(x$at)
    if (length(x$at) == 0L || !all(is.finite(x$at))) stop("invalid 'at' location in 'axis'")
  }
  x$main <- as.logical(x$main)
  x
}

makeContent.axis <- function(x) {
  if (!is.null(x$at)) return(x)
  .grid_with_ticks(x, grid.pretty(current.viewport()[[if (inherits(x, "xaxis")) "xscale" else "yscale"]]))
}

editDetails.axis <- function(x, specs) {
  if (any(c("at", "label", "main") %in% names(specs))) .grid_with_ticks(x, x$at) else x
}
