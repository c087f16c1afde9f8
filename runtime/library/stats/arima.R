# Seasonal ARIMA models with regressors. Coefficients are in the order ar, ma, sar, sma, regression.

#' Fits an ARIMA model by maximum likelihood or conditional sums of squares.
#' Differs from R: rounding, which the search magnifies, can show from about the sixth digit of the estimates. Both
#' values of `SSinit` name the same covariance, which is found in one way.
arima <- function(x, order = c(0L, 0L, 0L), seasonal = list(order = c(0L, 0L, 0L), period = NA), xreg = NULL,
                  include.mean = TRUE, transform.pars = TRUE, fixed = NULL, init = NULL,
                  method = c("CSS-ML", "ML", "CSS"), n.cond, SSinit = c("Gardner1980", "Rossignol2011"),
                  optim.method = "BFGS", optim.control = list(), kappa = 1e6) {
  series <- deparse1(substitute(x))
  regressor_name <- deparse1(substitute(xreg))
  method <- match.arg(method)
  match.arg(SSinit)
  if (NCOL(x) > 1L) stop("only implemented for univariate time series")
  if (!is.numeric(x)) stop("'x' must be numeric")
  times <- tsp(as.ts(x))
  shape <- .arima_shape(order, seasonal, times[[3L]])
  design <- .arima_design(xreg, length(x), regressor_name, include.mean && length(shape$differences) == 0L)
  problem <- .arima_problem(as.double(x), design, shape, fixed, init)
  problem$kappa <- kappa
  problem$skipped <- length(shape$differences) + max(shape$ar_degree, if (!missing(n.cond)) n.cond)
  problem$search <- function(start, criterion, hessian) {
    free <- problem$is_free
    if (!any(free)) return(list(par = start, value = criterion(start), convergence = 0L, hessian = NULL))
    if (is.null(optim.control$parscale)) optim.control$parscale <- problem$scales[free]
    of_free <- function(values) criterion(replace(start, free, values))
    found <- optim(start[free], of_free, method = optim.method, hessian = hessian, control = optim.control)
    found$par <- replace(start, free, found$par)
    found
  }
  if (method == "CSS-ML" && (anyNA(x) || anyNA(design))) method <- "ML"
  fit <- if (method == "CSS") .arima_by_squares(problem) else .arima_by_likelihood(problem, method, transform.pars)
  if (fit$convergence > 0L) warning("possible convergence problem: optim gave code = ", fit$convergence)
  labels <- c(paste0(shape$parts, sequence(shape$arma[1:4]))[seq_along(shape$parts)], colnames(design))
  rotation <- problem$rotation[problem$is_free, problem$is_free, drop = FALSE]
  covariance <- if (any(problem$is_free)) rotation %*% fit$covariance %*% t(rotation) else numeric()
  if (any(problem$is_free)) dimnames(covariance) <- rep(list(labels[problem$is_free]), 2L)
  deviance <- problem$used * (2 * fit$value + 1 + log(2 * pi))
  model <- list(
    coef = setNames(drop(problem$rotation %*% fit$par), if (length(labels) > 0L) labels), sigma2 = fit$sigma2,
    var.coef = covariance, mask = problem$is_free, loglik = -deviance / 2,
    aic = if (method == "CSS") NA else deviance + 2 * sum(problem$is_free) + 2, arma = shape$arma,
    residuals = .on_times(fit$residuals, times), call = match.call(), series = series, code = fit$convergence,
    n.cond = if (method == "CSS") problem$skipped else 0L, nobs = problem$used,
    model = .arima_filter(problem, fit$par)$model
  )
  structure(model, class = "Arima")
}

# The coefficients of the product of a polynomial and one in the `period`th power, without their constant 1.
.seasonal_product <- function(plain, seasonal, period) {
  product <- c(1, plain, numeric(period * length(seasonal)))
  for (j in seq_along(seasonal)) {
    at <- j * period + seq_len(length(plain) + 1L)
    product[at] <- product[at] + seasonal[[j]] * c(1, plain)
  }
  product[-1L]
}

