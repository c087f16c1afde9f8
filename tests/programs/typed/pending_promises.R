# A promise that a closure still holds changes what a later argument reads.
counter <- function(a) function(b) {
  a <<- a + b
  a * 2
}
through_closure <- function(n) {
  b <- 1
  change <- function() {
    b <<- 100
    2
  }
  other <- counter(change())
  for (i in 1:n) b <- other(b * 2) * other(1)
  b
}
directly <- function(n) {
  b <- 1
  other <- counter({
    b <- 100
    2
  })
  for (i in 1:n) b <- other(b * 2) * other(1)
  b
}
through_environment <- function(n) {
  e <- new.env()
  e$b <- 1
  change <- function() {
    e$b <- 100
    2
  }
  other <- counter(change())
  total <- 0
  for (i in 1:n) total <- total + other(e$b * 2)
  total
}
print(c(through_closure(3L), directly(3L), through_environment(3L)))
