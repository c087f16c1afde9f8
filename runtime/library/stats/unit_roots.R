# The test of Phillips and Perron (1988) for a unit root.

# Percentiles of the statistic with a trend (Fuller, Introduction to Statistical Time Series, 1976, table 8.5.2).
.dickey_fuller <- list(
  sizes = c(25, 50, 100, 250, 500, 1e5), probabilities = c(0.01, 0.025, 0.05, 0.1, 0.9, 0.95, 0.975, 0.99),
  percentiles = -rbind(
    c(4.38, 3.95, 3.60, 3.24, 1.14, 0.80, 0.50, 0.15), c(4.15, 3.80, 3.50, 3.18, 1.19, 0.87, 0.58, 0.24),
    c(4.04, 3.73, 3.45, 3.15, 1.22, 0.90, 0.62, 0.28), c(3.99, 3.69, 3.43, 3.13, 1.23, 0.92, 0.64, 0.31),
    c(3.98, 3.68, 3.42, 3.13, 1.24, 0.93, 0.65, 0.32), c(3.96, 3.66, 3.41, 3.12, 1.25, 0.94, 0.66, 0.33)
  )
)

#' Tests whether a series has a unit root, against its being stationary about a trend.
PP.test <- function(x, lshort = TRUE) {
  if (NCOL(x) > 1L) stop("x is not a vector or univariate time series")
  values <- as.vector(x)
  n <- length(values) - 1L
  design <- cbind(1, seq_len(n) - n / 2, values[seq_len(n)])
  fit <- lm.fit(design, values[-1L])
  if (fit$rank < 3L) stop("singularities in regression")
  squares <- sum(fit$residuals^2)
  ratio <- (fit$coefficients[[3L]] - 1) * abs(fit$qr$qr[[3L, 3L]]) / sqrt(squares / (n - 3L))
  lags <- trunc((if (lshort) 4 else 12) * (n / 100)^0.25)
  covariances <- .lagged_covariances(fit$residuals, fit$residuals, lags)
  long_run <- covariances[[1L]] + 2 * sum((1 - seq_len(lags) / (lags + 1)) * covariances[-1L])
  statistic <- sqrt(covariances[[1L]] / long_run) * ratio -
    n * (long_run - covariances[[1L]]) / (2 * sqrt(long_run) * abs(fit$qr$qr[[3L, 3L]])) / sqrt(1 - 1 / n^2)
  at_size <- function(column) approx(.dickey_fuller$sizes, column, n, rule = 2)$y
  critical <- apply(.dickey_fuller$percentiles, 2L, at_size)
  .htest(
    statistic = c(`Dickey-Fuller` = statistic), parameter = c(`Truncation lag parameter` = lags),
    p.value = approx(critical, .dickey_fuller$probabilities, statistic, rule = 2)$y,
    method = "Phillips-Perron Unit Root Test", data.name = deparse1(substitute(x))
  )
}
