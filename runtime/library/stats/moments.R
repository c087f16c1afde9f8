# Weighted means, standardisation and distances built on covariances.

#' The weighted mean.
weighted.mean <- function(x, w, ...) UseMethod("weighted.mean")

weighted.mean.default <- function(x, w, ..., na.rm = FALSE) {
  is_weighted <- !missing(w)
  if (is_weighted && length(w) != length(x)) stop("'x' and 'w' must have the same length")
  if (na.rm) {
    if (is_weighted) w <- w[!is.na(x)]
    x <- x[!is.na(x)]
  }
  if (!is_weighted) return(sum(x) / length(x))
  w <- as.numeric(w)
  terms <- x * w
  # A zero weight removes even an infinite or missing value.
  sum(if (anyNA(terms)) terms[w != 0] else terms) / sum(w)
}

#' Centres and scales the columns of a matrix.
scale <- function(x, center = TRUE, scale = TRUE) UseMethod("scale")

scale.default <- function(x, center = TRUE, scale = TRUE) {
  x <- as.matrix(x)
  if (is.logical(center)) center <- if (center) colMeans(x, na.rm = TRUE) else FALSE
  if (!isFALSE(center)) {
    if (!is.numeric(center)) center <- as.numeric(center)
    if (length(center) != ncol(x)) stop("length of 'center' must equal the number of columns of 'x'")
    x <- .sweep_columns(x, center, FALSE) %||% (x - .by_column(center, x))
  }
  if (is.logical(scale) && scale) {
    counts <- if (anyNA(x)) colSums(!is.na(x)) else nrow(x)
    scale <- sqrt(colSums(x^2, na.rm = TRUE) / pmax(counts - 1, 1))
  }
  if (!isFALSE(scale)) {
    if (!is.numeric(scale)) scale <- as.numeric(scale)
    if (length(scale) != ncol(x)) stop("length of 'scale' must equal the number of columns of 'x'")
    x <- .sweep_columns(x, scale, TRUE) %||% (x / .by_column(scale, x))
  }
  used <- list(`scaled:center` = center, `scaled:scale` = scale)
  for (name in names(used)) if (!isFALSE(used[[name]])) attr(x, name) <- used[[name]]
  x
}

# One value for each column, repeated down the rows of `x`.
.by_column <- function(values, x) rep(as.vector(values), each = nrow(x))

#' Turns a covariance matrix into a correlation matrix.
cov2cor <- function(V) {
  if (!is.numeric(V) || !is.matrix(V) || nrow(V) != ncol(V)) stop("'V' is not a square numeric matrix")
  diagonal <- seq(1L, by = nrow(V) + 1L, length.out = nrow(V))
  precision <- sqrt(1 / V[diagonal])
  if (!all(is.finite(precision))) warning("diag(.) had 0 or NA entries; non-finite result is doubtful")
  correlations <- precision * V * .by_column(precision, V)
  correlations[diagonal] <- 1
  correlations
}

#' Squared Mahalanobis distances of rows from a centre.
mahalanobis <- function(x, center, cov, inverted = FALSE, ...) {
  rows <- if (is.vector(x)) matrix(x, nrow = 1L) else as.matrix(x)
  if (!isFALSE(center)) rows <- sweep(rows, 2L, center)
  precision <- if (inverted) cov else solve(cov, ...)
  rowSums((rows %*% precision) * rows)
}

#' A weighted covariance matrix and mean.
cov.wt <- function(x, wt = rep(1 / nrow(x), nrow(x)), cor = FALSE, center = TRUE, method = c("unbiased", "ML")) {
  method <- match.arg(method)
  if (!is.matrix(x) && !is.data.frame(x)) stop("'x' must be a matrix or a data frame")
  x <- as.matrix(x)
  if (!all(is.finite(x))) stop("'x' must contain finite values only")
  is_weighted <- !missing(wt)
  if (length(wt) != nrow(x)) stop("length of 'wt' must equal the number of rows in 'x'")
  if (any(wt < 0) || sum(wt) == 0) stop("weights must be non-negative and not all zero")
  if (is_weighted) wt <- wt / sum(wt)
  if (is.logical(center)) {
    center <- if (center) colSums(wt * x) else 0
  } else if (length(center) != ncol(x)) {
    stop("length of 'center' must equal the number of columns in 'x'")
  }
  products <- crossprod(sqrt(wt) * (x - .by_column(center, x)))
  fit <- list(cov = if (method == "ML") products else products / (1 - sum(wt^2)), center = center, n.obs = nrow(x))
  if (is_weighted) fit$wt <- wt
  if (cor) fit$cor <- cov2cor(fit$cov)
  fit
}
