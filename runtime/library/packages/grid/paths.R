# Paths of names, which lead to a viewport or to a graphical object.

.grid_path <- function(names, kind) {
  count <- length(names)
  if (count == 0L) stop(gettextf("a '%s' must contain at least one name", kind))
  path <- list(path = if (count > 1L) paste(names[-count], collapse = "::"), name = names[[count]], n = count)
  oldClass(path) <- c(kind, "path")
  path
}

.grid_path_names <- function(...) unlist(lapply(list(...), function(part) explode(as.character(part))))

#' A path to a viewport.
vpPath <- function(...) .grid_path(.grid_path_names(...), "vpPath")

#' A path to a graphical object.
gPath <- function(...) .grid_path(.grid_path_names(...), "gPath")

#' The names in a path.
explode <- function(x) UseMethod("explode")

explode.character <- function(x) unlist(strsplit(x, "::", fixed = TRUE))

explode.path <- function(x) if (x$n == 1L) x$name else c(explode(x$path), x$name)

as.character.path <- function(x, ...) paste(c(x$path, x$name), collapse = "::")

print.path <- function(x, ...) {
  cat(as.character(x), "\n")
  invisible(x)
}

`[.vpPath` <- function(x, index, ...) .grid_path(explode(x)[index], "vpPath")

#' The number of names in a path, or of levels that pushing a viewport descends.
depth <- function(x, ...) UseMethod("depth")

depth.path <- function(x, ...) x$n
