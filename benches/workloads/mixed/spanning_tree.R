# Prim's algorithm on a matrix with names.
set.seed(1); n <- 300; D <- as.matrix(dist(matrix(runif(2 * n), n)))
prim <- function(D) { n <- nrow(D); key <- rep(Inf, n); used <- rep(FALSE, n); key[1] <- 0; total <- 0
  for (k in 1:n) { u <- 0; for (v in 1:n) if (!used[v] && (u == 0 || key[v] < key[u])) u <- v
    used[u] <- TRUE; total <- total + key[u]; for (v in 1:n) if (!used[v] && D[u, v] < key[v]) key[v] <- D[u, v] }
  total }
s <- 0; for (r in 1:30) s <- s + prim(D); for (r in 1:20) for (i in 1:n) for (j in 1:n) s <- s + D[i, j]; cat(sprintf("%.6g\n", s))
