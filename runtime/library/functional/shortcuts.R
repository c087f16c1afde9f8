# What typed code computes where only a part of a result is used. These never run boxed: at a condition that does not
# hold, the expression runs as it was written.

.sum_of_product <- function(a, b) {
  stopifnot(is.matrix(a), is.matrix(b), !is.object(b), ncol(a) == nrow(b))
  total <- sum(colSums(a) * rowSums(b))
  stopifnot(abs(total) > 1e-200, abs(total) < 1e200)
  total
}

.diagonal_of_product <- function(a, b) {
  stopifnot(is.matrix(a), is.matrix(b), !is.object(b), ncol(a) == nrow(b), nrow(a) == ncol(b))
  stopifnot(is.double(a), is.double(b), is.null(dimnames(a)[[1L]]) || is.null(dimnames(b)[[2L]]))
  entries <- as.numeric(rowSums(a * t(b)))
  stopifnot(!anyNA(entries))
  entries
}

.singular_values_alone <- function(x) svd(x, 0L, 0L)$d

.eigenvalues_alone <- function(x, symmetric) {
  if (missing(symmetric)) eigen(x, only.values = TRUE)$values else eigen(x, symmetric, TRUE)$values
}
