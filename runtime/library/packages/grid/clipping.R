# Clipping and masks. A place's `clip` is NULL, the corners of a rectangle on the page, or a list for a path.

.grid_clip_rectangle <- function(left, bottom, width, height, place) {
  if (place$angle %% 360 == 0) return(c(left, bottom, left + width, bottom + height) + place$origin)
  warning("cannot clip to rotated viewport", call. = FALSE)
  NULL
}

.grid_viewport_clip <- function(clip, place, parent) {
  if (is.na(clip)) return(NULL)
  if (clip) .grid_clip_rectangle(0, 0, place$size[[1L]], place$size[[2L]], place) %||% parent$clip else parent$clip
}

# Paths and masks are costly to set, so the state remembers which the device has.
.grid_apply_clip <- function(state) {
  clip <- state$here$clip
  if (is.list(clip)) {
    if (!identical(clip, state$clip_path)) .gd_clip_path(clip$recording, clip$evenodd)
    state$clip_path <- clip
  } else {
    if (is.null(clip)) .gd_clip() else .gd_clip(clip[[1L]], clip[[2L]], clip[[3L]], clip[[4L]])
    state$clip_path <- NULL
  }
  mask <- state$here$mask
  if (!identical(mask, state$mask)) {
    .gd_mask(mask$recording, isTRUE(mask$luminance))
    state$mask <- mask
  }
}

# What a grob draws in the current viewport, free of its clipping and its mask, as a recording of the device.
.grid_capture <- function(grob, gp = NULL) {
  state <- .grid_state()
  saved <- mget(c("here", "gp", "clip_path", "mask"), envir = state)
  on.exit(list2env(saved, state))
  state$here$clip <- state$here$mask <- state$clip_path <- state$mask <- NULL
  state$gp <- .grid_inherit_gpar(state$gp, gp)
  .gd_capture(function() grid.draw(grob, recording = FALSE))
}

# Adds the pattern, the clipping path and the mask of a viewport, which are all drawn inside it.
.grid_with_effects <- function(place, parent, state) {
  vp <- place$vp
  state$here <- c(place, list(parent = parent))
  if (is.list(vp$gp$fill)) {
    corners <- list(x = c(0, place$size[[1L]]), y = c(0, place$size[[2L]]))
    place$gp$fill <- state$gp$fill <- .grid_fix_patterns(vp$gp$fill, corners)
  }
  if (is.list(vp$clip)) {
    place$clip <- list(recording = .grid_capture(vp$clip$grob, vp$clip$gp), evenodd = vp$clip$rule == "evenodd")
  }
  if (is.list(vp$mask)) {
    place$mask <- list(recording = .grid_capture(vp$mask$grob), luminance = vp$mask$type == "luminance")
  }
  place
}

#' A graphical object whose outlines make one path.
as.path <- function(x, gp = gpar(), rule = c("winding", "evenodd")) {
  if (!is.grob(x)) stop("Only a grob can be converted to a path")
  structure(list(grob = x, gp = gp, rule = match.arg(rule)), class = "GridPath")
}

#' A graphical object as a mask for a viewport.
as.mask <- function(x, type = c("alpha", "luminance")) {
  if (!is.grob(x)) stop("Only a grob can be converted to a mask")
  structure(list(grob = x, type = match.arg(type)), class = "GridMask")
}

#' A graphical object that sets the clipping rectangle of the current viewport.
clipGrob <- function(x = unit(0.5, "npc"), y = unit(0.5, "npc"), width = unit(1, "npc"), height = unit(1, "npc"),
                     just = "centre", hjust = NULL, vjust = NULL, default.units = "npc", name = NULL, vp = NULL) {
  grob(x = .unit_from(x, default.units), y = .unit_from(y, default.units), width = .unit_from(width, default.units),
       height = .unit_from(height, default.units), just = just, hjust = hjust, vjust = vjust, name = name, vp = vp,
       cl = "clip")
}

#' Sets the clipping rectangle of the current viewport.
grid.clip <- function(...) grid.draw(clipGrob(...))

validDetails.clip <- function(x) {
  x <- validDetails.rect(x)
  if (length(x$x) + length(x$y) + length(x$width) + length(x$height) != 4L) {
    stop("'x', 'y', 'width', and 'height' must all be units of length 1")
  }
  x
}

drawDetails.clip <- function(x, recording) {
  state <- .grid_state()
  box <- .grid_boxes(x)
  if (!all(is.finite(unlist(box)))) return(invisible())
  clip <- .grid_clip_rectangle(box$x0, box$y0, box$x1 - box$x0, box$y1 - box$y0, state$here)
  if (!is.null(clip)) state$here$clip <- clip
  invisible()
}
