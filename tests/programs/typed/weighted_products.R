# `crossprod` around a diagonal is one chain, which is symmetric if its ends are one matrix.
weighted <- function(A, w, B) {
  for (turn in 1:3) S <- crossprod(A, diag(w) %*% B)
  S
}
X <- matrix(c(1, 2, 3, 5, 7, 11), 3, dimnames = list(row = c("a", "b", "c"), column = c("u", "v")))
w <- c(0.5, 2, 4)
weighted(X, w, X)
weighted(X, w, X[, 2:1] + 1)
weighted(X, w, c(1, 0, 2))
weighted(c(1, 0, 2), w, X)
weighted(c(a = 1, b = 0, c = 2), w, X)
weighted(X, c(1, Inf, 2), X)
tryCatch(weighted(X, w[-1], X), error = conditionMessage)

# Tall ones are summed in pieces, and a large factor is copied in tiles.
set.seed(1)
for (shape in list(c(1001, 41), c(2500, 70), c(1300, 270))) {
  X <- matrix(sample(-9:9, prod(shape), TRUE) + 0, shape[1])
  w <- sample(1:4, shape[1], TRUE) + 0
  S <- weighted(X, w, X)
  cat(identical(S, t(X + 0) %*% (X * w)), identical(crossprod(X), t(X + 0) %*% (X + 0)), sum(S),
    all.equal(crossprod(chol(S)), S), "\n")
}
