# Leave-one-out error of the nearest neighbour, with distances between the rows of a matrix.
loo_error <- function(X, y) {
  n <- nrow(X)
  wrong <- 0
  for (i in 1:n) {
    d <- numeric(n)
    for (j in 1:n) d[j] <- sqrt(sum((X[i, ] - X[j, ])^2))
    d[i] <- Inf
    wrong <- wrong + (y[which.min(d)] != y[i])
  }
  wrong / n
}

set.seed(1)
X <- matrix(runif(3000 * 6), 3000, 6)
y <- X[, 1] + X[, 2] > 1
cat(sprintf("%.6g\n", loo_error(X, y)))
