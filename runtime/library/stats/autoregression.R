# Autoregressive models, simulation of ARIMA processes, and the portmanteau test.

#' Fits an autoregression, choosing its order by AIC.
#' Differs from R: `method = "mle"` is refused, and so is Burg's method for several series.
ar <- function(x, aic = TRUE, order.max = NULL, method = c("yule-walker", "burg", "ols", "mle", "yw"),
               na.action = na.fail, series = deparse1(substitute(x)), ...) {
  method <- match.arg(method)
  if (method == "mle") stop("raot does not support method = \"mle\" in ar()")
  fitter <- switch(method, burg = ar.burg, ols = ar.ols, ar.yw)
  fit <- fitter(x, aic = aic, order.max = order.max, na.action = na.action, series = series, ...)
  fit$call <- match.call()
  fit
}

#' Fits an autoregression by the Yule-Walker equations.
ar.yw <- function(x, ...) UseMethod("ar.yw")

ar.yw.default <- function(x, aic = TRUE, order.max = NULL, na.action = na.fail, demean = TRUE, series = NULL, ...) {
  if (is.null(series)) series <- deparse1(substitute(x))
  if (NCOL(x) > 1L) return(.vector_autoregression(x, aic, order.max, na.action, demean, series, match.call()))
  data <- .autoregression_data(x, order.max, na.action, demean)
  covariances <- .lagged_covariances(data$centred, data$centred, data$order.max)
  if (covariances[[1L]] == 0) stop("zero-variance series")
  partial <- .partial_autocorrelations(covariances[-1L] / covariances[[1L]])
  variances <- covariances[[1L]] * cumprod(c(1, 1 - partial^2))
  .autoregression(data, partial, variances, aic, "Yule-Walker", series, match.call())
}

ar.yw.mts <- function(x, aic = TRUE, order.max = NULL, na.action = na.fail, demean = TRUE, series = NULL, ...) {
  .vector_autoregression(x, aic, order.max, na.action, demean, series %||% deparse1(substitute(x)), match.call())
}

#' Fits an autoregression by Burg's method.
ar.burg <- function(x, ...) UseMethod("ar.burg")

ar.burg.default <- function(x, aic = TRUE, order.max = NULL, na.action = na.fail, demean = TRUE, series = NULL,
                            var.method = 1L, ...) {
  if (is.null(series)) series <- deparse1(substitute(x))
  data <- .autoregression_data(x, order.max, na.action, demean)
  if (anyNA(data$centred)) stop("NAs in 'x'")
  forward <- data$centred
  backward <- data$centred
  partial <- numeric(data$order.max)
  variances <- mean(forward^2)
  if (variances == 0) stop("zero-variance series")
  for (lag in seq_along(partial)) {
    ahead <- forward[-1L]
    behind <- backward[-length(backward)]
    energy <- sum(ahead^2 + behind^2)
    partial[[lag]] <- 2 * sum(ahead * behind) / energy
    forward <- ahead - partial[[lag]] * behind
    backward <- behind - partial[[lag]] * ahead
    before <- if (var.method == 1L) variances[[lag]] else energy / (2 * length(ahead))
    variances[[lag + 1L]] <- before * (1 - partial[[lag]]^2)
  }
  .autoregression(data, partial, variances, aic, if (var.method == 1L) "Burg" else "Burg2", series, match.call())
}