.arima_shape <- function(order, seasonal, frequency) {
  is_order <- function(order) is.numeric(order) && length(order) == 3L && all(order >= 0)
  if (!is_order(order)) stop("'order' must be a non-negative numeric vector of length 3")
  if (!is.list(seasonal)) seasonal <- list(order = seasonal)
  if (!is_order(seasonal$order)) stop("'seasonal$order' must be a non-negative numeric vector of length 3")
  period <- if (isTRUE(seasonal$period > 0)) seasonal$period else frequency
  arma <- as.integer(c(order[-2L], seasonal$order[-2L], period, order[[2L]], seasonal$order[[2L]]))
  differencing <- function(times) choose(times, seq_len(times)) * (-1)^seq_len(times)
  list(
    arma = arma, parts = rep(c("ar", "ma", "sar", "sma"), arma[1:4]), ar_degree = arma[[1L]] + arma[[5L]] * arma[[3L]],
    differences = -.seasonal_product(differencing(arma[[6L]]), differencing(arma[[7L]]), arma[[5L]])
  )
}

.arima_design <- function(xreg, count, name, has_mean) {
  if (!is.null(xreg) && NROW(xreg) != count) stop("lengths of 'x' and 'xreg' do not match")
  design <- if (is.null(xreg)) matrix(0, count, 0L) else as.matrix(xreg)
  labels <- colnames(design)
  if (is.null(labels) && !is.null(xreg)) labels <- if (ncol(design) == 1L) name else paste0(name, seq_len(ncol(design)))
  matrix(c(rep(1, count * has_mean), design), count, dimnames = list(NULL, c(if (has_mean) "intercept", labels)))
}

.differenced <- function(x, shape) .moving_filter(x, c(1, -shape$differences), 0L, FALSE)

# The search starts from least squares, in orthogonal regressors where all their coefficients are free.
.arima_problem <- function(y, design, shape, fixed, init) {
  regression <- length(shape$parts) + seq_len(ncol(design))
  size <- length(shape$parts) + ncol(design)
  if (is.null(fixed)) fixed <- rep(NA_real_, size)
  if (length(fixed) != size) stop("wrong length for 'fixed'")
  if (!is.null(init) && length(init) != size) stop("'init' is of the wrong length")
  rotation <- diag(size)
  if (ncol(design) > 1L && all(is.na(fixed[regression]))) {
    rotation[regression, regression] <- svd(design[!is.na(rowSums(design)), , drop = FALSE])$v
    design <- design %*% rotation[regression, regression]
  }
  start <- numeric(size)
  scales <- rep(1, size)
  if (ncol(design) > 0L) {
    columns <- apply(cbind(y, design), 2L, .differenced, shape)
    columns <- columns[!is.na(rowSums(columns)), , drop = FALSE]
    precision <- chol2inv(chol(crossprod(columns[, -1L, drop = FALSE])))
    start[regression] <- precision %*% crossprod(columns[, -1L, drop = FALSE], columns[, 1L])
    variance <- sum((columns %*% c(1, -start[regression]))^2) / (nrow(columns) - ncol(design))
    scales[regression] <- 10 * sqrt(variance * diag(precision))
  }
  used <- sum(!is.na(y + rowSums(design))) - length(shape$differences)
  if (used <= 0L) stop("too few non-missing observations")
  if (!is.null(init)) start[!is.na(init)] <- init[!is.na(init)]
  start[!is.na(fixed)] <- fixed[!is.na(fixed)]
  list(
    y = y, design = design, shape = shape, regression = regression, rotation = rotation, start = start, scales = scales,
    is_free = is.na(fixed), used = used
  )
}

# The expanded polynomials, and the series less its regression.
.arima_terms <- function(problem, coefficients) {
  part <- function(name) coefficients[which(problem$shape$parts == name)]
  period <- problem$shape$arma[[5L]]
  list(
    phi = -.seasonal_product(-part("ar"), -part("sar"), period),
    theta = .seasonal_product(part("ma"), part("sma"), period),
    y = problem$y - drop(problem$design %*% coefficients[problem$regression])
  )
}

.conditional_errors <- function(problem, coefficients) {
  terms <- .arima_terms(problem, coefficients)
  errors <- .moving_filter(.differenced(terms$y, problem$shape), c(1, -terms$phi), 0L, FALSE)
  errors <- errors[seq_along(errors) > problem$skipped]
  .recursive_filter(errors, -terms$theta, numeric(length(terms$theta)))
}

