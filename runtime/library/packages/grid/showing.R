# Marking the viewports and graphical objects of a scene, to help in finding their names.

# The names that lead to each place below one, parents first.
.grid_routes_below <- function(place) {
  routes <- lapply(ls(place$children, all.names = TRUE), function(name) {
    c(list(name), lapply(.grid_routes_below(place$children[[name]]), function(route) c(name, route)))
  })
  unlist(routes, recursive = FALSE)
}

.grid_mark_viewport <- function(route, level, has_label, col, fill) {
  downViewport(.grid_path(route, "vpPath"), strict = TRUE, recording = FALSE)
  gp <- gpar(col = col, fill = fill)[(level - 1L) %% max(length(col), length(fill)) + 1L]
  grid.draw(grobTree(rectGrob(), if (has_label) textGrob(route[[length(route)]]), gp = gp), recording = FALSE)
  upViewport(length(route), recording = FALSE)
}

#' Shades viewports, by default all on the page, and names the innermost.
showViewport <- function(vp = NULL, recurse = TRUE, depth = NULL, newpage = FALSE, leaves = FALSE,
                         col = rgb(0, 0, 1, 0.2), fill = rgb(0, 0, 1, 0.1), label = TRUE, nrow = 3, ncol = nrow) {
  is_on_page <- is.null(vp) || is.character(vp) || inherits(vp, "vpPath")
  start <- if (is_on_page && !is.null(vp)) .grid_route_down(.grid_root(), explode(vp), strict = FALSE)
  if (is_on_page && !is.null(vp) && is.null(start)) stop(gettextf("Viewport '%s' was not found", as.character(vp)))
  shown <- if (is_on_page) .grid_trees_below(.grid_root()) else vp
  if (newpage || leaves) grid.newpage()
  if (is.null(shown)) return(invisible())
  state <- .grid_state()
  saved <- mget(c("here", "gp"), envir = state)
  on.exit(list2env(saved, state))
  # A private copy of the tree leaves the page's own viewports as they are.
  base <- if (is_on_page) .grid_root() else state$here
  push_copy <- function(...) {
    state$here <- base
    state$gp <- base$gp
    state$here$children <- new.env(parent = emptyenv())
    pushViewport(..., shown, recording = FALSE)
    upViewport(depth(shown), recording = FALSE)
  }
  push_copy()
  is_below_start <- function(route) identical(route[seq_along(start)], as.character(start))
  routes <- Filter(is_below_start, .grid_routes_below(state$here))
  levels <- lengths(routes) - max(0L, length(start) - 1L)
  is_chosen <- (recurse | levels == 1L) & (is.null(depth) | levels %in% depth)
  routes <- routes[is_chosen]
  levels <- levels[is_chosen]
  is_leaf <- c(diff(levels) <= 0L, TRUE)[seq_along(routes)]
  for (i in if (leaves) which(is_leaf) else seq_along(routes)) {
    if (leaves) {
      cell <- (sum(is_leaf[seq_len(i)]) - 1L) %% (nrow * ncol)
      if (cell == 0L && i > which.max(is_leaf)) grid.newpage()
      push_copy(viewport(layout = grid.layout(nrow, ncol)),
                viewport(layout.pos.row = cell %/% ncol + 1L, layout.pos.col = cell %% ncol + 1L))
      grid.draw(rectGrob(gp = gpar(col = "grey", fill = NA)), recording = FALSE)
    }
    .grid_mark_viewport(routes[[i]], levels[[i]], label && is_leaf[[i]], col, fill)
  }
  invisible()
}

.grid_name_label <- function(grob, gp = gpar(col = rgb(1, 0, 0, 0.5), fill = rgb(1, 0, 0, 0.2)), ...) {
  edges <- .grid_xy(grobX(grob, c("west", "east")), grobY(grob, c("south", "north")))
  grobTree(rectGrob(mean(edges$x), mean(edges$y), diff(edges$x), diff(edges$y), default.units = "inches"),
           textGrob(grob$name, mean(edges$x), mean(edges$y), default.units = "inches", ...), gp = gp)
}

#' Draws the scene, or a graphical object, again with the names of its parts.
showGrob <- function(x = NULL, gPath = NULL, strict = FALSE, grep = FALSE, recurse = TRUE, depth = NULL,
                     labelfun = .grid_name_label, ...) {
  if (!is.null(x)) {
    grid.newpage()
    grid.draw(x)
  }
  draw_labels <- function(grob, names) {
    trail <- c(names, grob$name)
    is_chosen <- is.null(gPath) || .grid_path_matches(trail, explode(gPath), strict, grep)
    if (recurse && inherits(grob, "gTree")) {
      .grid_within(grob, function(inner) for (child in .grid_children(inner)) draw_labels(child, trail))
    }
    if (is_chosen && (is.null(depth) || length(trail) %in% depth)) grid.draw(labelfun(grob, ...), recording = FALSE)
  }
  grid.newpage(recording = FALSE)
  for (entry in .grid_state()$display) {
    grid.draw(entry, recording = FALSE)
    if (is.grob(entry)) draw_labels(entry, character())
  }
  invisible()
}