#' Fits an autoregression by least squares.
ar.ols <- function(x, aic = TRUE, order.max = NULL, na.action = na.fail, demean = TRUE, intercept = demean,
                   series = NULL, ...) {
  if (is.null(series)) series <- deparse1(substitute(x))
  if (NCOL(x) > 1L) {
    return(.least_squares_autoregression(x, aic, order.max, na.action, demean, intercept, series, match.call()))
  }
  data <- .autoregression_data(x, order.max, na.action, demean)
  if (anyNA(data$centred)) stop("NAs in 'x'")
  orders <- if (aic) 0:data$order.max else as.integer(data$order.max)
  fit_of <- function(order) {
    lagged <- embed(data$centred, order + 1L)
    design <- cbind(if (intercept) 1, lagged[, -1L, drop = FALSE])
    fit <- lm.fit(design, lagged[, 1L])
    if (fit$rank < ncol(design)) stop("raot does not support singular designs in ar.ols(); lower 'order.max'")
    fit
  }
  fits <- lapply(orders, fit_of)
  variances <- vapply(fits, function(fit) mean(fit$residuals^2), 0)
  criterion <- data$known * log(variances) + 2 * orders
  best <- which.min(criterion)
  order <- orders[[best]]
  estimates <- unname(fits[[best]]$coefficients)
  errors <- if (length(estimates) > 0L) sqrt(variances[[best]] * diag(chol2inv(qr.R(fits[[best]]$qr))))
  residuals <- c(rep(NA, order), fits[[best]]$residuals)
  fit <- list(
    order = order, ar = array(tail(estimates, order), c(order, 1L, 1L)), var.pred = variances[[best]],
    x.mean = data$centre, x.intercept = if (intercept) estimates[[1L]],
    aic = setNames(criterion - min(criterion), orders), n.used = data$known, n.obs = data$known,
    order.max = data$order.max, partialacf = NULL,
    resid = if (is.null(data$times)) residuals else .on_times(residuals, data$times), method = "Unconstrained LS",
    series = series, frequency = data$frequency, call = match.call(),
    asy.se.coef = list(x.mean = if (intercept) errors[[1L]] else 0, ar = tail(errors, order))
  )
  structure(fit, class = "ar")
}

.autoregression_data <- function(x, order.max, na.action, demean) {
  if (NCOL(x) > 1L) stop("raot supports autoregressions of several series only by Yule-Walker or least squares")
  is_series <- is.ts(x)
  x <- na.action(as.ts(x))
  if (!is.numeric(x)) stop("'x' must be numeric")
  known <- sum(!is.na(x))
  order.max <- if (is.null(order.max)) min(known - 1L, floor(10 * log10(known))) else round(order.max)
  if (order.max < 1L) stop("'order.max' must be >= 1")
  if (order.max >= known) stop("'order.max' must be < 'n.obs'")
  centre <- if (demean) mean(x, na.rm = TRUE) else 0
  list(
    centred = as.vector(x) - centre, centre = centre, known = known, order.max = order.max,
    times = if (is_series) tsp(x), frequency = frequency(x)
  )
}

# The coefficients of the autoregression that has these partial autocorrelations.
.from_partial <- function(partial) {
  weights <- numeric()
  for (last in partial) weights <- c(weights - last * rev(weights), last)
  weights
}

.autoregression <- function(data, partial, variances, aic, method, series, call) {
  criterion <- data$known * log(variances) + 2 * seq_along(variances)
  order <- if (aic) which.min(criterion) - 1L else data$order.max
  weights <- .from_partial(partial[seq_len(order)])
  variance <- variances[[order + 1L]]
  if (method == "Yule-Walker") variance <- variance * data$known / (data$known - order - 1L)
  errors <- .moving_filter(data$centred, c(1, -weights), 0L, FALSE)
  fit <- list(
    order = order, ar = weights, var.pred = variance, x.mean = data$centre,
    aic = setNames(criterion - min(criterion), 0:data$order.max), n.used = length(errors), n.obs = data$known,
    order.max = data$order.max, partialacf = array(partial, c(length(partial), 1L, 1L)),
    resid = if (is.null(data$times)) errors else .on_times(errors, data$times), method = method, series = series,
    frequency = data$frequency, call = call
  )
  if (order > 0L) {
    covariances <- .lagged_covariances(data$centred, data$centred, order - 1L)
    fit$asy.var.coef <- solve(toeplitz(covariances)) * variance / data$known
  }
  structure(fit, class = "ar")
}

.on_times <- function(values, times) structure(values, tsp = times, class = "ts")

# A series that starts one step after the end of `times`.
.after_times <- function(values, times) ts(values, start = times[[2L]] + 1 / times[[3L]], frequency = times[[3L]])

print.ar <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  cat("\nCall:\n", paste(deparse(x$call), collapse = "\n"), "\n\n", sep = "")
  if (is.matrix(x$var.pred)) {
    parts <- list(ar = aperm(x$ar, c(2L, 3L, 1L)), x.intercept = x$x.intercept, var.pred = x$var.pred)
    print(parts[!vapply(parts, is.null, NA)], digits = digits)
    return(invisible(x))
  }
  if (x$order > 0L) {
    cat("Coefficients:\n")
    print.default(setNames(round(c(x$ar), digits), seq_len(x$order)), print.gap = 2L)
  }
  if (!is.null(x$x.intercept)) {
    shown <- vapply(c(x$x.intercept, x$asy.se.coef$x.mean), format, "", digits = digits)
    cat("\nIntercept: ", shown[[1L]], " (", shown[[2L]], ") \n", sep = "")
  }
  cat("\nOrder selected ", x$order, "  sigma^2 estimated as  ", format(x$var.pred, digits = digits), "\n", sep = "")
  invisible(x)
}

