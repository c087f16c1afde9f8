# Lloyd's algorithm.
lloyd <- function(X, k, steps) {
  centres <- X[1:k, ]
  d <- matrix(0, nrow(X), k)
  for (step in 1:steps) {
    for (j in 1:k) d[, j] <- rowSums(sweep(X, 2, centres[j, ])^2)
    group <- apply(d, 1, which.min)
    for (j in 1:k) centres[j, ] <- colMeans(X[group == j, , drop = FALSE])
  }
  sum(apply(d, 1, min))
}

set.seed(1)
X <- matrix(runif(20000 * 5), 20000, 5)
cat(sprintf("%.6g\n", lloyd(X, 8, 40)))
