# A regression in each window of a series, with its standard errors.
rolling <- function(X, y, width) {
  n <- nrow(X) - width + 1
  t_values <- matrix(0, n, ncol(X))
  for (s in 1:n) {
    rows <- s:(s + width - 1)
    Xs <- X[rows, ]
    inverse <- solve(t(Xs) %*% Xs)
    beta <- inverse %*% t(Xs) %*% y[rows]
    e <- y[rows] - Xs %*% beta
    t_values[s, ] <- beta / sqrt(diag(inverse) * sum(e^2) / (width - ncol(X)))
  }
  t_values
}

set.seed(1)
X <- cbind(1, matrix(runif(60000 * 3), 60000, 3))
y <- X[, 2] + runif(60000)
cat(sprintf("%.6g\n", mean(rolling(X, y, 60))))
