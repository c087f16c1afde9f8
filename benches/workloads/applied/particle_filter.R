# A bootstrap filter with systematic resampling.
filter_series <- function(y, n) {
  x <- runif(n) - 0.5
  loglik <- 0
  for (t in seq_along(y)) {
    x <- 0.9 * x + runif(n) - 0.5
    w <- dnorm(y[t], x, 0.5)
    loglik <- loglik + log(mean(w))
    x <- x[findInterval((runif(1) + 0:(n - 1)) / n, cumsum(w) / sum(w)) + 1]
  }
  loglik
}

set.seed(1)
y <- runif(1500) - 0.5
cat(sprintf("%.6g\n", filter_series(y, 5000)))
