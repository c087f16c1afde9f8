# Typed calls keep R's laziness and order of effects, also when they have to hand over half way.
count <- 0
tick <- function(x) { count <<- count + 1; if (x %% 250 == 0) cat("tick", x, count, "\n"); count <<- count + 1; x * 2 }
twice <- function(x) { a <- tick(x); b <- tick(x + 1); a + b }
s <- 0; for (i in 1:600) s <- s + twice(i); c(s, count)
s <- 0; for (i in 1:300) s <- count + tick(1) + count; s
set.seed(1); v <- c(1, NA, 3); s <- 0L
for (i in 1:300) { u <- runif(1) + (if (i == 100) suppressWarnings(sqrt(-1)) > 0 else 0); if (!is.na(u) && u > 0.5) s <- s + 1L }
s; runif(1)
set.seed(2); w <- c(1L, NA, 3L); out <- numeric(300)
for (i in 1:300) out[i] <- rnorm(1, 2, 3) + w[1 + i %% 3] + rexp(1, 2) + sample(5, 1)
sum(out, na.rm = TRUE); runif(1)
propose <- function(x, sd = 0.5) { y <- x + rnorm(1, sd = sd); if (y > 2.5) cat("far\n"); y }
set.seed(3); x <- 0; accepted <- 0
for (i in 1:400) { y <- propose(x); if (log(runif(1)) < dnorm(y, log = TRUE) - dnorm(x, log = TRUE)) { x <- y; accepted <- accepted + 1 } }
c(x, accepted)
second <- function(a, b) b - a
set.seed(4); s <- 0; for (i in 1:300) s <- s + second(runif(1), runif(1)); s
unused <- function(a, b) a
set.seed(5); s <- 0; for (i in 1:300) s <- s + unused(i, runif(1)) + unused(1, stop("never")); c(s, runif(1))
level <- 1; late <- function(a) { level <<- level + 1; a }
s <- 0; for (i in 1:300) s <- s + late(level); s
fib <- function(n) if (n < 2) n else fib(n - 1) + fib(n - 2)
fib(20); fib(20L); fib(2.5); tryCatch(fib(NA), error = function(e) deparse(conditionCall(e)))
factorial_of <- function(n) if (n <= 1L) 1L else n * factorial_of(n - 1L)
factorial_of(12L); tryCatch(factorial_of(14L), warning = conditionMessage)
depth <- function(n) if (n == 0) 0 else 1 + depth(n - 1)
depth(300)
hanoi <- function(n) { if (n == 0) return(invisible()); hanoi(n - 1); moves <<- moves + 1; if (moves == 77) print(n); hanoi(n - 1) }
moves <- 0; hanoi(10); moves
make_counter <- function() { n <- 0; function(by = 1) { n <<- n + by; n } }
first <- make_counter(); other <- make_counter()
for (i in 1:300) { first(); last <- other(2) }
c(first(0), last)
apply_often <- function(f, n) { s <- 0; for (i in 1:n) s <- s + f(i); s }
apply_often(function(x) x^2, 300); apply_often(sqrt, 300); apply_often(function(x) -x, 300)
square <- function(x) x * x
s <- 0; for (i in 1:400) { if (i == 200) square <- function(x) 0; s <- s + square(i) }; s
change <- function(v) { v[1] <- -1; sum(v) }
v <- c(1, 2, 3); for (i in 1:300) { v[2] <- i; s <- change(v) }; c(s, v)
state <- new.env(); state$n <- 0; state$v <- numeric(3)
bump <- function(e) { e$n <- e$n + 1; e$v[2] <- e$n; 0 }
s <- 0; for (i in 1:300) s <- state$n + bump(state) + state$n + state$v[2]; s
p <- list(a = 1, b = c(1, 2)); q <- p
for (i in 1:300) { p$a <- p$a + p$b[2]; p$b[2] <- p$b[2] + 1 }
c(p$a, p$b, q$a, q$b)
