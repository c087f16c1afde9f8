# Smoothing kernels for series, and spectral densities.

#' A symmetric smoothing kernel.
kernel <- function(coef, m = 2, r, name = "unknown") {
  if (identical(coef, "dirichlet") || identical(coef, "fejer")) {
    is_fejer <- coef == "fejer"
    if (r < is_fejer) stop("'r' is less than ", as.integer(is_fejer))
    if (m < 1) stop("'m' is less than 1")
    half_angles <- pi * seq_len(m) / (2 * m + 1)
    waves <- sin(half_angles * if (is_fejer) r else 2 * r + 1) / sin(half_angles)
    weights <- if (is_fejer) c(r, waves^2 / r) else c(2 * r + 1, waves)
    coef <- weights / sum(c(rev(weights[-1L]), weights))
    name <- paste0(if (is_fejer) "Fejer(" else "Dirichlet(", m, ",", r, ")")
  } else if (is.character(coef)) {
    if (!coef %in% c("daniell", "modified.daniell")) stop("unknown named kernel")
    if (length(m) == 0L || any(m != round(m) | m < 0)) stop("'m' must be numeric with non-negative integers")
    is_modified <- coef == "modified.daniell"
    name <- paste0(if (is_modified) "mDaniell(" else "Daniell(", paste(m, collapse = ","), ")")
    weights <- 1
    for (half in m[m > 0]) {
      box <- c(1 - is_modified / 2, rep(1, 2 * half - 1), 1 - is_modified / 2)
      weights <- .moving_filter(c(weights, numeric(2 * half)), box / sum(box), 0L, TRUE)
    }
    coef <- weights[sum(m) + 1 + 0:sum(m)]
  }
  if (!is.numeric(coef) || length(coef) == 0L) stop("'coef' does not have the correct length")
  if (abs(2 * sum(coef) - coef[[1L]] - 1) > getOption("ts.eps", 1e-5)) stop("coefficients do not add to 1")
  structure(list(coef = coef, m = length(coef) - 1L), name = name, class = "tskernel")
}

#' Whether `k` is a smoothing kernel.
is.tskernel <- function(k) inherits(k, "tskernel")

`[.tskernel` <- function(k, i) unclass(k)$coef[abs(i) + 1L]

print.tskernel <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  lags <- -x$m:x$m
  cat(attr(x, "name"), "\n")
  writeLines(paste0("coef[", format(lags), "] = ", format(x[lags], digits = digits)))
  invisible(x)
}

#' The equivalent degrees of freedom of a kernel.
df.kernel <- function(k) 2 / sum(k[-k$m:k$m]^2)

#' The equivalent bandwidth of a kernel.
bandwidth.kernel <- function(k) sqrt(sum((1 / 12 + (-k$m:k$m)^2) * k[-k$m:k$m]))

#' Smooths a vector, the columns of a matrix, a series or another kernel.
kernapply <- function(x, ...) UseMethod("kernapply")

kernapply.default <- function(x, k, circular = FALSE, ...) {
  if (!is.tskernel(k)) stop("'k' is not a kernel")
  if (NROW(x) <= 2L * k$m) stop("'x' is shorter than kernel 'k'")
  if (is.matrix(x)) return(apply(x, 2L, kernapply.default, k, circular))
  if (is.complex(x)) return(complex(real = kernapply(Re(x), k, circular), imaginary = kernapply(Im(x), k, circular)))
  smooth <- .moving_filter(x, k[-k$m:k$m], k$m, circular)
  if (circular) smooth else smooth[(k$m + 1L):(length(x) - k$m)]
}

kernapply.ts <- function(x, k, circular = FALSE, ...) {
  ts(kernapply.default(unclass(x), k, circular), end = tsp(x)[[2L]], frequency = frequency(x))
}

kernapply.tskernel <- function(x, k, ...) {
  both <- kernapply.default(c(numeric(k$m), x[-x$m:x$m], numeric(k$m)), k, circular = TRUE)
  name <- paste0("Composite(", attr(x, "name"), ",", attr(k, "name"), ")")
  kernel(both[-seq_len(x$m + k$m)], name = name)
}

