# Tests of whether a sample follows a distribution.

.polynomial_at <- function(coefficients, x) sum(coefficients * x^(seq_along(coefficients) - 1L))

#' The Shapiro-Wilk test of normality, by the approximations of Royston (1995).
shapiro.test <- function(x) {
  name <- deparse1(substitute(x))
  stopifnot(is.numeric(x))
  x <- sort(x)
  n <- length(x)
  if (n < 3L || n > 5000L) stop("sample size must be between 3 and 5000")
  if (x[n] == x[1L]) stop("all 'x' values are identical")
  scores <- qnorm((seq_len(n) - 0.375) / (n + 0.25))
  top <- n + 1L - seq_len(if (n > 5L) 2L else 1L)
  corrections <- c(
    .polynomial_at(c(0, 0.221157, -0.147981, -2.07119, 4.434685, -2.706056), 1 / sqrt(n)),
    .polynomial_at(c(0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633), 1 / sqrt(n))
  )
  extremes <- scores[top] / sqrt(sum(scores^2)) + corrections[seq_along(top)]
  weights <- if (n == 3L) {
    scores
  } else {
    scores * sqrt((1 - 2 * sum(extremes^2)) / (sum(scores^2) - 2 * sum(scores[top]^2)))
  }
  weights[c(top, n + 1L - top)] <- c(extremes, -extremes)
  w <- min(1, cor(weights, x)^2)
  p_value <- if (n == 3L) {
    max(0, 6 / pi * (asin(sqrt(w)) - pi / 3))
  } else if (n <= 11L) {
    centre <- .polynomial_at(c(0.544, -0.39978, 0.025054, -6.714e-4), n)
    spread <- exp(.polynomial_at(c(1.3822, -0.77857, 0.062767, -0.0020322), n))
    pnorm(-log(max(0, 0.459 * n - 2.273 - log(1 - w))), centre, spread, lower.tail = FALSE)
  } else {
    centre <- .polynomial_at(c(-1.5861, -0.31082, -0.083751, 0.0038915), log(n))
    pnorm(log(1 - w), centre, exp(.polynomial_at(c(-0.4803, -0.082676, 0.0030302), log(n))), lower.tail = FALSE)
  }
  .htest(statistic = c(W = w), p.value = p_value, method = "Shapiro-Wilk normality test", data.name = name)
}

#' The Kolmogorov-Smirnov tests.
ks.test <- function(x, ...) UseMethod("ks.test")

