# Small tools for vectors and lists.

#' Makes a regular sequence.
seq <- function(...) UseMethod("seq")

#' Joins one sequence for each of the lengths in `nvec`.
sequence <- function(nvec, ...) UseMethod("sequence")

sequence.default <- function(nvec, from = 1L, by = 1L, ...) {
  nvec <- as.integer(nvec)
  if (anyNA(nvec) || any(nvec < 0L)) stop("'lengths' must be a vector of non-negative integers")
  if (length(nvec) == 0L) {
    return(integer())
  }
  if (length(from) == 0L) stop("'from' has length 0, but not 'lengths'")
  if (length(by) == 0L) stop("'by' has length 0, but not 'lengths'")
  if (anyNA(from)) stop("'from' contains NAs")
  if (anyNA(by)) stop("'by' contains NAs")
  runs <- max(length(nvec), length(from), length(by))
  nvec <- rep_len(nvec, runs)
  steps <- seq_len(sum(nvec)) - rep.int(cumsum(nvec) - nvec + 1L, nvec)
  rep.int(rep_len(as.integer(from), runs), nvec) + steps * rep.int(rep_len(as.integer(by), runs), nvec)
}

.append_to_object <- function(x, values, after = length(x)) {
  size <- length(x)
  if (after >= size && after != 0) {
    c(x, values)
  } else if (after == 0) {
    c(values, x)
  } else {
    c(x[seq_len(after)], values, x[(after + 1L):size])
  }
}

#' A copy of a vector with some elements replaced.
replace <- function(x, list, values) {
  force(values)
  force(x)
  x[list] <- values
  x
}

#' Lagged and iterated differences.
diff <- function(x, ...) UseMethod("diff")

.check_lag <- function(lag, differences) {
  if (length(lag) != 1L || length(differences) != 1L || lag < 1L || differences < 1L) {
    stop(simpleError("'lag' and 'differences' must be integers >= 1", sys.call(-1L)))
  }
}

.differences_of_object <- function(x, lag, differences) {
  .check_lag(lag, differences)
  by_rows <- is.matrix(x)
  size <- if (by_rows) nrow(x) else length(x)
  if (lag * differences >= size) {
    return(x[0L])
  }
  values <- unclass(x)
  for (pass in seq_len(differences)) {
    later <- (lag + 1L):size
    size <- size - lag
    values <- if (by_rows) {
      values[later, , drop = FALSE] - values[seq_len(size), , drop = FALSE]
    } else {
      values[later] - values[seq_len(size)]
    }
  }
  if (is.object(x)) class(values) <- oldClass(x)
  values
}

#' The lengths and values of the runs of equal elements.
rle <- function(x) {
  if (!is.vector(x) && !is.list(x)) stop("'x' must be a vector of an atomic type")
  size <- length(x)
  ends <- integer()
  if (size > 0L) {
    changes <- x[-1L] != x[-size]
    ends <- c(which(changes | is.na(changes)), size)
  }
  structure(list(lengths = ends - c(0L, ends)[seq_along(ends)], values = x[ends]), class = "rle")
}

#' Expands runs into the vector they describe.
inverse.rle <- function(x, ...) {
  if (is.null(x$lengths) || is.null(x$values) || length(x$lengths) != length(x$values)) {
    stop("invalid 'rle' structure")
  }
  rep(x$values, x$lengths)
}

print.rle <- function(x, digits = getOption("digits"), prefix = "", ...) {
  if (is.null(digits)) digits <- getOption("digits")
  lengths <- capture.output(str(x$lengths))
  values <- capture.output(str(x$values, digits.d = digits))
  lengths[1L] <- paste0(prefix, "  lengths:", lengths[1L])
  values[1L] <- paste0(prefix, "  values :", values[1L])
  writeLines(c(paste0(prefix, "Run Length Encoding"), lengths, values))
  invisible(x)
}

#' Merges the elements of one list into another, recursively.
modifyList <- function(x, val, keep.null = FALSE) {
  stopifnot(is.list(x), is.list(val))
  for (name in setdiff(names(val), "")) {
    replacement <- val[[name]]
    if (is.list(replacement) && name %in% names(x) && is.list(x[[name]])) {
      replacement <- modifyList(x[[name]], replacement, keep.null)
    }
    if (keep.null) x[name] <- list(replacement) else x[[name]] <- replacement
  }
  x
}

#' Tests whether an object has elements with the given names.
hasName <- function(x, name) name %in% names(x)

