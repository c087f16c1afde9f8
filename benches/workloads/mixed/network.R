# A neural network with one hidden layer.
train <- function(X, y, h, steps) { W1 <- matrix(runif(ncol(X) * h) - 0.5, ncol(X)); W2 <- matrix(runif(h) - 0.5, h)
  for (s in 1:steps) { H <- tanh(X %*% W1); p <- 1 / (1 + exp(-H %*% W2)); d2 <- (p - y) / nrow(X); d1 <- (d2 %*% t(W2)) * (1 - H^2)
    W2 <- W2 - 0.5 * t(H) %*% d2; W1 <- W1 - 0.5 * t(X) %*% d1 }
  mean((p - y)^2) }
set.seed(1); X <- matrix(rnorm(2000 * 20), 2000); cat(sprintf("%.5g\n", train(X, as.numeric(X[, 1] * X[, 2] > 0), 32, 400)))
