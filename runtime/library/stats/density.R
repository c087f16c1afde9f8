# Kernel density estimates and their bandwidths.

#' A kernel density estimate.
density <- function(x, ...) UseMethod("density")

density.default <- function(x, bw = "nrd0", adjust = 1,
                            kernel = c("gaussian", "epanechnikov", "rectangular", "triangular", "biweight", "cosine",
                                       "optcosine"),
                            weights = NULL, window = kernel, width, give.Rkern = FALSE, subdensity = FALSE, n = 512,
                            from, to, cut = 3, na.rm = FALSE, ...) {
  chkDots(...)
  if (missing(kernel) && !missing(window)) kernel <- window
  kernel <- match.arg(kernel)
  shape <- .density_kernel(kernel)
  if (give.Rkern) return(shape$roughness)
  if (!is.numeric(x)) stop("argument 'x' must be numeric")
  data <- .density_data(as.vector(x), weights, na.rm, subdensity)
  if (missing(bw) && !missing(width)) bw <- if (is.numeric(width)) width / (2 * shape$reach) else width
  if (is.character(bw)) {
    if (length(data$x) < 2L) stop("need at least 2 points to select a bandwidth automatically")
    bw <- .bandwidth_by_rule(data$x, bw)
  }
  if (!is.finite(bw)) stop("non-finite 'bw'")
  bw <- adjust * bw
  if (bw <= 0) stop("'bw' is not positive.")
  if (missing(from)) from <- min(data$x) - cut * bw
  if (missing(to)) to <- max(data$x) + cut * bw
  if (!is.finite(from)) stop("non-finite 'from'")
  if (!is.finite(to)) stop("non-finite 'to'")
  at <- seq.int(from, to, length.out = n)
  estimate <- list(
    x = at, y = .binned_density(data, shape, bw, at, c(from - 4 * bw, to + 4 * bw)), bw = bw, n = data$count,
    call = match.call(), data.name = deparse1(substitute(x)), has.na = FALSE
  )
  structure(estimate, class = "density")
}

# The finite observations and their weights, and the number that are not missing.
.density_data <- function(x, weights, na.rm, subdensity) {
  if (!is.null(weights) && length(weights) != length(x)) stop("'x' and 'weights' have unequal length")
  if (anyNA(x) && !na.rm) stop("'x' contains missing values")
  known <- !is.na(x)
  finite <- is.finite(x)
  if (is.null(weights)) return(list(x = x[finite], weights = 1 / sum(known), count = sum(known)))
  if (!all(is.finite(weights[known]))) stop("'weights' must all be finite")
  if (any(weights[known] < 0)) stop("'weights' must not be negative")
  is_whole <- function(total) abs(total - 1) < 1.5e-8
  if (!all(known) && isTRUE(is_whole(sum(weights)))) weights <- weights / sum(weights[known])
  if (!subdensity && !is_whole(sum(weights[known]))) {
    warning("sum(weights) != 1  -- will not get true density")
  }
  list(x = x[finite], weights = weights[finite], count = sum(known))
}

# A kernel of variance one: half its width, its density, and the integral of its square.
.density_kernel <- function(name) {
  bounded <- function(reach, profile, roughness) {
    at <- function(z) (abs(z) < reach) * profile(abs(z) / reach) / reach
    list(reach = reach, at = at, roughness = roughness / reach)
  }
  switch(name,
    gaussian = list(reach = 2, at = dnorm, roughness = 1 / (2 * sqrt(pi))),
    rectangular = bounded(sqrt(3), function(u) 1 / 2, 1 / 2),
    triangular = bounded(sqrt(6), function(u) 1 - u, 2 / 3),
    epanechnikov = bounded(sqrt(5), function(u) 3 / 4 * (1 - u^2), 3 / 5),
    biweight = bounded(sqrt(7), function(u) 15 / 16 * (1 - u^2)^2, 5 / 7),
    cosine = bounded(1 / sqrt(1 / 3 - 2 / pi^2), function(u) (1 + cos(pi * u)) / 2, 3 / 4),
    optcosine = bounded(1 / sqrt(1 - 8 / pi^2), function(u) pi / 4 * cos(pi * u / 2), pi^2 / 16)
  )
}

# Bins the data on a grid, convolves with the kernel and interpolates.
.binned_density <- function(data, kernel, bw, at, ends) {
  size <- 2^max(9, ceiling(log2(length(at))))
  masses <- c(.bin_linearly(data$x, data$weights, ends[[1L]], ends[[2L]], size), numeric(size))
  # R 4.2 samples the kernel at this spacing, which is slightly less than the grid's.
  spacing <- 2 * (ends[[2L]] - ends[[1L]]) / (2 * size - 1)
  spread <- kernel$at(c(0:size, (size - 1):1) * spacing / bw) / bw
  heights <- Re(fft(fft(masses) * Conj(fft(spread)), inverse = TRUE))[seq_len(size)] / (2 * size)
  .interpolate(at, seq.int(ends[[1L]], ends[[2L]], length.out = size), pmax(0, heights), NA, NA, NA)
}

print.density <- function(x, digits = NULL, ...) {
  cat("\nCall:\n\t", deparse1(x$call), "\n\nData: ", x$data.name, " (", x$n, " obs.);", sep = "")
  cat("\tBandwidth 'bw' = ", formatC(x$bw, digits = digits), "\n\n", sep = "")
  print(summary(data.frame(x = x$x, y = x$y)), digits = digits, ...)
  invisible(x)
}

