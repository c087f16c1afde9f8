source("timed.R")
# The likelihood of a GARCH(1, 1) model, which cannot be written with vectors.
x <- rnorm(rows / 20) * rep(c(1, 2), each = 500)
deviance <- function(p) {
  level <- p[1]
  shock <- p[2]
  memory <- p[3]
  if (level <= 0 || shock < 0 || memory < 0) return(1e10)
  variance <- 1
  total <- 0
  for (t in 2:length(x)) {
    variance <- level + shock * x[t - 1]^2 + memory * variance
    total <- total + log(variance) + x[t]^2 / variance
  }
  total
}
cat(sprintf("%.2f\n", timed("optim", optim(c(0.1, 0.1, 0.8), deviance))$par))
