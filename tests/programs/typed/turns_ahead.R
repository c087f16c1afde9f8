# Loops whose independent work is computed ahead, in lanes and on threads, keep every bit, variable and condition.
show <- function(...) cat(sprintf("%.17g", c(...)), "\n")

escape_times <- function(size, limit) {
  total <- 0
  for (row in seq_len(size)) {
    for (col in seq_len(size)) {
      cr <- 2.5 * col / size - 2
      ci <- 2 * row / size - 1
      zr <- zi <- k <- 0
      while (k < limit && zr * zr + zi * zi <= 4) {
        held <- zr * zr - zi * zi + cr
        zi <- 2 * zr * zi + ci
        zr <- held
        k <- k + 1
      }
      total <- total + k / 7
    }
  }
  show(total, cr, ci, zr, zi, k, held, row, col)
}
for (size in c(2L, 17L, 333L)) escape_times(size, 300)

# A variable keeps what the last turn to assign it gave it.
rarely_assigned <- function(x) {
  found <- -1
  for (i in seq_along(x)) for (k in 1:5) if (x[i] * k > 4.99) found <- i + k / 10
  show(found, i, k)
}
set.seed(1)
x <- runif(20000)
rarely_assigned(x)

# An error, a warning and an NA come in their turn, with all earlier turns done and no later one.
roots <- function(x) {
  out <- numeric(length(x))
  problem <- tryCatch(
    for (i in seq_along(x)) {
      s <- 0
      for (k in 1:4) s <- s + sqrt(x[i] + k - 1)
      out[i] <- if (s > 6.8) s else -s
    },
    condition = conditionMessage
  )
  cat(problem, i, k, "\n")
  show(sum(out), sum(out != 0))
}
roots(x)
roots(replace(x, 12345, -0.5))
roots(replace(x, 15000, NA))

# A later turn that would never end is not reached.
unending <- function(steps) {
  for (i in seq_along(steps)) {
    left <- 10
    while (left > 0) left <- left - steps[i]
    if (i == 2) stop("turn ", i)
  }
}
cat(tryCatch(unending(c(1, 2, 0, 1, 1)), error = conditionMessage), "\n")

# What one turn stores, the next may read: directly, in place, or through a function.
v <- x[1:300]
for (i in 2:300) v[i] <- exp(-v[i - 1]) + sqrt(v[i])
for (i in 1:300) v[i] <- exp(-v[i]) / (1 + sqrt(v[i]))
before <- function(i) log(v[i - 1] + 1) + sqrt(v[i])
for (i in 2:300) v[i] <- before(i)
show(v[c(2, 150, 300)])

# Draws and output keep their order, and so does a loop that counts down.
set.seed(2)
total <- 0
for (i in 1:3000) {
  total <- total * 0.999 + exp(-x[i]) * log1p(x[i]) * rnorm(1)
  if (i %% 1100 == 0) show(i, total)
}
last <- 1
for (i in (last + 99):last) total <- total / 2 + exp(x[i])
show(total, runif(1))

# Whole numbers: quotients of either sign, overflow, and turns of very different lengths.
steps <- function(n) {
  count <- 0L
  while (n != 1) {
    n <- if (n %% 2 == 0) n %/% 2 else 3 * n + 1
    count <- count + 1L
  }
  count
}
show(sum(vapply(1:30000, steps, 0L)))
digits <- integer(200)
for (i in 1:200) {
  n <- (i - 100L) * 21474L
  for (k in 2:5) n <- n %/% k + n %% (k + i) + if (i > 198L) n * 2000L else 0L
  digits[i] <- n
}
print(digits[c(1, 99, 100, 101, 198:200)])

