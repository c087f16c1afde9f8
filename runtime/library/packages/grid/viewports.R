# Descriptions of viewports. Their fields are R's, since installed packages hold saved ones and read them.

.grid_counts <- list2env(list(viewports = 0L, grobs = 0L))

.grid_next_number <- function(kind) {
  number <- .grid_counts[[kind]] + 1L
  assign(kind, number, envir = .grid_counts)
  number
}

#' A justification as two numbers.
valid.just <- function(just) {
  if (!is.character(just)) return(c(as.numeric(just), 0.5, 0.5)[1:2])
  if (length(just) == 0L) return(c(0.5, 0.5))
  if (length(just) == 1L) {
    return(switch(just, centre = , center = c(0.5, 0.5), left = c(0, 0.5), right = c(1, 0.5), bottom = c(0.5, 0),
                  top = c(0.5, 1), stop("invalid justification")))
  }
  c(
    switch(just[[1L]], left = 0, right = 1, centre = , center = 0.5, stop("invalid horizontal justification")),
    switch(just[[2L]], bottom = 0, top = 1, centre = , center = 0.5, stop("invalid vertical justification"))
  )
}

#' The horizontal justification that `just` and `hjust` come to.
resolveHJust <- function(just, hjust) if (length(hjust) == 0L) valid.just(just)[[1L]] else hjust

#' The vertical justification that `just` and `vjust` come to.
resolveVJust <- function(just, vjust) if (length(vjust) == 0L) valid.just(just)[[2L]] else vjust

.grid_checked_scale <- function(scale, name) {
  if (!is.numeric(scale) || length(scale) != 2L || !all(is.finite(scale)) || scale[[1L]] == scale[[2L]]) {
    stop(gettextf("invalid '%s' in viewport", name))
  }
  as.numeric(scale)
}

.grid_checked_span <- function(span, name) {
  if (is.null(span)) return(NULL)
  if (length(span) == 0L || !all(is.finite(span))) stop(gettextf("invalid '%s' in viewport", name))
  as.integer(c(min(span), max(span)))
}

.grid_checked_clip <- function(clip) {
  if (is.logical(clip) || inherits(clip, "GridClipPath")) return(clip)
  if (is.grob(clip)) clip <- as.path(clip)
  if (inherits(clip, "GridPath")) return(structure(unclass(clip), class = "GridClipPath"))
  switch(as.character(clip), on = TRUE, off = NA, inherit = FALSE, stop("invalid 'clip' value"))
}

.grid_checked_mask <- function(mask) {
  if (is.logical(mask) || inherits(mask, "GridMask")) return(mask)
  if (is.grob(mask)) return(as.mask(mask))
  switch(as.character(mask), inherit = TRUE, none = FALSE, stop("invalid 'mask' value"))
}

#' A rectangular region with its own coordinates and settings.
viewport <- function(x = unit(0.5, "npc"), y = unit(0.5, "npc"), width = unit(1, "npc"), height = unit(1, "npc"),
                     default.units = "npc", just = "centre", gp = gpar(), clip = "inherit", mask = "inherit",
                     xscale = c(0, 1), yscale = c(0, 1), angle = 0, layout = NULL, layout.pos.row = NULL,
                     layout.pos.col = NULL, name = NULL) {
  x <- .unit_from(x, default.units)
  y <- .unit_from(y, default.units)
  width <- .unit_from(width, default.units)
  height <- .unit_from(height, default.units)
  if (length(x) + length(y) + length(width) + length(height) != 4L) {
    stop("'x', 'y', 'width', and 'height' must all be units of length 1")
  }
  if (!inherits(gp, "gpar")) stop("invalid 'gp' value")
  if (!is.numeric(angle) || length(angle) != 1L || !is.finite(angle)) stop("invalid 'angle' in viewport")
  if (!is.null(layout) && !inherits(layout, "layout")) stop("invalid 'layout' in viewport")
  just <- valid.just(just)
  rows <- .grid_checked_span(layout.pos.row, "layout.pos.row")
  columns <- .grid_checked_span(layout.pos.col, "layout.pos.col")
  vp <- list(
    x = x, y = y, width = width, height = height, justification = just, gp = gp, clip = .grid_checked_clip(clip),
    xscale = .grid_checked_scale(xscale, "xscale"), yscale = .grid_checked_scale(yscale, "yscale"), angle = angle,
    layout = layout, layout.pos.row = rows, layout.pos.col = columns, valid.just = just, valid.pos.row = rows,
    valid.pos.col = columns, name = name %||% paste0("GRID.VP.", .grid_next_number("viewports")), parentgpar = NULL,
    gpar = NULL, trans = NULL, widths = NULL, heights = NULL, width.cm = NULL, height.cm = NULL, rotation = NULL,
    cliprect = NULL, parent = NULL, children = NULL, devwidth = NULL, devheight = NULL, clippath = NULL,
    mask = .grid_checked_mask(mask), resolvedmask = NULL
  )
  oldClass(vp) <- "viewport"
  vp
}

