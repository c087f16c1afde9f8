# Filters, convolutions and autocorrelations of series.

#' Applies a moving or recursive linear filter to each series.
filter <- function(x, filter, method = c("convolution", "recursive"), sides = 2L, circular = FALSE, init = NULL) {
  method <- match.arg(method)
  times <- if (is.null(attr(x, "tsp"))) c(1, NROW(x), 1) else attr(x, "tsp")
  if (is.data.frame(x)) x <- data.matrix(x)
  if (NROW(x) == 0L) stop("'ts' object must have one or more observations")
  if (anyNA(filter)) stop("missing values in 'filter'")
  series <- matrix(as.double(x), NROW(x))
  if (method == "convolution") {
    if (length(filter) > nrow(series)) stop("'filter' is longer than time series")
    if (!isTRUE(sides %in% 1:2)) stop("argument 'sides' must be 1 or 2")
    if (is.na(circular)) stop("'circular' must be logical and not NA")
    lead <- if (sides == 2L) length(filter) %/% 2L else 0L
    for (j in seq_len(ncol(series))) series[, j] <- .moving_filter(series[, j], filter, lead, circular)
  } else {
    if (!is.null(init) && NROW(init) != length(filter)) stop("length of 'init' must equal length of 'filter'")
    if (!NCOL(init) %in% c(1L, ncol(series))) stop("'init' must have 1 or ", ncol(series), " columns")
    start <- matrix(if (is.null(init)) 0 else init, length(filter), ncol(series))
    for (j in seq_len(ncol(series))) series[, j] <- .recursive_filter(series[, j], filter, start[, j])
  }
  if (!is.matrix(x)) dim(series) <- NULL
  structure(series, tsp = times, class = c(if (NCOL(x) > 1L) "mts", "ts"))
}

#' Convolves two sequences through the Fourier transform.
convolve <- function(x, y, conj = TRUE, type = c("circular", "open", "filter")) {
  type <- match.arg(type)
  is_real <- is.numeric(x) && is.numeric(y)
  sizes <- c(length(x), length(y))
  if (type == "circular" && sizes[[1L]] != sizes[[2L]]) stop("length mismatch in convolution")
  if (type != "circular") {
    x <- c(numeric(sizes[[2L]] - 1L), x)
    y <- c(y, numeric(sizes[[1L]] - 1L))
  }
  sums <- fft(fft(x) * (if (conj) Conj(fft(y)) else fft(y)), inverse = TRUE)
  if (is_real) sums <- Re(sums)
  if (type == "filter") sums <- sums[sizes[[2L]] - 1L + seq_len(max(0L, sizes[[1L]] - sizes[[2L]] + 1L))]
  sums / length(x)
}

#' Autocorrelations or autocovariances.
acf <- function(x, lag.max = NULL, type = c("correlation", "covariance", "partial"), plot = TRUE,
                na.action = na.fail, demean = TRUE, ...) {
  type <- match.arg(type)
  name <- deparse1(substitute(x))
  x <- na.action(as.ts(x))
  if (!is.numeric(x)) stop("'x' must be numeric")
  series <- matrix(as.double(x), NROW(x))
  count <- ncol(series)
  if (is.null(lag.max)) lag.max <- floor(10 * (log10(nrow(series)) - log10(count)))
  lags <- as.integer(min(lag.max, nrow(series) - 1L))
  least <- as.integer(type == "partial")
  if (is.na(lags) || lags < least) stop("'lag.max' must be at least ", least)
  if (demean || type == "partial") series <- series - .by_column(colMeans(series, na.rm = TRUE), series)
  values <- .autocovariances(series, lags, type == "correlation" || (type == "partial" && count == 1L))
  if (type == "partial") {
    partials <- if (count > 1L) .vector_partials(values) else .partial_autocorrelations(values[-1L])
    values <- array(partials, c(lags, count, count))
  }
  signs <- ifelse(lower.tri(matrix(0, count, count)), -1, 1)
  estimate <- list(
    acf = values, type = type, n.used = nrow(series), lag = outer(least:lags, signs / frequency(x)), series = name,
    snames = colnames(x)
  )
  class(estimate) <- "acf"
  if (plot) {
    plot.acf(estimate, ...)
    return(invisible(estimate))
  }
  estimate
}

.autocovariances <- function(series, lags, as_correlations) {
  columns <- seq_len(ncol(series))
  values <- array(0, c(lags + 1L, ncol(series), ncol(series)))
  for (i in columns) for (j in columns) values[, i, j] <- .lagged_covariances(series[, i], series[, j], lags)
  if (!as_correlations) return(values)
  if (nrow(series) == 1L) return(array(diag(ncol(series)), dim(values)))
  spreads <- sqrt(values[cbind(1L, columns, columns)])
  pmax(pmin(values / rep(outer(spreads, spreads), each = lags + 1L), 1), -1)
}

# The Durbin-Levinson recursion on the autocorrelations from lag one.
.partial_autocorrelations <- function(correlations) {
  partial <- correlations
  weights <- numeric()
  for (lag in seq_along(correlations)) {
    earlier <- correlations[seq_len(lag - 1L)]
    partial[[lag]] <- (correlations[[lag]] - sum(weights * rev(earlier))) / (1 - sum(weights * earlier))
    weights <- c(weights - partial[[lag]] * rev(weights), partial[[lag]])
  }
  partial
}