ks.test.default <- function(x, y, ..., alternative = c("two.sided", "less", "greater"), exact = NULL,
                            simulate.p.value = FALSE, B = 2000) {
  alternative <- match.arg(alternative)
  simulates <- simulate.p.value && is.numeric(y)
  name <- if (is.numeric(y)) .both_names(substitute(x), substitute(y)) else deparse1(substitute(x))
  x <- x[!is.na(x)]
  n <- as.numeric(length(x))
  if (n < 1) stop("not enough 'x' data")
  largest <- function(above, below = -above) {
    switch(alternative, greater = max(above), less = max(below), max(above, below))
  }
  if (is.numeric(y)) {
    y <- y[!is.na(y)]
    m <- as.numeric(length(y))
    if (m < 1) stop("not enough 'y' data")
    ends_run <- c(diff(sort(c(x, y))) != 0, TRUE)
    statistic <- largest(cumsum(ifelse(order(c(x, y)) <= n, 1 / n, -1 / m))[ends_run])
    exact <- !simulates && exact %||% (n * m < 10000)
    if (!exact && !simulates && !all(ends_run)) warning("p-value will be approximate in the presence of ties")
    size <- n * m / (n + m)
    if (exact) p_value <- .smirnov_tail(statistic, n, m, ends_run, alternative)
    if (simulates) {
      share <- psmirnov(statistic, c(n, m), c(x, y), alternative == "two.sided", FALSE, TRUE, B, lower.tail = FALSE)
      p_value <- (1 + B * share) / (B + 1)
    }
  } else {
    if (anyDuplicated(x)) warning("ties should not be present for the Kolmogorov-Smirnov test")
    exact <- exact %||% (n < 100 && !anyDuplicated(x))
    gaps <- match.fun(y)(sort(x), ...) - (seq_len(n) - 1) / n
    statistic <- largest(1 / n - gaps, gaps)
    size <- n
    if (exact) {
      p_value <- if (alternative == "two.sided") 1 - .kolmogorov_exact(statistic, n) else .birnbaum_tingey(statistic, n)
    }
  }
  if (!exact && !simulates) {
    p_value <- if (alternative == "two.sided") {
      1 - .kolmogorov_limit(sqrt(size) * statistic)
    } else {
      exp(-2 * size * statistic^2)
    }
  }
  reference <- if (is.numeric(y)) "that of y" else "the null hypothesis"
  result <- .htest(
    statistic = setNames(statistic, switch(alternative, greater = "D^+", less = "D^-", "D")),
    p.value = min(1, max(0, p_value)),
    alternative = switch(alternative,
      two.sided = "two-sided",
      paste("the CDF of x lies", if (alternative == "less") "below" else "above", reference)
    ),
    method = paste(
      if (exact) "Exact" else if (simulates) "Monte-Carlo" else "Asymptotic",
      if (is.numeric(y)) "two-sample" else "one-sample", "Kolmogorov-Smirnov test"
    ),
    data.name = name, data = list(x = x, y = y), exact = exact
  )
  structure(result, class = c("ks.test", "htest"))
}

ks.test.formula <- function(formula, data, subset, na.action, ...) {
  .test_by_formula(.test_frame(match.call(), formula, data, na.action, parent.frame()), ks.test.default, ...)
}

# The chance that a random merging of the samples strays as far, looking only where a run of ties ends.
.smirnov_tail <- function(statistic, n, m, ends_run, alternative) {
  bound <- (floor(statistic * n * m - 1e-07) + 0.5) / (n * m)
  taken <- 0:n
  inside <- as.numeric(taken == 0)
  strayed <- 0
  for (step in seq_len(n + m)) {
    from_x <- inside * (n - taken) / (n + m - step + 1)
    inside <- inside * pmax(0, m - (step - 1 - taken)) / (n + m - step + 1) + c(0, from_x[-(n + 1)])
    gap <- taken / n - (step - taken) / m
    beyond <- ends_run[step] & (if (alternative == "two.sided") abs(gap) else gap) >= bound
    strayed <- strayed + sum(inside[beyond])
    inside[beyond] <- 0
  }
  strayed
}

# The matrix method of Marsaglia, Tsang and Wang (2003).
.kolmogorov_exact <- function(d, n) {
  k <- floor(n * d) + 1
  size <- 2 * k - 1
  h <- k - n * d
  reach <- outer(seq_len(size), seq_len(size), "-") + 1
  transition <- (reach >= 0) + 0
  transition[, 1L] <- transition[, 1L] - h^seq_len(size)
  transition[size, ] <- transition[size, ] - h^rev(seq_len(size))
  transition[size, 1L] <- transition[size, 1L] + max(0, 2 * h - 1)^size
  transition <- transition / factorial(pmax(reach, 0))
  state <- as.numeric(seq_len(size) == k)
  for (i in seq_len(n)) state <- transition %*% state * (i / n)
  state[k]
}

.birnbaum_tingey <- function(d, n) {
  j <- 0:floor(n * (1 - d))
  d * sum(exp(lchoose(n, j) + (n - j) * log(pmax(0, 1 - d - j / n)) + (j - 1) * log(d + j / n)))
}

.kolmogorov_limit <- function(x) {
  if (x <= 0) return(0)
  if (x < 1) sqrt(2 * pi) / x * exp(-pi^2 / (8 * x^2)) else 1 + 2 * sum((-1)^(1:8) * exp(-2 * (1:8)^2 * x^2))
}
