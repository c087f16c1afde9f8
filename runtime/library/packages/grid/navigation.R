# Pushing viewports, and moving about in their tree.

# The corner, size and angle of a viewport on the page. Its lengths use the settings from before it was pushed.
.grid_locate <- function(vp, parent, gp) {
  if (!is.null(parent$cells) && !(is.null(vp$valid.pos.row) && is.null(vp$valid.pos.col))) {
    region <- .grid_cell_region(parent, vp$valid.pos.row, vp$valid.pos.col)
    just <- c(0, 0)
  } else {
    region <- c(
      .unit_inches(vp$x, 1L, TRUE, parent, gp, 1L), .unit_inches(vp$y, 2L, TRUE, parent, gp, 1L),
      .unit_inches(vp$width, 1L, FALSE, parent, gp, 1L), .unit_inches(vp$height, 2L, FALSE, parent, gp, 1L)
    )
    just <- vp$valid.just
  }
  if (!all(is.finite(region))) stop("non-finite location and/or size for viewport")
  size <- region[3:4]
  offset <- -just * size
  if (vp$angle != 0) offset <- unlist(.grid_turn(offset[[1L]], offset[[2L]], vp$angle))
  origin <- .grid_on_page(list(x = region[[1L]] + offset[[1L]], y = region[[2L]] + offset[[2L]]), parent)
  list(
    vp = vp, size = size, scales = list(vp$xscale, vp$yscale), origin = c(origin$x, origin$y),
    angle = parent$angle + vp$angle, outer_gp = gp, level = parent$level + 1L, children = new.env(parent = emptyenv())
  )
}

.grid_push_one <- function(vp, state) {
  parent <- state$here
  outer_gp <- state$gp
  gp <- .grid_inherit_gpar(outer_gp, vp$gp)
  # The grobs that its lengths refer to are measured with its settings.
  state$gp <- gp
  place <- .grid_locate(vp, parent, outer_gp)
  place$gp <- gp
  if (!is.null(vp$layout)) place$cells <- .grid_solve_layout(vp$layout, place)
  place$clip <- if (is.logical(vp$clip)) .grid_viewport_clip(vp$clip, place, parent)
  place$mask <- if (isTRUE(vp$mask %||% TRUE)) parent$mask
  if (is.list(vp$clip) || is.list(vp$mask) || is.list(vp$gp$fill)) place <- .grid_with_effects(place, parent, state)
  assign(as.character(vp$name), place, envir = parent$children)
  place$parent <- parent
  state$here <- place
  state$gp <- place$gp
}

.grid_push <- function(vp, state, recording) {
  if (inherits(vp, "vpPath")) return(downViewport(vp, strict = TRUE, recording = recording))
  if (!inherits(vp, "viewport")) stop("only valid to push viewports")
  if (inherits(vp, "vpList")) {
    for (i in seq_along(vp)) {
      .grid_push(vp[[i]], state, recording)
      if (i < length(vp)) .grid_leave(state, depth(vp[[i]]), "up", recording)
    }
  } else if (inherits(vp, c("vpStack", "vpTree"))) {
    for (member in unclass(vp)) .grid_push(member, state, recording)
  } else {
    .grid_push_one(vp, state)
    if (recording) .grid_record(state, vp)
  }
}

#' Makes viewports inside the current one, and goes into them.
pushViewport <- function(..., recording = TRUE) {
  if (...length() == 0L) stop("must specify at least one viewport")
  viewports <- list(...)
  state <- .grid_state()
  for (vp in viewports) .grid_push(vp, state, recording)
  invisible()
}

# `how` is "up", or "pop" to remove the viewports too.
.grid_leave <- function(state, count, how, recording) {
  if (count == 0) return(invisible())
  place <- state$here
  if (count > place$level) {
    action <- if (how == "pop") "pop the" else "navigate up past the"
    stop("cannot ", action, " top-level viewport ('grid' and 'graphics' output mixed?)", call. = FALSE)
  }
  for (i in seq_len(count - 1L)) place <- place$parent
  state$gp <- place$outer_gp
  state$here <- place$parent
  if (how == "pop") rm(list = as.character(place$vp$name), envir = place$parent$children)
  if (recording) .grid_record(state, structure(count, class = how))
  invisible()
}

