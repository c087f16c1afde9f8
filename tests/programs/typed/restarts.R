# A callee rejects its input before it forces an argument that never ends.
steps <- function(n) { k <- 0; while (n != 1) { n <- if (n %% 2 == 0) n / 2 else 3 * n + 1; k <- k + 1 }; k }
checked <- function(ok, value) { if (!ok) stop("bad input"); value }
total <- function(ns) { s <- 0; for (n in ns) s <- s + checked(n > 0, steps(n)); s }
print(tryCatch(total(c(5, 0)), error = function(e) conditionMessage(e)))

steps <- function(n) { k <- 0; while (n != 1) { n <- if (n %% 2 == 0) n / 2 else 3 * n + 1; k <- k + 1 }; k }
require_that <- function(ok) if (!ok) stop("bad input")
checked <- function(ok, value) { require_that(ok); value }
total <- function(ns) { s <- 0; for (n in ns) s <- s + checked(n > 0, steps(n)); s }
print(tryCatch(total(c(5, 0)), error = function(e) conditionMessage(e)))

# An assignment inside an expression is not made twice.
seen <- c()
bump <- function(k) { seen[k] <<- seen[k] + 1; if (k %% 100 == 0) NA_integer_ else 1L }
for (k in 1:1000) s <- (seen[k] <- 0) + bump(k) + 1L
print(sum(seen))
x <- c(a = 1); y <- integer(1000); v <- c(1:999, NA)
for (i in 1:1000) y[i] <- (x[""] <- 1L) + v[i]
print(length(x))
