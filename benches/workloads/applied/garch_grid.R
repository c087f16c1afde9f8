# The likelihood of a GARCH(1, 1) model over a grid of parameters.
loglik <- function(r, omega, alpha, beta) {
  h <- numeric(length(r))
  h[1] <- var(r)
  for (t in 2:length(r)) h[t] <- omega + alpha * r[t - 1]^2 + beta * h[t - 1]
  -0.5 * sum(log(h) + r^2 / h)
}

set.seed(1)
r <- runif(4000) - 0.5
alphas <- (1:60) / 300
betas <- (1:60) / 80
surface <- matrix(0, 60, 60)
for (i in seq_along(alphas)) {
  for (j in seq_along(betas)) surface[i, j] <- loglik(r, 0.02, alphas[i], betas[j])
}
cat(sprintf("%.6g\n", max(surface)))