#' Leaves viewports and removes them; all of them if `n` is 0.
popViewport <- function(n = 1, recording = TRUE) {
  if (n < 0) stop("must pop at least one viewport")
  state <- .grid_state()
  .grid_leave(state, if (n == 0) state$here$level else n, "pop", recording)
}

#' Leaves viewports and keeps them; all of them if `n` is 0. Gives the path that leads back.
upViewport <- function(n = 1, recording = TRUE) {
  if (n < 0) stop("must navigate up at least one viewport")
  state <- .grid_state()
  names <- .grid_names_to(state$here)
  if (n == 0) n <- length(names)
  .grid_leave(state, n, "up", recording)
  invisible(if (n > 0) .grid_path(names[length(names) - n + seq_len(n)], "vpPath"))
}

.grid_names_to <- function(place) {
  names <- character(place$level)
  while (place$level > 0L) {
    names[[place$level]] <- as.character(place$vp$name)
    place <- place$parent
  }
  names
}

# All the names from a place down to the end of a path, or NULL.
.grid_route_down <- function(place, names, strict) {
  reached <- place
  for (name in names) reached <- reached$children[[name]]
  if (!is.null(reached)) return(names)
  if (strict) return(NULL)
  for (name in ls(place$children, all.names = TRUE)) {
    rest <- .grid_route_down(place$children[[name]], names, FALSE)
    if (!is.null(rest)) return(c(name, rest))
  }
  NULL
}

#' Goes into a viewport below the current one, and gives the number of levels that it descended.
downViewport <- function(name, strict = FALSE, recording = TRUE) {
  names <- explode(if (inherits(name, "path")) name else as.character(name))
  state <- .grid_state()
  place <- state$here
  route <- .grid_route_down(place, names, strict)
  if (is.null(route)) stop(gettextf("Viewport '%s' was not found", names[[length(names)]]))
  for (step in route) {
    child <- place$children[[step]]
    child$parent <- place
    place <- child
  }
  state$here <- place
  state$gp <- place$gp
  if (recording) .grid_record(state, .grid_path(route, "vpPath"))
  invisible(length(route))
}

#' Goes into a viewport anywhere in the tree.
seekViewport <- function(name, recording = TRUE) {
  upViewport(0, recording = recording)
  downViewport(name, recording = recording)
}

#' The current viewport.
current.viewport <- function() .grid_state()$here$vp

#' An ancestor of the current viewport.
current.parent <- function(n = 1) {
  place <- .grid_state()$here
  if (n < 1 || n > place$level + 1L) stop("Invalid number of generations")
  for (i in seq_len(n)) place <- place$parent
  place$vp
}

#' The path to the current viewport.
current.vpPath <- function() {
  names <- .grid_names_to(.grid_state()$here)
  if (length(names) == 0L) NULL else .grid_path(names, "vpPath")
}

.grid_trees_below <- function(place) {
  trees <- lapply(ls(place$children, all.names = TRUE), function(name) .grid_tree_of(place$children[[name]]))
  if (length(trees) > 0L) .grid_viewport_group(trees, "vpList")
}

.grid_tree_of <- function(place) {
  below <- .grid_trees_below(place)
  if (is.null(below)) place$vp else vpTree(place$vp, below)
}

.grid_root <- function() {
  place <- .grid_state()$here
  while (place$level > 0L) place <- place$parent
  place
}

# For repeating the page's navigation without touching its tree.
.grid_go_to_empty_root <- function(state) {
  state$here <- .grid_root()
  state$here$children <- new.env(parent = emptyenv())
  state$here$clip <- NULL
  state$gp <- state$here$gp
}

#' The tree of all viewports, or of those from the current one down, with siblings in the order of their names.
current.vpTree <- function(all = TRUE) .grid_tree_of(if (all) .grid_root() else .grid_state()$here)

#' The angle of the current viewport on the page.
current.rotation <- function() .grid_state()$here$angle

#' The matrix that takes inches in the current viewport to inches on the page.
current.transform <- function() {
  place <- .grid_state()$here
  groupRotate(place$angle, device = FALSE) %*% groupTranslate(place$origin[[1L]], place$origin[[2L]])
}
