# Autoregressions of several series, by the Yule-Walker equations.

# The weights, by lag, series and earlier series, and the variance of the errors. `covariances` is as `acf` gives it.
.vector_yule_walker <- function(covariances, order) {
  count <- ncol(covariances)
  at_lag <- function(lag) if (lag >= 0L) covariances[lag + 1L, , ] else t(covariances[1L - lag, , ])
  if (order == 0L) return(list(weights = array(0, c(0L, count, count)), variance = at_lag(0L)))
  block_row <- function(i) do.call(cbind, lapply(seq_len(order) - i, at_lag))
  weights <- t(solve(do.call(rbind, lapply(seq_len(order), block_row)), t(block_row(0L))))
  list(
    weights = aperm(array(weights, c(count, count, order)), c(3L, 1L, 2L)),
    variance = at_lag(0L) - tcrossprod(weights, block_row(0L))
  )
}

# The weights of the last lag in the fit of each order.
.vector_partials <- function(covariances) {
  last <- function(order) .vector_yule_walker(covariances, order)$weights[order, , ]
  aperm(vapply(seq_len(nrow(covariances) - 1L), last, covariances[1L, , ]), c(3L, 1L, 2L))
}

.vector_autoregression <- function(x, aic, order.max, na.action, demean, series, call) {
  is_series <- is.ts(x)
  x <- na.action(as.ts(x))
  if (!is.numeric(x)) stop("'x' must be numeric", call. = FALSE)
  if (anyNA(x)) stop("raot does not support missing values in an autoregression of several series", call. = FALSE)
  n <- nrow(x)
  order.max <- floor(order.max %||% (10 * log10(n)))
  if (order.max < 1L) stop("'order.max' must be >= 1", call. = FALSE)
  centre <- if (demean) colMeans(x) else numeric(ncol(x))
  centred <- matrix(x, n) - rep(centre, each = n)
  covariances <- .autocovariances(centred, order.max, FALSE)
  fits <- lapply(0:order.max, .vector_yule_walker, covariances = covariances)
  criterion <- n * vapply(fits, function(fit) log(abs(det(fit$variance))), 0) + 2 * (0:order.max) * ncol(x)^2
  order <- if (aic) which.min(criterion) - 1L else as.integer(order.max)
  best <- fits[[order + 1L]]
  errors <- centred
  for (lag in seq_len(order)) {
    errors <- errors - tcrossprod(centred[c(rep(NA, lag), seq_len(n - lag)), ], best$weights[lag, , ])
  }
  colnames(errors) <- colnames(x)
  labelled <- function(weights) `dimnames<-`(weights, list(seq_len(nrow(weights)), colnames(x), colnames(x)))
  fit <- list(
    order = order, ar = labelled(best$weights),
    var.pred = `dimnames<-`(best$variance * n / (n - ncol(x) * (order + 1L)), list(colnames(x), colnames(x))),
    x.mean = centre, aic = setNames(criterion - min(criterion), 0:order.max), n.used = n, n.obs = n,
    order.max = order.max, partialacf = labelled(.vector_partials(covariances)),
    resid = if (is_series) ts(errors, tsp(x)[[1L]], frequency = frequency(x)) else errors, method = "Yule-Walker",
    series = series, frequency = frequency(x), call = call
  )
  structure(fit, class = "ar")
}

# Regresses each series on the earlier values of all.
.least_squares_autoregression <- function(x, aic, order.max, na.action, demean, intercept, series, call) {
  is_series <- is.ts(x)
  x <- na.action(as.ts(x))
  if (anyNA(x)) stop("NAs in 'x'")
  n <- nrow(x)
  count <- ncol(x)
  labels <- colnames(x)
  order.max <- if (is.null(order.max)) min(n - 1L, floor(10 * log10(n))) else round(order.max)
  if (order.max < 0L) stop("'order.max' must be >= 0")
  if (order.max >= n) stop("'order.max' must be < 'n.used'")
  centre <- if (demean) colMeans(x) else setNames(numeric(count), labels)
  centred <- matrix(x, n) - rep(centre, each = n)
  fit_of <- function(order) {
    lagged <- embed(centred, order + 1L)
    design <- qr(cbind(if (intercept) 1, lagged[, -seq_len(count), drop = FALSE]))
    if (design$rank < ncol(design$qr)) stop("raot does not support singular designs in ar.ols(); lower 'order.max'")
    latest <- lagged[, seq_len(count), drop = FALSE]
    errors <- qr.resid(design, latest)
    variance <- crossprod(errors) / nrow(errors)
    list(design = design, estimates = qr.coef(design, latest), errors = errors, variance = variance)
  }
  orders <- if (aic) 0:order.max else order.max
  fits <- lapply(orders, fit_of)
  criterion <- vapply(fits, function(fit) n * log(det(fit$variance)), 0) + 2 * count^2 * orders
  best <- fits[[which.min(criterion)]]
  order <- orders[[which.min(criterion)]]
  unscaled <- if (best$design$rank > 0L) diag(chol2inv(qr.R(best$design))) else numeric()
  deviations <- sqrt(outer(unscaled, diag(best$variance)))
  # These take a matrix with a row for each regressor, and a column for each series.
  of_intercept <- function(table) setNames(table[1L, ], labels)
  of_lags <- function(table) {
    weights <- aperm(array(table[intercept + seq_len(order * count), ], c(count, order, count)), c(2L, 3L, 1L))
    `dimnames<-`(weights, list(seq_len(order), labels, labels))
  }
  errors <- `colnames<-`(rbind(matrix(NA, order, count), best$errors), labels)
  fit <- list(
    order = order, ar = of_lags(best$estimates), var.pred = `dimnames<-`(best$variance, list(labels, labels)),
    x.mean = centre, x.intercept = if (intercept) of_intercept(best$estimates),
    aic = setNames(criterion - min(criterion), orders), n.used = n, n.obs = n, order.max = order.max, partialacf = NULL,
    resid = if (is_series) .on_times(errors, tsp(x)) else errors, method = "Unconstrained LS", series = series,
    frequency = frequency(x), call = call,
    asy.se.coef = list(x.mean = if (intercept) of_intercept(deviations) else 0 * centre, ar = drop(of_lags(deviations)))
  )
  structure(fit, class = "ar")
}

.vector_forecasts <- function(fit, x, steps) {
  ahead <- nrow(x) + seq_len(steps)
  path <- rbind(matrix(x, nrow(x)) - rep(fit$x.mean, each = nrow(x)), matrix(0, steps, ncol(x)))
  for (i in ahead) {
    path[i, ] <- fit$x.intercept %||% 0
    for (lag in seq_len(fit$order)) path[i, ] <- path[i, ] + fit$ar[lag, , ] %*% path[i - lag, ]
  }
  `colnames<-`(path[ahead, , drop = FALSE] + rep(fit$x.mean, each = steps), colnames(fit$var.pred))
}
