# Short vectors, small matrices and complex numbers in registers, with the cases that leave them.
show <- function(x) print(signif(x, 10))

slope <- function(state, rate) {
  change <- numeric(3)
  change[1] <- rate * (state[2] - state[1])
  change[2] <- state[1] * (28 - state[3]) - state[2]
  change[3] <- state[1] * state[2] - 8 / 3 * state[3]
  change
}
orbit <- function(state, steps) {
  kept <- list()
  for (step in seq_len(steps)) {
    if (step > 1) moved <- sum(abs(state - before))
    before <- state
    state <- state + 0.01 * slope(state + 0.005 * slope(state, 10), 10)
    if (step %% 200 == 0) kept[[length(kept) + 1]] <- state
  }
  c(unlist(kept), moved)
}
show(orbit(c(1, 1, 1), 600))
show(orbit(c(1, NA, 1), 200))

filter <- function(A, H, steps, noise) {
  x <- matrix(0, 2, 1)
  P <- diag(2)
  for (k in seq_len(steps)) {
    P <- A %*% P %*% t(A) + diag(2) * noise
    K <- P %*% t(H) %*% solve(H %*% P %*% t(H) + noise)
    x <- A %*% x + K %*% (sin(k) - H %*% A %*% x)
    P <- P - K %*% H %*% P
  }
  list(x, P)
}
for (part in filter(matrix(c(1, 0, 0.1, 1), 2), matrix(c(1, 0), 1), 300, 0.5)) show(part)

solutions <- function(scales) {
  for (scale in scales) {
    A <- matrix(c(0, 2, 1, 1, scale, 3, 4, 1, 1) * c(scale, 1, 1), 3)
    b <- solve(A, c(1, 2, 3))
    inverse <- solve(A)
    show(c(b, inverse[2, ], crossprod(b), b %*% b, b %*% inverse))
  }
}
tryCatch(solutions(c(1, 5, 1e-7, 1e6, 0)), error = function(e) cat("singular\n"))

sums <- function(values) {
  for (v in values) {
    terms <- c(v, 1, -v, 0.1)
    print(c(sum(terms), max(terms), min(pmax(terms, 0)), any(terms > 1), sum(ifelse(terms > 0, terms, 2))), digits = 17)
  }
}
sums(c(1, 1e17, 1e20, Inf, NA, 1.7e308))

shared <- function() {
  x <- c(1, 2)
  for (i in 1:300) {
    y <- x
    holder <- list(x)
    x <- x * 0.5 + i
    x[2] <- -x[2]
  }
  c(x, y, holder[[1]])
}
show(shared())

spiral <- function(z, turn, steps) {
  for (k in seq_len(steps)) {
    z <- z * turn + 1 / (z + 2i) - Conj(z)^3 / 100
    if (Mod(z) > 50) return(k)
  }
  c(Re(z), Im(z), Mod(z), Arg(-z), abs(as.complex(k)))
}
for (start in c(1 + 1i, 0, -2i, 40, NA, complex(real = Inf, imaginary = 1))) {
  tryCatch(show(spiral(start, complex(real = 0.6, imaginary = 0.7), 50)), error = function(e) cat("no verdict\n"))
}
edge <- 0
for (k in 1:400) edge <- edge + (Mod(complex(real = 3 + (k - 200) * 1e-16, imaginary = 4)) > 5) + Re((0i * k)^2)
print(edge)

# A result that nothing uses is freed, and an element keeps the bits of its NaN.
pick <- function(x, i) if (i > 1000) i else x[x > i]
for (i in 1:300) pick(c(5, 500, 600), i)
odd <- c(1, readBin(as.raw(c(7, 0, 0, 0, 0, 0, 255, 255)), "double"))
for (i in 1:300) {
  last <- odd[i %% 2 + 1]
  if (i == 299) print(writeBin(last, raw()))
}
for (part in c(1, NaN, NA)) for (i in 1:300) if (i == 300) print(Mod(complex(real = part, imaginary = Inf)))
print(c(Im(as.complex(NA_real_)), Im(NA_real_ + 1i), Im(as.complex(NA)), Mod(complex(real = NA, imaginary = 1) / 0)))