.bandwidth_by_rule <- function(x, rule) {
  switch(tolower(rule),
    nrd0 = bw.nrd0(x),
    nrd = bw.nrd(x),
    ucv = bw.ucv(x),
    bcv = bw.bcv(x),
    sj = ,
    `sj-ste` = bw.SJ(x),
    `sj-dpi` = bw.SJ(x, method = "dpi"),
    stop("unknown bandwidth rule")
  )
}

.check_bandwidth_data <- function(x) {
  if (length(x) < 2L) stop("need at least 2 data points")
  if (!is.numeric(x)) stop("invalid 'x'")
}

#' Silverman's rule of thumb for a bandwidth.
bw.nrd0 <- function(x) {
  .check_bandwidth_data(x)
  spreads <- c(min(sd(x), IQR(x) / 1.34), sd(x), abs(x[[1L]]), 1)
  0.9 * spreads[spreads != 0][[1L]] * length(x)^-0.2
}

#' Scott's rule of thumb for a bandwidth.
bw.nrd <- function(x) {
  .check_bandwidth_data(x)
  1.06 * min(sd(x), IQR(x) / 1.34) * length(x)^-0.2
}

# A function that sums `term` of the squared distance, in units of `h`, over all pairs of binned observations.
.pair_summer <- function(x, bins) {
  width <- (max(x) - min(x)) * 1.01 / bins
  if (!is.finite(width) || width == 0) stop("data must be finite and not constant")
  cells <- trunc(x / width)
  counts <- as.double(tabulate(cells - min(cells) + 1, bins))
  pairs <- round(bins * .lagged_covariances(counts, counts, bins - 1L))
  pairs[[1L]] <- (pairs[[1L]] - length(x)) / 2
  function(h, term) sum(pairs * term(((seq_len(bins) - 1) * width / h)^2))
}

.least_on_range <- function(criterion, lower, upper, tol) {
  best <- optimize(criterion, c(lower, upper), tol = tol)$minimum
  if (best < lower + tol || best > upper - tol) {
    warning("minimum occurred at one end of the range")
  }
  best
}

#' The bandwidth by unbiased cross-validation.
bw.ucv <- function(x, nb = 1000L, lower = 0.1 * hmax, upper = hmax, tol = 0.1 * lower) {
  .check_bandwidth_data(x)
  n <- length(x)
  hmax <- 1.144 * sd(x) * n^-0.2
  over_pairs <- .pair_summer(x, nb)
  term <- function(square) exp(-square / 4) - sqrt(8) * exp(-square / 2)
  .least_on_range(function(h) (0.5 + over_pairs(h, term) / n) / (n * h * sqrt(pi)), lower, upper, tol)
}

#' The bandwidth by biased cross-validation.
bw.bcv <- function(x, nb = 1000L, lower = 0.1 * hmax, upper = hmax, tol = 0.1 * lower) {
  .check_bandwidth_data(x)
  n <- length(x)
  hmax <- 1.144 * sd(x) * n^-0.2
  over_pairs <- .pair_summer(x, nb)
  term <- function(square) exp(-square / 4) * (square^2 - 12 * square + 12)
  .least_on_range(function(h) (1 + over_pairs(h, term) / (32 * n)) / (2 * n * h * sqrt(pi)), lower, upper, tol)
}

#' The bandwidth of Sheather and Jones (1991).
bw.SJ <- function(x, nb = 1000L, lower = 0.1 * hmax, upper = hmax, method = c("ste", "dpi"), tol = 0.1 * lower) {
  .check_bandwidth_data(x)
  method <- match.arg(method)
  n <- as.double(length(x))
  over_pairs <- .pair_summer(x, nb)
  # The integrated square of a derivative of the density, from a Hermite polynomial in the squared distance.
  roughness <- function(h, power, hermite) {
    total <- 2 * over_pairs(h, function(square) exp(-square / 2) * hermite(square)) + n * hermite(0)
    total / (n * (n - 1) * h^power * sqrt(2 * pi))
  }
  of_second <- function(h) roughness(h, 5, function(s) s^2 - 6 * s + 3)
  spread <- min(sd(x), IQR(x) / 1.349)
  of_third <- -roughness(1.23 * spread * n^(-1 / 9), 7, function(s) s^3 - 15 * s^2 + 45 * s - 15)
  if (!is.finite(of_third) || of_third <= 0) stop("sample is too sparse to find TD")
  optimal <- function(pilot) (1 / (2 * sqrt(pi) * n) / of_second(pilot))^0.2
  if (method == "dpi") return(optimal((2.394 / (n * of_third))^(1 / 7)))
  may_widen <- missing(lower) || missing(upper)
  hmax <- 1.144 * spread * n^-0.2
  pilot_scale <- 1.357 * (of_second(1.24 * spread * n^(-1 / 7)) / of_third)^(1 / 7)
  excess <- function(h) optimal(pilot_scale * h^(5 / 7)) - h
  attempt <- 1L
  while (excess(lower) * excess(upper) > 0) {
    if (!may_widen || attempt > 99L) stop("no solution in the specified range of bandwidths")
    if (attempt %% 2L == 1L) upper <- upper * 1.2 else lower <- lower / 1.2
    attempt <- attempt + 1L
  }
  uniroot(excess, c(lower, upper), tol = tol)$root
}
