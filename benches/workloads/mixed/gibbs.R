# A Gibbs sampler with a thinning loop and scalar draws.
gibbs <- function(draws, thin) {
  chain <- matrix(0, ncol = 2, nrow = draws)
  x <- 0
  y <- 0
  for (i in 1:draws) {
    for (j in 1:thin) {
      x <- rgamma(1, 3, y * y + 4)
      y <- rnorm(1, 1 / (x + 1), 1 / sqrt(2 * (x + 1)))
    }
    chain[i, ] <- c(x, y)
  }
  chain
}

set.seed(1)
cat(sprintf("%.6g\n", colMeans(gibbs(20000, 30))))
