# Fused maths on long vectors stays within two units in the last place of the scalar functions.
ulps <- function(fused, scalar) max(abs(fused - scalar) / 2^(floor(log2(pmax(abs(scalar), 1e-300))) - 52))
set.seed(1)
x <- c(0, runif(2e4, -1, 1), runif(2e4, -40, 40), rnorm(1e3) * 1e-9, runif(1e4, -1e5, 1e5), 1:2000 * pi / 2, 1e9)
for (round in 1:2) {
  fused <- list(sin(x) * 1, cos(x) * 1, tanh(x) * 1, x^3 * 1, x^4 * 1, exp(x / 200) * 1, log(abs(x) + 1e-9) * 1)
}
scalar <- list(sin, cos, tanh, function(v) v^3, function(v) v^4, function(v) exp(min(v, 1e8) / 200), function(v) log(abs(v) + 1e-9))
print(mapply(function(own, f) ulps(head(own, -1), vapply(head(x, -1), f, 0)) <= 2, fused, scalar))
for (round in 1:2) density <- dnorm(x, 0.5, 1.25) * 1
print(ulps(density, vapply(x, dnorm, 0, 0.5, 1.25)) <= 6)

likelihood <- function(x, mean, sd) {
  total <- 0
  for (i in 1:3) total <- total + sum(dnorm(x, mean, sd, log = TRUE)) + sum(dnorm(x, mean, sd)) + dnorm(mean[1], sd = i, log = TRUE)
  total
}
attempt <- function(work) print(tryCatch(work, warning = conditionMessage), digits = 15)
attempt(likelihood(c(1, 2, 9), 0.5, 1.5))
attempt(likelihood(1:3, 1:3, 2L))
attempt(likelihood(c(1, NA), 0, 1))
attempt(likelihood(c(1, Inf), 0, 1))
attempt(likelihood(c(1, Inf), Inf, 1))
attempt(likelihood(c(1, 2), 1, 0))
attempt(likelihood(c(1, 2), 1, -1))
attempt(likelihood(numeric(0), 1, 1))

masked <- function(x, flags) {
  total <- 0
  for (i in 1:3) {
    total <- total + sum(x[x > i]) + sum(x[flags])
    x[x > 4 - i] <- i
    x[flags] <- 0L
  }
  list(total, x)
}
str(masked(c(1, 5, 2, 7), c(TRUE, FALSE, FALSE, TRUE)))
str(masked(c(1, NA, 2, 7), c(TRUE, FALSE, FALSE, TRUE)))
str(masked(c(1, 5, 2, 7), c(TRUE, FALSE)))
str(masked(c(a = 1, b = 5), c(NA, TRUE)))
str(masked(c(1, 5), c(FALSE, FALSE, TRUE)))
str(masked(matrix(c(1, 5, 2, 7), 2), diag(2) > 0))
str(masked(3, FALSE))
