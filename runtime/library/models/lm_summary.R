# Summaries of linear models.

summary.lm <- function(object, correlation = FALSE, symbolic.cor = FALSE, ...) {
  if (is.null(object$terms)) stop("invalid 'lm' object:  no 'terms' component")
  w <- object$weights
  residuals <- if (is.null(w)) object$residuals else sqrt(w) * object$residuals
  rss <- .residual_squares(object)
  df <- object$df.residual
  fitted <- object$fitted.values
  if (.is_perfect_fit(object, rss / df)) warning("essentially perfect fit: summary may be unreliable")
  unscaled <- .unscaled_covariance(object)
  result <- unclass(object)[c("call", "terms", if (!is.null(w)) "weights")]
  result$residuals <- residuals
  estimates <- object$coefficients[!is.na(object$coefficients)]
  result$coefficients <- .coefficient_table(estimates, sqrt(diag(unscaled) * (rss / df)), df)
  result$aliased <- is.na(object$coefficients)
  result$sigma <- sqrt(rss / df)
  result$df <- c(object$rank, df, length(result$aliased))
  intercept <- attr(object$terms, "intercept")
  result$r.squared <- 0
  result$adj.r.squared <- 0
  if (object$rank > intercept) {
    centre <- if (intercept == 0L) 0 else if (is.null(w)) mean(fitted) else sum(w * fitted) / sum(w)
    explained <- if (is.null(w)) sum((fitted - centre)^2) else sum(w * (fitted - centre)^2)
    result$r.squared <- explained / (explained + rss)
    result$adj.r.squared <- 1 - (1 - result$r.squared) * ((object$rank + df - intercept) / df)
    terms <- object$rank - intercept
    result$fstatistic <- c(value = explained / terms / (rss / df), numdf = terms, dendf = df)
  }
  result$cov.unscaled <- unscaled
  if (correlation) result[c("correlation", "symbolic.cor")] <- list(cov2cor(unscaled), symbolic.cor)
  result$na.action <- object$na.action
  structure(result, class = "summary.lm")
}

.unscaled_covariance <- function(fit) {
  if (fit$rank == 0L) return(matrix(NA_real_, 0L, 0L))
  labels <- names(fit$coefficients)[.estimable(fit)]
  structure(chol2inv(fit$qr$qr, size = fit$rank), dimnames = list(labels, labels))
}

# Tests each coefficient against zero, by Student's t or, without `df`, by the normal distribution.
.coefficient_table <- function(estimates, errors, df = NULL) {
  ratios <- estimates / errors
  tails <- if (is.null(df)) pnorm(-abs(ratios)) else if (df > 0) pt(-abs(ratios), df) else NaN * ratios
  headings <- c("Estimate", "Std. Error", if (is.null(df)) c("z value", "Pr(>|z|)") else c("t value", "Pr(>|t|)"))
  matrix(c(estimates, errors, ratios, 2 * tails), ncol = 4L, dimnames = list(names(estimates), headings))
}

summary.mlm <- function(object, ny = ncol(coef(object)), names = TRUE, ...) {
  labels <- .response_labels(object)
  summaries <- lapply(seq_len(ny), function(j) {
    single <- .single_response(object, j)
    single$call$formula <- formula(object)
    single$call$formula[[2L]] <- as.name(labels[j])
    summary(single, ...)
  })
  structure(summaries, names = if (names) paste("Response", labels), class = "listof")
}

.response_labels <- function(fit) {
  count <- ncol(fit$coefficients)
  labels <- colnames(fit$coefficients) %||% character(count)
  left <- fit$terms[[2L]]
  if (!any(nzchar(labels)) && .is_call_to(left, "cbind") && length(left) == count + 1L) {
    labels <- as.character(left)[-1L]
  }
  ifelse(nzchar(labels), labels, paste0("Y", seq_len(count)))
}

.single_response <- function(fit, j) {
  for (part in intersect(c("coefficients", "residuals", "fitted.values", "effects"), names(fit))) {
    fit[[part]] <- setNames(fit[[part]][, j], rownames(fit[[part]]))
  }
  class(fit) <- setdiff(class(fit), c("mlm", "maov"))
  fit
}

