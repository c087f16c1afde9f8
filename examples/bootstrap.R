# A bootstrap confidence interval for a regression slope.
slope <- function(x, y) {
  dx <- x - mean(x)
  sum(dx * (y - mean(y))) / sum(dx^2)
}

bootstrap <- function(x, y, resamples) {
  slopes <- numeric(resamples)
  for (r in seq_len(resamples)) {
    rows <- sample(length(x), replace = TRUE)
    slopes[r] <- slope(x[rows], y[rows])
  }
  slopes
}

set.seed(1)
slopes <- bootstrap(cars$speed, cars$dist, 100000)
cat(sprintf("Stopping distance grows by %.2f ft for each mph.\n", slope(cars$speed, cars$dist)))
print(quantile(slopes, c(0.025, 0.975)), digits = 4)
