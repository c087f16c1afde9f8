# Lloyd's algorithm on row slices.
lloyd <- function(X, k, steps) {
  centres <- X[1:k, ]
  cluster <- integer(nrow(X))
  for (step in 1:steps) {
    for (i in seq_len(nrow(X))) {
      best <- Inf
      for (c in 1:k) {
        d <- sum((X[i, ] - centres[c, ])^2)
        if (d < best) {
          best <- d
          cluster[i] <- c
        }
      }
    }
    for (c in 1:k) centres[c, ] <- colMeans(X[cluster == c, , drop = FALSE])
  }
  centres
}

set.seed(1)
X <- matrix(runif(20000 * 6), ncol = 6)
cat(sprintf("%.6g\n", sum(lloyd(X, 8, 10))))
