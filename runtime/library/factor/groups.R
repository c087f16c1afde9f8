# Computing by groups.

#' Divides data into the groups that a factor defines.
split <- function(x, f, drop = FALSE, ...) UseMethod("split")

split.default <- function(x, f, drop = FALSE, sep = ".", lex.order = FALSE, ...) {
  .take_no_arguments(...)
  keys <- if (is.list(f)) interaction(f, drop = drop, sep = sep, lex.order = lex.order) else as.factor(f)
  # An object is cut by its own `[` method, so only its positions are dealt out.
  groups <- .split_vector(if (is.object(x)) seq_along(x) else x, keys)
  if (drop && !is.list(f)) groups <- groups[tabulate(keys, length(groups)) > 0L & !is.na(levels(keys))]
  if (is.object(x)) groups[] <- lapply(groups, function(positions) x[positions])
  groups
}

.take_no_arguments <- function() NULL

#' Replaces the groups that a factor defines.
`split<-` <- function(x, f, drop = FALSE, ..., value) UseMethod("split<-")

`split<-.default` <- function(x, f, drop = FALSE, ..., value) {
  groups <- split(seq_along(x), f, drop = drop, ...)
  for (i in seq_along(groups)) x[groups[[i]]] <- value[[(i - 1L) %% length(value) + 1L]]
  x
}

#' Reverses `split`.
unsplit <- function(value, f, drop = FALSE) {
  unfilled <- rep.int(NA_integer_, length(if (is.list(f)) f[[1L]] else f))
  if (is.data.frame(value[[1L]])) {
    whole <- value[[1L]][unfilled, , drop = FALSE]
    rownames(whole) <- unsplit(lapply(value, rownames), f, drop = drop)
  } else {
    whole <- value[[1L]][unfilled]
  }
  split(whole, f, drop = drop) <- value
  whole
}

# The cell of an array with one dimension per factor that each observation falls in.
.cell_numbers <- function(factors) {
  cells <- .factor_codes(factors[[1L]])
  stride <- length(attr(factors[[1L]], "levels"))
  for (f in factors[-1L]) {
    cells <- cells + stride * (.factor_codes(f) - 1L)
    stride <- stride * length(attr(f, "levels"))
  }
  cells
}

#' Applies a function to each group of values.
tapply <- function(X, INDEX, FUN = NULL, ..., default = NA, simplify = TRUE) {
  if (!is.null(FUN)) FUN <- match.fun(FUN)
  factors <- lapply(if (is.list(INDEX)) INDEX else list(INDEX), as.factor)
  if (length(factors) == 0L) stop("'INDEX' is of length zero")
  if (any(lengths(factors) != length(X))) stop("arguments must have same length")
  labels <- lapply(factors, levels)
  extents <- lengths(labels, use.names = FALSE)
  if (prod(extents) > .Machine$integer.max) stop("total number of levels >= 2^31")
  cells <- .cell_numbers(factors)
  if (is.null(FUN)) {
    return(cells)
  }
  occupied <- which(tabulate(cells, prod(extents)) > 0L)
  if (length(occupied) < prod(extents)) cells <- match(cells, occupied)
  groups <- split(X, .new_factor(cells, as.character(occupied)))
  results <- lapply(X = unname(groups), FUN = FUN, ...)
  if (simplify && all(lengths(results) == 1L)) {
    results <- unlist(results, recursive = FALSE, use.names = FALSE)
    typed_gap <- is.atomic(results) && !is.null(results) && identical(default, NA)
    filler <- if (typed_gap) vector(typeof(results))[1L] else default
  } else {
    filler <- list(NULL)
  }
  answer <- array(filler, extents, labels)
  if (length(results) > 0L) answer[occupied] <- results
  answer
}

#' Replaces each value by a summary of its group.
ave <- function(x, ..., FUN = mean) {
  if (...length() == 0L) {
    x[] <- FUN(x)
    return(x)
  }
  groups <- interaction(...)
  if (is.data.frame(x)) return(`split<-`(x, groups, value = lapply(split(x, groups), FUN)))
  for (at in split(seq_along(x), groups)) x[at] <- FUN(x[at])
  x
}

#' Sums the rows of a matrix or data frame by group.
rowsum <- function(x, group, reorder = TRUE, ...) UseMethod("rowsum")

.row_groups <- function(group, rows, reorder) {
  if (length(group) != rows) stop("incorrect length for 'group'")
  if (anyNA(group)) warning("missing values for 'group'")
  distinct <- unique(group)
  if (reorder) distinct <- sort(distinct, na.last = TRUE)
  list(codes = match(group, distinct), labels = as.character(distinct))
}

rowsum.default <- function(x, group, reorder = TRUE, na.rm = FALSE, ...) {
  if (!is.numeric(x)) stop("'x' must be numeric")
  groups <- .row_groups(group, NROW(x), reorder)
  sums <- .group_sums(x, groups$codes, length(groups$labels), na.rm)
  matrix(sums, length(groups$labels), NCOL(x), dimnames = list(groups$labels, if (is.matrix(x)) colnames(x)))
}

rowsum.data.frame <- function(x, group, reorder = TRUE, na.rm = FALSE, ...) {
  if (!all(vapply(x, is.numeric, NA))) stop("non-numeric data frame in rowsum")
  groups <- .row_groups(group, nrow(x), reorder)
  sums <- lapply(x, .group_sums, groups$codes, length(groups$labels), na.rm)
  structure(sums, row.names = groups$labels, class = "data.frame")
}
