# Applies functions along the margins of arrays, and to all pairs of elements.

#' Applies a function to each row, column or other slice of an array.
apply <- function(X, MARGIN, FUN, ..., simplify = TRUE) {
  FUN <- match.fun(FUN)
  if (length(dim(X)) == 0L) stop("dim(X) must have a positive length")
  if (is.object(X)) X <- if (length(dim(X)) == 2L) as.matrix(X) else as.array(X)
  extents <- dim(X)
  ticks <- dimnames(X)
  if (is.character(MARGIN)) {
    if (is.null(names(ticks))) stop("'X' must have named dimnames")
    MARGIN <- match(MARGIN, names(ticks))
    if (anyNA(MARGIN)) stop("not all elements of 'MARGIN' are names of dimensions")
  }
  across <- seq_along(extents)[MARGIN]
  if (anyNA(across) || anyDuplicated(across) || length(across) == 0L) stop("'MARGIN' does not match dim(X)")
  along <- seq_along(extents)[-across]
  count <- prod(extents[across])
  # With no slices, one call on a slice of zeros tells the type of the result.
  cells <- if (count == 0) array(vector(typeof(X), 1L), replace(extents, across, 1L)) else X
  answers <- .map_slices(cells, across, .slice_attributes(extents[along], ticks[along]), FUN, ...)
  if (count == 0) {
    answer <- answers[[1L]]
    if (is.null(answer)) return(NULL)
    return(if (length(across) < 2L) answer[0L] else array(answer, extents[across], ticks[across]))
  }
  if (length(MARGIN) == 1L && length(across) > 1L) {
    return(.shaped_answers(answers, count, NULL, NULL, isTRUE(simplify)))
  }
  .shaped_answers(answers, extents[across], ticks[across], ticks[along], isTRUE(simplify))
}

.slice_attributes <- function(extents, ticks) {
  if (length(extents) > 1L) return(c(list(dim = extents), if (!is.null(ticks)) list(dimnames = ticks)))
  if (length(ticks) == 1L && !is.null(ticks[[1L]])) list(names = ticks[[1L]]) else list()
}

.shaped_answers <- function(answers, extents, ticks, inner_ticks, simplify) {
  size <- length(answers[[1L]])
  if (!simplify || is.recursive(answers[[1L]]) || any(lengths(answers) != size)) {
    return(.one_per_slice(answers, extents, ticks))
  }
  cells <- unlist(answers, recursive = FALSE, use.names = FALSE)
  if (size == 0L) return(cells)
  if (size == 1L) return(.one_per_slice(cells, extents, ticks))
  labels <- names(answers[[1L]])
  if (!is.null(labels) && !all(vapply(answers, function(answer) identical(names(answer), labels), NA))) labels <- NULL
  first <- list(labels)
  if (length(inner_ticks) > 0L && length(inner_ticks[[1L]]) == length(labels)) names(first) <- names(inner_ticks)[1L]
  all_ticks <- c(first, if (is.null(ticks)) vector("list", length(extents)) else ticks)
  array(cells, c(size, extents), if (!is.null(names(all_ticks)) || any(lengths(all_ticks) > 0L)) all_ticks)
}

.one_per_slice <- function(cells, extents, ticks) {
  if (length(extents) > 1L) return(array(cells, extents, ticks))
  names(cells) <- ticks[[1L]]
  cells
}

#' Applies a vectorised function to every pair of an element of `X` and one of `Y`.
outer <- function(X, Y, FUN = "*", ...) {
  extents <- c(if (is.array(X)) dim(X) else length(X), if (is.array(Y)) dim(Y) else length(Y))
  ticks <- if (!is.null(attributes(X)) || !is.null(attributes(Y))) c(.axis_labels(X), .axis_labels(Y))
  if (identical(FUN, "*")) {
    if (...length() > 0L) stop("using ... with FUN = \"*\" is an error")
    robj <- .outer_product(X, Y)
  } else {
    FUN <- match.fun(FUN)
    width <- length(Y)
    Y <- rep(Y, each = length(X))
    X <- rep(X, times = width)
    robj <- FUN(X, Y, ...)
  }
  dim(robj) <- extents
  if (!is.null(ticks) && !all(vapply(ticks, is.null, NA))) dimnames(robj) <- ticks
  robj
}

.axis_labels <- function(x) {
  if (!is.array(x)) list(names(x)) else if (is.null(dimnames(x))) vector("list", length(dim(x))) else dimnames(x)
}

#' The outer product of two arrays.
`%o%` <- function(X, Y) outer(X, Y)

#' Combines each slice of an array with its own statistic, by default by subtraction.
sweep <- function(x, MARGIN, STATS, FUN = "-", check.margin = TRUE, ...) {
  FUN <- match.fun(FUN)
  extents <- dim(x)
  if (is.character(MARGIN)) {
    if (is.null(names(dimnames(x)))) stop("'x' must have named dimnames")
    MARGIN <- match(MARGIN, names(dimnames(x)))
    if (anyNA(MARGIN)) stop("not all elements of 'MARGIN' are names of dimensions")
  }
  if (length(extents) == 2L && length(MARGIN) == 1L && MARGIN %in% 1:2 && is.numeric(STATS) && !is.object(STATS) &&
        is.null(dim(STATS)) && length(STATS) == extents[[MARGIN]]) {
    spread <- if (MARGIN == 1L) rep.int(STATS, extents[[2L]]) else rep(as.vector(STATS), each = extents[[1L]])
    dim(spread) <- extents
    return(FUN(x, spread, ...))
  }
  if (check.margin) .check_sweep_margin(extents[MARGIN], STATS)
  axes <- c(MARGIN, seq_along(extents)[-MARGIN])
  spread <- array(STATS, extents[axes])
  FUN(x, if (is.unsorted(axes)) aperm(spread, order(axes)) else spread, ...)
}

.check_sweep_margin <- function(extents, statistics) {
  count <- length(statistics)
  if (count > prod(extents)) {
    warning("STATS is longer than the extent of 'dim(x)[MARGIN]'")
  } else if (count == 0L && prod(extents) > 0 && is.null(dim(statistics))) {
    # R's only sign that the result is all missing.
    warning("no non-missing arguments to max; returning -Inf")
  } else if (is.null(dim(statistics))) {
    blocks <- c(1, cumprod(extents))
    if (count > 0L && (min(blocks[blocks >= count]) %% count != 0 || count %% max(blocks[blocks <= count]) != 0)) {
      warning("STATS does not recycle exactly across MARGIN")
    }
  } else if (!identical(as.integer(extents[extents > 1L]), as.integer(dim(statistics)[dim(statistics) > 1L]))) {
    warning("length(STATS) or dim(STATS) do not match dim(x)[MARGIN]")
  }
}