predict.ar <- function(object, newdata, n.ahead = 1L, se.fit = TRUE, ...) {
  if (n.ahead < 1L) stop("'n.ahead' must be at least 1")
  if (missing(newdata)) newdata <- eval.parent(str2lang(object$series))
  times <- tsp(as.ts(newdata))
  if (NCOL(newdata) != NCOL(object$var.pred)) stop("number of series in 'object' and 'newdata' do not match")
  if (NCOL(newdata) > 1L) {
    forecasts <- .after_times(.vector_forecasts(object, as.matrix(newdata), n.ahead), times)
    if (se.fit) warning("'se.fit' not yet implemented for multivariate models")
    return(if (se.fit) list(pred = forecasts, se = .after_times(NA * unname(forecasts), times)) else forecasts)
  }
  latest <- rev(as.vector(newdata))[seq_along(object$ar)] - object$x.mean
  drift <- rep(object$x.intercept %||% 0, n.ahead)
  forecasts <- .after_times(.recursive_filter(drift, object$ar, latest) + object$x.mean, times)
  if (!se.fit) return(forecasts)
  response <- c(1, ARMAtoMA(object$ar, lag.max = n.ahead))[seq_len(n.ahead)]
  list(pred = forecasts, se = .after_times(sqrt(object$var.pred * cumsum(response^2)), times))
}

#' Simulates an ARIMA process.
arima.sim <- function(model, n, rand.gen = rnorm, innov = rand.gen(n, ...), n.start = NA,
                      start.innov = rand.gen(n.start, ...), ...) {
  if (!is.list(model)) stop("'model' must be list")
  if (n <= 0L) stop("'n' must be strictly positive")
  orders <- c(length(model$ar), if (is.null(model$order)) 0 else model$order[2L], length(model$ma))
  nearest_root <- if (orders[[1L]] > 0L) min(Mod(polyroot(c(1, -model$ar))), Inf) else Inf
  if (nearest_root <= 1) stop("'ar' part of model is not stationary")
  if (is.na(n.start)) n.start <- orders[[1L]] + orders[[3L]] + ceiling(6 / log(nearest_root))
  if (n.start < orders[[1L]] + orders[[3L]]) stop("burn-in 'n.start' must be as long as 'ar + ma'")
  if (!is.null(model$order)) {
    if (length(model$order) != 3L) stop("'model$order' must be of length 3")
    if (model$order[[1L]] != orders[[1L]]) stop("inconsistent specification of 'ar' order")
    if (model$order[[3L]] != orders[[3L]]) stop("inconsistent specification of 'ma' order")
    if (orders[[2L]] %% 1 != 0 || orders[[2L]] < 0) stop("number of differences must be a positive integer")
  }
  if (length(start.innov) < n.start) stop("'start.innov' is too short: need ", n.start, " points")
  x <- .moving_filter(c(start.innov[seq_len(n.start)], innov[seq_len(n)]), c(1, model$ma), 0L, FALSE)
  x[seq_along(model$ma)] <- 0
  x <- .recursive_filter(x, as.double(model$ar), numeric(orders[[1L]]))[n.start + seq_len(n)]
  for (level in seq_len(orders[[2L]])) x <- .recursive_filter(c(0, x), 1, 0)
  .on_times(x, c(1, length(x), 1))
}

#' The Box-Pierce and Ljung-Box tests of independence.
Box.test <- function(x, lag = 1, type = c("Box-Pierce", "Ljung-Box"), fitdf = 0) {
  if (NCOL(x) > 1L) stop("x is not a vector or univariate time series")
  is_plain <- match.arg(type) == "Box-Pierce"
  squares <- acf(x, lag, plot = FALSE, na.action = identity)$acf[1L + seq_len(lag)]^2
  n <- sum(!is.na(x))
  statistic <- n * sum(if (is_plain) squares else (n + 2) * squares / (n - seq_len(lag)))
  test <- list(
    statistic = c(`X-squared` = statistic), parameter = c(df = lag - fitdf),
    p.value = 1 - pchisq(statistic, lag - fitdf), method = if (is_plain) "Box-Pierce test" else "Box-Ljung test",
    data.name = deparse1(substitute(x))
  )
  structure(test, class = "htest")
}
