# Shapes, names and special values of matrix products.
attempt <- function(expr) tryCatch(expr, error = conditionMessage)
shapes <- list(
  v0 = numeric(), v1 = 1, v2 = 1:2, v3 = 1:3, m11 = matrix(1), m12 = matrix(1, 1, 2), m21 = matrix(1, 2, 1),
  m23 = matrix(1, 2, 3), m32 = matrix(1, 3, 2), m01 = matrix(1, 0, 1), m10 = matrix(1, 1, 0)
)
extents <- function(f, x, y) tryCatch(paste(dim(f(x, y)), collapse = "x"), error = function(e) "-")
for (f in list(`%*%`, crossprod, tcrossprod)) {
  print(noquote(sapply(shapes, function(y) sapply(shapes, function(x) extents(f, x, y)))))
}
A <- matrix(c(2, 1, 1, 3), 2, dimnames = list(r = c("a", "b"), c = c("x", "y")))
A %*% A
A %*% 1:2
c(u = 1, w = 2) %*% A
crossprod(A)
tcrossprod(A, unname(A))
table(c(1, 1, 2)) %*% t(c(p = 1, q = 2))
(A + 1i) %*% c(1i, 2)
diag(2) %*% c(NA, TRUE)
attempt("a" %*% 1)
attempt(factor(1:2) %*% 1:2)
kronecker(A, diag(2), make.dimnames = TRUE)
1:2 %x% t(1:2)
kronecker(diag(2), 1:2, "+")
c(isSymmetric(A), isSymmetric(unname(A)), isSymmetric(matrix(1:4, 2)), isSymmetric(matrix(c(1, 1i, -1i, 1), 2)))

# Chains, which the compiler may reorder.
chains <- function(X, w, y) {
  print(sum(t(X) %*% diag(w) %*% X))
  print(dim(X %*% t(X) %*% y))
  print(sum(y %*% X %*% t(X) %*% y))
  print(sum(diag(w) %*% diag(w) %*% y))
  print(sum(is.nan(diag(w) %*% X)))
  print(dimnames(t(X) %*% X %*% t(X)))
}
set.seed(1)
for (n in c(3, 40)) {
  X <- matrix(runif(n * 3), n, dimnames = list(NULL, c("a", "b", "c")))
  chains(X, runif(n), runif(n))
  f <- qr(X)
  print(t(qr.Q(f)) %*% seq_len(n))
  print(forwardsolve(t(qr.R(f)), 1:3))
  X[2, 2] <- Inf
  chains(X, runif(n), runif(n))
}
attempt(t(X) %*% diag(c(1, 2)) %*% X)

# The written order overflows wherever the one huge entry of a large factor lies.
overflows <- function(A, B, v) {
  for (turn in 1:3) product <- A %*% B %*% v
  sum(!is.finite(product))
}
n <- 203
for (at in list(c(5, 7), c(n, 7), c(5, n))) {
  A <- B <- matrix(1, n, n)
  A[at[1], at[2]] <- 1e200
  print(c(overflows(A, B, rep(1, n)), overflows(A, B * 1e120, rep(1e-200, n))))
  B[at[1], at[2]] <- 1e200
  print(overflows(matrix(1e120, n, n), B, rep(1e-200, n)))
}
