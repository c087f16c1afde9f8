# Replacing graphical objects by what they make when they are drawn, and back.

#' A graphical object with the viewports and contents that it would have if it were drawn now.
forceGrob <- function(x) UseMethod("forceGrob")

forceGrob.default <- function(x) x

forceGrob.grob <- function(x) {
  with_content <- function(inner) {
    inner <- makeContent(inner)
    if (inherits(inner, "gTree")) inner$children[] <- lapply(unclass(inner$children), forceGrob)
    inner
  }
  forced <- .grid_within(x, with_content)
  if (identical(forced, x)) return(x)
  forced$.ORIGINAL <- x[[".ORIGINAL"]] %||% x
  class(forced) <- union("forcedgrob", class(forced))
  forced
}

makeContext.forcedgrob <- function(x) x

makeContent.forcedgrob <- function(x) x

#' Replaces graphical objects, by default all on the display list, by what they make when they are drawn.
grid.force <- function(x, ...) UseMethod("grid.force")

# Each must be forced in the viewport that it was drawn in, so the page's navigation is repeated out of sight.
.grid_force_on_page <- function(force_entry, redraw) {
  state <- .grid_state()
  saved <- mget(c("here", "gp"), envir = state)
  on.exit(list2env(saved, state))
  .grid_go_to_empty_root(state)
  display <- state$display
  for (i in seq_along(display)) {
    if (is.grob(display[[i]])) display[[i]] <- force_entry(display[[i]], i) else grid.draw(display[[i]], FALSE)
  }
  state$display <- display
  if (redraw) {
    on.exit()
    grid.refresh()
  }
  invisible()
}

grid.force.default <- function(x, redraw = FALSE, ...) {
  if (!missing(x)) stop("Invalid force target")
  .grid_force_on_page(function(entry, position) forceGrob(entry), redraw)
}

grid.force.grob <- function(x, draw = FALSE, ...) {
  forced <- forceGrob(x)
  if (draw) grid.draw(forced)
  forced
}

grid.force.character <- function(x, ...) grid.force(gPath(x), ...)

.grid_force_at <- function(x, route) {
  if (length(route) == 0L) return(forceGrob(x))
  forced <- .grid_within(x, function(inner) .grid_force_at(.grid_children(x)[[route[[1L]]]], route[-1L]))
  .grid_change_at(x, route[[1L]], function(child) forced)
}

# R draws a new page for each match, and one more with `redraw`.
.grid_redraw_for_matches <- function(routes, redraw) {
  for (i in seq_len(length(routes) + redraw)) grid.refresh()
}

grid.force.gPath <- function(x, strict = FALSE, grep = FALSE, global = FALSE, redraw = FALSE, ...) {
  routes <- .grid_find(.grid_state()$display, x, strict, grep, global)
  force_entry <- function(entry, position) {
    for (route in routes) if (route[[1L]] == position) entry <- .grid_force_at(entry, route[-1L])
    entry
  }
  .grid_force_on_page(force_entry, redraw = FALSE)
  .grid_redraw_for_matches(routes, redraw)
}

.grid_reverted <- function(x) {
  if (inherits(x, "forcedgrob")) return(x$.ORIGINAL)
  if (inherits(x, "gTree")) x$children[] <- lapply(unclass(x$children), .grid_reverted)
  x
}

#' Undoes `grid.force`.
grid.revert <- function(x, ...) UseMethod("grid.revert")

grid.revert.default <- function(x, redraw = FALSE, ...) {
  if (!missing(x)) stop("Invalid revert target")
  state <- .grid_state()
  state$display <- lapply(state$display, .grid_reverted)
  if (redraw) grid.refresh()
  invisible()
}

grid.revert.grob <- function(x, draw = FALSE, ...) {
  reverted <- .grid_reverted(x)
  if (draw) grid.draw(reverted)
  reverted
}

grid.revert.character <- function(x, ...) grid.revert(gPath(x), ...)

grid.revert.gPath <- function(x, strict = FALSE, grep = FALSE, global = FALSE, redraw = FALSE, ...) {
  routes <- .grid_find(.grid_state()$display, x, strict, grep, global)
  .grid_change_on_page(x, .grid_reverted, strict, grep, global, redraw = FALSE, must_exist = FALSE)
  .grid_redraw_for_matches(routes, redraw)
}
