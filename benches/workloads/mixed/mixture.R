# EM for a mixture of two normal distributions.
em <- function(x, steps) { p <- 0.5; m <- c(-1, 1); s <- c(1, 1)
  for (i in 1:steps) { a <- p * dnorm(x, m[1], s[1]); b <- (1 - p) * dnorm(x, m[2], s[2]); w <- a / (a + b)
    p <- mean(w); m <- c(sum(w * x) / sum(w), sum((1 - w) * x) / sum(1 - w))
    s <- sqrt(c(sum(w * (x - m[1])^2) / sum(w), sum((1 - w) * (x - m[2])^2) / sum(1 - w))) }
  c(p, m, s) }
set.seed(1); cat(sprintf("%.5g\n", em(c(rnorm(6e4), rnorm(4e4, 3)), 200)))
