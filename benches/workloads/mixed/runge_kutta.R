# Fourth-order Runge-Kutta on a short state vector.
lorenz <- function(s) c(10 * (s[2] - s[1]), s[1] * (20 - s[3]) - s[2], s[1] * s[2] - 8 / 3 * s[3])

solve_ode <- function(f, state, h, steps) {
  for (step in seq_len(steps)) {
    k1 <- f(state)
    k2 <- f(state + h / 2 * k1)
    k3 <- f(state + h / 2 * k2)
    k4 <- f(state + h * k3)
    state <- state + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
  }
  state
}

cat(sprintf("%.6g\n", solve_ode(lorenz, c(1, 1, 1), 1e-4, 400000)))
