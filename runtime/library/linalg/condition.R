# Condition numbers.

#' Estimates the reciprocal condition number.
rcond <- function(x, norm = c("O", "I", "1"), triangular = FALSE, ...) {
  norm <- match.arg(norm)
  stopifnot(is.matrix(x))
  if (nrow(x) == ncol(x)) return(.reciprocal_condition(x, norm == "I", triangular))
  .reciprocal_condition(qr.R(qr(if (nrow(x) < ncol(x)) t(x) else x)), norm == "I", FALSE)
}

#' Computes or estimates the condition number.
kappa <- function(z, ...) UseMethod("kappa")

kappa.default <- function(z, exact = FALSE, norm = NULL, method = c("qr", "direct"), ...) {
  method <- match.arg(method)
  z <- as.matrix(z)
  norm <- if (!is.null(norm)) match.arg(norm, c("2", "1", "O", "I")) else if (exact) "2" else "1"
  if (exact && norm == "2") {
    values <- svd(z, nu = 0L, nv = 0L)$d
    return(max(values) / min(values[values > 0]))
  }
  if (exact) warning(gettextf("norm '%s' currently always uses exact = FALSE", norm))
  if (method == "direct" && nrow(z) == ncol(z)) return(.kappa_tri(z, norm = norm, ...))
  kappa.qr(qr(if (nrow(z) < ncol(z)) t(z) else z), norm = norm, ...)
}

kappa.lm <- function(z, ...) kappa.qr(z$qr, ...)

kappa.qr <- function(z, ...) .kappa_tri(qr.R(z), ...)

#' The condition number of a triangular matrix.
.kappa_tri <- function(z, exact = FALSE, LINPACK = TRUE, norm = NULL, ...) {
  if (exact) return(kappa.default(z, exact = TRUE))
  if (nrow(z) != ncol(z)) stop("triangular matrix should be square")
  by_rows <- identical(norm, "I")
  if (is.complex(z) || !LINPACK) return(1 / .reciprocal_condition(z, by_rows, TRUE))
  if (by_rows) stop("raot does not support norm = \"I\" with LINPACK = TRUE")
  .look_ahead_condition(unname(z) * upper.tri(z, diag = TRUE))
}

# The estimate of Cline, Moler, Stewart and Wilkinson (1979), whose right-hand side has the signs that make the
# solution grow fastest.
.look_ahead_condition <- function(upper) {
  n <- nrow(upper)
  if (any(diag(upper) == 0)) return(Inf)
  y <- numeric(n)
  unit <- 1
  for (k in seq_len(n)) {
    if (y[k] != 0) unit <- -sign(y[k])
    later <- seq_len(n) > k
    sides <- c(unit, -unit) - y[k]
    growth <- vapply(sides, function(side) abs(side) + sum(abs(y[later] + side / upper[k, k] * upper[k, later])), 0)
    y[k] <- sides[1L + (k < n && growth[1L] < growth[2L])] / upper[k, k]
    y[later] <- y[later] + y[k] * upper[k, later]
  }
  norm(upper, "O") * sum(abs(backsolve(upper, y))) / sum(abs(y))
}
