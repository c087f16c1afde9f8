# Least squares without a formula, and its reports.

#' Least squares for a matrix of predictors, without a formula.
lsfit <- function(x, y, wt = NULL, intercept = TRUE, tolerance = 1e-07, yname = NULL) {
  x <- as.matrix(x)
  colnames(x) <- colnames(x) %||% paste0("X", if (ncol(x) > 1L) seq_len(ncol(x)))
  if (intercept) x <- cbind(Intercept = 1, x)
  y <- matrix(as.matrix(y), NROW(y))
  if (nrow(x) != nrow(y)) stop(sprintf("'X' matrix has %d cases (rows), 'Y' has %d cases (rows)", nrow(x), nrow(y)))
  if (any(wt < 0, na.rm = TRUE)) stop("negative weights not allowed")
  colnames(y) <- yname %||% if (ncol(y) > 1L) paste0("Y", seq_len(ncol(y)))
  complete <- complete.cases(x, y, wt)
  lost <- sum(!complete)
  if (lost > 0L) warning(sprintf("%d missing %s deleted", lost, if (lost == 1L) "value" else "values"))
  if (sum(complete) < ncol(x)) stop(sprintf("only %d cases, but %d variables", sum(complete), ncol(x)))
  roots <- sqrt(wt %||% rep(1, nrow(x)))[complete]
  design <- x[complete, , drop = FALSE]
  responses <- y[complete, , drop = FALSE]
  decomposition <- qr(`rownames<-`(roots * design, NULL), tolerance)
  # R would give the coefficients under each other's names.
  if (is.unsorted(decomposition$pivot)) stop("raot supports collinear columns in lsfit() only at the end of 'x'")
  if (decomposition$rank < ncol(x)) warning("'X' matrix was collinear")
  coefficients <- qr.coef(decomposition, roots * responses)
  coefficients[is.na(coefficients)] <- 0
  errors <- qr.resid(decomposition, roots * responses) / roots
  errors[roots == 0, ] <- (responses - design %*% coefficients)[roots == 0, ]
  residuals <- replace(y, TRUE, NA_real_)
  residuals[complete, ] <- errors
  shaped <- function(columns) if (is.null(colnames(y))) setNames(c(columns), rownames(columns)) else columns
  parts <- c(
    list(qt = shaped(qr.qty(decomposition, roots * responses))),
    unclass(decomposition)[c("qr", "qraux", "rank", "pivot")], list(tol = tolerance)
  )
  c(
    list(coefficients = shaped(coefficients), residuals = shaped(residuals)),
    if (!is.null(wt)) list(wt = wt), list(intercept = intercept, qr = structure(parts, class = "qr"))
  )
}

# The weighted residuals of the cases that count.
.lsfit_residuals <- function(fit) {
  if (any(fit$wt == 0, na.rm = TRUE)) stop("raot does not support zero weights in this report", call. = FALSE)
  if (is.matrix(fit$residuals) || fit$qr$rank < length(fit$qr$pivot)) {
    stop("raot supports this report only for one unnamed response, and no collinear predictors", call. = FALSE)
  }
  (fit$residuals * sqrt(fit$wt %||% 1))[!is.na(fit$residuals)]
}

#' Standard errors and measures of influence for a result of `lsfit`.
ls.diag <- function(ls.out) {
  errors <- .lsfit_residuals(ls.out)
  if (anyNA(ls.out$residuals)) warning("missing observations deleted")
  p <- ls.out$qr$rank
  df <- length(errors) - p
  deviation <- sqrt(sum(errors^2) / df)
  leverage <- hat(ls.out$qr)
  standard <- errors / (deviation * sqrt(1 - leverage))
  studentised <- standard * sqrt((df - 1) / (df - standard^2))
  unscaled <- `dimnames<-`(chol2inv(qr.R(ls.out$qr)), rep(list(names(ls.out$coefficients)), 2L))
  padded <- function(values) replace(ls.out$residuals, !is.na(ls.out$residuals), values)
  list(
    std.dev = deviation, hat = padded(leverage), std.res = padded(standard), stud.res = padded(studentised),
    cooks = padded(standard^2 * leverage / (p * (1 - leverage))),
    dfits = padded(studentised * sqrt(leverage / (1 - leverage))), correlation = cov2cor(unscaled),
    std.err = as.matrix(deviation * sqrt(diag(unscaled))), cov.scaled = deviation^2 * unscaled, cov.unscaled = unscaled
  )
}

#' Prints the tests for a result of `lsfit`.
ls.print <- function(ls.out, digits = 4L, print.it = TRUE) {
  errors <- .lsfit_residuals(ls.out)
  explained <- ls.out$qr$qt[setdiff(seq_len(ls.out$qr$rank), if (ls.out$intercept) 1L)]^2
  df <- c(length(explained), length(errors) - ls.out$qr$rank)
  variance <- sum(errors^2) / df[[2L]]
  f <- mean(explained) / variance
  figures <- c(
    `Mean Sum Sq` = sqrt(variance), `R Squared` = sum(explained) / sum(explained, errors^2), `F-value` = f,
    `Df 1` = df[[1L]], `Df 2` = df[[2L]], `Pr(>F)` = pf(f, df[[1L]], df[[2L]], lower.tail = FALSE)
  )
  shown <- vapply(round(figures, digits), format, "")
  table <- .coefficient_table(ls.out$coefficients, sqrt(variance * diag(chol2inv(qr.R(ls.out$qr)))), df[[2L]])
  colnames(table)[2:3] <- c("Std.Err", "t-value")
  if (print.it) {
    cat("Residual Standard Error=", shown[[1L]], "\nR-Square=", shown[[2L]], "\nF-statistic (df=", shown[[4L]], ", ",
        shown[[5L]], ")=", shown[[3L]], "\np-value=", shown[[6L]], "\n\n", sep = "")
    print(round(table, digits))
    cat("\n\n")
  }
  invisible(list(summary = t(shown), coef.table = list(table)))
}
