# Distributions and random numbers that are built from others.

#' The probability of a vector of multinomial counts.
dmultinom <- function(x, size = NULL, prob, log = FALSE) {
  if (length(x) != length(prob)) stop("x[] and prob[] must be equal length vectors.")
  if (!all(is.finite(prob)) || any(prob < 0) || sum(prob) == 0) {
    stop("probabilities must be finite, non-negative and not all 0")
  }
  counts <- as.integer(x + 0.5)
  if (any(counts < 0L)) stop("'x' must be non-negative")
  if (!is.null(size) && size != sum(counts)) stop("size != sum(x), i.e. one is wrong")
  seen <- counts > 0L
  terms <- counts[seen] * log(prob[seen] / sum(prob)) - lgamma(counts[seen] + 1)
  log_mass <- lgamma(sum(counts) + 1) + sum(terms)
  if (log) log_mass else exp(log_mass)
}

#' The chance that at least `coincident` of `n` share a class; beyond pairs, Diaconis and Mosteller's approximation.
pbirthday <- function(n, classes = 365, coincident = 2) {
  if (coincident < 2 || n > classes * (coincident - 1)) return(1)
  if (coincident > n) return(0)
  if (coincident == 2) return(1 - prod((classes + 1 - seq_len(n)) / classes))
  crowding <- n / (classes * (coincident + 1))
  log_rate <- coincident * log(n) - n / classes - log1p(-crowding) - (coincident - 1) * log(classes)
  -expm1(-exp(log_rate - lgamma(coincident + 1)))
}

#' The least number for which `pbirthday` reaches `prob`.
qbirthday <- function(prob = 0.5, classes = 365, coincident = 2) {
  if (prob <= 0) return(1)
  if (prob >= 1) return(classes * (coincident - 1) + 1)
  enough <- 1
  while (pbirthday(enough, classes, coincident) < prob) enough <- 2 * enough
  too_few <- enough / 2
  while (enough - too_few > 1) {
    middle <- (too_few + enough) %/% 2
    if (pbirthday(middle, classes, coincident) < prob) too_few <- middle else enough <- middle
  }
  enough
}

#' Draws Wishart matrices by Bartlett's decomposition.
rWishart <- function(n, df, Sigma) {
  if (!is.matrix(Sigma) || !is.double(Sigma) || nrow(Sigma) != ncol(Sigma)) {
    stop("'scal' must be a square, real matrix")
  }
  order <- nrow(Sigma)
  if (df < order) stop("inconsistent degrees of freedom and dimension")
  root <- chol(Sigma)
  draws <- array(0, c(order, order, max(1L, n)))
  triangle <- matrix(0, order, order)
  for (draw in seq_len(max(1L, n))) {
    for (j in seq_len(order)) {
      triangle[j, j] <- sqrt(rchisq(1L, df - j + 1))
      triangle[seq_len(j - 1L), j] <- rnorm(j - 1L)
    }
    draws[, , draw] <- crossprod(triangle %*% root)
  }
  draws
}

#' Selects the generators of a version of R from 1.7.0 on.
RNGversion <- function(vstr) {
  parts <- as.numeric(strsplit(as.character(vstr), ".", fixed = TRUE)[[1L]])
  if (length(parts) < 2L) stop("malformed version string")
  version <- 100 * parts[[1L]] + parts[[2L]]
  if (version < 107) stop("raot does not support the generators of R before 1.7.0")
  if (version < 306) {
    RNGkind("Mersenne-Twister", "Inversion", "Rounding")
  } else {
    RNGkind("Mersenne-Twister", "Inversion", "Rejection")
  }
}

#' Adds a little uniform noise.
jitter <- function(x, factor = 1, amount = NULL) {
  if (length(x) == 0L) return(x)
  if (!is.numeric(x)) stop("'x' must be numeric")
  ends <- range(x[is.finite(x)])
  sizes <- c(ends[[2L]] - ends[[1L]], abs(ends[[1L]]), 1)
  extent <- sizes[sizes != 0][[1L]]
  if (is.null(amount)) {
    distinct <- sort(unique(as.vector(round(x, 3 - floor(log10(extent))))))
    gap <- if (length(distinct) > 1L) min(diff(distinct)) else (if (distinct == 0) extent else distinct) / 10
    amount <- factor / 5 * abs(gap)
  } else if (amount == 0) {
    amount <- factor * (extent / 50)
  }
  x + runif(length(x), -amount, amount)
}

#' The methods of `p.adjust`.
p.adjust.methods <- c("holm", "hochberg", "hommel", "bonferroni", "BH", "BY", "fdr", "none")

#' Adjusts p-values for multiple comparisons.
p.adjust <- function(p, method = p.adjust.methods, n = length(p)) {
  method <- match.arg(method)
  adjusted <- as.numeric(p)
  names(adjusted) <- names(p)
  rising <- order(adjusted, na.last = NA)
  p <- adjusted[rising]
  if (n < length(p)) stop("n >= lp is not TRUE")
  if (n <= 1 || method == "none") return(adjusted)
  rank <- seq_along(p)
  step_up <- function(multiplier) rev(cummin(rev(multiplier * p)))
  adjusted[rising] <- pmin(1, switch(method,
    bonferroni = n * p,
    holm = cummax((n + 1L - rank) * p),
    hochberg = step_up(n + 1L - rank),
    hommel = .hommel(c(p, rep(1, n - length(p))))[rank],
    BY = step_up(sum(1 / seq_len(n)) * n / rank),
    step_up(n / rank)
  ))
  adjusted
}

# The largest Simes p-value among the sets that hold each hypothesis, for increasing `p`.
.hommel <- function(p) {
  n <- length(p)
  adjusted <- p
  for (size in 2:n) {
    of_largest <- min(size * p[(n - size + 2L):n] / 2:size)
    adjusted <- pmax(adjusted, pmin(size * pmin(p, p[[n - size + 1L]]), of_largest))
  }
  adjusted
}
