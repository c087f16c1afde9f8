# Singular values and eigenvalues, with R's order and signs.
attempt <- function(expr) tryCatch(expr, error = conditionMessage)
A <- matrix(c(2, 1, 1, 3), 2)
svd(A)
svd(cbind(1, 1:3), nu = 3, nv = 1)
La.svd(rbind(1:4, c(2, 0, 5, 1)), nu = 0)
svd(1:2)
svd(diag(c(1, -3, 2)))
lapply(svd(A + 1i), round, 6)
eigen(A)
eigen(diag(2))
eigen(diag(3))
eigen(cov(iris[1:4]))
eigen(matrix(c(1, 2, 3, 4), 2))
eigen(matrix(c(0, 1, -1, 0), 2))
eigen(matrix(c(0.9, 0.1, 0, 0.2, 0.7, 0.1, 0, 0.4, 0.6), 3))
eigen(matrix(c(2, 0, 0, 1, 3, 0, 4, 5, 6), 3))
eigen(matrix(c(1, 2, 3, 4), 2), symmetric = TRUE, only.values = TRUE)
eigen(A + 1i)
eigen(matrix(c(2, 1i, -1i, 3), 2))
attempt(eigen(matrix(1:6, 2)))
attempt(svd(matrix(0, 0, 2)))
weigh <- function(vectors) round(sum(vectors * seq_along(vectors)), 4)
set.seed(1)
for (rows in c(1, 2, 3, 5, 12, 25, 600)) {
  for (cols in c(1, 2, 3, 4, 9, 25)) {
    s <- svd(matrix(rnorm(rows * cols), rows))
    cat(weigh(s$d), weigh(s$u), weigh(s$v), "| ")
  }
  cat("\n")
}
for (n in c(2, 2, 2, 3, 3, 4, 5, 8, 15, 40)) {
  M <- matrix(rnorm(n * n), n)
  # In larger matrices, rounding errors decide some of the signs.
  symmetric <- eigen(M + t(M))
  general <- eigen(M)
  cat(weigh(symmetric$values), weigh(symmetric$vectors^if (n == 2) 1 else 2), "| ")
  cat(weigh(general$values), weigh(general$vectors^if (n <= 5) 1 else 2), "\n")
}
M <- matrix(rnorm(80 * 80), 80)
c(weigh(svd(M)$d), weigh(abs(svd(M)$u)), weigh(Mod(eigen(M)$vectors)), weigh(eigen(M + t(M), only.values = TRUE)$values))
