# The generic functions of linear algebra, and what follows from a QR decomposition.

#' Solves a linear system or inverts a matrix.
solve <- function(a, b, ...) UseMethod("solve")

#' The Cholesky factor.
chol <- function(x, ...) UseMethod("chol")

#' The QR decomposition.
qr <- function(x, ...) UseMethod("qr")

#' The modulus and the sign of a determinant.
determinant <- function(x, logarithm = TRUE, ...) UseMethod("determinant")

.det_by_method <- function(x, ...) {
  parts <- determinant(x, logarithm = TRUE, ...)
  c(parts$sign * exp(parts$modulus))
}

print.eigen <- function(x, ...) {
  cat("eigen() decomposition\n")
  print(unclass(x), ...)
  invisible(x)
}

#' Whether an object is a QR decomposition.
is.qr <- function(x) is.list(x) && inherits(x, "qr")

#' Solves a system, or fits least squares, through a QR decomposition.
qr.solve <- function(a, b, tol = 1e-07) {
  if (!is.qr(a)) a <- qr(a, tol = tol)
  if (a$rank < min(dim(a$qr))) stop("singular matrix 'a' in solve")
  if (missing(b) && nrow(a$qr) != ncol(a$qr)) stop("only square matrices can be inverted")
  .basic_solution(a, if (missing(b)) diag(1, nrow(a$qr)) else b)
}

solve.qr <- function(a, b, ...) {
  if (!is.qr(a)) stop("this is the \"qr\" method for the generic function solve()")
  if (a$rank < min(dim(a$qr))) stop("singular matrix 'a' in 'solve'")
  if (missing(b) && nrow(a$qr) != ncol(a$qr)) stop("only square matrices can be inverted")
  .basic_solution(a, if (missing(b)) diag(1, nrow(a$qr)) else b)
}

.basic_solution <- function(decomposition, b) {
  solution <- qr.coef(decomposition, b)
  solution[is.na(solution)] <- 0
  solution
}

#' The matrix that a QR decomposition came from.
qr.X <- function(qr, complete = FALSE, ncol = if (complete) nrow(R) else min(dim(R))) {
  if (!is.qr(qr)) stop("argument is not a QR decomposition")
  R <- qr.R(qr, complete = TRUE)
  width <- dim(R)[2L]
  if (is.unsorted(qr$pivot) && ncol < width) stop("need larger value of 'ncol' as pivoting occurred")
  padded <- if (ncol > width) cbind(unname(R), diag(1, nrow(R), ncol)[, -seq_len(width), drop = FALSE]) else R
  restored <- qr.qy(qr, padded[, seq_len(ncol), drop = FALSE])
  if (ncol < width) restored else restored[, c(order(qr$pivot), seq_len(ncol - width) + width), drop = FALSE]
}
