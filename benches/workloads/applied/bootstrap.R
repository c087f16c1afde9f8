# The bootstrap's standard error of a correlation.
set.seed(1)
n <- 400
x <- runif(n)
y <- x + runif(n)
draws <- replicate(30000, {
  i <- ceiling(runif(n) * n)
  a <- x[i] - mean(x[i])
  b <- y[i] - mean(y[i])
  sum(a * b) / sqrt(sum(a^2) * sum(b^2))
})
cat(sprintf("%.6g\n", sd(draws)))