# Sums of slices and of short vectors, also where their terms cancel.
X <- matrix(round(x[1:6000] * 64) / 64 - 0.5, 1000, 6)
near <- window <- numeric(990)
for (i in 1:990) near[i] <- sqrt(sum((X[i, ] - X[7, ])^2)) + sum(c(x[i], -x[i + 1], 1e-9) * 3)
for (i in 1:990) window[i] <- mean(X[i:(i + 10), 2]) + sum(X[i:(i + 3), 1] > 0)
show(near[c(1, 7, 990)], sum(near), window[c(1, 990)], sum(window))

# Margins, gathers, transposes and repeats inside a fused loop.
standardise <- function(X, at) {
  for (round in 1:2) {
    centred <- rowSums((X - rep(X[1, ], each = nrow(X)))^2)
    means <- colMeans(X * matrix(1:6, nrow(X), 6, byrow = TRUE))
    picked <- centred[at] - 2 * at
    turned <- t(X) * means
    centred <- centred[rev(seq_along(centred))] + 1
  }
  show(centred[1:2], signif(means, 12), sum(picked), signif(sum(turned), 12), rowMeans(X > 0)[1:2], colSums(X - X))
}
standardise(X, c(5, 1000, 2.5, 1))
standardise(X, c(5, 1001, 1, 1))
standardise(X[1:2, ], c(-1, -1))

asked <- function(x) {
  out <- numeric(length(x))
  declare(parallel())
  for (i in seq_along(x)) out[i] <- x[i] / 3 + 1
  out
}
show(sum(asked(x)))

# Several turns update an element at once, in their order.
convolved <- function(signal, taps, out = numeric(length(signal) + length(taps) - 1)) {
  for (i in seq_along(signal)) {
    for (j in seq_along(taps)) {
      term <- signal[i] * taps[j]
      out[i + j - 1] <- out[i + j - 1] * 0.99 + term
    }
  }
  show(out[c(1, 9, 70, length(out))], sum(out), term, i, j)
}
for (size in list(c(8, 56), c(83, 300), c(7, 100), c(50, 20))) convolved(x[1:size[1]], x[size[2]:1])
convolved(x[1:40], x[1:100], numeric(120))
y <- numeric(1000)
for (k in 1:21) for (i in 1:1000) y[i] <- y[i] / 2 + X[i, k %% 6 + 1] * x[k]
for (k in 1:21) for (i in k:(k + 100)) y[i] <- y[i] - x[i] / k
for (k in 1:21) for (i in 1:1000) y[i] <- y[i] + y[k] / 100
show(y[c(1, 60, 1000)], sum(y))

# Inner loops that add to an element of their own turn, or of a neighbour's.
forces <- function(x, shift) {
  n <- length(x)
  pull <- numeric(n + 1)
  both <- matrix(1, n, 2)
  for (i in 1:n) {
    if (i %% 5 == 0) pull[i] <- -1
    for (j in 1:n) {
      if (x[j] > 0.9 && i != j) {
        pull[i] <- pull[i] + 1 / (x[i] - x[j])
        both[i, ] <- both[i, ] + c(x[j], pull[i])
      }
    }
    pull[i] <- pull[i] / 2
  }
  for (i in 1:n) for (j in 1:9) pull[i + shift] <- pull[i + shift] + pull[i] / j
  for (i in 1:n) for (j in 1:9) pull[i * shift + 1] <- pull[i * shift + 1] / 2 + x[j]
  show(pull[c(1, 5, n)], sum(pull), both[n, ], sum(both))
}
for (shift in 0:1) forces(x[1:70], shift)
product <- matrix(0, 40, 30)
for (i in 1:40) for (j in 1:30) for (k in 1:6) product[i, j] <- product[i, j] + X[i, k] * X[j + 40, k] / 3
show(product[c(1, 41, 1200)], sum(product))

# Transposes, by tiles and not, in matrices that are large enough for threads.
for (n in c(256, 259)) {
  A <- matrix(x[1:n], n, 131) * rep(1:131, each = n)
  B <- t(A) + 1
  for (round in 1:2) B <- B / 2 + t(A) - t(A - 1)^2
  show(B[c(1, 130, 5000, length(B))], sum(B > -100))
}
