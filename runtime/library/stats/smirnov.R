# The distribution of the largest gap between the empirical distributions of two samples.

.checked_sizes <- function(sizes) {
  if (length(sizes) != 2L) stop("argument 'sizes' must be a vector of length 2")
  if (sizes[[1L]] < 1) stop("not enough 'x' data")
  if (sizes[[2L]] < 1) stop("not enough 'y' data")
  floor(as.double(sizes))
}

#' Draws that gap for random splits of the pooled values `z`.
rsmirnov <- function(n, sizes, z = NULL, two.sided = TRUE) {
  if (n == 0L) return(numeric())
  sizes <- .checked_sizes(sizes)
  largest_gap <- function(counts) {
    gaps <- cumsum(counts[, 1L] / sizes[[1L]]) - cumsum(counts[, 2L] / sizes[[2L]])
    max(if (two.sided) abs(gaps) else gaps)
  }
  vapply(r2dtable(n, if (is.null(z)) rep(1L, sum(sizes)) else table(z), sizes), largest_gap, 0)
}

#' The chance that the gap is less than `q`.
psmirnov <- function(q, sizes, z = NULL, two.sided = TRUE, exact = TRUE, simulate = FALSE, B = 2000,
                     lower.tail = TRUE, log.p = FALSE) {
  if (!is.numeric(q)) stop("argument 'q' must be numeric")
  sizes <- .checked_sizes(sizes)
  size <- prod(sizes) / sum(sizes)
  ends_run <- if (is.null(z)) rep(TRUE, sum(sizes)) else c(diff(sort(z)) != 0, TRUE)
  inside <- which(q > 0 & q <= 1)
  draws <- if (simulate && length(inside) > 0L) rsmirnov(B, sizes, z, two.sided)
  upper_tail <- function(gap) {
    if (simulate) return(mean(draws > gap - sqrt(.Machine$double.eps)))
    if (exact) return(.smirnov_tail(gap, sizes[[1L]], sizes[[2L]], ends_run, if (two.sided) "two.sided" else "greater"))
    if (two.sided) 1 - .kolmogorov_limit(sqrt(size) * gap) else exp(-2 * size * gap^2)
  }
  p <- as.double(q <= 0)
  p[inside] <- vapply(q[inside], upper_tail, 0)
  if (lower.tail) p <- 1 - p
  if (log.p) log(p) else p
}

#' The least gap for which that chance is `p` or more.
#' Differs from R: R is wrong with `two.sided = FALSE`, where it inverts the two-sided distribution.
qsmirnov <- function(p, sizes, z = NULL, two.sided = TRUE, exact = TRUE, simulate = FALSE, B = 2000) {
  sizes <- .checked_sizes(sizes)
  gaps <- if (prod(sizes) < 1e4) {
    sort(unique(c(outer(0:sizes[[1L]] / sizes[[1L]], 0:sizes[[2L]] / sizes[[2L]], `-`))))
  } else {
    -1e4:1e4 / (1e4 + 1)
  }
  if (two.sided) gaps <- abs(gaps)
  chances <- psmirnov(gaps, sizes, z, two.sided, exact, simulate, B)
  vapply(p, function(level) if (isTRUE(level >= 0 && level <= 1)) min(gaps[chances >= level]) else NA_real_, 0)
}
