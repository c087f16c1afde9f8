# Seconds for one operation at each size go to standard error, and a checksum to standard output.
time_each <- function(name, n, repeats, work) {
  started <- Sys.time()
  cat(sprintf("%.5g\n", work))
  message(name, " ", n, "\t", (as.numeric(Sys.time()) - as.numeric(started)) / repeats)
}
product <- function(A, repeats) { s <- 0; for (r in seq_len(repeats)) s <- s + (A %*% A)[1]; s }
solution <- function(A, b, repeats) { s <- 0; for (r in seq_len(repeats)) s <- s + solve(A, b)[1]; s }
cholesky <- function(A, repeats) { s <- 0; for (r in seq_len(repeats)) s <- s + chol(A)[1]; s }
orthogonal <- function(A, repeats) { s <- 0; for (r in seq_len(repeats)) s <- s + abs(qr.R(qr(A))[1]); s }
# The vectors are used, as they would otherwise not be computed.
singular <- function(A, repeats) { s <- 0; for (r in seq_len(repeats)) s <- s + abs(svd(A)$u[1]); s }
spectral <- function(A, repeats) { s <- 0; for (r in seq_len(repeats)) s <- s + abs(eigen(A, TRUE)$vectors[1]); s }

for (n in c(4, 16, 64, 256, 1000, 2000)) {
  A <- 1 / (1 + abs(outer(1:n, 1:n, "-"))) + diag(n)
  # Without symmetry, both sides solve by LU.
  general <- A
  general[1, n] <- 1
  repeats <- ceiling(2e8 / (n^3 + 100 * n^2 + 4000))
  time_each("product", n, repeats, product(A, repeats))
  time_each("solve", n, repeats, solution(general, rep(1, n), repeats))
  time_each("chol", n, repeats, cholesky(A, repeats))
  time_each("qr", n, repeats, orthogonal(A, repeats))
  time_each("svd", n, ceiling(repeats / 10), singular(A, ceiling(repeats / 10)))
  time_each("eigen", n, ceiling(repeats / 10), spectral(A, ceiling(repeats / 10)))
}
