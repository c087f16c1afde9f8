# Chains of a Metropolis sampler for a logistic regression of gearbox on weight, one on each worker of a cluster.
# The argument is the type of cluster: PSOCK, FORK, or MPI for a program that `mpirun -n 3` starts.
library(parallel)

log_posterior <- function(a, b, x, y) {
  eta <- a + b * x
  sum(y * eta - log(1 + exp(eta))) - (a^2 + b^2) / 200
}

sample_slopes <- function(start, weight, manual, draws) {
  slopes <- numeric(draws)
  a <- 0
  b <- start
  current <- log_posterior(a, b, weight, manual)
  for (i in seq_len(draws)) {
    new_a <- a + rnorm(1, sd = 0.8)
    new_b <- b + rnorm(1, sd = 1.5)
    proposed <- log_posterior(new_a, new_b, weight, manual)
    if (log(runif(1)) < proposed - current) {
      a <- new_a
      b <- new_b
      current <- proposed
    }
    slopes[i] <- b
  }
  slopes[-(1:1000)]
}

cat("Slope of weight\n")
cl <- makeCluster(2, type = c(commandArgs(trailingOnly = TRUE), "PSOCK")[1])
clusterExport(cl, "log_posterior")
clusterSetRNGStream(cl, 1)
weight <- mtcars$wt - mean(mtcars$wt)
chains <- parSapply(cl, c(low = -10, high = 10), sample_slopes, weight, mtcars$am, draws = 20000)
stopCluster(cl)
print(round(apply(chains, 2, quantile, c(0.05, 0.5, 0.95)), 3))
