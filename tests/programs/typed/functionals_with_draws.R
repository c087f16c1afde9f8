# Functionals as loops, and functions that the runtime calls without a frame. Draws are taken back where typed code stops.
show <- function(...) for (value in list(...)) dput(value, control = c("niceNames", "showAttributes", "keepInteger"))
set.seed(1)
show(round(replicate(4, mean(runif(3))), 6), round(replicate(2, c(lo = runif(1), hi = 1)), 6))
show(replicate(2, sample(3), simplify = FALSE), lapply(c(a = 1, b = 2), function(x) if (x > 1) sample(9, 1)))
show(Map(function(a, b) sample(a) + b, 2:3, c(0.5, 1)), replicate(0, runif(1)), lapply(NULL, function(x) x))

# Each leaves typed code in the middle: at output, at a warning, at another type and at an error.
show(round(sapply(1:4, function(i) { u <- runif(1); if (i == 3) cat("third\n"); u }), 6))
show(suppressWarnings(round(sapply(1:4, function(i) sqrt(runif(1) - (i == 4))), 6)))
show(sapply(1:3, function(i) if (runif(1) < 2 && i == 3) "three" else i))
show(tryCatch(sapply(1:4, function(i) if (rnorm(1) < 9 && i == 2) stop("second") else 0), error = conditionMessage))
show(round(sapply(runif(3), function(p) p + rbinom(1, 5, p)), 6), round(runif(1), 6))

largest <- function(n, limit) max(sapply(seq_len(n), function(i) { u <- runif(1); if (u > limit) cat("over\n"); u }))
jittered <- function(x, ...) x + rnorm(1, ...)
total <- 0
for (k in 1:300) total <- total + runif(1) * largest(3, 0.998) + jittered(runif(1), sd = if (k == 200) 0 else 1)
show(round(total, 6), round(runif(1), 6))

# A stream that is seeded by its variable, or by other kinds.
seed <- .Random.seed
rm(.Random.seed)
.Random.seed <- seed
show(round(sapply(1:3, function(i) { u <- runif(1); if (i == 2) cat("again\n"); u }), 6))
RNGkind("L'Ecuyer-CMRG", "Box-Muller")
set.seed(2)
invisible(rnorm(1))
show(round(sapply(1:4, function(i) { z <- rnorm(1); if (i == 4) cat("last\n"); z }), 6))

# An inner function calls what its enclosing function was given.
slope <- function(f, x, h = 2^-10) (f(x + h) - f(x - h)) / (2 * h)
newton <- function(f, x) {
  step <- function(x) f(x) / slope(f, x)
  for (i in 1:6) x <- x - step(x)
  x
}
nested <- function(f, depth) if (depth == 0) f(1) else nested(function(x) f(x) + depth, depth - 1)
total <- 0
for (k in 1:300) total <- total + newton(function(x) x^2 - k, 10) + nested(function(x) x * k, k %% 12)
show(round(total, 6))

# The first call forces what a closure has captured, and a later one may change what it calls.
compose <- function(f, g) function(...) g(f(...))
power <- function(k) function(x) x^k
show(sapply(c(a = 1, b = 2, c = 3), compose(power({ cat("forced\n"); 2 }), function(x) x %% 7)))
twice <- function(x) 2 * x
show(sapply(c(a = 1, b = 2, c = 3, d = 4), function(x) { if (x == 3) assign("twice", sqrt, globalenv()); twice(x) }))
scaled <- function(x, by, shift = 0) x * by + shift
x <- c(a = 1, b = 2, c = NA)
show(sapply(x, scaled, 2), sapply(x, scaled, by = 3), sapply(x, scaled, shift = 1, 2), sapply(x, scaled, x = 5))
show(sapply(x, function(v) c(low = v, high = v + 1)), sapply(list(1, 2L, NA, "a"), function(v) c(v, v)))
show(sapply(1:3, function(i) if (i == 1) c(1, 2) else c(a = 1, b = 2)), sapply(1:2, function(i) c(a = i, b = 2L)))
show(Reduce(function(a, b) c(sum = a[[1]] + b, last = b), 1:2, accumulate = TRUE))
m <- matrix(1:6 / 2, 3, dimnames = list(NULL, c("u", "v")))
show(apply(m, 1, function(r) r["u"] * r["v"]), apply(m, 1, function(r) { r[1] <- 0; r }), m)
best <- optim(c(a = 0, b = 0), function(p) (p["a"] - 1)^2 + (p["b"] - p["a"])^2, method = "BFGS")
show(round(best$par, 3), round(uniroot(function(x) x^3 - 8, c(0, 5), tol = 1e-9)$root, 5))
show(round(integrate(function(x) x^2, 0, 3)$value, 6), round(optimize(function(x) (x - 1)^2, c(0, 3))$minimum, 4))

# `do.call` evaluates what its list holds, and a value that is asked for NULL may be one.
same <- function(x, ...) x
total <- 0
for (value in c(rep(list(1), 300), quote(total))) total <- total + do.call(same, list(value, 2))
show(total)
padded <- function(x, extra = NULL) { for (i in 1:3) x <- x + if (is.null(extra)) 0 else extra; x }
show(sapply(1:4, function(k) padded(1, if (k %% 2 == 0) k)))
