# A function in a list is called only where it is there.
f <- function(i) i * 2 + k; k <- 1; fs <- list(f)
run <- function(m, n) { s <- 0; for (i in 1:n) { if (m <= length(fs)) s <- s + fs[[m]](i); s <- s + i * 2 }; s }
print(run(1, 1000)); print(run(2, 1000))

# A hook is absent.
mk <- function(k) { force(k); function(i) i * k }
run <- function(opts, n) { s <- 0; for (i in 1:n) { if (i > opts$from) s <- s + opts$hook(i); s <- s + i * 2; if (i > 2 * opts$from) s <- s - opts$hook(i) * 2 }; s }
opts <- list(from = 10, hook = mk(2)); print(run(opts, 1000))
opts$from <- Inf; if (length(opts) > 1) opts[2] <- NULL; print(run(opts, 1000))

# A handler removes itself.
make <- function(w) { force(w); function(i) { handler <<- 0; z <- c(i, 9, 9) * 2; w[1] + z[1] } }
events <- list(); s <- 0
once <- function(w) { force(w); function(i) { events$on <<- NULL; z <- c(i, 9, 9) * 2; w[1] + z[1] } }
events <- list(on = once(c(1, 2, 3)))
for (i in 1:300) { if (i > 1) events$on <- once(c(i, 2, 3)); for (j in 1:3) if (j == 1) { h <- 0; s <- s + j * 2 + events$on(j) } }
print(s)

# The value of an assignment is part of its target.
flip <- function() st$a[2:1] <<- st$a
st <- list(a = c(1, 2)); t <- 0
for (i in 1:301) { r <- flip(); z <- c(i, 9); t <- t + r[1] * 2 }; print(t)

# It is the target.
x <- c(1, 2, 3); flip <- function() x[3:1] <<- x
t <- 0; for (i in 1:301) { r <- flip(); t <- t + r[1] * 2; r <- 0 }; print(t)

# A frame is read as an environment.
run <- function(n) { self <- environment(); x <- numeric(3); history <- vector("list", n)
 for (i in 1:n) { x[1] <- x[1] + i * 2; history[[i]] <- self[["x"]] }; history }
str(run(300)[1:3])

# So is the global one.
x <- numeric(3); g <- globalenv(); key <- "x"; s <- 0
for (i in 1:1000) { old <- g[[key]]; x[1] <- x[1] + 1; s <- s + (x[1] - old[1]) * 2 }
print(s)

# A builtin meets a delayed binding.
e <- new.env(); n <- 0; delayedAssign("v", { n <- n + 100; 5 }, assign.env = e); s <- 0; key <- "v"
for (i in 1:1000) { n <- n + 1; if (i > 5) s <- s + e[[key]] * 2 + n }
print(c(s, n))

# An earlier argument changes what a later one reads.
pos <- 0; advance <- function() { pos <<- pos + 1; pos }
f <- function(x, a, b) x * 2 + x * a - x / b
v <- c(1, 2); print(f(v, advance(), pos))

# The object is not the first argument.
df <- data.frame(a = 1:5, b = 6:10); s <- 0; d <- as.Date("2020-01-01") + c(0, 3, 10)
for (i in 1:1000) { h <- rev(x = df); u <- unique(fromLast = TRUE, d);  s <- s + i * 2 - 1 + i * 3 + i * 4 - i}
print(u)
M <- matrix(c(1,1,2,2), 2)
for (i in 1:1000) { u <- unique(fromLast = TRUE, M);  s <- s + i * 2 - 1 + i * 3 + i * 4 - i}
print(u)
for (i in 1:1000) { u <- head(n = 1, M);  s <- s + i * 2 - 1 + i * 3 + i * 4 - i}
print(u)

# A failed draw keeps the spare normal number.
RNGkind(normal.kind = "Box-Muller"); set.seed(2); s <- 0; sd <- c(1, -1, 1, 1)
for (i in 1:301) { d <- rnorm(4, 0, sd); s <- s + d[1] * 2 + i - 1 }; print(s)
