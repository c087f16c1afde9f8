# Tests of linear models with several responses, or with contrasts between them, as for repeated measures.

# nolint start: T_and_F_symbol_linter. R names the transformation `T`.
anova.mlm <- function(object, ..., test = c("Pillai", "Wilks", "Hotelling-Lawley", "Roy", "Spherical"),
                      Sigma = diag(nrow = p), T = NULL, M = diag(nrow = p), X = ~0,
                      idata = data.frame(index = seq_len(p)), tol = 1e-07) {
  test <- match.arg(test)
  p <- ncol(object$coefficients)
  contrasts <- .response_contrasts(T, if (!missing(M)) M, if (!missing(X)) X, idata, p)
  fits <- .comparable_fits(list(object, ...))
  df <- vapply(fits, function(fit) as.numeric(fit$df.residual), 0)
  transformed <- function(squares) contrasts$rows %*% tcrossprod(squares, contrasts$rows)
  errors <- lapply(fits, function(fit) transformed(SSD(fit)$SSD))
  tester <- .multivariate_tester(test, errors[[which.min(df)]], min(df), transformed(Sigma), tol)
  heading <- c("Analysis of Variance Table\n", if (length(fits) > 1L) .model_list(fits), contrasts$notes, tester$notes)
  if (length(fits) > 1L) {
    tested <- function(i) {
      tester$row(sign(df[[i - 1L]] - df[[i]]) * (errors[[i - 1L]] - errors[[i]]), abs(df[[i]] - df[[i - 1L]]))
    }
    spread <- vapply(errors, function(squares) det(squares)^(1 / ncol(squares)), 0) / df
    table <- rbind(NA, do.call(rbind, lapply(seq_along(fits)[-1L], tested)))
    columns <- c(list(Res.Df = df, Df = c(NA, diff(df)), Gen.var. = spread), as.data.frame(table))
    return(.anova_table(columns, as.character(seq_along(fits)), heading))
  }
  owners <- object$assign[.estimable(object)]
  tested <- function(term) {
    own <- which(owners == term)
    c(Df = length(own), tester$row(transformed(crossprod(object$effects[own, , drop = FALSE])), length(own)))
  }
  table <- rbind(do.call(rbind, lapply(unique(owners), tested)), NA)
  table[nrow(table), "Df"] <- df
  labels <- c("(Intercept)", labels(object$terms))[unique(owners) + 1L]
  .anova_table(as.list(as.data.frame(table)), c(labels, "Residuals"), heading)
}

#' Mauchly's test that a covariance matrix is proportional to a given one.
mauchly.test <- function(object, ...) UseMethod("mauchly.test")

mauchly.test.mlm <- function(object, ...) mauchly.test(SSD(object), ...)

mauchly.test.SSD <- function(object, Sigma = diag(nrow = p), T = NULL, M = diag(nrow = p), X = ~0,
                             idata = data.frame(index = seq_len(p)), ...) {
  p <- ncol(object$SSD)
  contrasts <- .response_contrasts(T, if (!missing(M)) M, if (!missing(X)) X, idata, p)
  rows <- contrasts$rows
  ratio <- solve(rows %*% tcrossprod(Sigma, rows), rows %*% tcrossprod(object$SSD, rows))
  k <- nrow(rows)
  w <- det(ratio) / mean(diag(ratio))^k
  # The expansion of Anderson (1958, section 10.7), but with the number of responses in one place, as R has it.
  scaled <- object$df - (2 * k^2 + k + 2) / (6 * k)
  weight <- (k + 2) * (k - 1) * (k - 2) * (2 * k^3 + 6 * k^2 + 3 * p + 2) / (288 * (k * scaled)^2)
  tails <- .chisq_tail(-scaled * log(w), k * (k + 1) / 2 - 1 + c(0, 4))
  .htest(
    statistic = c(W = w), p.value = tails[[1L]] + weight * diff(tails),
    method = c("Mauchly's test of sphericity", contrasts$notes),
    data.name = paste("SSD matrix from", deparse(object$call), collapse = " ")
  )
}
# nolint end

# The contrasts as rows, and the lines that describe them. They lie within `outer` and are orthogonal to `inner`.
.response_contrasts <- function(given, outer, inner, idata, count) {
  lines <- function(x) apply(format(x), 1L, paste, collapse = " ")
  if (!is.null(given)) return(list(rows = given, notes = c("\nContrast matrix", lines(given))))
  note <- function(title, space) {
    if (!is.null(space)) c(title, if (inherits(space, "formula")) deparse(space) else lines(t(space)), "")
  }
  projector <- function(space) {
    if (inherits(space, "formula")) space <- model.matrix(space, idata)
    if (ncol(space) == 0L) 0 else qr.fitted(qr(space), diag(count))
  }
  spanning <- zapsmall(projector(outer %||% diag(count)) - projector(inner %||% ~0), 14L)
  independent <- qr(spanning)
  list(
    rows = spanning[independent$pivot[seq_len(independent$rank)], , drop = FALSE],
    notes = c(note("\nContrasts orthogonal to", inner), note("\nContrasts spanned by", outer))
  )
}

# `row` gives the columns of the table for a hypothesis with `q` degrees of freedom.
.multivariate_tester <- function(test, error, df, shape, tol) {
  k <- nrow(error)
  if (test != "Spherical") {
    rank <- qr(cov2cor(error), tol = tol)$rank
    if (rank < k) stop(gettextf("residuals have rank %d < %d", rank, k), call. = FALSE)
    return(list(row = function(squares, q) {
      found <- .multivariate_statistic(test, Re(eigen(solve(error, squares), symmetric = FALSE)$values), q, df)
      found <- c(found, pf(found[2L], found[3L], found[4L], lower.tail = FALSE))
      setNames(found, c(test, "approx F", "num Df", "den Df", "Pr(>F)"))
    }))
  }
  # The corrections of Greenhouse and Geisser (1959) and of Huynh and Feldt (1976).
  ratio <- solve(shape, error)
  geisser <- sum(diag(ratio))^2 / (k * sum(ratio * t(ratio)))
  feldt <- ((df + 1) * k * geisser - 2) / (k * (df - k * geisser))
  row <- function(squares, q) {
    f <- sum(diag(solve(shape, squares))) / q / (sum(diag(ratio)) / df)
    shrunk <- k * c(`Pr(>F)` = 1, `G-G Pr` = geisser, `H-F Pr` = min(1, feldt))
    tails <- setNames(pf(f, q * shrunk, df * shrunk, lower.tail = FALSE), names(shrunk))
    c(`F` = f, `num Df` = q * k, `den Df` = df * k, tails)
  }
  titles <- format(c("Greenhouse-Geisser epsilon:", "Huynh-Feldt epsilon:"))
  list(row = row, notes = c(paste(titles, format(c(geisser, feldt), digits = 4L)), ""))
}
