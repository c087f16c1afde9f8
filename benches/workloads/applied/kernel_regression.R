# Cross-validation of a Nadaraya-Watson smoother.
cv_score <- function(x, y, h) {
  fitted <- sapply(seq_along(x), function(i) {
    w <- exp(-0.5 * ((x[-i] - x[i]) / h)^2)
    sum(w * y[-i]) / sum(w)
  })
  mean((y - fitted)^2)
}

set.seed(1)
x <- runif(1500)
y <- sin(8 * x) + runif(1500)
scores <- sapply(seq(0.05, 0.4, by = 0.05), function(h) cv_score(x, y, h))
cat(sprintf("%.6g\n", sum(scores)))