#' All combinations of `m` elements, or a function of each.
combn <- function(x, m, FUN = NULL, simplify = TRUE, ...) {
  stopifnot(length(m) == 1L, is.numeric(m))
  if (m < 0) stop("m < 0")
  if (is.numeric(x) && length(x) == 1L && x > 0 && trunc(x) == x) x <- seq_len(x)
  if (length(x) < m) stop("n < m")
  if (!is.null(FUN)) FUN <- match.fun(FUN)
  choices <- .combinations(length(x), m)
  if (is.null(FUN) && simplify) {
    chosen <- unname(x[as.vector(choices)])
    if (!is.factor(chosen)) chosen <- if (is.list(chosen)) c(unclass(chosen)) else as.vector(unclass(chosen))
    dim(chosen) <- dim(choices)
    return(chosen)
  }
  outcome <- function(k) if (is.null(FUN)) x[choices[, k]] else FUN(x[choices[, k]], ...)
  results <- lapply(seq_len(ncol(choices)), outcome)
  if (!simplify) {
    return(results)
  }
  first <- results[[1L]]
  shape <- if (length(dim(first)) > 1L) dim(first) else if (length(first) != 1L) length(first)
  joined <- unlist(results, recursive = FALSE, use.names = FALSE)
  if (length(joined) != length(first) * length(results)) {
    stop("number of items to replace is not a multiple of replacement length")
  }
  if (is.ordered(first)) class(joined) <- class(first)
  if (is.factor(joined)) `dim<-`(joined, c(shape, length(results))) else array(joined, c(shape, length(results)))
}

#' About `n + 1` equally spaced round values that cover a range.
pretty <- function(x, ...) UseMethod("pretty")

pretty.default <- function(x, n = 5L, min.n = n %/% 3L, shrink.sml = 0.75, high.u.bias = 1.5,
                           u5.bias = 0.5 + 1.5 * high.u.bias, eps.correct = 0L, f.min = 2^-20, ...) {
  x <- x[is.finite(as.numeric(x))]
  if (length(x) == 0L) {
    return(x)
  }
  x <- as.numeric(x)
  grid <- .pretty_grid(min(x), max(x), n, min.n, shrink.sml, c(high.u.bias, u5.bias, f.min), eps.correct)
  ticks <- seq.int(grid[1L], grid[2L], length.out = grid[3L] + 1)
  if (eps.correct == 0L && grid[3L] > 0) {
    tiny <- abs(ticks) < 1e-14 * (grid[2L] - grid[1L]) / grid[3L]
    if (any(tiny)) ticks[tiny] <- 0
  }
  ticks
}

#' Marks an object so that `relist` can rebuild it after `unlist`.
as.relistable <- function(x) {
  if (!is.relistable(x)) class(x) <- c("relistable", class(x))
  x
}

#' Tests for an object marked by `as.relistable`.
is.relistable <- function(x) inherits(x, "relistable")

unlist.relistable <- function(x, recursive = TRUE, use.names = TRUE) {
  if (!recursive) warning("relist() requires recursively unlisted objects.")
  plain <- x
  class(plain) <- setdiff(class(x), "relistable")
  structure(unlist(plain, recursive, use.names), skeleton = x)
}

#' Pours a flat vector into the shape of a skeleton.
relist <- function(flesh, skeleton = attr(flesh, "skeleton")) {
  if (is.null(skeleton)) {
    stop("The 'flesh' argument does not contain a skeleton attribute.\n",
      "Either ensure you unlist a relistable object, or specify the skeleton separately."
    )
  }
  UseMethod("relist", skeleton)
}

relist.default <- function(flesh, skeleton = attr(flesh, "skeleton")) {
  names(flesh) <- names(skeleton)
  flesh
}

relist.list <- function(flesh, skeleton = attr(flesh, "skeleton")) {
  used <- 0L
  for (i in seq_along(skeleton)) {
    size <- length(unlist(skeleton[[i]]))
    if (size > 0L) skeleton[[i]] <- relist(flesh[used + seq_len(size)], skeleton[[i]])
    used <- used + size
  }
  skeleton
}

relist.matrix <- function(flesh, skeleton = attr(flesh, "skeleton")) {
  if (is.list(skeleton)) relist.list(flesh, skeleton) else array(flesh, dim(skeleton), dimnames(skeleton))
}

relist.factor <- function(flesh, skeleton = attr(flesh, "skeleton")) as.factor(levels(skeleton)[flesh])
