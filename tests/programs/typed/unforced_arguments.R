# An arm or an argument that R never evaluates may not end.
steps <- function(n) { k <- 0; while (n != 1) { n <- if (n %% 2 == 0) n / 2 else 3 * n + 1; k <- k + 1 }; k }
total <- 0
for (n in 0:1000) total <- total + ifelse(n > 0, steps(n), 0)
print(total)

# Recursion forces its arguments on every path, or does not.
ack <- function(m, n) if (m == 0) n + 1 else if (n == 0) ack(m - 1, 1) else ack(m - 1, ack(m, n - 1))
tak <- function(x, y, z) if (y < x) tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) else z
fib <- function(n) ifelse(n < 2, n, fib(n - 1) + fib(n - 2))
spin <- function(n) { while (n != 1) n <- n - 2; n }
pick <- function(ok, v, d = spin(2)) if (ok) v else 0
s <- 0; for (i in 1:1000) s <- s + pick(i %% 2 == 1, spin(i)); print(c(s, ack(2, 3), tak(12, 8, 4), fib(15)))

# A formal that no turn assigns keeps its promise.
clip <- function(x, top = 100) { n <- length(x); for (i in seq_len(n)) if (x[i] > top) x[i] <- top; cat(deparse(substitute(x)), sum(x), "\n") }
heights <- c(1, 2, 3); clip(heights)
clip2 <- function(x) { for (i in seq_along(x)) { s <- x[i] * 2 + 1; if (s > 100) x[i] <- 100 }; cat(deparse(substitute(x)), sum(x), "\n") }
clip2(heights)
best <- function(x, top = 10) { for (v in x) if (v > top) top <- v; if (missing(top)) "default kept" else "changed" }
print(best(heights))

# A callee that boxed code finishes may keep a promise, or change what one reads.
make <- function(k) function() k
fs <- list(); n <- 0
add <- function(k) { n <<- n + 1; if (n %% 500 == 0) fs[[length(fs) + 1]] <<- make(k); n }
for (i in 1:1000) add(i)
print(sapply(fs, function(f) f()))

# An argument reads an environment.
e <- new.env(); e$n <- 0; calls <- 0
bump <- function() assign("n", e$n + 1, envir = e)
f <- function(v, i) { calls <<- calls + 1; if (i %% 2 == 0) bump(); v }
s <- 0; for (i in 1:1000) s <- s + f(e$n, i); print(s)

# A default reads a variable.
level <- 0; calls <- 0
hooks <- list(); hooks[["a"]] <- local(function() level <<- level + 1); hooks[["b"]] <- sum
f <- function(i, at = level) { calls <<- calls + 1; if (i %% 2 == 0) do.call(hooks[["a"]], list()); at }
s <- 0; for (i in 1:1000) s <- s + f(i); print(s)

# A builtin looks into an environment.
e <- new.env()
put <- function(e, key, id) { e[[key]] <- 0; e[[key]] <- id; id }
s <- 0; for (i in 1:1000) s <- s + put(e, paste0("k", i), length(names(e))); print(s)
e <- new.env(); s <- 0
for (i in 1:1000) s <- s + put(e, paste0("k", i), length(e)); print(s)
