# A vector of length one is stored like a scalar, and NULL like nothing: typed code reads both as vectors.
total <- function(groups) {
  s <- 0
  for (k in seq_along(groups)) for (v in groups[[k]]) s <- s + sqrt(v - 2)
  s
}
groups <- rep(list(c(3L, 4L), 2L, 5L, NULL, integer(0), 6L), 50)
print(total(groups))
print(withCallingHandlers(total(c(groups, 1L, 2L)), warning = function(w) {
  cat("warned\n")
  invokeRestart("muffleWarning")
}))
print(total(c(groups, NA_integer_)))
seen <- function(groups) {
  s <- 0L
  for (k in seq_along(groups)) for (v in groups[[k]]) {
    s <- s + v
    if (k > 296) cat(v, class(v), "\n")
  }
  s
}
print(seen(groups))
first_doubled <- function(x) {
  for (i in seq_along(x)) x[i] <- x[i] * 2
  x
}
for (x in list(c(1, 2), 3, c(4, 5), 6)) print(c(first_doubled(x), x))

grow <- function(n, start) {
  x <- start
  kept <- x
  for (i in 1:n) {
    x[length(x) + 1] <- i / 2
    x[1] <- x[1] + 1
    if (i == 3) kept <- x
  }
  list(tail(x, 2), x[1], length(x), kept)
}
for (start in list(numeric(0), NULL, 1L, c(a = 1))) str(grow(300, start))
appended <- function(n, x) {
  for (i in 1:n) {
    old <- if (i == 2) x else if (i == 1) NULL else old
    x <- c(x, if (i == n - 1) 0.5 else i)
    if (i == 3) x <- c(x, x)
  }
  list(length(x), tail(x, 3), old)
}
for (x in list(NULL, 7L, c(a = 1), "a", list(1))) str(appended(300, x))
stack <- c()
push <- function(v) stack <<- c(stack, v)
for (i in 1:300) push(i)
print(c(sum(stack), length(push(1L))))

swapped <- function(x, to) {
  for (i in 1:300) x[c(1, i %% to + 1)] <- x[c(i %% to + 1, 1)]
  x
}
print(swapped(c(1, 2, 3, 4), 4))
print(swapped(c(a = 1L, b = NA, c = 3L), 3))
print(swapped(c(1, 2), 4))

cube <- function(a, n) {
  for (r in 1:30) for (k in 1:n) for (j in 1:3) a[2, j, k] <- a[1, j, k] + a[2, 4 - j, k] / 2
  a[2, , ]
}
print(cube(array(1:24 / 2, c(2, 3, 4)), 4))
print(cube(array(1:12, c(2, 3, 2), list(NULL, letters[1:3], c("x", "y"))), 2))
print(tryCatch(cube(array(0, c(2, 3, 4)), 5), error = conditionMessage))
print(tryCatch(cube(matrix(0, 2, 3), 1), error = conditionMessage))