.search_squares <- function(problem, hessian) {
  criterion <- function(coefficients) 0.5 * log(mean(.conditional_errors(problem, coefficients)^2, na.rm = TRUE))
  problem$search(problem$start, criterion, hessian)
}

.arima_by_squares <- function(problem) {
  fit <- .search_squares(problem, TRUE)
  errors <- .conditional_errors(problem, fit$par)
  fit$covariance <- if (!is.null(fit$hessian)) solve(fit$hessian * problem$used)
  c(fit, list(sigma2 = mean(errors^2, na.rm = TRUE), residuals = c(numeric(problem$skipped), errors)))
}

#' The state space form of an ARIMA model.
makeARIMA <- function(phi, theta, Delta, kappa = 1e6, SSinit = c("Gardner1980", "Rossignol2011"),
                      tol = .Machine$double.eps) {
  match.arg(SSinit)
  arma <- seq_len(max(length(phi), length(theta) + 1L))
  theta <- c(theta, numeric(length(arma) - 1L - length(theta)))
  loading <- c(1, numeric(length(theta)), Delta)
  size <- length(loading)
  transition <- matrix(0, size, size)
  transition[seq_along(phi), 1L] <- phi
  transition[cbind(arma[-1L] - 1L, arma[-1L])] <- 1
  past <- length(arma) + seq_along(Delta)
  transition[cbind(past, past - 1L)] <- 1
  if (length(Delta) > 0L) transition[past[[1L]], ] <- loading
  noise <- tcrossprod(c(1, theta, numeric(length(Delta))))
  prior <- diag(kappa, size)
  prior[arma, arma] <- .stationary_covariance(transition[arma, arma], noise[arma, arma], tol)
  list(
    phi = phi, theta = theta, Delta = Delta, Z = loading, a = numeric(size), P = 0 * noise, T = transition, V = noise,
    h = 0, Pn = prior
  )
}

# Each round doubles the number of past shocks that are summed.
.stationary_covariance <- function(transition, covariance, tolerance) {
  for (round in 1:60) {
    if (!isTRUE(max(abs(transition))^2 > tolerance / 100)) break
    covariance <- covariance + transition %*% tcrossprod(covariance, transition)
    transition <- transition %*% transition
  }
  covariance
}

.arima_filter <- function(problem, coefficients) {
  terms <- .arima_terms(problem, coefficients)
  model <- makeARIMA(terms$phi, terms$theta, problem$shape$differences, problem$kappa)
  run <- .kalman_filter(terms$y, model$Z, model[["T"]], model$V, model$Pn)
  model[c("a", "P", "Pn")] <- run[c("a", "P", "Pn")]
  c(run, list(model = model))
}

.is_stationary <- function(weights) all(Mod(polyroot(c(1, -weights))) > 1)

# The inverse of .from_partial().
.to_partial <- function(weights) {
  for (lag in rev(seq_along(weights))) {
    earlier <- seq_len(lag - 1L)
    weights[earlier] <- (weights[earlier] + weights[[lag]] * rev(weights[earlier])) / (1 - weights[[lag]]^2)
  }
  weights
}

# The moving average with the same autocorrelations and no root inside the unit circle.
.invertible <- function(weights) {
  roots <- polyroot(c(1, weights))
  if (all(Mod(roots) >= 1)) return(weights)
  product <- 1
  for (root in ifelse(Mod(roots) < 1, 1 / roots, roots)) product <- c(product, 0) - c(0, product) / root
  c(Re(product[-1L]), numeric(length(weights) - length(roots)))
}

