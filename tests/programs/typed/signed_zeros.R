# Of 0 and -0, `max` and `min` keep the first, whichever lanes the two fall in.
extremes <- function(x) {
  for (i in 1:300) {
    largest <- max(x * 1)
    least <- min(x * -1)
  }
  sprintf("%.0f", c(largest, least))
}
for (first in c(1, -1) * numeric(2)) {
  for (places in list(c(1, 2), c(6, 9), c(4, 5), c(8, 17))) {
    x <- rep(-1, 20)
    x[places] <- c(first, -first)
    cat(extremes(x), "\n")
  }
}

# A divisor too large for whole doubles still leaves no sign on a zero remainder.
minus_zero <- -1 * numeric(1)
sprintf("%.17g", c(minus_zero %% -2^53, minus_zero %% 2^62, minus_zero %% 2^64, -0.1 %% 2^62))
