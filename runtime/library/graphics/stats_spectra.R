# Plots of autocorrelations and spectra.

plot.acf <- function(x, ci = 0.95, type = "h", xlab = "Lag", ylab = NULL, ylim = NULL, main = NULL, ci.col = "blue",
                     ci.type = c("white", "ma"), max.mfrow = 6, ask = Npgs > 1 && dev.interactive(),
                     mar = if (nser > 2) c(3, 2, 2, 0.8) else par("mar"),
                     oma = if (nser > 2) c(1, 1.2, 1, 1) else par("oma"),
                     mgp = if (nser > 2) c(1.5, 0.6, 0) else par("mgp"), xpd = par("xpd"),
                     cex.main = if (nser > 2) 1 else par("cex.main"), verbose = getOption("verbose"), ...) {
  nser <- ncol(x$lag)
  Npgs <- ceiling(nser / max.mfrow)
  side <- ceiling(nser / Npgs)
  bands <- .acf_bands(x, ci, match.arg(ci.type))
  ylim <- ylim %||% range(x$acf, outer(c(-1, 1), as.double(unlist(bands))), na.rm = TRUE)
  ylab <- ylab %||% switch(x$type, correlation = "ACF", covariance = "ACF (cov)", partial = "Partial ACF")
  names <- x$snames %||% paste("Series ", if (nser == 1L) x$series else seq_len(nser))
  short <- if (nser > 2L) abbreviate(names) else names
  if (nser > 1L) {
    former <- par(mfrow = c(side, side), mar = mar, oma = oma, mgp = mgp, ask = ask, xpd = xpd, cex.main = cex.main)
    on.exit(par(former))
    if (verbose) message("par(*) : ", paste(names(former), collapse = ", "))
  }
  draw <- function(i, j) {
    if (max(i, j) > nser) {
      plot.new()
      return(box(col = "light gray"))
    }
    plot.default(x$lag[, i, j], x$acf[, i, j], type = type, xlab = xlab, ylab = if (j == 1L) ylab else "",
                 ylim = ylim, ...)
    abline(h = 0)
    band <- bands[[i]]
    if (length(band) == 1L) abline(h = c(band, -band), col = ci.col, lty = 2)
    if (length(band) > 1L && i == j) {
      for (sign in c(1, -1)) lines(x$lag[-1L, i, j], sign * band[-length(band)], col = ci.col, lty = 2)
    }
    title(main %||% if (i == j) names[[i]] else paste(short[[i]], "&", short[[j]]), line = if (nser > 2L) 1 else 2)
  }
  for (down in seq_len(Npgs)) for (across in seq_len(Npgs)) {
    for (i in (down - 1L) * side + seq_len(side)) for (j in (across - 1L) * side + seq_len(side)) draw(i, j)
    if (Npgs > 1L) mtext(paste("[", down, ",", across, "]"), 1, -0.2, TRUE, adj = 1, cex = 1, col = "dark gray")
  }
  invisible()
}

# For each series: no limit, one limit, or Bartlett's limits for moving averages of rising order.
.acf_bands <- function(x, level, kind) {
  if (kind == "ma" && x$type == "correlation" && x$lag[1L, 1L, 1L] != 0) {
    warning("can use ci.type=\"ma\" only if first lag is 0", call. = FALSE)
    kind <- "white"
  }
  lapply(seq_len(ncol(x$lag)), function(series) {
    if (level <= 0 || x$type == "covariance") return(NULL)
    limit <- qnorm((1 + level) / 2) / sqrt(x$n.used)
    if (kind == "ma" && x$type == "correlation") limit * sqrt(cumsum(c(1, 2 * x$acf[-1L, series, series]^2))) else limit
  })
}

# The shortest interval for a spectrum, as factors of the estimate.
.spectrum_interval <- function(df, level) {
  if (level < 0 || level >= 1) stop("coverage probability out of range [0,1)", call. = FALSE)
  below <- (1 - level) * pchisq(df, df)
  df / qchisq(c(below + level, below), df)
}

