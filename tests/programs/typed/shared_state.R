# A helper assigns into an environment, a list and a vector that lie further out. Only the environment changes.
state <- new.env()
state$n <- 0
record <- list(n = 0)
values <- c(1, 2, 3)
bump <- function(i) {
  state$n <- state$n + i
  record$n <- record$n + i
  values[2] <- values[2] + i
  record$n + values[2]
}
total <- 0
for (i in 1:1000) {
  values[1] <- i
  if (i == 500) state <- list(n = -1)
  total <- total + bump(i)
}
print(c(total, state$n, record$n, values))

# A helper ends in an assignment to an element.
stack <- numeric(3)
top <- 0
push <- function(v) {
  top <<- top + 1
  stack[top] <<- v
}
for (i in 1:500) total <- total + push(if (i == 400) NA else i) * 0
print(c(total, length(stack), sum(stack, na.rm = TRUE)))

# Two elements get one value, until one is out of range or of another type.
D <- matrix(0L, 30, 30)
for (i in 1:30) for (j in 1:30) D[i, j] <- D[j, i] <- if (i == 29) i / 4 else i * j
print(sum(D))
try(for (i in 1:300) D[i + 1, 1] <- D[1, i %% 30 + 1] <- -i, silent = TRUE)
print(c(i, D[1, 1:3]))
for (i in 1:300) D[2, 1] <- D[1, 2] <- D[1, 2] + if (i == 200) NA_integer_ %in% NA else 1
print(D[1:2, 1:2])
