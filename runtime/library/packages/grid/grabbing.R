# The display list as a tree.

.grid_wrapped <- function(entry) recordGrob(grid.draw(entry, recording = FALSE), list(entry = entry))

.grid_with_path_as_viewport <- function(grob, state) {
  saved <- mget(c("here", "gp"), envir = state)
  on.exit(list2env(saved, state))
  if (!is.null(grob[["vp"]])) pushViewport(grob[["vp"]], recording = FALSE)
  if (state$here$level > 0L) grob$vp <- current.vpPath()
  grob
}

# As in R, the scene is drawn again on a new page, without popping. All its viewports then go into `childrenvp`.
.grid_grab_by_paths <- function(state, warn, ...) {
  grid.newpage(recording = FALSE)
  grobs <- list()
  replay <- function(entry) {
    if (is.grob(entry)) grobs[[length(grobs) + 1L]] <<- .grid_with_path_as_viewport(entry, state)
    if (warn > 0 && inherits(entry, "viewport") && !is.null(state$here$children[[as.character(entry$name)]])) {
      warning("viewport overwritten (grab MAY not be faithful)", call. = FALSE)
    }
    if (inherits(entry, "pop")) class(entry) <- "up"
    grid.draw(entry, recording = FALSE)
  }
  for (entry in state$display) replay(entry)
  if (warn > 0 && anyDuplicated(vapply(grobs, function(grob) grob$name, ""))) {
    warning("one or more grobs overwritten (grab WILL not be faithful; try 'wrap.grobs = TRUE')", call. = FALSE)
  }
  gTree(children = .grid_as_list(grobs), childrenvp = .grid_trees_below(.grid_root()), ...)
}

#' What has been drawn on the page, as a tree.
grid.grab <- function(warn = 2, wrap = wrap.grobs, wrap.grobs = FALSE, ...) {
  state <- .grid_state()
  display <- state$display
  if (length(display) == 0L) return(NULL)
  if (!wrap) return(.grid_grab_by_paths(state, warn, ...))
  # The tree must end in the viewport that it starts in.
  if (state$here$level > 0L) display <- c(display, list(structure(state$here$level, class = "up")))
  children <- lapply(display, function(entry) if (is.grob(entry) && !wrap.grobs) entry else .grid_wrapped(entry))
  gTree(children = .grid_as_list(children), ...)
}

#' What some code draws, as a tree. The code draws on a device that writes nothing.
grid.grabExpr <- function(expr, warn = 2, wrap = wrap.grobs, wrap.grobs = FALSE, width = 7, height = 7,
                          device = function(width, height) pdf(NULL, width, height), ...) {
  previous <- dev.cur()
  device(width, height)
  offscreen <- dev.cur()
  on.exit({
    dev.off(offscreen)
    if (previous > 1L) dev.set(previous)
  })
  force(expr)
  grid.grab(warn, wrap, wrap.grobs, ...)
}