#' Tapers each end of a series by half a cosine bell.
spec.taper <- function(x, p = 0.1) {
  if (any(p < 0 | p > 0.5)) stop("'p' must be between 0 and 0.5")
  if (!length(p) %in% c(1L, NCOL(x))) stop("length of 'p' must be 1 or equal the number of columns of 'x'")
  taper <- function(count) {
    bell <- 0.5 * (1 - cos(pi * (2 * seq_len(count) - 1) / (2 * count)))
    c(bell, rep(1, NROW(x) - 2 * count), rev(bell))
  }
  x * unlist(lapply(floor(NROW(x) * rep_len(p, NCOL(x))), taper))
}

#' The raw or smoothed periodogram.
spec.pgram <- function(x, spans = NULL, kernel = NULL, taper = 0.1, pad = 0, fast = TRUE, demean = FALSE,
                       detrend = TRUE, plot = TRUE, na.action = na.fail, ...) {
  name <- deparse1(substitute(x))
  x <- na.action(as.ts(x))
  if (!is.null(spans)) kernel <- if (is.tskernel(spans)) spans else kernel("modified.daniell", spans %/% 2)
  if (!is.null(kernel) && !is.tskernel(kernel)) stop("must specify 'spans' or a valid kernel")
  series <- matrix(as.double(x), NROW(x))
  count <- nrow(series)
  if (demean || detrend) series <- series - .by_column(colMeans(series), series)
  times <- seq_len(count) - (count + 1) / 2
  if (detrend) series <- series - outer(times, colSums(series * times) / sum(times^2))
  size <- count + as.integer(count * pad)
  if (fast) size <- nextn(size)
  waves <- mvfft(rbind(spec.taper(series, taper), matrix(0, size - count, ncol(series))))
  cross <- function(i, j) {
    power <- waves[, i] * Conj(waves[, j]) / (count * frequency(x))
    power[[1L]] <- (power[[2L]] + power[[size]]) / 2
    (if (is.null(kernel)) power else kernapply(power, kernel, circular = TRUE))[1L + seq_len(size %/% 2L)]
  }
  spectra <- do.call(cbind, lapply(seq_len(ncol(series)), function(i) Re(cross(i, i))))
  pairs <- which(upper.tri(diag(ncol(series))), arr.ind = TRUE)
  between <- do.call(cbind, Map(cross, pairs[, 1L], pairs[, 2L], USE.NAMES = FALSE))
  kept_power <- 1 - 5 / 4 * taper
  estimate <- list(
    freq = seq_len(size %/% 2L) * (frequency(x) / size), spec = drop(spectra / kept_power),
    coh = if (!is.null(between)) Mod(between)^2 / (spectra[, pairs[, 1L]] * spectra[, pairs[, 2L]]),
    phase = if (!is.null(between)) Arg(between), kernel = kernel,
    df = (if (is.null(kernel)) 2 else df.kernel(kernel)) * kept_power^2 / (1 - 93 / 64 * taper) * count / size,
    bandwidth = (if (is.null(kernel)) sqrt(1 / 12) else bandwidth.kernel(kernel)) * frequency(x) / size,
    n.used = size, orig.n = count, series = name, snames = colnames(x),
    method = if (is.null(kernel)) "Raw Periodogram" else "Smoothed Periodogram", taper = taper, pad = pad,
    detrend = detrend, demean = demean
  )
  class(estimate) <- "spec"
  if (plot) {
    plot.spec(estimate, ...)
    return(invisible(estimate))
  }
  estimate
}

#' The spectral density of a fitted autoregression.
spec.ar <- function(x, n.freq, order = NULL, plot = TRUE, na.action = na.fail, method = "yule-walker", ...) {
  name <- deparse1(substitute(x))
  fit <- if (is.list(x)) x else ar(x, is.null(order), order, method, na.action, name)
  frequencies <- seq.int(0, 0.5, length.out = if (missing(n.freq)) 500L else n.freq)
  transfer <- 1 - exp(-2i * pi * outer(frequencies, seq_len(fit$order))) %*% fit$ar
  density <- fit$var.pred / (fit$frequency * Mod(transfer)^2)
  estimate <- list(
    freq = frequencies * fit$frequency, spec = if (fit$order > 0L) density else drop(density), coh = NULL, phase = NULL,
    n.used = NULL, series = fit$series, method = paste0("AR (", fit$order, ") spectrum ")
  )
  class(estimate) <- "spec"
  if (plot) {
    plot.spec(estimate, ...)
    return(invisible(estimate))
  }
  estimate
}

#' Estimates a spectral density.
spectrum <- function(x, ..., method = c("pgram", "ar")) {
  if (match.arg(method) == "pgram") spec.pgram(x, ...) else spec.ar(x, ...)
}
