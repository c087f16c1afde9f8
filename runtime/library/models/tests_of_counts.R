# Tests of proportions, rates and contingency tables.

.cross_table <- function(x, y) {
  if (is.null(y)) stop("if 'x' is not a matrix, 'y' must be given")
  if (length(x) != length(y)) stop("'x' and 'y' must have the same length")
  complete <- !is.na(x) & !is.na(y)
  counts <- table(x = factor(x[complete]), y = factor(y[complete]))
  if (any(dim(counts) < 2L)) stop("'x' and 'y' must have at least 2 levels")
  counts
}

.simulated_note <- function(replicates) paste("with simulated p-value\n\t (based on", replicates, "replicates)")

#' Pearson's chi-squared test of fit or of independence.
chisq.test <- function(x, y = NULL, correct = TRUE, p = rep(1 / length(x), length(x)), rescale.p = FALSE,
                       simulate.p.value = FALSE, B = 2000) {
  name <- deparse1(substitute(x))
  if (is.data.frame(x)) x <- as.matrix(x)
  if (is.matrix(x) && min(dim(x)) == 1L) x <- as.vector(x)
  if (!is.matrix(x) && !is.null(y)) {
    written <- c(name, deparse1(substitute(y)))
    name <- paste(written, collapse = " and ")
    x <- .cross_table(x, y)
    names(dimnames(x)) <- ifelse(nchar(written, "width") > 30L, "", written)
  }
  if (anyNA(x) || any(x < 0)) stop("all entries of 'x' must be nonnegative and finite")
  n <- sum(x)
  if (n == 0) stop("at least one entry of 'x' must be positive")
  allowance <- 0
  if (is.matrix(x)) {
    expected <- structure(outer(rowSums(x), colSums(x)) / n, dimnames = dimnames(x))
    variance <- expected * c(outer(1 - rowSums(x) / n, 1 - colSums(x) / n))
    df <- (nrow(x) - 1L) * (ncol(x) - 1L)
    if (correct && df == 1L && !simulate.p.value) allowance <- min(0.5, abs(x - expected))
    method <- paste0("Pearson's Chi-squared test", if (allowance > 0) " with Yates' continuity correction")
    draw <- function() r2dtable(B, rowSums(x), colSums(x))
  } else {
    if (length(dim(x)) > 2L) stop("invalid 'x'")
    if (length(x) == 1L) stop("'x' must at least have 2 elements")
    if (length(x) != length(p)) stop("'x' and 'p' must have the same number of elements")
    if (any(p < 0)) stop("probabilities must be non-negative.")
    if (abs(sum(p) - 1) > sqrt(.Machine$double.eps)) {
      p <- if (rescale.p) p / sum(p) else stop("probabilities must sum to 1.")
    }
    expected <- setNames(n * p, names(x))
    variance <- n * p * (1 - p)
    df <- length(x) - 1
    method <- "Chi-squared test for given probabilities"
    draw <- function() lapply(seq_len(B), function(i) tabulate(sample.int(length(x), n, TRUE, p), length(x)))
  }
  statistic <- sum((abs(x - expected) - allowance)^2 / expected)
  if (simulate.p.value) {
    simulated <- vapply(draw(), function(counts) sum((counts - expected)^2 / expected), 0)
    p_value <- (1 + sum(simulated >= statistic * (1 - 64 * .Machine$double.eps))) / (B + 1)
    method <- paste(method, .simulated_note(B))
  } else {
    p_value <- .chisq_tail(statistic, df)
    if (any(expected < 5)) warning("Chi-squared approximation may be incorrect")
  }
  .htest(
    statistic = c(`X-squared` = statistic), parameter = c(df = if (simulate.p.value) NA else df), p.value = p_value,
    method = method, data.name = name, observed = x, expected = expected, residuals = (x - expected) / sqrt(expected),
    stdres = (x - expected) / sqrt(variance)
  )
}

# The probability of the outcomes that are no more likely than the observed one.
.mass_as_rare <- function(masses, observed) min(1, sum(masses[masses <= observed * (1 + 1e-07)]))

