# Burgers' equation on a ring, with shifted vectors.
advance <- function(u, steps, dt, nu) {
  n <- length(u)
  for (step in seq_len(steps)) {
    right <- c(u[-1], u[1])
    left <- c(u[n], u[-n])
    u <- u - dt * u * (right - left) / 2 + nu * (right - 2 * u + left)
  }
  u
}

set.seed(1)
u <- runif(2000)
u <- advance(u, 60000, 0.1, 0.1)
cat(sprintf("%.6g\n", sum(abs(diff(u)))))
