# Joins a list of results into a vector or an array.

#' Joins a list of vectors of one length into a vector, a matrix or, with `higher`, an array.
simplify2array <- function(x, higher = TRUE, except = c(0L, 1L)) {
  size <- unique(lengths(x, use.names = FALSE))
  if (length(size) != 1L || size == 0L) return(x)
  if (size == 1L && any(except == 1L)) {
    cells <- unlist(x, recursive = FALSE)
    return(if (length(cells) == length(x)) cells else x)
  }
  cells <- unlist(x, recursive = FALSE, use.names = FALSE)
  if (length(cells) != size * length(x)) return(x)
  extents <- if (higher && prod(dim(x[[1L]])) == size) dim(x[[1L]])
  if (!is.null(extents) && all(vapply(x, function(item) identical(dim(item), extents), NA))) {
    inner <- dimnames(x[[1L]]) %||% vector("list", length(extents))
  } else {
    extents <- size
    inner <- list(names(x[[1L]]))
  }
  ticks <- c(inner, list(names(x)))
  array(cells, c(extents, length(x)), if (any(lengths(ticks) > 0L)) ticks)
}
