# Printing, reading and comparing nonlinear least-squares fits.

print.nls <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  cat("Nonlinear regression model\n  model: ", deparse1(formula(x)), "\n   data: ", deparse1(x$data), "\n", sep = "")
  print(coef(x), digits = digits, ...)
  kind <- if (length(unique(x$weights)) > 1L) "weighted "
  cat(" ", kind, "residual sum-of-squares: ", format(deviance(x), digits = digits), "\n", sep = "")
  .print_convergence(x, digits)
  invisible(x)
}

.print_convergence <- function(fit, digits) {
  outcome <- fit$convInfo
  if (!getOption("show.nls.convergence", TRUE) && outcome$isConv) return(invisible())
  if (identical(fit$call$algorithm, "port")) {
    return(cat("\nAlgorithm \"port\", convergence message: ", outcome$stopMessage, "\n", sep = ""))
  }
  cat("\nNumber of iterations", if (outcome$isConv) "to convergence:" else "till stop:", outcome$finIter, "\n")
  cat("Achieved convergence tolerance: ", format(outcome$finTol, digits = digits), "\n", sep = "")
  if (!outcome$isConv) cat("Reason stopped: ", outcome$stopMessage, "\n", sep = "")
}

coef.nls <- function(object, ...) object$m$getAllPars()

formula.nls <- function(x, ...) x$m$formula()

deviance.nls <- function(object, ...) object$m$deviance()

nobs.nls <- function(object, ...) if (is.null(object$weights)) length(object$m$resid()) else sum(object$weights != 0)

df.residual.nls <- function(object, ...) nobs(object) - length(coef(object))

fitted.nls <- function(object, ...) {
  structure(napredict(object$na.action, as.vector(object$m$fitted())), label = "Fitted values")
}

residuals.nls <- function(object, type = c("response", "pearson"), ...) {
  scaled <- match.arg(type) == "pearson"
  values <- if (scaled) object$m$resid() / sigma(object) else object$m$lhs() - object$m$fitted()
  structure(naresid(object$na.action, as.vector(values)), label = if (scaled) "Standardized residuals" else "Residuals")
}

predict.nls <- function(object, newdata, ...) {
  if (missing(newdata)) as.vector(fitted(object)) else object$m$predict(newdata)
}

logLik.nls <- function(object, REML = FALSE, ...) {
  if (REML) stop("cannot calculate REML log-likelihood for \"nls\" objects")
  n <- nobs(object)
  w <- object$weights %||% 1
  value <- (sum(log(w[w > 0])) - n * (log(2 * pi * deviance(object) / n) + 1)) / 2
  structure(value, df = length(coef(object)) + 1L, nobs = n, nall = n, class = "logLik")
}

vcov.nls <- function(object, ...) with(summary(object), sigma^2 * cov.unscaled)

summary.nls <- function(object, correlation = FALSE, symbolic.cor = FALSE, ...) {
  estimates <- coef(object)
  df <- df.residual(object)
  variance <- if (df > 0L) deviance(object) / df else NaN
  unscaled <- structure(chol2inv(object$m$Rmat()), dimnames = list(names(estimates), names(estimates)))
  table <- .coefficient_table(estimates, sqrt(diag(unscaled) * variance), df)
  result <- list(
    formula = formula(object), residuals = as.vector(object$m$resid()), sigma = sqrt(variance),
    df = c(length(estimates), df),
    cov.unscaled = unscaled, call = object$call, convInfo = object$convInfo, control = object$control,
    na.action = object$na.action, coefficients = table, parameters = table
  )
  if (correlation) result[c("correlation", "symbolic.cor")] <- list(cov2cor(unscaled), symbolic.cor)
  structure(result, class = "summary.nls")
}

print.summary.nls <- function(x, digits = max(3L, getOption("digits") - 3L), symbolic.cor = x$symbolic.cor,
                              signif.stars = getOption("show.signif.stars"), ...) {
  .print_call(x$formula, "\nFormula: ")
  cat("Parameters:\n")
  printCoefmat(x$coefficients, digits = digits, signif.stars = signif.stars, ...)
  cat("\nResidual standard error:", format(signif(x$sigma, digits)), "on", x$df[2L], "degrees of freedom\n")
  .print_correlation(x$correlation, digits, symbolic.cor, "Parameter Estimates")
  .print_convergence(x, digits)
  .print_deleted(x$na.action)
  cat("\n")
  invisible(x)
}

anova.nls <- function(object, ...) {
  fits <- .comparable_fits(list(object, ...))
  if (length(fits) < 2L) stop("anova is only defined for sequences of \"nls\" objects")
  df <- vapply(fits, df.residual, 0L)
  rss <- vapply(fits, deviance, 0)
  larger <- c(NA, seq_along(fits)[-1L] - (diff(df) > 0))
  ratio <- c(NA, diff(rss) / diff(df)) / (rss[larger] / df[larger])
  columns <- list(
    Res.Df = df, `Res.Sum Sq` = rss, Df = c(NA, -diff(df)), `Sum Sq` = c(NA, -diff(rss)), `F value` = ratio,
    `Pr(>F)` = pf(ratio, abs(c(NA, diff(df))), df[larger], lower.tail = FALSE)
  )
  .anova_table(columns, as.character(seq_along(fits)), c("Analysis of Variance Table\n", .model_list(fits)))
}
