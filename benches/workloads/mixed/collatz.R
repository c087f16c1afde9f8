# Whole numbers in doubles, with a remainder in every step.
longest <- function(limit) {
  best <- 0
  for (start in 1:limit) {
    n <- start
    steps <- 0
    while (n != 1) {
      n <- if (n %% 2 == 0) n / 2 else 3 * n + 1
      steps <- steps + 1
    }
    best <- max(best, steps)
  }
  best
}

cat(longest(100000), "\n")
