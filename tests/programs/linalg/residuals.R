# Each decomposition multiplies back to its matrix, whatever the shape, rank and scale.
set.seed(8)
noise <- function(rows, columns) matrix(rnorm(rows * columns), rows, columns)
graded <- function(count) 10^seq(-12, 12, length.out = count)
kinds <- list(
  plain = noise,
  deficient = function(rows, columns) {
    rank <- min(rows, columns) %/% 2
    noise(rows, rank) %*% noise(rank, columns)
  },
  repeated = function(rows, columns) noise(rows, columns)[, (seq_len(columns) + 1) %/% 2, drop = FALSE],
  zero = function(rows, columns) matrix(0, rows, columns),
  huge = function(rows, columns) noise(rows, columns) * 1e200,
  tiny = function(rows, columns) noise(rows, columns) * 1e-200,
  graded_rows = function(rows, columns) noise(rows, columns) * graded(rows),
  graded_columns = function(rows, columns) t(noise(columns, rows) * graded(columns))
)
shapes <- list(c(0, 0), c(0, 3), c(3, 0), c(1, 1), c(1, 4), c(4, 1), c(5, 5), c(9, 4), c(4, 9), c(70, 70), c(150, 40), c(40, 150))

size <- function(x) max(abs(x), 0)
is_close <- function(actual, expected, scale = size(expected)) size(actual - expected) <= 1e-11 * scale
is_orthonormal <- function(q) is_close(crossprod(q), diag(ncol(q)), 1)
is_upper <- function(r) all(r[lower.tri(r)] == 0)
square <- function(a) a[seq_len(min(dim(a))), seq_len(min(dim(a))), drop = FALSE]
# Positive definite, and as badly scaled as the columns of `a`.
definite <- function(a) {
  scales <- sqrt(pmax(apply(abs(a), 2, size), 1e-250))
  (crossprod(noise(nrow(a), ncol(a))) + diag(ncol(a))) * outer(scales, scales)
}
qr_holds <- function(a, ...) {
  # R's `qr.R` and its LAPACK refuse a matrix without rows.
  if (length(a) == 0) {
    return(qr(a)$rank == 0 && identical(dim(qr.Q(qr(a))), c(nrow(a), 0L)))
  }
  parts <- qr(a, ...)
  q <- qr.Q(parts)
  r <- qr.R(parts)
  # Without LAPACK, the columns past the rank are reduced only as far as the tolerance.
  is_orthonormal(q) && is_upper(r) && is_close(q %*% r, a[, parts$pivot, drop = FALSE], 1e5 * size(a)) &&
    is_close((q %*% r)[, seq_len(parts$rank)], a[, parts$pivot[seq_len(parts$rank)]], size(a))
}

properties <- list(
  qr = qr_holds,
  pivoted_qr = function(a) qr_holds(a, LAPACK = TRUE),
  svd = function(a) {
    parts <- svd(a)
    is_orthonormal(parts$u) && is_orthonormal(parts$v) && !is.unsorted(rev(parts$d)) &&
      is_close(parts$u %*% (parts$d * t(parts$v)), a)
  },
  symmetric_eigen = function(a) {
    a <- square(a) + t(square(a))
    parts <- eigen(a, symmetric = TRUE)
    is_orthonormal(parts$vectors) && !is.unsorted(rev(parts$values)) &&
      is_close(parts$vectors %*% (parts$values * t(parts$vectors)), a)
  },
  general_eigen = function(a) {
    a <- square(a)
    parts <- eigen(a, symmetric = FALSE)
    # Balancing costs the vectors of a graded matrix many digits.
    is_graded <- size(a) > 1e6 * min(abs(a[a != 0]), Inf)
    is_close(sum(parts$values), sum(diag(a)), 100 * size(a)) &&
      is_close(a %*% parts$vectors, t(parts$values * t(parts$vectors)), if (is_graded) 1e8 * size(a) else 100 * size(a)) &&
      is_close(colSums(Mod(parts$vectors)^2), 1)
  },
  chol = function(a) {
    a <- definite(a)
    r <- chol(a)
    scales <- outer(sqrt(diag(a)), sqrt(diag(a)))
    is_upper(r) && is_close(crossprod(r) / scales, a / scales)
  },
  solve = function(a) {
    a <- square(a) + diag(2 * size(a), min(dim(a)))
    b <- noise(nrow(a), 2)
    x <- solve(a, b, tol = 0)
    is_close(a %*% x, b, size(a) * size(x))
  },
  backsolve = function(a) {
    r <- square(a) + diag(9 * size(a), min(dim(a)))
    b <- noise(nrow(r), 2)
    x <- backsolve(r, b)
    is_close((r * upper.tri(r, diag = TRUE)) %*% x, b, size(r) * size(x))
  }
)

for (property in names(properties)) {
  for (kind in names(kinds)) {
    verdict <- function(shape) {
      a <- kinds[[kind]](shape[[1]], shape[[2]])
      tryCatch(if (isTRUE(properties[[property]](a))) "holds" else "FAILS", error = function(e) "error")
    }
    cat(property, kind, vapply(shapes, verdict, ""), "\n")
  }
}