#' Partial autocorrelations.
pacf <- function(x, lag.max, plot, na.action, ...) UseMethod("pacf")

pacf.default <- function(x, lag.max = NULL, plot = TRUE, na.action = na.fail, ...) {
  estimate <- acf(x, lag.max, "partial", plot = FALSE, na.action = na.action)
  estimate$series <- deparse1(substitute(x))
  if (plot) {
    plot.acf(estimate, ...)
    return(invisible(estimate))
  }
  estimate
}

#' Cross-correlations or cross-covariances of two series.
ccf <- function(x, y, lag.max = NULL, type = c("correlation", "covariance"), plot = TRUE, na.action = na.fail, ...) {
  type <- match.arg(type)
  if (is.matrix(x) || is.matrix(y)) stop("univariate time series only")
  X <- ts.intersect(as.ts(x), as.ts(y))
  estimate <- acf(X, lag.max, type, plot = FALSE, na.action = na.action)
  both_ways <- function(values) array(c(rev(values[, 2L, 1L]), values[-1L, 1L, 2L]), c(2L * nrow(values) - 1L, 1L, 1L))
  estimate$acf <- both_ways(estimate$acf)
  estimate$lag <- both_ways(estimate$lag)
  estimate$snames <- paste(deparse(substitute(x))[[1L]], "&", deparse(substitute(y))[[1L]])
  if (plot) {
    plot.acf(estimate, ...)
    return(invisible(estimate))
  }
  estimate
}

`[.acf` <- function(x, i, j) {
  series <- if (missing(j)) seq_len(ncol(x$lag)) else j
  lags <- if (missing(i)) seq_len(nrow(x$lag)) else match(i, x$lag[, 1L, 1L])
  x$acf <- x$acf[lags, series, series, drop = FALSE]
  x$lag <- x$lag[lags, series, series, drop = FALSE]
  x
}

print.acf <- function(x, digits = 3L, ...) {
  titles <- c(correlation = "Autocorrelations", covariance = "Autocovariances", partial = "Partial autocorrelations")
  cat("\n", titles[[x$type]], " of series ", sQuote(x$series), ", by lag\n\n", sep = "")
  values <- if (x$type == "covariance") x$acf else round(x$acf, digits)
  lags <- format(x$lag, digits = 3L)
  if (ncol(x$lag) == 1L) {
    print(setNames(as.vector(values), lags), digits = digits, ...)
  } else {
    cells <- paste0(format(values, ...), " (", lags, ")")
    print(array(cells, dim(values), list(rep("", nrow(values)), x$snames, x$snames)), quote = FALSE, ...)
  }
  invisible(x)
}

#' The weights of the infinite moving average that equals an ARMA process.
ARMAtoMA <- function(ar = numeric(), ma = numeric(), lag.max) {
  if (is.na(lag.max) || lag.max < 1) stop("invalid value of lag.max")
  .recursive_filter(c(1, ma, numeric(lag.max))[0:lag.max + 1L], ar, numeric(length(ar)))[-1L]
}

#' The theoretical autocorrelations of an ARMA process.
ARMAacf <- function(ar = numeric(), ma = numeric(), lag.max = r, pacf = FALSE) {
  if (length(ar) + length(ma) == 0L) stop("empty model supplied")
  r <- max(length(ar), length(ma) + 1L)
  noise <- c(1, ma)
  response <- c(1, ARMAtoMA(ar, ma, length(noise)))
  last <- max(lag.max, if (length(ar) > 0L) r - (r > length(ar) && length(ma) == 0L) else length(ma))
  driven <- numeric(max(last, r) + 1L)
  for (k in seq_along(noise)) driven[[k]] <- sum(noise[k:length(noise)] * response[seq_len(length(noise) - k + 1L)])
  # The first autocovariances solve the Yule-Walker equations, and the others follow by recursion.
  first <- seq_len(length(ar) + 1L)
  equations <- diag(length(first))
  for (j in seq_along(ar)) {
    cells <- cbind(first, abs(first - 1L - j) + 1L)
    equations[cells] <- equations[cells] - ar[[j]]
  }
  start <- solve(equations, driven[first])
  covariances <- c(start, .recursive_filter(driven[-first], ar, rev(start)))
  correlations <- covariances / covariances[[1L]]
  if (pacf) return(.partial_autocorrelations(correlations[1L + seq_len(lag.max)]))
  setNames(correlations[0:last + 1L], 0:last)
}

#' The autoregressions of each order that fit the given autocorrelations.
acf2AR <- function(acf) {
  order <- length(acf) - 1L
  if (order < 1L) stop("'acf' must be of length two or more")
  partial <- .partial_autocorrelations(as.vector(acf)[-1L] / acf[[1L]])
  models <- matrix(0, order, order, dimnames = list(paste0("ar(", seq_len(order), ")"), seq_len(order)))
  for (lag in seq_len(order)) models[lag, seq_len(lag)] <- .from_partial(partial[seq_len(lag)])
  models
}