#' The exact test of a binomial proportion, with Clopper and Pearson's interval.
binom.test <- function(x, n, p = 0.5, alternative = c("two.sided", "less", "greater"), conf.level = 0.95) {
  name <- if (length(x) == 2L) deparse1(substitute(x)) else .both_names(substitute(x), substitute(n))
  alternative <- match.arg(alternative)
  if (anyNA(x) || any(x < 0 | abs(x - round(x)) > 1e-07)) stop("'x' must be nonnegative and integer")
  if (!(length(x) %in% 1:2)) stop("incorrect length of 'x'")
  if (length(x) == 2L) n <- sum(x)
  x <- unname(round(x[1L]))
  if (length(n) != 1L || is.na(n) || n < max(1, x) || abs(n - round(n)) > 1e-07) {
    stop("'n' must be a positive integer >= 'x'")
  }
  n <- unname(round(n))
  if (length(p) != 1L || is.na(p) || p < 0 || p > 1) stop("'p' must be a single number between 0 and 1")
  .check_level(conf.level)
  p_value <- switch(alternative,
    less = pbinom(x, n, p),
    greater = pbinom(x - 1, n, p, lower.tail = FALSE),
    if (x == n * p) 1 else .mass_as_rare(dbinom(0:n, n, p), dbinom(x, n, p))
  )
  lower <- function(tail) if (x == 0) 0 else qbeta(tail, x, n - x + 1)
  upper <- function(tail) if (x == n) 1 else qbeta(1 - tail, x + 1, n - x)
  .htest(
    statistic = c(`number of successes` = x), parameter = c(`number of trials` = n), p.value = p_value,
    conf.int = .interval(alternative, conf.level, lower, upper, 0:1), estimate = c(`probability of success` = x / n),
    null.value = c(`probability of success` = unname(p)), alternative = alternative, method = "Exact binomial test",
    data.name = name
  )
}

#' The exact test of a Poisson rate, or of the ratio of two.
poisson.test <- function(x, T = 1, r = 1, alternative = c("two.sided", "less", "greater"), conf.level = 0.95) { # nolint
  name <- paste(deparse1(substitute(x)), "time base:", deparse1(substitute(T))) # nolint
  base <- rep_len(T, length(x)) # nolint
  alternative <- match.arg(alternative)
  if (!all(is.finite(x) & x >= 0 & abs(x - round(x)) <= 1e-07)) stop("'x' must be finite, nonnegative, and integer")
  x <- round(x)
  if (length(x) > 2L) stop("the case k > 2 is unimplemented")
  if (length(x) == 2L) {
    share <- r * base[1L] / (r * base[1L] + base[2L])
    split <- binom.test(x, p = share, alternative = alternative, conf.level = conf.level)
    return(.htest(
      statistic = c(count1 = x[1L]), parameter = c(`expected count1` = sum(x) * share), p.value = split$p.value,
      conf.int = split$conf.int / (1 - split$conf.int) * base[2L] / base[1L],
      estimate = c(`rate ratio` = x[1L] / base[1L] / (x[[2L]] / base[2L])), null.value = c(`rate ratio` = r),
      alternative = alternative, method = "Comparison of Poisson rates", data.name = name
    ))
  }
  mean <- r * base
  p_value <- switch(alternative,
    less = ppois(x, mean),
    greater = ppois(x - 1, mean, lower.tail = FALSE),
    .mass_as_rare(dpois(0:ceiling(3 * max(x, mean) + 100), mean), dpois(x, mean))
  )
  limits <- .interval(alternative, conf.level, function(p) qgamma(p, x), function(p) qgamma(1 - p, x + 1), c(0, Inf))
  .htest(
    statistic = c(`number of events` = unname(x)), parameter = c(`time base` = base), p.value = p_value,
    conf.int = limits / base,
    estimate = c(`event rate` = unname(x) / base), null.value = c(`event rate` = unname(r)), alternative = alternative,
    method = "Exact Poisson test", data.name = name
  )
}

