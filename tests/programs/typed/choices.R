# Strings, `switch`, assertions and assignments inside expressions, in loops.
run <- function(code, n) {
  acc <- 0
  for (k in 1:n) for (op in code) {
    acc <- switch(op, plus = , add = acc + k, half = { acc <- acc / 2; acc }, acc - 1)
    acc <- acc + sum(switch(k %% 4 + 1, 1, 2L, 0.5))
  }
  acc
}
print(run(c("add", "half", "plus", "other"), 300))
print(run(c("add", NA), 300))
print(run("half", 300))
print(run(list("add", 2), 300))
quiet <- function(op, x) switch(op, shown = x + 1, hidden = invisible(x * 2 + 1 - x + 3))
for (op in c("shown", "hidden", "none")) str(withVisible(do.call(quiet, list(op, 2))))

matches <- function(a, b) {
  count <- 0
  for (r in 1:100) for (i in seq_along(a)) count <- count + (a[i] == b[[i]]) + 2 * (a[i] != "c")
  count
}
print(matches(c("a", "b", "c"), c("a", "x", "c")))
print(matches(c("a", NA), c("a", "b")))
print(matches(c(p = "a", q = "b"), c("a", "b")))
print(matches(factor(c("a", "c")), c("a", "b")))
print(matches(c("1", "2"), 1:2))
print(matches("a", "a"))

steps <- function(x) {
  count <- 0
  i <- 1
  while ((k <- x[i]) != 1) {
    count <- count + k + (i <- i + 1) * (j <- 2) + j
  }
  c(count, k, i)
}
print(steps(c(2:300, 1)))
print(tryCatch(steps(2:300), error = conditionMessage))
lazy <- function(flag, x) if (flag) x else 0
unforced <- function() {
  k <- 0
  for (i in 1:300) lazy(i < 5, k <- i)
  k
}
print(unforced())
bumps <- function(n) {
  a <- 1
  bump <- function(b) {
    a <<- a + b
    5
  }
  for (i in 1:n) bump(bump(2))
  a
}
print(bumps(5L))

checked <- function(x, limit) {
  stopifnot(is.numeric(x), "too large" = x < limit, c(x, x) > 0)
  x + 1
}
added <- function(limit) {
  s <- 0
  for (i in 1:300) s <- s + checked(i, limit)
  s
}
print(added(1000))
print(tryCatch(added(200), error = conditionMessage))
print(tryCatch(added(NA_real_), error = conditionMessage))

# Random draws keep R's order where promises are still pending.
adder <- function(a) function(b) a + b
second_first <- function(a, b) b - a
drawn <- function(n, y) {
  add <- adder(runif(1))
  total <- 0
  for (i in 1:n) total <- total + add(rexp(1)) * i
  for (i in 1:n) total <- total + second_first(runif(1), y) + second_first(rnorm(1), runif(1))
  total
}
mutate <- function(x, n) {
  for (i in 1:n) x[sample(5, 1)] <- i * 2 + 1
  x
}
set.seed(1)
print(drawn(4L, rnorm(1)))
print(mutate(runif(5), 2))
