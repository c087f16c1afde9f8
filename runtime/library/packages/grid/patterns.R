# Gradients and tiles as fills. A pattern is "fixed" once its lengths have been placed on the page.

.grid_gradient <- function(class, geometry, default.units, colours, stops, extend, group) {
  geometry <- lapply(geometry, .unit_from, default.units)
  if (any(lengths(geometry) != 1L)) stop(toString(names(geometry)), " must all be length 1")
  count <- max(length(colours), length(stops))
  if (length(colours) == 0L || length(stops) == 0L) stop("colours and stops must be at least length 1")
  shading <- list(stops = rep_len(as.numeric(stops), count), colours = rep_len(colours, count), extend = extend)
  structure(c(geometry, shading, list(group = as.logical(group))), class = c(class, "GridPattern"))
}

#' A fill whose colour changes along a line.
linearGradient <- function(colours = c("black", "white"), stops = seq(0, 1, length.out = length(colours)),
                           x1 = unit(0, "npc"), y1 = unit(0, "npc"), x2 = unit(1, "npc"), y2 = unit(1, "npc"),
                           default.units = "npc", extend = c("pad", "repeat", "reflect", "none"), group = TRUE) {
  geometry <- list(x1 = x1, y1 = y1, x2 = x2, y2 = y2)
  .grid_gradient("GridLinearGradient", geometry, default.units, colours, stops, match.arg(extend), group)
}

#' A fill whose colour changes from one circle to another.
radialGradient <- function(colours = c("black", "white"), stops = seq(0, 1, length.out = length(colours)),
                           cx1 = unit(0.5, "npc"), cy1 = unit(0.5, "npc"), r1 = unit(0, "npc"),
                           cx2 = unit(0.5, "npc"), cy2 = unit(0.5, "npc"), r2 = unit(0.5, "npc"),
                           default.units = "npc", extend = c("pad", "repeat", "reflect", "none"), group = TRUE) {
  geometry <- list(cx1 = cx1, cy1 = cy1, r1 = r1, cx2 = cx2, cy2 = cy2, r2 = r2)
  .grid_gradient("GridRadialGradient", geometry, default.units, colours, stops, match.arg(extend), group)
}

#' A fill of tiles that each show a graphical object.
pattern <- function(grob, x = 0.5, y = 0.5, width = 1, height = 1, default.units = "npc", just = "centre",
                    hjust = NULL, vjust = NULL, extend = c("pad", "repeat", "reflect", "none"),
                    gp = gpar(fill = "transparent"), group = TRUE) {
  geometry <- lapply(list(x = x, y = y, width = width, height = height), .unit_from, default.units)
  if (any(lengths(geometry) != 1L)) stop("x, y, width, and height must all be length 1")
  # A tile that inherited the pattern as its own fill would never end.
  gp$fill <- gp$fill %||% "transparent"
  tile <- list(
    grob = grob, gp = gp, hjust = resolveHJust(just, hjust), vjust = resolveVJust(just, vjust),
    extend = match.arg(extend), group = as.logical(group)
  )
  structure(c(geometry, tile), class = c("GridTilingPattern", "GridPattern"))
}

# A pattern as the device takes it, with its units relative to the box around some points of the current viewport.
.grid_pattern_on <- function(pattern, points) {
  if (inherits(pattern, "GridResolvedPattern")) return(pattern$paint)
  state <- .grid_state()
  place <- state$here
  on.exit(state$here <- place)
  box <- .grid_box_around(points)
  if (length(box$x) > 0L) {
    state$here$origin <- unlist(.grid_on_page(list(x = box$x[[1L]], y = box$y[[1L]]), place), use.names = FALSE)
    state$here$size <- c(diff(range(box$x)), diff(range(box$y)))
  }
  if (inherits(pattern, "GridTilingPattern")) {
    tile <- .grid_boxes(pattern)
    corner <- .grid_on_page(list(x = tile$x0, y = tile$y0))
    return(list(type = "tile", content = .grid_capture(pattern$grob, pattern$gp), x = corner$x, y = corner$y,
                width = tile$x1 - tile$x0, height = tile$y1 - tile$y0, extend = pattern$extend))
  }
  ends <- function(x1, y1, x2, y2) .grid_on_page(.grid_xy(unit.c(x1, x2), unit.c(y1, y2)))
  geometry <- if (inherits(pattern, "GridLinearGradient")) {
    c(list(type = "linear"), ends(pattern$x1, pattern$y1, pattern$x2, pattern$y2))
  } else {
    radii <- .grid_lesser_lengths(unit.c(pattern$r1, pattern$r2))
    c(list(type = "radial", r = radii), ends(pattern$cx1, pattern$cy1, pattern$cx2, pattern$cy2))
  }
  c(geometry, unclass(pattern)[c("stops", "colours", "extend")])
}

# For the fill of a viewport or a tree: fixes the patterns that span it, and leaves the others to its shapes.
.grid_fix_patterns <- function(fill, points) {
  if (!inherits(fill, "GridPattern")) return(lapply(unname(fill), .grid_fix_patterns, points))
  if (!isTRUE(fill$group)) return(fill)
  structure(list(paint = .grid_pattern_on(fill, points), group = TRUE), class = c("GridResolvedPattern", "GridPattern"))
}

# The fill of some shapes as the device takes it.
.grid_paint <- function(fill, boxes) {
  if (is.null(boxes)) return(NA)
  fill <- .grid_fix_patterns(fill, .grid_box_shapes(boxes))
  if (inherits(fill, "GridResolvedPattern")) return(fill$paint)
  patterns <- rep_len(if (inherits(fill, "GridPattern")) list(fill) else fill, length(boxes$x0))
  lapply(seq_along(patterns), function(i) .grid_pattern_on(patterns[[i]], .grid_box_shapes(lapply(boxes, `[`, i))))
}
