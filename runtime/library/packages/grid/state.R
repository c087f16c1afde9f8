# What grid keeps for each device: the current viewport, the settings in force, and the display list.
#
# A pushed viewport is a "place": a list with its description `vp`, its `origin`, `size` and `angle` on the page, and an
# environment of `children`. Only the places on the way to the current one know their `parent`, so there are no cycles,
# and putting back `here` undoes any navigation.

.grid_state <- function() .gd_state()$grid %||% .grid_start()

# As in R, the first use of grid starts a page, even if it only measures.
.grid_start <- function() {
  if (.gd_info()$page == 0) .gd_new_page()
  state <- new.env(parent = emptyenv())
  state$keeps_list <- state$is_recording <- TRUE
  state$groups <- list()
  .grid_clear_page(state)
  state$display <- list()
  assign("grid", state, envir = .gd_state())
  state
}

.grid_clear_page <- function(state) {
  info <- .gd_info()
  scales <- list(c(0, info$size[[1L]] * info$res), c(0, info$size[[2L]] * info$res))
  if (info$y_down) scales[[2L]] <- rev(scales[[2L]])
  root <- viewport(clip = TRUE, mask = FALSE, xscale = scales[[1L]], yscale = scales[[2L]], name = "ROOT")
  state$gp <- .grid_default_gpar(info)
  state$here <- list(
    vp = root, size = info$size, scales = scales, origin = c(0, 0), angle = 0, gp = state$gp, level = 0L,
    children = new.env(parent = emptyenv())
  )
  state$clip_path <- state$mask <- state$pen_position <- NULL
}

#' Starts a page, and forgets the viewports.
grid.newpage <- function(recording = TRUE, clearGroups = TRUE) {
  run_hooks <- function(name) for (hook in getHook(name)) try(match.fun(hook)())
  run_hooks("before.grid.newpage")
  if (!is.null(.gd_state()$grid) || .gd_info()$page > 0) .gd_new_page()
  state <- .grid_state()
  .grid_clear_page(state)
  if (clearGroups) state$groups <- list()
  if (recording) state$display <- list()
  run_hooks("grid.newpage")
  invisible()
}

# The display list holds grobs, viewports, the paths that were descended, and counts of class "up" or "pop".
.grid_record <- function(state, entry) {
  if (!state$is_recording || !state$keeps_list) return(invisible())
  # Taken out so that it grows in place.
  display <- state$display
  state$display <- NULL
  display[[length(display) + 1L]] <- entry
  state$display <- display
  invisible()
}

#' Turns the display list on, which empties it, or off.
grid.display.list <- function(on = TRUE) {
  state <- .grid_state()
  state$keeps_list <- as.logical(on)
  state$display <- list()
  invisible()
}

#' Says who would redraw a window that changes size. Files never do, so nothing depends on it.
engine.display.list <- function(on = TRUE) {
  state <- .grid_state()
  state$engine_redraws <- as.logical(on)
  invisible()
}

#' Draws the display list again on a new page.
grid.refresh <- function() {
  grid.newpage(recording = FALSE)
  for (entry in .grid_state()$display) grid.draw(entry, recording = FALSE)
  invisible()
}

#' Replaces each entry of the display list by what a function makes of it.
grid.DLapply <- function(FUN, ...) {
  state <- .grid_state()
  replace_entry <- function(entry) {
    changed <- FUN(entry, ...)
    if (!is.null(changed) && !inherits(changed, class(entry))) stop("invalid modification of the display list")
    changed
  }
  state$display <- Filter(Negate(is.null), lapply(state$display, replace_entry))
  NULL
}

#' The names of the graphical objects on the display list.
getNames <- function() vapply(Filter(is.grob, .grid_state()$display), function(grob) grob$name, "")

#' Gives `NULL` with a warning, as devices that write files cannot be read back.
grid.cap <- function() {
  .grid_state()
  warning("raster capture is not available for this device")
  NULL
}

#' Gives `NULL`, as nobody can click on a file.
grid.locator <- function(unit = "native") {
  .unit_codes_of(unit)
  .grid_state()
  invisible()
}
