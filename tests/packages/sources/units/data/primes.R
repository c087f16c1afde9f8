primes <- c(2, 3, 5)
