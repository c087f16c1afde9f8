# Filtering and smoothing of state space models, and structural time series (Durbin and Koopman, 2001).

# Up to step `given`, counted from zero, the model's `Pn` is the variance of the predicted state.
.filtered_states <- function(y, mod, given) {
  transition <- as.matrix(mod[["T"]])
  steps <- vector("list", length(y))
  for (i in seq_along(y)) {
    predicted <- drop(transition %*% mod$a)
    if (i - 1L > given) mod$Pn <- transition %*% tcrossprod(mod$P, transition) + mod$V
    covariance <- drop(mod$Pn %*% mod$Z)
    variance <- mod$h + sum(mod$Z * covariance)
    error <- y[[i]] - sum(mod$Z * predicted)
    mod$a <- if (is.na(error)) predicted else predicted + covariance * error / variance
    mod$P <- if (is.na(error)) mod$Pn else mod$Pn - tcrossprod(covariance) / variance
    steps[[i]] <- list(predicted = predicted, spread = mod$Pn, error = error, variance = variance, state = mod$a)
  }
  variances <- vapply(steps, `[[`, 0, "variance")
  residuals <- vapply(steps, `[[`, 0, "error") / sqrt(variances)
  list(
    steps = steps, mod = mod, residuals = residuals, square = mean(residuals^2, na.rm = TRUE),
    log_variance = mean(log(variances[!is.na(residuals)]))
  )
}

.filter_summary <- function(run) c(Lik = (log(run$square) + run$log_variance) / 2, s2 = run$square)

.state_rows <- function(run) do.call(rbind, lapply(run$steps, `[[`, "state"))

#' The likelihood of a state space model, with its scale concentrated out.
KalmanLike <- function(y, mod, nit = 0L, update = FALSE) {
  run <- .filtered_states(y, mod, nit)
  structure(as.list(.filter_summary(run)), mod = if (update) run$mod)
}

#' The residuals and the filtered states of a state space model.
KalmanRun <- function(y, mod, nit = 0L, update = FALSE) {
  run <- .filtered_states(y, mod, nit)
  structure(list(values = .filter_summary(run), resid = run$residuals, states = .state_rows(run)),
            mod = if (update) run$mod)
}

#' The states of a state space model given the whole series, and their variances.
KalmanSmooth <- function(y, mod, nit = 0L) {
  steps <- .filtered_states(y, mod, nit)$steps
  size <- length(mod$a)
  result <- list(smooth = matrix(0, length(y), size), var = array(0, c(length(y), size, size)))
  score <- numeric(size)
  information <- matrix(0, size, size)
  for (i in rev(seq_along(steps))) {
    step <- steps[[i]]
    seen <- if (is.na(step$error)) 0 * information else tcrossprod(mod$Z) / step$variance
    carried <- as.matrix(mod[["T"]]) %*% (diag(size) - step$spread %*% seen)
    score <- drop(crossprod(carried, score)) + if (is.na(step$error)) 0 else mod$Z * step$error / step$variance
    information <- seen + crossprod(carried, information %*% carried)
    result$smooth[i, ] <- step$predicted + step$spread %*% score
    result$var[i, , ] <- step$spread - step$spread %*% information %*% step$spread
  }
  result
}

#' Forecasts from a state space model.
KalmanForecast <- function(n.ahead = 10L, mod, update = FALSE) {
  transition <- as.matrix(mod[["T"]])
  ahead <- list(pred = numeric(n.ahead), var = numeric(n.ahead))
  for (step in seq_len(n.ahead)) {
    mod$a <- drop(transition %*% mod$a)
    mod$P <- transition %*% tcrossprod(mod$P, transition) + mod$V
    ahead$pred[[step]] <- sum(mod$Z * mod$a)
    ahead$var[[step]] <- mod$h + sum(mod$Z * (mod$P %*% mod$Z))
  }
  if (update) attr(ahead, "mod") <- mod
  ahead
}

