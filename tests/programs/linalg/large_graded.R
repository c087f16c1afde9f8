# The decompositions of large matrices, which take other code than small ones, hold to rounding at any scale.
set.seed(5)
noise <- function(rows, columns = rows) matrix(rnorm(rows * columns), rows, columns)
size <- function(x) max(abs(x))
is_close <- function(actual, expected, scale = size(expected)) size(actual - expected) <= 2e-12 * scale
is_orthonormal <- function(q) is_close(crossprod(q), diag(ncol(q)), 1)
gradings <- list(
  shuffled = function(n) 10^runif(n, -6, 6),
  falling = function(n) 10^seq(7, -7, length.out = n),
  rising = function(n) 10^seq(-7, 7, length.out = n),
  two_levels = function(n) rep_len(c(1e8, 1e-3), n),
  small = function(n) 10^runif(n, -5, -4),
  large = function(n) 10^runif(n, 10, 12)
)

# Each takes a positive definite matrix and a general one, both scaled by `s` on each side.
properties <- list(
  symmetric_eigen = function(definite, general, s) {
    holds <- function(a) {
      parts <- eigen(a, symmetric = TRUE)
      is_orthonormal(parts$vectors) && is_close(parts$vectors %*% (parts$values * t(parts$vectors)), a) &&
        is_close(eigen(a, symmetric = TRUE, only.values = TRUE)$values, parts$values)
    }
    holds(definite) && holds(general + t(general))
  },
  general_eigen = function(definite, general, s) {
    parts <- eigen(general)
    is_close(general %*% parts$vectors, t(parts$values * t(parts$vectors)), 10 * size(general)) &&
      is_close(sort(Mod(eigen(general, only.values = TRUE)$values)), sort(Mod(parts$values)), 1e3 * size(general))
  },
  svd = function(definite, general, s) {
    holds <- function(a) {
      parts <- svd(a)
      is_orthonormal(parts$u) && is_orthonormal(parts$v) && is_close(parts$u %*% (parts$d * t(parts$v)), a) &&
        is_close(svd(a, 0, 0)$d, parts$d)
    }
    holds(general) && holds(definite[, 1:150])
  },
  qr = function(definite, general, s) {
    holds <- function(parts) {
      lengths <- rep(sqrt(colSums(general^2))[parts$pivot], each = length(s))
      is_orthonormal(qr.Q(parts)) && is_close(qr.Q(parts) %*% qr.R(parts) / lengths, general[, parts$pivot] / lengths, 1)
    }
    holds(qr(general, tol = 0)) && holds(qr(general, LAPACK = TRUE))
  },
  chol = function(definite, general, s) {
    r <- chol(definite)
    is_close(crossprod(r) / outer(s, s), definite / outer(s, s)) &&
      is_close((chol2inv(r) * outer(s, s)) %*% (definite / outer(s, s)), diag(length(s)))
  },
  solve = function(definite, general, s) {
    b <- noise(length(s), 2)
    x <- solve(general, b, tol = 0)
    is_close(general %*% x, b, size(general) * size(x)) &&
      is_close(c(determinant(definite)$modulus), 2 * sum(log(diag(chol(definite)))), 1e4)
  }
)
for (grading in names(gradings)) {
  s <- gradings[[grading]](270)
  definite <- crossprod(noise(400, 270)) * outer(s, s)
  general <- noise(270) * outer(s, s)
  cat(grading, vapply(properties, function(holds) holds(definite, general, s), NA), "\n")
}

# A chain of products gives what the written order gives where another would overflow or underflow.
chain <- function(a, b, v) {
  for (i in 1:3) r <- a %*% b %*% v
  r[1:2]
}
for (scales in list(c(200, -200, -200), c(200, 200, -200), c(-200, -200, 300), c(-200, 200, 200), c(0, -160, -150))) {
  print(chain(diag(20) * 10^scales[1], diag(20) * 10^scales[2], c(rep(10^scales[3], 19), 0)))
}
weighted <- function(a, w, b) {
  for (i in 1:3) r <- crossprod(a, diag(w) %*% b)
  r[1:2]
}
print(weighted(matrix(1e-200, 20, 1), rep(1e-200, 20), matrix(1e200, 20, 20)))

# From a thousand rows on the solvers are others again, and hand back what they get wrong.
for (s in list(rep(1, 1000), gradings$shuffled(1000))) {
  general <- noise(1000) * outer(s, s)
  symmetric <- general + t(general)
  spectrum <- eigen(symmetric, symmetric = TRUE)
  parts <- svd(general)
  cat(
    is_close(crossprod(spectrum$vectors), diag(1000), 100),
    is_close(symmetric %*% spectrum$vectors, t(spectrum$values * t(spectrum$vectors)), size(spectrum$values)),
    is_close(eigen(symmetric, symmetric = TRUE, only.values = TRUE)$values, spectrum$values),
    is_orthonormal(parts$u), is_orthonormal(parts$v), is_close(parts$u %*% (parts$d * t(parts$v)), general, parts$d[1]),
    is_close(svd(general, 0, 0)$d, parts$d), "\n"
  )
}
