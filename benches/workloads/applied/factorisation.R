# Non-negative matrix factorisation by multiplicative updates.
factorise <- function(V, W, H, steps) {
  for (step in 1:steps) {
    H <- H * (t(W) %*% V) / (t(W) %*% W %*% H)
    W <- W * (V %*% t(H)) / (W %*% H %*% t(H))
  }
  sqrt(sum((V - W %*% H)^2))
}

set.seed(1)
V <- matrix(runif(500 * 400), 500, 400)
W <- matrix(runif(500 * 10), 500, 10)
H <- matrix(runif(10 * 400), 10, 400)
cat(sprintf("%.6g\n", factorise(V, W, H, 400)))
