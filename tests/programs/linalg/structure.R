# Inverses that are never formed, and zeros and symmetry that are used, change no value, name or error.
set.seed(3)
noise <- function(rows, columns = rows) matrix(rnorm(rows * columns), rows, columns)
show <- function(x) cat(dim(x), signif(c(x[1], x[length(x)], sum(x)), 8), unlist(lapply(dimnames(x), head, 1)), names(dimnames(x)), "\n")
attempt <- function(expr) tryCatch(show(expr), error = function(e) cat(sub(" = [0-9.]+e.*", "", conditionMessage(e)), "\n"))
named <- function(x, titles = NULL) {
  dimnames(x) <- setNames(list(paste0("r", seq_len(nrow(x))), paste0("c", seq_len(ncol(x)))), titles)
  x
}
leading <- function(a, b) { for (i in 1:3) r <- solve(a) %*% b; r }
trailing <- function(b, a) { for (i in 1:3) r <- t(b) %*% solve(a); r }
quadratic <- function(a, b) { for (i in 1:3) r <- t(b) %*% solve(a) %*% b; r }
regression <- function(x, y) { for (i in 1:3) r <- solve(t(x) %*% x) %*% t(x) %*% y; r }
sandwich <- function(a, m, b) { for (i in 1:3) r <- solve(a) %*% m %*% solve(a) %*% b; r }
weighted <- function(a, w, b) { for (i in 1:3) r <- solve(a) %*% diag(w) %*% b; r }
for (n in c(1, 3, 12, 40)) {
  a <- noise(n) + diag(n) * 9
  for (b in list(noise(n, 1), noise(n, 2), noise(n, n + 1), named(noise(n, 2)), matrix(seq_len(2 * n), n), noise(n + 1, 2))) {
    attempt(leading(a, b))
    attempt(trailing(b, named(a)))
    attempt(quadratic(a, b))
    attempt(sandwich(named(a), noise(n), b))
  }
  attempt(leading(named(a, c("from", "to")), noise(n, 1)))
  attempt(leading(named(a), rnorm(n)))
  attempt(quadratic(a, rnorm(n)))
  attempt(weighted(a, runif(n) + 1, noise(n, 2)))
  attempt(regression(named(noise(3 * n + 5, n)), rnorm(3 * n + 5)))
  attempt(leading(a, replace(noise(n, 1), 1, Inf)))
  attempt(leading(a * 1e200, noise(n, 1) * 1e250))
  attempt(leading(a * 0, noise(n, 1)))
  attempt(leading(a * 10^seq(0, -25, length.out = n), noise(n, 1)))
  attempt(leading(noise(n, n + 1), noise(n, 1)))
}

for (n in c(20, 130)) {
  full <- noise(n) + diag(n) * 20
  upper <- full * upper.tri(full, diag = TRUE)
  gram <- crossprod(full)
  b <- noise(n, 9)
  for (a in list(upper, t(upper), diag(runif(n)), gram, gram - diag(n) * 400, full * (abs(row(full) - col(full)) < 3))) {
    attempt(solve(a))
    attempt(solve(a, b))
    attempt(solve(a, b[, 1]))
    attempt(a %*% b)
    attempt(crossprod(b, a))
    cat(sum(!is.finite(a %*% replace(b, 1, Inf))), sum(is.na(crossprod(replace(b, 1, NA), a))), "\n")
    attempt(solve(replace(a, seq(5 * n - n + 1, 5 * n), 0)))
    scales <- 10^seq(0, -20, length.out = n)
    attempt(solve(a * outer(scales, scales), b[, 1]))
  }
  attempt(chol2inv(chol(gram)))
}

# An argument is forced before a loop of products only where that cannot show.
late_default <- function(a, v, w = v) {
  for (i in 1:2) {
    v <- a %*% a %*% v
    r <- t(a) %*% w
  }
  r
}
show(late_default(diag(20) * 2, rep(1, 20)))
changing <- function(a, v) {
  for (i in 1:2) {
    u <<- u + 1
    r <- t(a) %*% a %*% v
  }
  r
}
u <- rep(1, 20)
show(changing(diag(20), u))
drawing <- function(a, v) {
  for (i in 1:2) r <- (a + runif(1)) %*% t(a) %*% (v + runif(1))
  r
}
show(drawing(noise(20), rnorm(20)))

# Small factors, determinants and triangular systems are inline, and leave all that is doubtful to the builtins.
of_four <- function(x, w) {
  for (i in 1:3) {
    a <- matrix(x, 4, 4) * w
    r <- c(det(a), det(a[1:3, 1:3]), det(a[1:2, 1:2] + 0), det(t(a) * 2))
  }
  r
}
factored <- function(x, b) {
  for (i in 1:3) {
    a <- matrix(x, 3, 3) + 0
    u <- chol(a)
    r <- u + backsolve(u, forwardsolve(t(u), c(b, 1, 2))) + forwardsolve(a, a)
  }
  r
}
triangular <- function(x) {
  for (i in 1:3) r <- backsolve(matrix(x, 2, 2) + 0, c(1, 2))
  r
}
for (x in list(1:16 + 0, rnorm(16), round(rnorm(16) * 2), c(diag(4))[16:1], rep(c(1, -1, 0), length.out = 16), c(NA, rnorm(15)))) {
  for (w in c(1, 1e-100, 1e-288, 1e305)) cat(sprintf("%.17g", of_four(x, w)), "\n")
}
gram <- c(crossprod(noise(5, 3)))
for (x in list(gram, replace(gram, 2, 99), replace(gram, 9, -1), rep(1, 9), rep(0, 9), gram * 1e-300)) attempt(factored(x, 3))
attempt(factored(gram, NA))
for (x in list(c(2, NA, 1, 4), c(0, 1, 1, 1), c(Inf, 0, 1, 1), c(1, 1, NaN, 1))) attempt(triangular(x))
