# Arithmetic after as.integer still overflows.
f <- function(v) { h <- 0; for (i in seq_along(v)) h <- as.integer(v[i]) * as.integer(v[i]); h }
print(f(c(1L, 100000L)))
g <- function(v) { h <- 0; for (i in seq_along(v)) h <- h + (as.integer(v[i]) * 31L) %% 1000L; h }
print(g(c(1L, 100000000L)))

# A warning comes before the draw to its right.
set.seed(1); x <- c(1, -1)
f <- function() { for (i in 1:1000) y <- sqrt(x) + rnorm(2); y }
r <- tryCatch(f(), warning = function(w) "warned"); print(runif(1))

# A method for matrices takes the call.
mean.matrix <- function(x, ...) 42
M <- matrix(1:4 / 2, 2); s <- 0
for (i in 1:1000) s <- s + mean(M) * 2 + 1
print(s)

# The fields of a reference object keep their names.
A <- setRefClass("A", fields = list(total = "numeric"), methods = list(add = function(x) { s <- 0; for (i in seq_along(x)) s <- s + x[i] * 2; total <<- s; invisible(.self) }))
a <- A$new(); a$add(c(u = 1, v = 2)); a
