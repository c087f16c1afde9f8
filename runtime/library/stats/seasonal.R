# Seasonal decompositions and exponential smoothing.

#' Splits a series into trend, season and remainder by moving averages.
decompose <- function(x, type = c("additive", "multiplicative"), filter = NULL) {
  type <- match.arg(type)
  period <- frequency(x)
  if (period <= 1 || sum(!is.na(x)) < 2 * period) stop("time series has no or less than 2 periods")
  if (is.null(filter)) filter <- (if (period %% 2 == 0) c(0.5, rep(1, period - 1), 0.5) else rep(1, period)) / period
  remove <- if (type == "additive") `-` else `/`
  values <- as.double(x)
  trend <- .moving_filter(values, filter, length(filter) %/% 2L, FALSE)
  phase <- rep_len(seq_len(period), length(values))
  figure <- vapply(split(remove(values, trend), phase), mean, 0, na.rm = TRUE, USE.NAMES = FALSE)
  figure <- remove(figure, mean(figure))
  parts <- list(seasonal = figure[phase], trend = trend, random = remove(remove(values, figure[phase]), trend))
  parts <- lapply(parts, .on_times, tsp(x))
  structure(c(list(x = x), parts, list(figure = figure, type = type)), class = "decomposed.ts")
}

#' Splits a series into season, trend and remainder by local regression.
#' Differs from R: R is wrong in a robust fit of about one in seven series of even length, where its search for the
#' median residual finds another. Here the weights come from the median, as published.
stl <- function(x, s.window, s.degree = 0, t.window = NULL, t.degree = 1, l.window = nextodd(period),
                l.degree = t.degree, s.jump = ceiling(s.window / 10), t.jump = ceiling(t.window / 10),
                l.jump = ceiling(l.window / 10), robust = FALSE, inner = if (robust) 1 else 2,
                outer = if (robust) 15 else 0, na.action = na.fail) {
  nextodd <- function(width) round(width) + (round(width) %% 2 == 0)
  x <- na.action(as.ts(x))
  if (is.matrix(x)) stop("only univariate series are allowed")
  period <- frequency(x)
  if (period < 2 || length(x) <= 2 * period) stop("series is not periodic or has less than two periods")
  is_periodic <- is.character(s.window)
  if (is_periodic) {
    if (is.na(pmatch(s.window, "periodic"))) stop("unknown string value for s.window")
    s.window <- 10 * length(x) + 1
    s.degree <- 0
  }
  degrees <- c(s = as.integer(s.degree), t = as.integer(t.degree), l = as.integer(l.degree))
  if (!all(degrees %in% 0:1)) stop(names(degrees)[!degrees %in% 0:1][[1L]], ".degree must be 0 or 1")
  if (is.null(t.window)) t.window <- nextodd(ceiling(1.5 * period / (1 - 1.5 / s.window)))
  windows <- c(s = s.window, t = t.window, l = l.window)
  jumps <- c(s = s.jump, t = t.jump, l = l.jump)
  parts <- .stl(x, period, windows, degrees, jumps, inner, outer)
  seasonal <- if (is_periodic) ave(parts$seasonal, as.vector(cycle(x))) else parts$seasonal
  columns <- cbind(seasonal = seasonal, trend = parts$trend, remainder = as.vector(x) - seasonal - parts$trend)
  fit <- list(
    time.series = ts(columns, start = tsp(x)[[1L]], frequency = period), weights = parts$weights, call = match.call(),
    win = windows, deg = degrees, jump = jumps, inner = as.integer(inner), outer = as.integer(outer)
  )
  structure(fit, class = "stl")
}

print.stl <- function(x, ...) {
  cat(" Call:\n ")
  dput(x$call, control = NULL)
  cat("\nComponents\n")
  print(x$time.series, ...)
  invisible(x)
}

#' Exponential smoothing with a trend and a season, whose rates minimise the squared one-step errors.
HoltWinters <- function(x, alpha = NULL, beta = NULL, gamma = NULL, seasonal = c("additive", "multiplicative"),
                        start.periods = 2, l.start = NULL, b.start = NULL, s.start = NULL,
                        optim.start = c(alpha = 0.3, beta = 0.1, gamma = 0.1), optim.control = list()) {
  x <- as.ts(x)
  seasonal <- match.arg(seasonal)
  rates <- list(alpha = alpha, beta = beta, gamma = gamma)
  if (isTRUE(alpha == 0)) stop("cannot fit models without level ('alpha' must not be 0 or FALSE)")
  if (any(unlist(rates) < 0 | unlist(rates) > 1)) stop("'alpha', 'beta' and 'gamma' must be within the unit interval")
  if (anyNA(x)) stop("'x' contains missing values")
  has <- c(xhat = TRUE, level = TRUE, trend = !isFALSE(beta), season = !isFALSE(gamma))
  start <- .smoothing_start(x, has, seasonal, start.periods, list(level = l.start, trend = b.start, season = s.start))
  observed <- as.double(x)[-seq_len(start$skipped)]
  is_free <- vapply(rates, is.null, NA)
  smooth <- function(free) {
    rates[is_free] <- free
    .holt_winters(observed, unlist(rates), start$level, start$trend, start$season, start$is_additive)
  }
  squares <- function(free) sum((observed - smooth(free)$xhat)^2)
  best <- if (sum(is_free) == 1L) {
    optimize(squares, c(0, 1))$minimum
  } else if (any(is_free)) {
    found <- optim(optim.start[names(rates)[is_free]], squares,
      method = "L-BFGS-B", lower = 0, upper = 1, control = optim.control
    )
    if (found$convergence > 50L) warning("optimization difficulties: ", found$message)
    if (found$convergence == 1L) stop("optimization failure")
    found$par
  }
  run <- smooth(best)
  rates[is_free] <- lapply(seq_along(best), function(i) best[i])
  count <- length(observed)
  season <- if (has[["season"]]) setNames(run$season[-seq_len(count)], paste0("s", seq_along(start$season)))
  history <- do.call(cbind, lapply(run[has], function(part) part[seq_len(count)]))
  fit <- list(
    fitted = ts(history, start = time(x)[[start$skipped + 1L]], frequency = frequency(x)), x = x,
    coefficients = c(a = run$level[[count + 1L]], b = if (has[["trend"]]) run$trend[[count + 1L]], season),
    seasonal = seasonal, SSE = sum((observed - run$xhat)^2), call = match.call()
  )
  structure(append(fit, rates, after = 2L), class = "HoltWinters")
}