plot.spec <- function(x, add = FALSE, ci = 0.95, log = c("yes", "dB", "no"), xlab = "frequency", ylab = NULL,
                      type = "l", ci.col = "blue", ci.lty = 3, main = NULL, sub = NULL,
                      plot.type = c("marginal", "coherency", "phase"), ...) {
  plot.type <- match.arg(plot.type)
  if (plot.type != "marginal") {
    draw <- if (plot.type == "phase") plot.spec.phase else plot.spec.coherency
    ylab <- ylab %||% if (plot.type == "phase") "phase" else "squared coherency"
    return(draw(x, ci, xlab, ylab, type = type, main = main, ci.col = ci.col, ci.lty = ci.lty, ...))
  }
  log <- match.arg(log)
  scaled <- function(power) if (log == "dB") 10 * log10(power) else power
  ylab <- ylab %||% if (log == "dB") "spectrum (dB)" else "spectrum"
  if (add) {
    matplot(x$freq, scaled(x$spec), type = type, add = TRUE, ...)
    return(invisible(x))
  }
  matplot(x$freq, scaled(x$spec), xlab = xlab, ylab = ylab, type = type, log = if (log == "yes") "y" else "", ...)
  note <- ""
  if (ci > 0 && is.numeric(x$df) && log != "no") {
    interval <- .spectrum_interval(x$df, ci)
    middle <- max(x$spec) / interval[[2L]]
    place <- max(x$freq) - x$bandwidth
    lines(c(place, place), scaled(middle * interval), col = ci.col)
    lines(place + c(-0.5, 0.5) * x$bandwidth, scaled(c(middle, middle)), col = ci.col)
    bounds <- paste(format(scaled(interval), digits = 3L), collapse = ",")
    if (log == "dB") note <- paste0(", ", round(100 * ci, 2L), "% C.I. is (", bounds, ")dB")
  }
  origin <- if (is.null(x$series)) "from specified model" else paste("Series:", x$series)
  main <- main %||% paste(origin, x$method, sep = "\n")
  title(main, sub %||% if (is.numeric(x$bandwidth)) paste0("bandwidth = ", format(x$bandwidth, digits = 3L), note))
  invisible(x)
}

# `curves` gives, for a pair of series, the estimate and its two bounds as columns.
.plot_cross_spectra <- function(x, curves, main, ci.col, ci.lty, xlab, ylab, ...) {
  count <- NCOL(x$spec)
  draw <- function(pair, ...) {
    values <- curves(pair)
    plot.default(x$freq, values[, 1L], ...)
    for (bound in 2:3) lines(x$freq, values[, bound], lty = ci.lty, col = ci.col)
  }
  if (count < 2L) stop("a spectrum of two or more series is needed", call. = FALSE)
  if (count == 2L) {
    draw(1L, xlab = xlab, ylab = ylab, main = main, ...)
    return(invisible())
  }
  former <- par(mfrow = c(count, count) - 1L, mar = c(1.5, 1.5, 0.5, 0.5), oma = c(4, 4, 6, 4))
  on.exit(par(former))
  plot.new()
  for (later in 2:count) for (earlier in seq_len(later - 1L)) {
    par(mfg = c(later - 1L, earlier, count - 1L, count - 1L))
    draw(earlier + (later - 1L) * (later - 2L) / 2, axes = FALSE, frame.plot = TRUE, xlab = "", ylab = "", ...)
    for (side in which(c(later == count, earlier == 1L))) axis(side, xpd = NA)
    title(xlab = if (later == count) x$snames[[earlier]], ylab = if (earlier == 1L) x$snames[[later]], xpd = NA)
  }
  .heading(main, line = 3, outer = TRUE, at = 0.5)
  invisible()
}

#' Draws the squared coherency of each pair of series.
plot.spec.coherency <- function(x, ci = 0.95, xlab = "frequency", ylab = "squared coherency", ylim = c(0, 1),
                                type = "l", main = NULL, ci.col = "blue", ci.lty = 3, ...) {
  curves <- function(pair) {
    squared <- as.matrix(x$coh)[, pair]
    bounds <- outer(atanh(pmin(0.99999, sqrt(squared))), c(1, -1) * qnorm((1 + ci) / 2) / sqrt(x$df), `+`)
    cbind(squared, pmax(tanh(bounds), 0)^2)
  }
  main <- main %||% paste("Series:", x$series, "--  Squared Coherency")
  .plot_cross_spectra(x, curves, main, ci.col, ci.lty, xlab, ylab, ylim = ylim, type = type, ...)
}

