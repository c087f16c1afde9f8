# Functions that rearrange vectors inside fused loops, and functionals that become loops.
attempt <- function(value) tryCatch(print(value), error = function(e) cat("error\n"), warning = function(w) cat("warning\n"))

shifts <- function(x, k) {
  for (turn in 1:2) {
    result <- list(x[-1] - x[-length(x)], x[-k] * 2, rev(x) + x, abs(diff(x^2)), head(x, -2) + tail(x, -2),
                   c(0, x[-1] / 2, x[k]), c(x[-1], x[1]))
  }
  result
}
for (x in list(c(1, 4, 9, 16), c(a = 1, b = 2, c = 4), c(2, NA), 5, numeric())) {
  for (k in c(1, 2, 9)) attempt(unlist(shifts(as.numeric(1) * x, k)))
}

tables <- function(x, y) {
  for (turn in 1:2) {
    d <- outer(x, y, "-")^2 + outer(x, y) * (outer(x, y, `<`))
    result <- sweep(d, 2, y, "/") + sweep(sqrt(d + 1), 1, x)
  }
  result
}
attempt(tables(c(1, 2.5, 4), c(2, 3)))
attempt(tables(c(a = 1, b = 2), c(u = 2, v = NA)))
attempt(tables(numeric(), c(2, 3)))
attempt(tables(c(-1, -8), 7))

mapped <- function(x, by) {
  attempt(sapply(x, function(v) v * by))
  attempt(sapply(x, function(v) c(v, by)))
  attempt(sapply(x, function(v) if (v > 2) 1L else 0.5))
  attempt(sapply(x, function(v) seq_len(v)))
  attempt(sapply(x, function(v, w) v > w, w = by, simplify = FALSE))
  attempt(vapply(x, function(v) v > by, numeric(1)))
  attempt(vapply(x, function(v) v / by, integer(1)))
  attempt(vapply(x, sqrt, 0))
  attempt(mapply(function(a, b) a - b * by, x, rev(x)))
  attempt(mapply(function(a, b) a - b, b = x, a = rev(x)))
  attempt(Filter(function(v) v > by, x))
  attempt(Reduce(function(a, b) a * 2 + b, x))
  attempt(Reduce(`+`, x, by))
}
for (x in list(c(1, 2, 3), c(a = 1, b = 4), c(2, NA), numeric(), -3)) mapped(x * 1, 2)
mapped(1:3, 2L)

margins <- function(m) {
  attempt(apply(m, 1, function(row) sum(row^2)))
  attempt(apply(m, 2, function(column) column / max(column)))
  attempt(apply(m, 1, which.min))
  attempt(apply(m, 2, range))
}
margins(matrix(c(3, 1, 4, 1, 5, 9), 2))
margins(matrix(c(3, 1, NA, 1), 2, dimnames = list(c("a", "b"), NULL)))
margins(matrix(c(3, 1), 1))
margins(matrix(0, 0, 2))

# A promise is forced no sooner than R forces it.
level <- 1
later <- function(x, by) {
  scaled <- sapply(x, function(v) v * by)
  level <<- 2
  c(length(scaled), by)
}
print(later(numeric(), level))
print(later(c(1, 2), level))

parts <- function(a, b) {
  attempt(signif(sum(a %*% b), 10))
  attempt(signif(head(diag(a %*% b)), 10))
  attempt(signif(head(svd(a)$d, 3), 10))
  attempt(signif(head(eigen(crossprod(a), symmetric = TRUE)$values, 3), 10))
}
tall <- matrix(sin(1:360)^3, 30)
parts(tall, t(tall))
parts(tall, t(tall)[, 1:20])
parts(tall, tall)
rownames(tall) <- 1:30
parts(tall, t(tall))
tall[2, 2] <- NA
parts(unname(tall), t(tall))

line <- function(p, x) {
  for (turn in 1:2) y <- exp(p["a"] + p[2] * x) + dnorm(p[1], x)
  y
}
for (x in list(c(1, 2), 3, c(u = 1, v = 2), numeric())) attempt(line(c(a = 1, b = 2), x * 1))
attempt(sweep(diag(2), 1, numeric()))
signs <- function(x, y) {
  for (turn in 1:2) result <- list(1 / outer(x, y), 1 / outer(x, y, `*`))
  result
}
attempt(signs(c(0, 1), c(-1, 2)))
