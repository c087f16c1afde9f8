# QR decompositions in their three forms, and their helpers.
attempt <- function(expr) tryCatch(expr, error = conditionMessage)
tidy <- function(x) round(x, 8) + 0
X <- cbind(a = 1, b = c(1, 2, 4, 7), c = c(3, -1, 2, 2))
rownames(X) <- c("p", "q", "r", "s")
y <- c(k = 1, l = 3, m = 4, n = 9)
for (f in list(qr(X), qr(X, LAPACK = TRUE), qr(X + 1i * X[4:1, 3:1]))) {
  print(f)
  print(tidy(qr.Q(f, complete = TRUE)))
  print(qr.R(f))
  print(qr.coef(f, y))
  print(qr.qty(f, cbind(y, 1:4) + 0 * f$qr[1]))
  print(qr.qy(f, y + 0 * f$qr[1]))
  print(tidy(qr.X(f)))
}
f <- qr(X)
rbind(qr.fitted(f, y), qr.resid(f, y))
qr.Q(f, Dvec = 1:3)
qr.solve(X, y)
solve(qr(X[1:3, ]))
qr(t(X))[-1]
qr.solve(t(X), 1:3)
dependent <- qr(cbind(zero = 0, X[, 1:2], sum = X[, 1] + X[, 2], X[, 3, drop = FALSE]))
dependent[c("rank", "pivot")]
qr.coef(dependent, y)
qr(matrix(0, 0, 2))
attempt(qr.coef(f, 1:2))
attempt(qr.Q(X))
attempt(qr.resid(qr(X, LAPACK = TRUE), y))
attempt(qr.solve(matrix(1, 2, 2)))
set.seed(3)
tall <- matrix(runif(300 * 60), 300)
tall[, c(7, 52)] <- tall[, 1:2] + tall[, 3:4]
f <- qr(tall)
c(f$rank, tail(f$pivot, 4))
c(sum(f$qraux[1:58]), sum(diag(qr.R(f))), sum(qr.Q(f)[, 1:58]), sum(qr.resid(f, 1:300)^2))