#' Draws the phase of each pair of series.
plot.spec.phase <- function(x, ci = 0.95, xlab = "frequency", ylab = "phase", ylim = c(-pi, pi), type = "l",
                            main = NULL, ci.col = "blue", ci.lty = 3, ...) {
  curves <- function(pair) {
    spread <- qt(ci, x$df - 2) * sqrt((1 / as.matrix(x$coh)[, pair] - 1) / (x$df - 2))
    as.matrix(x$phase)[, pair] + outer(asin(pmin(0.9999, spread)), c(0, 1, -1))
  }
  main <- main %||% paste("Series:", x$series, " -- Phase spectrum")
  .plot_cross_spectra(x, curves, main, ci.col, ci.lty, xlab, ylab, ylim = ylim, type = type, ...)
}

#' Draws a cumulative periodogram, with the limits of the Kolmogorov-Smirnov test at 5%.
cpgram <- function(ts, taper = 0.1, main = paste("Series: ", deparse1(substitute(ts))), ci.col = "blue") {
  force(main)
  if (NCOL(ts) > 1L) stop("only implemented for univariate time series")
  values <- c(ts)[!is.na(ts)]
  count <- length(values)
  power <- Mod(fft(spec.taper(values - mean(values), taper)))^2
  power <- c(0, power[1L + seq_len(count %/% 2L)])
  frequencies <- (seq_along(power) - 1) * frequency(ts) / count
  if (length(power) %% 2L == 0L) {
    power <- power[-length(power)]
    frequencies <- frequencies[-length(frequencies)]
  }
  highest <- frequency(ts) / 2
  # The approximation of Stephens (1970).
  limit <- 1.358 / (sqrt(length(power) - 1) + 0.12 + 0.11 / sqrt(length(power) - 1))
  former <- par(pty = "s")
  on.exit(par(former))
  plot.default(frequencies, cumsum(power) / sum(power), type = "s", xlim = c(0, highest), ylim = c(0, 1), xaxs = "i",
               yaxs = "i", xlab = "frequency", ylab = "", main = main)
  segments(c(0, limit) * highest, c(limit, 0), c(1 - limit, 1) * highest, c(1, 1 - limit), col = ci.col, lty = 2)
  invisible()
}

plot.tskernel <- function(x, type = "h", xlab = "k", ylab = "W[k]", main = attr(x, "name"), ...) {
  plot.default(-x$m:x$m, x[-x$m:x$m], type = type, xlab = xlab, ylab = ylab, main = main, ...)
}

#' Draws the residuals of a model of a series, their autocorrelations and tests of those.
tsdiag <- function(object, gof.lag, ...) UseMethod("tsdiag")

.plot_residual_checks <- function(standardised, residuals, lags) {
  former <- par(mfrow = c(3L, 1L))
  on.exit(par(former))
  plot.ts(standardised, type = "h", main = "Standardized Residuals", ylab = "")
  abline(h = 0)
  plot.acf(acf(residuals, plot = FALSE, na.action = na.pass), main = "ACF of Residuals")
  chances <- vapply(seq_len(lags), function(lag) Box.test(residuals, lag, type = "Ljung-Box")$p.value, 0)
  plot.default(seq_len(lags), chances, xlab = "lag", ylab = "p value", ylim = c(0, 1),
               main = "p values for Ljung-Box statistic")
  abline(h = 0.05, lty = 2, col = "blue")
}

tsdiag.Arima <- function(object, gof.lag = 10, ...) {
  .plot_residual_checks(object$residuals / sqrt(object$sigma2), object$residuals, gof.lag)
}

tsdiag.StructTS <- function(object, gof.lag = 10, ...) {
  .plot_residual_checks(object$residuals, object$residuals, gof.lag)
}
