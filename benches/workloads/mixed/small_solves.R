# Many small ridge regressions.
set.seed(1)
X <- matrix(rnorm(40 * 5), 40)
total <- 0
for (i in 1:60000) {
  y <- X[, 1] + rnorm(40)
  beta <- solve(t(X) %*% X + diag(5) * i / 1e4, t(X) %*% y)
  total <- total + sum((y - X %*% beta)^2)
}
cat(sprintf("%.6g\n", total))
