# An error that comes before a draw leaves the random numbers alone.
chain <- function(given) {
  A <- given$A
  B <- given$B
  n <- given$n
  for (i in 1:n) product <- t(A) %*% t(B) %*% rnorm(n)
  product
}
lookup <- function(given) {
  A <- given$A
  n <- given$n
  exceeds <- function(level) A[3L, 1L] > level
  total <- 0
  for (i in 1:n) total <- total + exceeds(runif(1))
  total
}
attempt <- function(result) {
  set.seed(1)
  print(tryCatch(signif(result, 8), error = conditionMessage))
  print(runif(1))
}
square <- matrix(c(0.1, 0.9, 0.4, 0.6, 0.2, 0.3, 0.8, 0.7, 0.5), 3)
for (A in list(square, matrix(c(1, 2, 3), 1))) {
  attempt(chain(list(A = A, B = square, n = 3L)))
  attempt(lookup(list(A = A, n = 3L)))
}
