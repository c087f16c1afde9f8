# Nonlinear least squares, by the Gauss-Newton method with the convergence test of Bates and Watts (1981).

#' Settings of the iteration.
nls.control <- function(maxiter = 50, tol = 1e-05, minFactor = 1 / 1024, printEval = FALSE, warnOnly = FALSE,
                        scaleOffset = 0, nDcentral = FALSE) {
  list(
    maxiter = maxiter, tol = tol, minFactor = minFactor, printEval = printEval, warnOnly = warnOnly,
    scaleOffset = scaleOffset, nDcentral = nDcentral
  )
}

#' Fits a nonlinear model by least squares.
#' Differs from R: the port algorithm is not supported. The achieved tolerance that is printed may differ, and
#' so may the eighth digit of a self-starting or partly linear fit, as their steps round in another way.
nls <- function(formula, data = parent.frame(), start, control = nls.control(),
                algorithm = c("default", "plinear", "port"),
                trace = FALSE, subset, weights, na.action, model = FALSE, lower = -Inf, upper = Inf, ...) {
  algorithm <- match.arg(algorithm)
  control <- do.call(nls.control, as.list(control))
  if (algorithm == "port") stop("raot does not support algorithm = \"port\"")
  if (control$printEval) stop("raot does not support printEval = TRUE")
  if (trace && algorithm == "plinear") stop("raot supports tracing only the default algorithm")
  if (!missing(lower) || !missing(upper)) warning("upper and lower bounds ignored unless algorithm = \"port\"")
  matched <- match.call()
  formula <- as.formula(formula)
  if (length(formula) == 2L) formula <- .as_formula_in(call("~", 0, formula[[2L]]), environment(formula))
  env <- environment(formula) %||% parent.frame()
  if (missing(start)) start <- .default_start(formula, data, matched, env)
  start <- as.list(start)
  variables <- sapply(
    setdiff(all.vars(formula), names(start)), function(name) eval(as.name(name), data, env), simplify = FALSE
  )
  per_case <- names(variables)[lengths(variables) == max(length(eval(formula[[2L]], data, env)), 2L)]
  frame <- if (length(per_case)) {
    columns <- .as_formula_in(call("~", .join_calls("+", lapply(per_case, as.name))), env)
    .frame_for_call(matched, columns, data, na.action, parent.frame())
  }
  variables[per_case] <- unclass(frame)[per_case]
  w <- model.weights(frame)
  if (anyNA(w) || any(w < 0)) stop("missing or negative weights not allowed")
  scope <- list2env(variables, parent = env)
  # Linear parameters are projected out (Golub and Pereyra, 1973), and join the others once those are found.
  linear <- NULL
  project <- function(columns) {
    columns <- as.matrix(columns)
    linear <<- qr.coef(qr(sqrt(w %||% 1) * columns), sqrt(w %||% 1) * eval(formula[[2L]], scope))
    c(columns %*% linear)
  }
  state <- .nonlinear_model(formula, scope, start, w, control, if (algorithm == "plinear") project else identity)
  outcome <- .gauss_newton(state, control, trace)
  if (algorithm == "plinear") {
    found <- c(mget(names(start), scope), list(.lin = linear))
    state <- .nonlinear_model(formula, scope, found, w, control, function(columns) c(as.matrix(columns) %*% scope$.lin))
  }
  if (!outcome$isConv) {
    if (control$warnOnly) warning(outcome$stopMessage) else stop(outcome$stopMessage)
  }
  matched[c("algorithm", "control", "trace")] <- list(algorithm, control, trace)
  fit <- list(m = state, convInfo = outcome, data = substitute(data), call = matched)
  fit$na.action <- attr(frame, "na.action")
  fit$dataClasses <- attr(attr(frame, "terms"), "dataClasses")[intersect(per_case, all.vars(formula[[3L]]))]
  if (model) fit$model <- frame
  fit$weights <- w
  fit$control <- control
  structure(fit, class = "nls")
}