print.summary.lm <- function(x, digits = max(3L, getOption("digits") - 3L), symbolic.cor = x$symbolic.cor,
                             signif.stars = getOption("show.signif.stars"), ...) {
  .print_call(x$call)
  df <- x$df[2L]
  cat(if (length(unique(x$weights)) > 1L) "Weighted ", "Residuals:\n", sep = "")
  if (df > 5L) {
    print(.five_residuals(x$residuals, digits), digits = digits, ...)
  } else if (df > 0L) {
    print(x$residuals, digits = digits, ...)
  } else {
    cat("ALL", x$df[1L], "residuals are 0: no residual degrees of freedom!\n")
  }
  .print_coefficients(x, digits, signif.stars, ...)
  cat("\nResidual standard error:", format(signif(x$sigma, digits)), "on", df, "degrees of freedom\n")
  .print_deleted(x$na.action)
  f <- x$fstatistic
  if (!is.null(f)) {
    shown <- function(value) formatC(value, digits = digits)
    cat(
      "Multiple R-squared:  ", shown(x$r.squared), ",\tAdjusted R-squared:  ", shown(x$adj.r.squared), " \n", sep = ""
    )
    p <- format.pval(pf(f[[1L]], f[[2L]], f[[3L]], lower.tail = FALSE), digits = digits)
    cat("F-statistic:", shown(f[[1L]]), "on", f[[2L]], "and", f[[3L]], "DF,  p-value:", paste0(p, "\n"))
  }
  .print_correlation(x$correlation, digits, symbolic.cor)
  cat("\n")
  invisible(x)
}

.five_residuals <- function(residuals, digits) {
  setNames(
    zapsmall(quantile(residuals, na.rm = TRUE, names = FALSE), digits + 1L), c("Min", "1Q", "Median", "3Q", "Max")
  )
}

.print_coefficients <- function(summary, digits, signif.stars, ...) {
  aliased <- summary$aliased
  if (length(aliased) == 0L) return(cat("\nNo Coefficients\n"))
  note <- if (any(aliased)) paste0(" (", sum(aliased), " not defined because of singularities)")
  cat("\nCoefficients:", note, "\n", sep = "")
  table <- matrix(NA_real_, length(aliased), 4L, dimnames = list(names(aliased), colnames(summary$coefficients)))
  table[!aliased, ] <- summary$coefficients
  printCoefmat(table, digits = digits, signif.stars = signif.stars, na.print = "NA", ...)
}

.print_correlation <- function(correlation, digits, symbolic, of = "Coefficients") {
  if (NCOL(correlation) < 2L) return(invisible())
  cat("\nCorrelation of ", of, ":\n", sep = "")
  if (isTRUE(symbolic)) return(print(symnum(correlation, abbr.colnames = NULL)))
  shown <- format(round(correlation, 2L), nsmall = 2L, digits = digits)
  shown[upper.tri(shown, diag = TRUE)] <- ""
  print(shown[-1L, -ncol(shown), drop = FALSE], quote = FALSE)
}

vcov.lm <- function(object, complete = TRUE, ...) {
  variance <- if (...length() == 0L && !is.null(object$terms)) .residual_squares(object) / object$df.residual
  # The summary has the errors and warnings for an unusual fit.
  if (length(variance) != 1L || .is_perfect_fit(object, variance)) {
    return(vcov.summary.lm(summary.lm(object, ...), complete))
  }
  .with_aliased(sqrt(variance)^2 * .unscaled_covariance(object), is.na(object$coefficients), complete)
}

vcov.summary.lm <- function(object, complete = TRUE, ...) {
  .with_aliased(object$sigma^2 * object$cov.unscaled, object$aliased, complete)
}

vcov.mlm <- function(object, complete = TRUE, ...) {
  first <- .single_response(object, 1L)
  unscaled <- .with_aliased(.unscaled_covariance(first), is.na(first$coefficients), complete)
  kronecker(estVar.mlm(object), unscaled, make.dimnames = TRUE)
}

.residual_squares <- function(fit) {
  if (is.null(fit$weights)) sum(fit$residuals^2) else sum(fit$weights * fit$residuals^2)
}

.is_perfect_fit <- function(fit, variance) {
  fitted <- fit$fitted.values
  # The sum of squares is a bound that costs less, and settles nearly every case.
  is.finite(variance) && variance < 2e-30 * sum(fitted^2) && variance < 1e-30 * (mean(fitted)^2 + var(c(fitted))) &&
    fit$rank > 0L
}

.with_aliased <- function(covariance, aliased, complete) {
  if (!complete || !any(aliased)) return(covariance)
  whole <- matrix(NA_real_, length(aliased), length(aliased), dimnames = list(names(aliased), names(aliased)))
  whole[!aliased, !aliased] <- covariance
  whole
}
