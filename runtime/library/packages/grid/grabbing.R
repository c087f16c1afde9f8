# The display list as a tree.

.grid_wrapped <- function(entry) recordGrob(grid.draw(entry, recording = FALSE), list(entry = entry))

# The viewports go into `childrenvp`, and each grob gets the path to the one that it was drawn in.
.grid_grab_by_paths <- function(display, warn, ...) {
  root <- list(children = new.env(parent = emptyenv()))
  open <- list(root)
  names <- character()
  grobs <- list()
  enter <- function(name) {
    open <<- c(open, list(open[[length(open)]]$children[[name]]))
    names <<- c(names, name)
  }
  for (entry in display) {
    if (is.grob(entry)) {
      if (length(names) > 0L) entry$vp <- .grid_below_path(.grid_path(names, "vpPath"), entry[["vp"]])
      grobs[[length(grobs) + 1L]] <- entry
    } else if (inherits(entry, "viewport")) {
      siblings <- open[[length(open)]]$children
      name <- as.character(entry$name)
      if (warn > 0 && !is.null(siblings[[name]])) warning("viewport overwritten (grab MAY not be faithful)")
      assign(name, list(vp = entry, children = new.env(parent = emptyenv())), envir = siblings)
      enter(name)
    } else if (inherits(entry, "vpPath")) {
      for (name in explode(entry)) enter(name)
    } else {
      names <- names[seq_len(length(names) - unclass(entry))]
      open <- open[seq_len(length(names) + 1L)]
    }
  }
  if (warn > 0 && anyDuplicated(vapply(grobs, function(grob) grob$name, ""))) {
    warning("one or more grobs overwritten (grab WILL not be faithful; try 'wrap.grobs = TRUE')")
  }
  gTree(children = .grid_as_list(grobs), childrenvp = .grid_trees_below(root), ...)
}

.grid_below_path <- function(path, vp) {
  if (is.null(vp)) path else if (inherits(vp, "vpPath")) vpPath(path, vp) else vpStack(path, vp)
}

#' What has been drawn on the page, as a tree.
grid.grab <- function(warn = 2, wrap = wrap.grobs, wrap.grobs = FALSE, ...) {
  state <- .grid_state()
  display <- state$display
  if (length(display) == 0L) return(NULL)
  if (!wrap) return(.grid_grab_by_paths(display, warn, ...))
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
