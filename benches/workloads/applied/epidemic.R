# An SEIR model by the classical Runge-Kutta method, for many rates of contact.
slopes <- function(state, beta) {
  infected <- beta * state[1] * state[3]
  c(-infected, infected - 0.2 * state[2], 0.2 * state[2] - 0.1 * state[3], 0.1 * state[3])
}
peak <- function(beta, h = 0.05) {
  state <- c(0.999, 0, 0.001, 0)
  highest <- 0
  for (step in 1:6000) {
    k1 <- slopes(state, beta)
    k2 <- slopes(state + h / 2 * k1, beta)
    k3 <- slopes(state + h / 2 * k2, beta)
    k4 <- slopes(state + h * k3, beta)
    state <- state + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
    highest <- max(highest, state[3])
  }
  highest
}

cat(sprintf("%.6g\n", sum(vapply((101:400) / 500, peak, numeric(1)))))