# The first level, trend and season, and how many observations they use up.
.smoothing_start <- function(x, has, seasonal, periods, given) {
  if (has[["season"]]) {
    if (seasonal == "multiplicative" && any(x == 0)) stop("data must be non-zero for multiplicative Holt-Winters")
    if (periods < 2) stop("need at least 2 periods to compute seasonal start values")
    early <- decompose(ts(x[seq_len(periods * frequency(x))], frequency = frequency(x)), seasonal)
    trend <- early$trend[!is.na(early$trend)]
    slope <- cov(seq_along(trend), trend) / var(seq_along(trend))
    start <- list(level = mean(trend) - slope * mean(seq_along(trend)), trend = slope, season = early$figure)
    start$skipped <- frequency(x)
  } else {
    skipped <- 1L + has[["trend"]]
    start <- list(level = x[[skipped]], trend = x[[2L]] - x[[1L]], season = 0, skipped = skipped)
  }
  for (part in names(given)) if (has[[part]] && !is.null(given[[part]])) start[[part]] <- given[[part]]
  if (!has[["trend"]]) start$trend <- 0
  c(start, is_additive = seasonal == "additive" || !has[["season"]])
}

print.HoltWinters <- function(x, ...) {
  trend <- if (isFALSE(x$beta)) "without" else "with"
  season <- if (isFALSE(x$gamma)) "without" else paste(c(if (isFALSE(x$beta)) "with", x$seasonal), collapse = " ")
  cat("Holt-Winters exponential smoothing", trend, "trend and", season, "seasonal component.\n")
  cat("\nCall:\n", deparse(x$call), "\n\nSmoothing parameters:\n", sep = "")
  cat(" alpha: ", x$alpha, "\n beta : ", x$beta, "\n gamma: ", x$gamma, "\n\nCoefficients:\n", sep = "")
  print(as.matrix(x$coefficients))
  invisible(x)
}

residuals.HoltWinters <- function(object, ...) object$x - object$fitted[, 1L]

predict.HoltWinters <- function(object, n.ahead = 1L, prediction.interval = FALSE, level = 0.95, ...) {
  steps <- seq_len(n.ahead)
  period <- frequency(object$x)
  last <- object$coefficients
  fit <- last[["a"]] + steps * if (isFALSE(object$beta)) 0 else last[["b"]]
  is_additive <- object$seasonal == "additive" || isFALSE(object$gamma)
  if (!isFALSE(object$gamma)) {
    season <- rep_len(last[paste0("s", seq_len(period))], n.ahead)
    fit <- if (is_additive) fit + season else fit * season
  }
  if (!prediction.interval) return(.after_times(cbind(fit = fit), tsp(object$x)))
  lags <- steps - 1L
  response <- object$alpha * (1 + lags * object$beta) + (lags %% period == 0) * object$gamma * (1 - object$alpha)
  # Chatfield and Yar (1991), but with the first weight and the places of the seasonal indices that R has.
  inflation <- function(step) {
    if (is_additive) return(1 + sum(response[seq_len(step)][-1L]^2))
    place <- 1L + (step - 1L) %% period
    sum((response[seq_len(step)] * last[[2L + place]] / last[2L + (place - lags[seq_len(step)]) %% period])^2)
  }
  margin <- qnorm((1 + level) / 2) * sqrt(var(as.vector(residuals(object))) * vapply(steps, inflation, 0))
  .after_times(cbind(fit = fit, upr = fit + margin, lwr = fit - margin), tsp(object$x))
}

summary.stl <- function(object, digits = getOption("digits"), ...) {
  cat(" Call:\n ")
  dput(object$call, control = NULL)
  cat("\n Time.series components:\n")
  parts <- object$time.series
  print(summary(parts, digits = digits, ...))
  cat(" IQR:\n")
  spreads <- setNames(apply(cbind(unclass(parts), rowSums(parts)), 2L, IQR), c(paste0("STL.", colnames(parts)), "data"))
  shares <- format(round(100 * spreads / spreads[["data"]], 1L))
  print(rbind(format(spreads, digits = max(2L, digits - 3L)), `   %` = shares), quote = FALSE)
  cat("\n Weights:")
  if (all(object$weights == 1)) {
    cat(" all == 1\n")
  } else {
    cat("\n")
    print(summary(object$weights, digits = digits, ...))
  }
  cat("\n Other components: ")
  str(unclass(object)[-(1:3)], give.attr = FALSE)
  invisible(object)
}
