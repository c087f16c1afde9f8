# Methods and handlers assign to what a callee reads.
cnt <- c(0, 0); n <- 0
print.tick <- function(x, ...) cnt[1] <<- cnt[1] + 1
tk <- structure(1, class = "tick")
f <- function(i) { n <<- n + 1; if (i %% 100 == 0) print(tk); cnt[2] <- i; cnt[1] + cnt[2] }
s <- 0; for (i in 1:1000) s <- s + f(i); print(s)
cnt <- c(0, 0)
g <- function(i) { n <<- n + 1; if (i %% 100 == 0) warning("w"); cnt[2] <- i; cnt[1] + cnt[2] }
run <- function() { s <- 0; for (i in 1:1000) s <- s + g(i); s }
print(withCallingHandlers(run(), warning = function(w) { cnt[1] <<- cnt[1] + 1; invokeRestart("muffleWarning") }))
level <- 0; print.up <- function(x, ...) level <<- level + 1; up <- structure(1, class = "up")
h <- function(i, at = level) { n <<- n + 1; if (i %% 100 == 0) print(up); at }
s <- 0; for (i in 1:1000) s <- s + h(i); print(s)

# A suspended frame is looked into.
n <- 0; x <- c(1, 2); s <- 0
gg <- function(i) { n <<- n + 1; if (i == 700) print(ls()); x[1] <- 0; 1 }
for (i in 1:1000) s <- s + gg(i)
ff <- function(i) { n <<- n + 1; if (i < 0) x[1] <- 0; if (i == 700) print(mget("x", ifnotfound = 0)$x); 1 }
for (i in 1:1000) s <- s + ff(i)
fs <- list(); keep <- function(k) { n <<- n + 1; if (n %% 500 == 0) fs[[length(fs) + 1]] <<- y ~ k; n }
for (i in 1:1000) keep(i); print(sapply(fs, function(f) environment(f)$k))
