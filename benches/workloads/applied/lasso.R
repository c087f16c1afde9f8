# A lasso path by coordinate descent.
soft <- function(z, gamma) sign(z) * max(abs(z) - gamma, 0)
lasso_path <- function(X, y, lambdas) {
  beta <- numeric(ncol(X))
  norms <- colSums(X^2)
  r <- y
  for (lambda in lambdas) {
    for (pass in 1:40) {
      for (j in seq_len(ncol(X))) {
        old <- beta[j]
        beta[j] <- soft(sum(X[, j] * r) + old * norms[j], lambda) / norms[j]
        if (beta[j] != old) r <- r - X[, j] * (beta[j] - old)
      }
    }
  }
  beta
}

set.seed(1)
X <- matrix(runif(1000 * 200) - 0.5, 1000, 200)
y <- X[, 1] - 2 * X[, 2] + runif(1000) - 0.5
cat(sprintf("%.6g\n", sum(abs(lasso_path(X, y, (40:1) / 10)))))