.nonlinear_model <- function(formula, scope, start, weights, control, finish) {
  root <- sqrt(weights %||% 1)
  observed <- eval(formula[[2L]], scope)
  owners <- rep(names(start), lengths(start))
  parameters <- unlist(start)
  current <- NULL
  values_at <- function(at) {
    for (name in names(start)) assign(name, unname(at[owners == name]), envir = scope)
    values <- eval(formula[[3L]], scope)
    if (!all(is.finite(values))) stop("Missing value or an infinity produced when evaluating the model", call. = FALSE)
    finish(values)
  }
  slope <- function(j, values) {
    size <- .Machine$double.eps^(1 / (2 + control$nDcentral)) * if (parameters[j] == 0) 1 else abs(parameters[[j]])
    moved <- function(by) c(values_at(replace(parameters, j, parameters[j] + by)))
    if (control$nDcentral) (moved(size) - moved(-size)) / (2 * size) else (moved(size) - values) / size
  }
  move_to <- function(at) {
    parameters[] <<- at
    values <- values_at(parameters)
    gradient <- attr(values, "gradient") %||%
      matrix(vapply(seq_along(at), slope, as.numeric(values), c(values)), ncol = length(at))
    values_at(parameters)
    current <<- list(
      fitted = values, residuals = root * (observed - c(values)), gradient = root * gradient, qr = qr(root * gradient)
    )
    current$qr$rank < length(at)
  }
  if (move_to(parameters)) stop("singular gradient matrix at initial parameter estimates")
  offset <- function() {
    squares <- qr.qty(current$qr, current$residuals)^2
    along <- seq_along(parameters)
    sqrt(sum(squares[along]) / (sum(squares[-along]) + (length(squares) - length(along)) * control$scaleOffset^2))
  }
  structure(
    list(
      resid = function() current$residuals, fitted = function() current$fitted, formula = function() formula,
      deviance = function() sum(current$residuals^2), lhs = function() observed, gradient = function() current$gradient,
      conv = offset, incr = function() qr.coef(current$qr, current$residuals), setPars = move_to,
      getPars = function() parameters, getAllPars = function() parameters, getEnv = function() scope,
      Rmat = function() qr.R(current$qr),
      predict = function(newdata = list(), qr = FALSE) finish(eval(formula[[3L]], as.list(newdata), scope))
    ),
    class = "nlsModel"
  )
}

.gauss_newton <- function(state, control, trace = FALSE) {
  ending <- function(code, iterations, message) {
    list(isConv = code == 0L, finIter = iterations, finTol = offset, stopCode = code, stopMessage = message)
  }
  fraction <- 1
  for (iteration in seq_len(control$maxiter) - 1L) {
    offset <- state$conv()
    if (trace) {
      at <- paste(vapply(state$getPars(), format, ""), collapse = " ")
      cat(sprintf("%-#11.7g (%.2e): par = (%s)\n", state$deviance(), offset, at))
    }
    if (isTRUE(offset <= control$tol)) return(ending(0L, iteration, "converged"))
    from <- state$getPars()
    before <- state$deviance()
    increment <- state$incr()
    repeat {
      if (state$setPars(from + fraction * increment)) return(ending(1L, iteration, "singular gradient"))
      if (state$deviance() <= before) break
      fraction <- fraction / 2
      if (fraction < control$minFactor) {
        return(
          ending(2L, iteration, sprintf("step factor %g reduced below 'minFactor' of %g", fraction, control$minFactor))
        )
      }
    }
    fraction <- min(2 * fraction, 1)
  }
  ending(3L, as.integer(control$maxiter), paste("number of iterations exceeded maximum of", control$maxiter))
}

print.nls <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  cat("Nonlinear regression model\n  model: ", deparse1(formula(x)), "\n   data: ", deparse1(x$data), "\n", sep = "")
  print(coef(x), digits = digits, ...)
  kind <- if (length(unique(x$weights)) > 1L) "weighted "
  cat(" ", kind, "residual sum-of-squares: ", format(deviance(x), digits = digits), "\n", sep = "")
  .print_convergence(x$convInfo, digits)
  invisible(x)
}

.print_convergence <- function(outcome, digits) {
  if (!getOption("show.nls.convergence", TRUE) && outcome$isConv) return(invisible())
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
  .print_convergence(x$convInfo, digits)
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
