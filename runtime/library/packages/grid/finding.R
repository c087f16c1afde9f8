# Finding graphical objects by path. A route is the position of each grob on the way down from a list of grobs.

.grid_path_matches <- function(names, wanted, strict, grep) {
  skipped <- length(names) - length(wanted)
  if (skipped < 0L || strict && skipped > 0L) return(FALSE)
  grep <- rep_len(grep, length(wanted))
  for (i in rev(seq_along(wanted))) {
    name <- names[[skipped + i]]
    if (!(if (grep[[i]]) grepl(wanted[[i]], name) else name == wanted[[i]])) return(FALSE)
  }
  TRUE
}

.grid_as_path <- function(path) {
  if (is.character(path)) path <- gPath(path)
  if (!inherits(path, "gPath")) stop("invalid 'gPath'")
  path
}

# The routes to the first match or to all, in the order of drawing. The inside of a match is not searched.
.grid_find <- function(grobs, path, strict, grep, global) {
  if (!is.logical(grep)) stop("invalid 'grep' value")
  wanted <- explode(.grid_as_path(path))
  search <- function(grobs, names) {
    routes <- list()
    for (i in seq_along(grobs)) {
      grob <- grobs[[i]]
      if (!is.grob(grob)) next
      trail <- c(names, grob$name)
      is_match <- .grid_path_matches(trail, wanted, strict, grep)
      below <- if (is_match) list(NULL) else search(.grid_children(grob), trail)
      routes <- c(routes, lapply(below, function(route) c(i, route)))
      if (!global && length(routes) > 0L) break
    }
    routes
  }
  search(grobs, character())
}

.grid_at_route <- function(grobs, route) {
  grob <- grobs[[route[[1L]]]]
  if (length(route) == 1L) grob else .grid_at_route(.grid_children(grob), route[-1L])
}

.grid_get <- function(grobs, path, strict, grep, global) {
  found <- lapply(.grid_find(grobs, path, strict, grep, global), .grid_at_route, grobs = grobs)
  if (length(found) == 0L) NULL else if (length(found) == 1L) found[[1L]] else .grid_as_list(found)
}

#' A descendant of a tree.
getGrob <- function(gTree, gPath, strict = FALSE, grep = FALSE, global = FALSE) {
  if (!inherits(gTree, "gTree")) stop("it is only valid to get a child from a \"gTree\"")
  .grid_get(.grid_children(gTree), gPath, strict, grep, global)
}

.grid_check_one_device <- function(allDevices) if (allDevices) stop("'allDevices' not yet implemented")

#' A graphical object from the display list.
grid.get <- function(gPath, strict = FALSE, grep = FALSE, global = FALSE, allDevices = FALSE) {
  .grid_check_one_device(allDevices)
  .grid_get(.grid_state()$display, gPath, strict, grep, global)
}

#' All the graphical objects on the display list that match a regular expression.
grid.gget <- function(..., grep = TRUE, global = TRUE) grid.get(..., grep = grep, global = global)

#' The full paths of the graphical objects or viewports that match a path.
grid.grep <- function(path, x = NULL, grobs = TRUE, viewports = FALSE, strict = FALSE, grep = FALSE, global = FALSE,
                      no.match = character(), vpPath = viewports) {
  wanted <- explode(path)
  listing <- grid.ls(x, grobs = grobs, viewports = viewports || vpPath, print = FALSE)
  found <- list()
  for (i in seq_along(listing$name)) {
    is_grob <- listing$type[[i]] %in% c("grobListing", "gTreeListing")
    if (!is_grob && !(viewports && listing$type[[i]] == "vpListing" && listing$name[[i]] != "ROOT")) next
    around <- sub("^ROOT(::|$)", "", listing$vpPath[[i]])
    names <- c(explode(if (is_grob) listing$gPath[[i]] else around), listing$name[[i]])
    if (!.grid_path_matches(names, wanted, strict, grep)) next
    match <- .grid_path(names, if (is_grob) "gPath" else "vpPath")
    if (is_grob) attr(match, "vpPath") <- if (vpPath) around else ""
    if (!global) return(match)
    found <- c(found, list(match))
  }
  if (length(found) > 0L) found else no.match
}
