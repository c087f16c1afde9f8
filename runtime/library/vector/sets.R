# Distinct values and set operations.

#' What an object is matched as.
mtfrm <- function(x) UseMethod("mtfrm")

mtfrm.default <- function(x) as.vector(x)

#' Removes repeated elements.
unique <- function(x, incomparables = FALSE, ...) UseMethod("unique")

#' Marks the elements that repeat an earlier one.
duplicated <- function(x, incomparables = FALSE, ...) UseMethod("duplicated")

#' The position of the first repeated element, or 0.
anyDuplicated <- function(x, incomparables = FALSE, ...) UseMethod("anyDuplicated")

# Whether each slice of an array repeats another.
.repeated_slices <- function(x, incomparables, MARGIN, fromLast) {
  if (!isFALSE(incomparables)) stop("argument 'incomparables != FALSE' is not used (yet)")
  if (any(MARGIN > length(dim(x)))) {
    stop(sprintf("MARGIN = %s is invalid for dim = %s", toString(MARGIN), toString(dim(x))))
  }
  slices <- aperm.default(unclass(x), c(MARGIN, seq_along(dim(x))[-MARGIN]))
  duplicated.default(.row_codes(slices, prod(dim(x)[MARGIN])), fromLast = fromLast)
}

duplicated.array <- function(x, incomparables = FALSE, MARGIN = 1L, fromLast = FALSE, ...) {
  if (identical(MARGIN + 0, 0)) MARGIN <- seq_along(dim(x))
  repeated <- .repeated_slices(x, incomparables, MARGIN, fromLast)
  if (length(repeated) == length(x) && length(x) > 0L) MARGIN <- seq_along(dim(x))
  array(repeated, dim(x)[MARGIN], dimnames(x)[MARGIN])
}

duplicated.matrix <- function(x, incomparables = FALSE, MARGIN = 1L, fromLast = FALSE, ...) {
  duplicated.array(x, incomparables, MARGIN, fromLast)
}

anyDuplicated.array <- function(x, incomparables = FALSE, MARGIN = 1L, fromLast = FALSE, ...) {
  at <- which(as.vector(duplicated.matrix(x, incomparables, MARGIN, fromLast)))
  if (length(at) == 0L) 0L else at[if (fromLast) length(at) else 1L]
}

anyDuplicated.matrix <- function(x, incomparables = FALSE, MARGIN = 1L, fromLast = FALSE, ...) {
  anyDuplicated.array(x, incomparables, MARGIN, fromLast)
}

unique.array <- function(x, incomparables = FALSE, MARGIN = 1, fromLast = FALSE, ...) {
  if (length(MARGIN) != 1L) stop(sprintf("MARGIN = %s is invalid for dim = %s", toString(MARGIN), toString(dim(x))))
  positions <- lapply(dim(x), seq_len)
  positions[[MARGIN]] <- which(!.repeated_slices(x, incomparables, MARGIN, fromLast))
  .array_part(x, positions)
}

unique.matrix <- function(x, incomparables = FALSE, MARGIN = 1, fromLast = FALSE, ...) {
  unique.array(x, incomparables, MARGIN, fromLast)
}

#' The distinct elements of two vectors together.
union <- function(x, y) unique(c(as.vector(x), as.vector(y)))

#' The distinct elements that two vectors share.
intersect <- function(x, y) {
  if (is.null(x) || is.null(y)) {
    return(NULL)
  }
  x <- as.vector(x)
  y <- as.vector(y)
  c(x[!duplicated(x) & x %in% y], y[0L])
}

#' The distinct elements of `x` that `y` lacks.
setdiff <- function(x, y) {
  x <- as.vector(x)
  x[!duplicated(x) & !x %in% as.vector(y)]
}

#' Tests whether two vectors have the same elements.
setequal <- function(x, y) {
  x <- as.vector(x)
  y <- as.vector(y)
  all(x %in% y) && all(y %in% x)
}

#' Tests which elements belong to a set.
is.element <- function(el, set) as.vector(el) %in% as.vector(set)
