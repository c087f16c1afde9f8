# The Ising model, written at top level.
set.seed(1)
n <- 64
spins <- matrix(sample(c(-1, 1), n * n, replace = TRUE), n, n)
for (sweep in 1:1000000) {
  i <- sample(n, 1)
  j <- sample(n, 1)
  around <- spins[i %% n + 1, j] + spins[(i - 2) %% n + 1, j] + spins[i, j %% n + 1] + spins[i, (j - 2) %% n + 1]
  change <- 2 * spins[i, j] * around
  if (change <= 0 || runif(1) < exp(-0.4 * change)) spins[i, j] <- -spins[i, j]
}
cat(sum(spins), "\n")