.arima_by_likelihood <- function(problem, method, transforms) {
  parts <- problem$shape$parts
  free <- problem$is_free
  by_part <- function(coefficients, names, change) {
    for (at in lapply(names, function(name) which(parts == name))) {
      if (length(at) > 0L && all(free[at])) coefficients[at] <- change(coefficients[at])
    }
    coefficients
  }
  if (transforms && !all(free[which(parts %in% c("ar", "sar"))])) {
    warning("some AR parameters were fixed: setting transform.pars = FALSE")
    transforms <- FALSE
  }
  start <- problem$start
  if (method == "CSS-ML") {
    rough <- .search_squares(problem, FALSE)
    if (rough$convergence == 0L) start <- rough$par
  }
  source <- if (method == "CSS-ML") " from CSS"
  if (!.is_stationary(start[which(parts == "ar")])) stop("non-stationary AR part", source)
  if (!.is_stationary(start[which(parts == "sar")])) stop("non-stationary seasonal AR part", source)

  # Jones (1980): any real numbers, taken as transformed partial autocorrelations, give a stationary model.
  autoregressive <- if (transforms) c("ar", "sar")
  moving <- if (transforms) c("ma", "sma")
  natural <- function(values) by_part(values, autoregressive, function(raw) .from_partial(tanh(raw)))
  criterion <- function(values) {
    run <- .arima_filter(problem, natural(values))
    0.5 * (log(run$squares / run$count) + run$logs / run$count)
  }
  start <- by_part(by_part(start, autoregressive, function(weights) atanh(.to_partial(weights))), moving, .invertible)
  fit <- problem$search(start, criterion, TRUE)
  raw <- by_part(fit$par, moving, .invertible)
  if (any(raw != fit$par)) {
    of_free <- function(values) criterion(replace(raw, free, values))
    fit$hessian <- optimHess(raw[free], of_free, control = list(parscale = problem$scales[free]))
    fit$value <- criterion(raw)
  }
  fit$par <- natural(raw)
  if (any(free)) {
    slope <- function(j) (natural(replace(raw, j, raw[[j]] + 1e-3)) - fit$par)[free] / 1e-3
    slopes <- matrix(vapply(which(free), slope, numeric(sum(free))), sum(free))
    fit$covariance <- slopes %*% solve(fit$hessian * problem$used, t(slopes))
  }
  run <- .arima_filter(problem, fit$par)
  c(fit, list(sigma2 = run$squares / problem$used, residuals = run$innovations))
}

print.Arima <- function(x, digits = max(3L, getOption("digits") - 3L), se = TRUE, ...) {
  cat("\nCall:", deparse(x$call, width.cutoff = 75L), "", sep = "\n")
  if (length(x$coef) > 0L) {
    cat("Coefficients:\n")
    shown <- round(x$coef, digits)
    if (se && any(x$mask)) {
      shown <- rbind(shown, s.e. = replace(0 * shown, x$mask, round(sqrt(diag(x$var.coef)), digits)), deparse.level = 0)
    }
    print.default(shown, print.gap = 2)
  }
  likelihood <- paste("log likelihood =", format(round(x$loglik, 2L)))
  fit <- if (is.na(x$aic)) paste("part", likelihood) else paste0(likelihood, ",  aic = ", format(round(x$aic, 2L)))
  cat("\nsigma^2 estimated as ", format(x$sigma2, digits = digits), ":  ", fit, "\n", sep = "")
  invisible(x)
}

coef.Arima <- function(object, ...) object$coef

vcov.Arima <- function(object, ...) object$var.coef

logLik.Arima <- function(object, ...) {
  if (is.na(object$aic)) return(NA)
  structure(object$loglik, df = sum(object$mask) + 1, nobs = object$nobs, class = "logLik")
}

predict.Arima <- function(object, n.ahead = 1L, newxreg = NULL, se.fit = TRUE, ...) {
  slopes <- object$coef[seq_along(object$coef) > sum(object$arma[1:4])]
  has_mean <- identical(names(slopes)[1L], "intercept")
  if (length(slopes) - has_mean != if (is.null(newxreg)) 0L else NCOL(newxreg)) {
    stop("'xreg' and 'newxreg' have different numbers of columns")
  }
  design <- .arima_design(newxreg, if (is.null(newxreg)) n.ahead else NROW(newxreg), "", has_mean)
  ahead <- KalmanForecast(n.ahead, object$model)
  times <- tsp(object$residuals)
  forecasts <- .after_times(ahead$pred + drop(design %*% slopes), times)
  if (se.fit) list(pred = forecasts, se = .after_times(sqrt(ahead$var * object$sigma2), times)) else forecasts
}
