# A Kalman filter for something that moves at a nearly constant speed. Its state lasts from one call to the next.
state <- c(0, 0)
covariance <- diag(1000, 2)
noise <- 1

# Sets the variance of a reading.
set_noise <- function(variance) {
  declare(type(variance = double(1)), type(return = NULL))
  noise <<- variance
}

step <- function(reading) {
  motion <- matrix(c(1, 0, 1, 1), 2)
  state <<- drop(motion %*% state)
  covariance <<- motion %*% covariance %*% t(motion) + diag(0.01, 2)
  if (is.na(reading)) {
    warning("a reading is missing")
  } else {
    gain <- covariance[, 1] / (covariance[1, 1] + noise)
    state <<- state + gain * (reading - state[1])
    covariance <<- covariance - gain %o% covariance[1, ]
  }
  state[1]
}

# Takes the next readings, and gives the position after each.
update <- function(readings) {
  declare(type(readings = double(n)), type(return = list(position = double(n), speed = double(1))))
  list(position = vapply(readings, step, 0), speed = state[2])
}

# Draws positions that it may have some steps from now.
forecast <- function(steps, count) {
  declare(type(steps = double(1)), type(count = integer(1)), type(return = double(count)))
  ahead <- c(1, steps)
  rnorm(count, sum(ahead * state), sqrt(drop(ahead %*% covariance %*% ahead)))
}
