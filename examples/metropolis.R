# A random-walk Metropolis sampler for a logistic regression of gearbox on weight.
log_posterior <- function(a, b, x, y) {
  eta <- a + b * x
  sum(y * eta - log(1 + exp(eta))) - (a^2 + b^2) / 200
}

metropolis <- function(x, y, draws) {
  chain <- matrix(0, draws, 2)
  a <- 0
  b <- 0
  current <- log_posterior(a, b, x, y)
  for (i in seq_len(draws)) {
    new_a <- a + rnorm(1, sd = 0.8)
    new_b <- b + rnorm(1, sd = 1.5)
    proposed <- log_posterior(new_a, new_b, x, y)
    if (log(runif(1)) < proposed - current) {
      a <- new_a
      b <- new_b
      current <- proposed
    }
    chain[i, ] <- c(a, b)
  }
  chain
}

set.seed(1)
chain <- metropolis(mtcars$wt - mean(mtcars$wt), mtcars$am, 200000)
colnames(chain) <- c("intercept", "weight")
print(round(apply(chain[-(1:1000), ], 2, quantile, c(0.05, 0.5, 0.95)), 2))
