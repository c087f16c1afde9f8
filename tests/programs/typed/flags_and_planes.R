# Long logical vectors that loops use as flags, and fused arithmetic on complex vectors.
sieve <- function(n, is_prime = rep(TRUE, n)) {
  is_prime[1] <- FALSE
  before <- is_prime
  count <- 0
  for (i in 2:n) {
    if (is_prime[i]) {
      count <- count + 1
      j <- 2 * i
      while (j <= length(is_prime)) {
        is_prime[j] <- FALSE
        j <- j + i
      }
    }
  }
  cat(count, is_prime[c(1, 2, 4, n, n + 1)], sum(before), "\n")
  is_prime
}
primes <- sieve(200003)
cat(sum(primes), tail(which(primes), 2), "\n")
cat(sum(sieve(100)), sum(sieve(150000, !logical(150000))), "\n")

visit <- function(n, steps, meddle) {
  seen <- logical(n)
  at <- 1
  again <- 0
  for (step in 1:steps) {
    at <- (at * 48271) %% n + 1
    if (seen[at]) again <- again + 1
    seen[at] <- step %% 3 > 0
    if (step == 500) meddle(environment())
  }
  cat(again, sum(seen, na.rm = TRUE), anyNA(seen), class(seen), "\n")
}
visit(140001, 90000, function(frame) NULL)
visit(140001, 90000, function(frame) kept <<- frame$seen)
print(sum(kept))
visit(140001, 90000, function(frame) print(sum(frame$seen)))
cat(tryCatch(visit(140001, 90000, function(frame) frame$seen[140001] <- NA), error = conditionMessage), "\n")
blank <- logical(140000)
dim(blank) <- c(2, 70000)
copy <- blank
copy[2, 3] <- TRUE
cat(sum(blank), which(copy), identical(blank, matrix(FALSE, 2, 70000)), rev(rep(TRUE, 140000))[1:2], "\n")
print(identical(unserialize(serialize(vector("logical", 140000), NULL)), as.vector(blank)))

show <- function(z) cat(sprintf("%.17g", c(Re(z), Im(z))), dim(z), names(z), "\n")
spectrum <- function(x) {
  n <- length(x)
  out <- complex(n)
  for (k in 1:n) out[k] <- sum(x * exp(-2i * pi * (k - 1) * (0:(n - 1)) / n))
  out
}
print(max(Mod(spectrum(sin(1:50)) - fft(sin(1:50)))) < 1e-12)
iterate <- function(z, shift, steps) {
  for (step in 1:steps) {
    z <- -Conj(z)^2 / 2 + shift * exp(z / 7)
    real <- Re(z^3 - 1)
  }
  show(z)
  show(real)
}
start <- complex(real = seq(-1, 1, length.out = 11), imaginary = c(0, -0, 1:9 / 10))
iterate(start, 0.3 - 0.1i, 4)
iterate(start * 0, 0i, 1)
iterate(start * 40, 1i, 12)
iterate(matrix(start[1:6], 2), start[6:11], 2)
iterate(c(a = 1i, b = NA), 1i, 2)
iterate(start[1:4], start[1:2], 2)
for (f in c(exp, sin, log2, function(z) log(z, 3))) {
  cat(tryCatch(format(f(complex(real = c(1, Inf), imaginary = c(Inf, 1)))), warning = conditionMessage), "\n")
}