#' A copy of a viewport with some arguments changed.
editViewport <- function(vp = current.viewport(), ...) {
  kept <- c(
    "x", "y", "width", "height", "gp", "clip", "mask", "xscale", "yscale", "angle", "layout", "layout.pos.row",
    "layout.pos.col", "name"
  )
  arguments <- c(unclass(vp)[kept], list(just = vp$justification))
  changes <- list(...)
  arguments[names(changes)] <- changes
  do.call(viewport, arguments)
}

#' A viewport with margins, in lines of text.
plotViewport <- function(margins = c(5.1, 4.1, 4.1, 2.1), ...) {
  margins <- rep_len(as.numeric(margins), 4L)
  viewport(
    x = unit(margins[[2L]], "lines"), width = unit(1, "npc") - unit(margins[[2L]] + margins[[4L]], "lines"),
    y = unit(margins[[1L]], "lines"), height = unit(1, "npc") - unit(margins[[1L]] + margins[[3L]], "lines"),
    just = c("left", "bottom"), ...
  )
}

#' A viewport whose scales hold some data.
dataViewport <- function(xData = NULL, yData = NULL, xscale = NULL, yscale = NULL, extension = 0.05, ...) {
  extension <- rep_len(extension, 2L)
  around <- function(data, share, axis) {
    if (is.null(data)) stop(gettextf("must specify at least one of '%sData' or '%sscale'", axis, axis))
    limits <- range(data, na.rm = TRUE)
    limits + c(-share, share) * diff(limits)
  }
  viewport(xscale = xscale %||% around(xData, extension[[1L]], "x"),
           yscale = yscale %||% around(yData, extension[[2L]], "y"), ...)
}

.grid_viewport_group <- function(members, kind) {
  for (member in members) {
    if (!inherits(member, c("viewport", "vpPath"))) stop(gettextf("only viewports allowed in '%s'", kind))
  }
  oldClass(members) <- c(kind, "viewport")
  members
}

#' Viewports that are pushed side by side.
vpList <- function(...) .grid_viewport_group(list(...), "vpList")

#' Viewports that are pushed one inside the other.
vpStack <- function(...) .grid_viewport_group(list(...), "vpStack")

#' A viewport with a list of others inside it.
vpTree <- function(parent, children) {
  if (!inherits(parent, c("viewport", "vpPath")) || !inherits(children, "vpList")) {
    stop("'parent' must be a viewport and 'children' must be a 'vpList' in 'vpTree'")
  }
  .grid_viewport_group(list(parent = parent, children = children), "vpTree")
}

depth.viewport <- function(x, ...) 1

depth.vpList <- function(x, ...) if (length(x) == 0L) 0 else depth(x[[length(x)]])

depth.vpStack <- function(x, ...) sum(vapply(unclass(x), function(member) depth(member), 0))

depth.vpTree <- function(x, ...) depth(x$parent) + depth(x$children)

as.character.viewport <- function(x, ...) paste0("viewport[", x$name, "]")

as.character.vpList <- function(x, ...) paste0("(", toString(vapply(unclass(x), as.character, "")), ")")

as.character.vpStack <- function(x, ...) paste(vapply(unclass(x), as.character, ""), collapse = "->")

as.character.vpTree <- function(x, ...) paste0(as.character(x$parent), "->", as.character(x$children))

print.viewport <- function(x, ...) {
  cat(as.character(x), "\n")
  invisible(x)
}

#' The layout of a viewport.
viewport.layout <- function(vp) vp$layout