#' Fits a local level, a local trend or the basic structural model by maximum likelihood.
#' Differs from R: rounding. The likelihood is flat, so that shows from about the sixth digit of the variances.
StructTS <- function(x, type = c("level", "trend", "BSM"), init = NULL, fixed = NULL, optim.control = NULL) {
  series <- deparse1(substitute(x))
  if (NCOL(x) > 1L) stop("only implemented for univariate time series")
  .note_difference("the variances from StructTS() may differ from R's in late digits")
  x <- as.ts(x)
  if (!is.numeric(x)) stop("'x' must be numeric")
  if (is.na(x[[1L]])) stop("the first value of the time series must not be missing")
  type <- if (!missing(type)) match.arg(type) else if (frequency(x) > 1) "BSM" else "trend"
  if (type == "BSM" && frequency(x) < 2) stop("frequency must be a positive integer >= 2 for BSM")
  shocks <- seq_len(match(type, c("level", "trend", "BSM")))
  unit <- var(x, na.rm = TRUE) / 100
  labels <- c(c("level", "slope", "seas")[shocks], "epsilon")
  if (!is.null(fixed) && length(fixed) != length(labels)) stop("wrong length for 'fixed'")
  variances <- setNames(as.double(fixed %||% rep(NA, length(labels))), labels)
  free <- is.na(variances)
  if (!any(free)) stop("all parameters were fixed")
  y <- as.double(x)
  model_of <- function(relative) {
    .structural_model(replace(variances, free, relative * unit), y[[1L]], frequency(x), unit)
  }
  criterion <- function(relative) {
    if (all(relative == 0) && all(variances[!free] == 0)) return(1000)
    run <- .filtered_states(y, model_of(relative), -1L)
    (run$square + run$log_variance) / 2
  }
  start <- if (is.null(init)) rep(1, sum(free)) else init[free] / unit
  found <- optim(start, criterion, method = "L-BFGS-B", lower = 0, control = as.list(optim.control))
  if (found$convergence > 0L) {
    warning("possible convergence problem: 'optim' gave code = ", found$convergence, " and message ",
            sQuote(found$message))
  }
  # The search may miss its bound by a rounding error.
  found$par[found$par < 1e-12] <- 0
  model <- model_of(found$par)
  run <- .filtered_states(y, model, -1L)
  fit <- list(
    coef = replace(variances, free, found$par * unit), loglik = -length(y) * (found$value + log(2 * pi) / 2),
    loglik0 = -length(y) * (found$value - log(2 * pi)), data = x, residuals = .on_times(run$residuals, tsp(x)),
    fitted = .structural_parts(.state_rows(run), length(shocks), tsp(x)), call = match.call(), series = series,
    code = found$convergence, model = run$mod, model0 = model, xtsp = tsp(x)
  )
  structure(fit, class = "StructTS")
}

# The state holds the level, the slope and the latest seasonal effects, as far as `variances` has shocks for them.
.structural_model <- function(variances, first, period, unit) {
  shocks <- length(variances) - 1L
  size <- if (shocks == 3L) period + 1L else shocks
  transition <- diag(as.numeric(seq_len(size) <= 2L), size)
  if (size > 1L) transition[1L, 2L] <- 1
  if (size > 2L) {
    transition[3L, 3:size] <- -1
    transition[row(transition) > 3L & row(transition) == col(transition) + 1L] <- 1
  }
  list(
    Z = as.numeric(seq_len(size) %in% c(1L, 3L)), a = c(first, numeric(size - 1L)), P = matrix(1e6 * unit, size, size),
    `T` = transition, V = diag(c(unname(variances[seq_len(shocks)]), numeric(size - shocks)), size),
    h = variances[[shocks + 1L]], Pn = matrix(0, size, size)
  )
}

.structural_parts <- function(states, count, times) {
  ts(states[, seq_len(count), drop = FALSE], times[[1L]], frequency = times[[3L]],
     names = c("level", "slope", "sea")[seq_len(count)])
}

print.StructTS <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  cat("\nCall:", deparse(x$call, width.cutoff = 75L), "", "Variances:", sep = "\n")
  print.default(x$coef, print.gap = 2L, digits = digits, ...)
  invisible(x)
}

predict.StructTS <- function(object, n.ahead = 1L, se.fit = TRUE, ...) {
  ahead <- KalmanForecast(n.ahead, object$model)
  forecasts <- .after_times(ahead$pred, object$xtsp)
  if (se.fit) list(pred = forecasts, se = .after_times(sqrt(ahead$var), object$xtsp)) else forecasts
}

#' The components of a structural time series, given the whole series.
tsSmooth <- function(object, ...) UseMethod("tsSmooth")

tsSmooth.StructTS <- function(object, ...) {
  .structural_parts(KalmanSmooth(object$data, object$model0, -1L)$smooth, ncol(object$fitted), object$xtsp)
}
