# Typed loops hand odd cases to boxed code in mid-turn, and take over again.
warnings_of <- function(expr) {
  seen <- character()
  value <- withCallingHandlers(expr, warning = function(w) { seen <<- c(seen, conditionMessage(w)); invokeRestart("muffleWarning") })
  list(value, seen)
}
total <- function(x) { s <- 0L; for (i in seq_along(x)) s <- s + x[i]; s }
total(1:1000); total(c(1:500, NA, 1:3)); total(c(0.5, 2)); total(c(a = 1, b = 2)); total(integer())
str(warnings_of(total(rep(2e9L, 3))))
roots <- function(x) { out <- numeric(length(x)); for (i in seq_along(x)) out[i] <- sqrt(x[i]) + log(x[i]); out }
str(warnings_of(roots(c(4, -1, 9, NA, 0, Inf))))
beyond <- function(x, n) { s <- 0; for (i in 1:n) if (!is.na(x[i])) s <- s + x[i + 1]; s }
beyond(c(1, 2, 3), 2); beyond(c(1, 2, 3), 3); beyond(c(1, 2, 3), 300)
grow <- function(n) { v <- numeric(3); for (i in 1:n) v[i] <- i * 2; v }
grow(2); grow(7)
widen <- function(n) { v <- integer(n); for (i in 1:n) v[i] <- if (i == 3) 0.5 else i; v }
widen(2); widen(5)
cells <- function(m, n) { s <- 0; for (j in 1:n) for (i in seq_len(nrow(m))) s <- s + m[i, j]; s }
cells(matrix(1:6, 2), 3); tryCatch(cells(matrix(1:6, 2), 4), error = conditionMessage)
cells(cbind(a = c(1, 2), b = c(3, 4)), 2)
progress <- function(n) { s <- 0; for (i in 1:n) { for (j in n:1) { s <- s + i * j; if (i == j && i %% 100 == 0) cat(i, j, s, "\n") } }; c(i, j, s) }
progress(300)
k <- 0
for (i in 1:1000) { k <- k + i; if (i == 500) k <- as.character(k); if (i == 500) k <- as.numeric(k) + 0.5 }
k; i
found <- function(x, limit) { for (i in seq_along(x)) { if (x[i] < 0) next; if (x[i] > limit) return(i) }; NULL }
found(c(-5, 1, 7), 3); found(c(1, 2), 3); tryCatch(found(c(1, NaN), 3), error = conditionMessage)
whole <- function(n) { j <- 1; v <- c(5, 6); for (i in 1:n) j <- j + j + v[1 + (j > 9)] - 5; j }
print(whole(40), digits = 17); print(whole(70), digits = 17)
signed <- function(n) { i <- 0; v <- c(1, 2); for (k in 1:n) { j <- i * -1; z <- v[j + 1] / j }; z }
signed(3)
steps <- function(n) { count <- 0; while (n != 1) { n <- if (n %% 2 == 0) n / 2 else 3 * n + 1; count <- count + 1 }; count }
steps(27); steps(27L); sapply(1:12, steps)
remainders <- function(a, b) { out <- numeric(length(a)); for (i in seq_along(a)) out[i] <- a[i] %% b[i] + 100 * (a[i] %/% b[i]); out }
remainders(c(7, -7, 7, -7, 0, 5.5, 1), c(2, 2, -2, -2, 3, 2, 0)); remainders(c(7L, -7L, 7L, 1L), c(2L, 2L, -2L, 0L))
over <- function(v) { s <- 0; for (e in v) { v[1] <- 100; s <- s + e }; c(s, v[1], e) }
over(c(1, 2, 3)); over(c(1L, NA, 3L))
locked <- 1; lockBinding("locked", environment())
tryCatch(for (i in 1:1000) locked <- locked + 1, error = conditionMessage); i
makeActiveBinding("ticks", local({ n <- 0; function() n <<- n + 1 }), environment())
s <- 0; for (i in 1:300) s <- s + ticks * 2; s
shared <- c(1, 2, 3); copy <- shared
for (i in 1:300) { previous <- shared; shared[1 + i %% 3] <- previous[1] + 1 }
shared; previous; copy
for (i in 1:300) { if (i == 200) assign(paste0("ab", "s"), function(x) 0); s <- s + abs(-i) }
s