#' Tests whether proportions are equal, or equal to given ones.
prop.test <- function(x, n, p = NULL, alternative = c("two.sided", "less", "greater"), conf.level = 0.95,
                      correct = TRUE) {
  name <- deparse1(substitute(x))
  if (is.table(x) && length(dim(x)) == 1L) {
    if (length(x) != 2L) stop("table 'x' should have 2 entries")
    x <- matrix(x, 1L)
  }
  if (is.matrix(x)) {
    if (ncol(x) != 2L) stop("'x' must have 2 columns")
    n <- rowSums(x)
    x <- x[, 1L]
  } else {
    name <- paste(name, "out of", deparse1(substitute(n)))
    if (length(x) != length(n)) stop("'x' and 'n' must have the same length")
  }
  complete <- !is.na(x) & !is.na(n)
  x <- as.vector(x)[complete]
  n <- as.vector(n)[complete]
  k <- length(x)
  if (k < 1L) stop("not enough data")
  if (any(n <= 0)) stop("elements of 'n' must be positive")
  if (any(x < 0)) stop("elements of 'x' must be nonnegative")
  if (any(x > n)) stop("elements of 'x' must not be greater than those of 'n'")
  if (k == 1L) p <- p %||% 0.5
  if (!is.null(p)) {
    name <- paste0(name, ", null ", if (k == 1L) "probability " else "probabilities ", deparse1(substitute(p)))
    if (length(p) != length(complete)) stop("'p' must have the same length as 'x' and 'n'")
    p <- p[complete]
    if (any(p <= 0 | p >= 1)) stop("elements of 'p' must be in (0,1)")
  }
  .check_level(conf.level)
  compares <- k == 1L || (k == 2L && is.null(p))
  alternative <- if (compares) match.arg(alternative) else "two.sided"
  estimate <- x / n
  gap <- if (k == 1L) estimate - p else estimate[1L] - estimate[2L]
  excess <- if (k == 1L) abs(x - n * p) else abs(gap) / sum(1 / n)
  allowance <- if (correct && k <= 2L) min(0.5, if (compares) excess) else 0
  expected <- c(n, n) * c(p %||% rep(sum(x) / sum(n), k), 1 - p %||% rep(sum(x) / sum(n), k))
  if (any(expected < 5)) warning("Chi-squared approximation may be incorrect")
  statistic <- sum((abs(c(x, n - x) - expected) - allowance)^2 / expected)
  df <- if (is.null(p)) k - 1 else k
  z <- sign(gap) * sqrt(statistic)
  limit <- function(side) function(tail) .proportion_limit(estimate, n, allowance, side, -qnorm(tail))
  labels <- if (k == 1L) "p" else paste("prop", which(complete))
  subject <- if (k == 1L) {
    "proportions test"
  } else {
    if (is.null(p)) "test for equality of proportions" else "test for given proportions"
  }
  .full_htest(
    statistic = c(`X-squared` = statistic), parameter = c(df = df),
    p.value = switch(alternative, less = pnorm(z), greater = pnorm(-z), .chisq_tail(statistic, df)),
    estimate = setNames(estimate, labels), null.value = if (!is.null(p)) setNames(p, labels),
    conf.int = if (compares) .interval(alternative, conf.level, limit(-1), limit(1), c(1 - k, 1)),
    alternative = alternative,
    method = paste0(k, "-sample ", subject, if (allowance > 0) " with" else " without", " continuity correction"),
    data.name = name
  )
}

# Wilson's score limit for one proportion, or Wald's for the difference of two.
.proportion_limit <- function(estimate, n, allowance, side, z) {
  if (length(n) == 2L) {
    reach <- z * sqrt(sum(estimate * (1 - estimate) / n)) + allowance * sum(1 / n)
    return(max(-1, min(1, estimate[1L] - estimate[2L] + side * reach)))
  }
  shifted <- estimate + side * allowance / n
  if (side * (shifted - 0.5) >= 0.5) return((1 + side) / 2)
  (shifted + z^2 / (2 * n) + side * z * sqrt(shifted * (1 - shifted) / n + z^2 / (4 * n^2))) / (1 + z^2 / n)
}

#' The chi-squared test for a linear trend in proportions.
prop.trend.test <- function(x, n, score = seq_along(x)) {
  name <- paste(
    deparse1(substitute(x)), "out of", deparse1(substitute(n)), ",\n using scores:", paste(score, collapse = " ")
  )
  p <- sum(x) / sum(n)
  centred <- score - sum(n * score) / sum(n)
  statistic <- sum(x * centred)^2 / (p * (1 - p) * sum(n * centred^2))
  .htest(
    statistic = c(`X-squared` = statistic), parameter = c(df = 1), p.value = .chisq_tail(statistic, 1),
    method = "Chi-squared Test for Trend in Proportions", data.name = name
  )
}
