# The area of a filled Julia set, in complex numbers.
escape_time <- function(z, shift, limit) {
  for (k in 1:limit) {
    if (Mod(z) > 2) return(k)
    z <- z * z + shift
  }
  limit
}

size <- 500
times <- matrix(0, size, size)
for (i in 1:size) {
  for (j in 1:size) {
    times[i, j] <- escape_time(complex(real = 3 * i / size - 1.5, imaginary = 3 * j / size - 1.5), -0.4 + 0.6i, 200)
  }
}
cat(sprintf("%.6g\n", mean(times)))
