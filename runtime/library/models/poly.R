# Polynomial terms.

# The monic polynomials that are orthogonal over `x`, evaluated there.
.monic_basis <- function(x, degree) {
  powers <- qr(outer(x, 0:degree, "^"))
  heights <- matrix(0, length(x), degree + 1L)
  diag(heights) <- diag(powers$qr)
  list(basis = qr.qy(powers, heights), rank = powers$rank)
}

#' Orthogonal or raw polynomials.
poly <- function(x, ..., degree = 1, coefs = NULL, raw = FALSE, simple = FALSE) {
  if (...length() == 1L && length(..1) == 1L) {
    degree <- ..1
  } else if (...length() > 0L) {
    return(polym(x, ..., degree = degree, coefs = coefs, raw = raw))
  }
  if (is.matrix(x)) {
    columns <- lapply(seq_len(ncol(x)), function(j) x[, j])
    return(.multivariate_poly(columns, degree, coefs, raw))
  }
  if (degree < 1) stop("'degree' must be at least 1")
  degrees <- seq_len(degree)
  recorded <- !raw && (is.null(coefs) || !simple)
  if (raw) {
    basis <- outer(x, degrees, "^")
  } else if (is.null(coefs)) {
    if (anyNA(x)) stop("missing values are not allowed in 'poly'")
    centre <- mean(x)
    monic <- if (degree < length(unique(x))) .monic_basis(x - centre, degree)
    if (is.null(monic) || monic$rank < degree) stop("'degree' must be less than number of unique points")
    squares <- colSums(monic$basis^2)
    coefs <- list(alpha = (colSums((x - centre) * monic$basis^2) / squares + centre)[degrees], norm2 = c(1, squares))
    basis <- monic$basis[, -1L, drop = FALSE] / rep(sqrt(squares[-1L]), each = length(x))
  } else {
    basis <- matrix(0, length(x), degree)
    older <- 0
    old <- 1
    for (j in degrees) {
      basis[, j] <- (x - coefs$alpha[j]) * old - coefs$norm2[j + 1L] / coefs$norm2[j] * older
      older <- old
      old <- basis[, j]
    }
    basis <- basis / rep(sqrt(coefs$norm2[degrees + 2L]), each = length(x))
  }
  colnames(basis) <- degrees
  if (recorded) attr(basis, "coefs") <- coefs
  if (simple) basis else structure(basis, degree = degrees, class = c("poly", "matrix"))
}

#' Polynomials in several variables.
polym <- function(..., degree = 1, coefs = NULL, raw = FALSE) .multivariate_poly(list(...), degree, coefs, raw)

.multivariate_poly <- function(variables, degree, coefs, raw) {
  if (length(variables) == 0L) stop("must supply one or more vectors", call. = FALSE)
  if (any(lengths(variables) != length(variables[[1L]]))) stop("arguments must have the same length", call. = FALSE)
  powers <- as.matrix(expand.grid(rep(list(0:degree), length(variables))))
  powers <- powers[rowSums(powers) %in% seq_len(degree), , drop = FALSE]
  single <- lapply(seq_along(variables), function(i) {
    poly(variables[[i]], degree = degree, coefs = coefs[[i]], raw = raw, simple = TRUE)
  })
  basis <- 1
  for (i in seq_along(single)) basis <- basis * cbind(1, single[[i]])[, powers[, i] + 1L, drop = FALSE]
  colnames(basis) <- apply(powers, 1L, paste, collapse = ".")
  attr(basis, "degree") <- as.vector(rowSums(powers))
  if (!raw && is.null(coefs)) attr(basis, "coefs") <- lapply(single, attr, "coefs")
  structure(basis, class = c("poly", "matrix"))
}

predict.poly <- function(object, newdata, ...) {
  if (missing(newdata)) return(object)
  coefs <- attr(object, "coefs")
  poly(newdata, degree = max(attr(object, "degree")), coefs = coefs, raw = is.null(coefs), simple = TRUE)
}

makepredictcall.poly <- function(var, call) {
  if (.is_call_to(call, c("poly", "polym")) || identical(call[[1L]], quote(stats::poly))) {
    call$coefs <- attr(var, "coefs")
  }
  call
}
