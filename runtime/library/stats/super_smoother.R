# Friedman's variable span smoother (Stanford, Laboratory for Computational Statistics, Technical Report 5, 1984).

# Lines fitted to a window that slides over sorted `x`. Gives the fit, and the size of each cross-validated residual.
.running_lines <- function(x, y, weights, span, periodic, least_spread) {
  n <- length(x)
  half <- max(2L, as.integer(0.5 * span * n + 0.5))
  fit <- residuals <- numeric(n)
  total <- mean_x <- mean_y <- spread <- covariation <- 0
  # Adds a point to the window, or with a negative sign takes it out. Beyond the ends, points are of other periods.
  update <- function(at, sign) {
    i <- (at - 1L) %% n + 1L
    weight <- sign * weights[[i]]
    dx <- x[[i]] + (at - i) / n - mean_x
    dy <- y[[i]] - mean_y
    share <- if (total + weight > 0) weight / (total + weight) else 0
    spread <<- spread + total * share * dx^2
    covariation <<- covariation + total * share * dx * dy
    mean_x <<- mean_x + share * dx
    mean_y <<- mean_y + share * dy
    total <<- total + weight
  }
  for (at in seq_len(min(2L * half + 1L, n))) update(if (periodic) at - half - 1L else at, 1)
  for (i in seq_len(n)) {
    if (periodic || i - half > 1L && i + half <= n) {
      update(i - half - 1L, -1)
      update(i + half, 1)
    }
    dx <- x[[i]] - mean_x
    has_slope <- spread > least_spread
    fit[[i]] <- mean_y + if (has_slope) covariation / spread * dx else 0
    leverage <- weights[[i]] * ((if (total > 0) 1 / total else 0) + if (has_slope) dx^2 / spread else 0)
    residuals[[i]] <- if (leverage < 1) abs(y[[i]] - fit[[i]]) / (1 - leverage) else residuals[[max(1L, i - 1L)]]
  }
  list(fit = .averaged_over_ties(fit, x, weights), residuals = residuals)
}

.averaged_over_ties <- function(values, x, weights) {
  if (!anyDuplicated(x)) return(values)
  run <- cumsum(!duplicated(x))
  sums <- rowsum(cbind(values * weights, weights), run)
  means <- ifelse(sums[, 2L] > 0, sums[, 1L] / sums[, 2L], 0)
  ifelse(tabulate(run)[run] > 1L, means[run], values)
}

# The spread of `x` below which a window has no slope: a small part of the distance between the quartiles.
.least_spread <- function(x) {
  n <- length(x)
  ends <- pmax(1L, c(1L, 3L) * (n %/% 4L))
  while (x[[ends[[2L]]]] <= x[[ends[[1L]]]]) ends <- c(max(1L, ends[[1L]] - 1L), min(n, ends[[2L]] + 1L))
  (1e-3 * diff(x[ends]))^2
}

.variable_span_fit <- function(lines, y, bass) {
  spans <- c(0.05, 0.2, 0.5)
  first <- lapply(spans, lines, values = y)
  errors <- vapply(first, function(pass) lines(pass$residuals, spans[[2L]])$fit, y)
  best <- max.col(-errors, "first")
  chosen <- spans[best]
  if (bass > 0 && bass <= 10) {
    least <- errors[cbind(seq_along(y), best)]
    pull <- ifelse(least > 0 & least < errors[, 3L], pmax(1e-7, least / errors[, 3L])^(10 - bass), 0)
    chosen <- chosen + (spans[[3L]] - chosen) * pull
  }
  beyond <- pmin(pmax(lines(chosen, spans[[2L]])$fit, spans[[1L]]), spans[[3L]]) - spans[[2L]]
  share <- beyond / (ifelse(beyond >= 0, spans[[3L]], spans[[1L]]) - spans[[2L]])
  blend <- (1 - share) * first[[2L]]$fit + share * ifelse(beyond >= 0, first[[3L]]$fit, first[[1L]]$fit)
  lines(blend, spans[[1L]])$fit
}

#' Friedman's super smoother: running lines whose span is chosen at each point by cross-validation.
#' Differs from R: `trace` is refused.
supsmu <- function(x, y, wt = rep(1, n), span = "cv", periodic = FALSE, bass = 0, trace = FALSE) {
  if (trace) stop("raot does not support 'trace' in supsmu()")
  if (span == "cv") span <- 0
  if (!is.numeric(span) || span < 0 || span > 1) stop("'span' must be between 0 and 1.")
  n <- length(y)
  if (n == 0L || !is.numeric(y)) stop("'y' must be numeric vector")
  if (length(x) != n) stop("number of observations in 'x' and 'y' must match.")
  if (length(wt) != n) stop("number of weights must match number of observations.")
  if (periodic && any(x < 0 | x > 1, na.rm = TRUE)) stop("'x' must be between 0 and 1 for periodic smooth")
  known <- which(is.finite(x + y + wt))
  if (length(known) == 0L) stop("no finite observations")
  lost <- n - length(known)
  if (lost == 1L) warning("1 observation with NA, NaN or Inf deleted")
  if (lost > 1L) warning(lost, " observations with NAs, NaNs and/or Infs deleted")
  rising <- known[order(x[known], y[known])]
  x <- x[rising]
  y <- as.double(y[rising])
  wt <- wt[rising]
  if (all(x == x[[1L]])) return(list(x = x[1L], y = if (sum(wt) > 0) sum(wt * y) / sum(wt) else 0))
  least_spread <- .least_spread(x)
  lines <- function(values, span) .running_lines(x, values, wt, span, periodic, least_spread)
  fit <- if (span > 0) lines(y, span)$fit else .variable_span_fit(lines, y, bass)
  list(x = x[!duplicated(x)], y = fit[!duplicated(x)])
}
