# Tests that use only the ranks of the observations.

.tie_excess <- function(values) {
  runs <- tabulate(match(values, values))
  sum(runs^3 - runs)
}

#' Wilcoxon's rank sum and signed rank tests.
wilcox.test <- function(x, ...) UseMethod("wilcox.test")

wilcox.test.default <- function(x, y = NULL, alternative = c("two.sided", "less", "greater"), mu = 0, paired = FALSE,
                                exact = NULL, correct = TRUE, conf.int = FALSE, conf.level = 0.95, tol.root = 1e-04,
                                digits.rank = Inf, ...) {
  alternative <- match.arg(alternative)
  if (length(mu) != 1L || !is.finite(mu)) stop("'mu' must be a single number")
  if (conf.int) .check_level(conf.level)
  if (!is.numeric(x)) stop("'x' must be numeric")
  if (!is.null(y) && !is.numeric(y)) stop("'y' must be numeric")
  name <- if (is.null(y)) deparse1(substitute(x)) else .both_names(substitute(x), substitute(y))
  if (paired && is.null(y)) stop("'y' is missing for paired test")
  if (paired && length(x) != length(y)) stop("'x' and 'y' must have the same length")
  if (paired) x <- x - y
  x <- x[!is.na(x)]
  y <- if (!paired) y[!is.na(y)]
  if (length(x) == 0L) stop("not enough (non-missing) 'x' observations")
  if (!is.null(y) && length(y) == 0L) stop("not enough 'y' observations")
  design <- if (is.null(y)) .signed_rank_design(x, mu, digits.rank) else .rank_sum_design(x, y, digits.rank)
  observed <- design$summarise(mu)
  exact <- exact %||% design$is_small
  for (obstacle in if (exact) observed$obstacles) {
    warning("cannot compute exact p-value with ", obstacle)
    if (conf.int) warning("cannot compute exact confidence interval", if (!is.null(y)) "s", " with ", obstacle)
  }
  exact <- exact && length(observed$obstacles) == 0L
  standardised <- function(shift, corrected = correct) {
    at <- design$summarise(shift)
    excess <- at$statistic - at$mean
    (excess - corrected * 0.5 * switch(alternative, less = -1, greater = 1, sign(excess))) / sqrt(at$variance)
  }
  p_value <- if (exact) {
    .p_value(
      alternative, design$probability(observed$statistic),
      design$probability(observed$statistic - 1, lower.tail = FALSE)
    )
  } else {
    .p_value(alternative, pnorm(standardised(mu)), pnorm(-standardised(mu)))
  }
  result <- .full_htest(
    statistic = observed$statistic, parameter = NULL, p.value = unname(p_value),
    null.value = setNames(mu, if (paired || !is.null(y)) "location shift" else "location"), alternative = alternative,
    method = paste0(
      "Wilcoxon ", design$name, if (exact) " exact test" else " test",
      if (correct && !exact) " with continuity correction"
    ),
    data.name = name
  )
  if (conf.int) {
    shift <- if (exact) {
      .exact_shift(design, alternative, conf.level)
    } else {
      .normal_shift(design, standardised, alternative, conf.level, tol.root)
    }
    result[c("conf.int", "estimate")] <- list(shift$limits, setNames(shift$estimate, design$estimate))
  }
  result
}

wilcox.test.formula <- function(formula, data, subset, na.action, ...) {
  .test_by_formula(.test_frame(match.call(), formula, data, na.action, parent.frame()), wilcox.test.default, ...)
}

.rounded_ranks <- function(values, digits) rank(if (is.finite(digits)) signif(values, digits) else values)

.signed_rank_design <- function(x, mu, digits) {
  had_zeros <- any(x == mu)
  x <- x[x != mu]
  summarise <- function(shift) {
    gaps <- x[x != shift] - shift
    n <- as.numeric(length(gaps))
    ranks <- .rounded_ranks(abs(gaps), digits)
    list(
      statistic = c(V = sum(ranks[gaps > 0])), mean = n * (n + 1) / 4,
      variance = n * (n + 1) * (2 * n + 1) / 24 - .tie_excess(ranks) / 48,
      obstacles = c(if (anyDuplicated(ranks)) "ties", if (had_zeros) "zeroes")
    )
  }
  list(
    name = "signed rank", estimate = "(pseudo)median", is_small = length(x) < 50L, summarise = summarise,
    probability = function(q, ...) psignrank(q, length(x), ...), quantile = function(p) qsignrank(p, length(x)),
    shifts = function() (outer(x, x, "+") / 2)[!lower.tri(diag(length(x)))], range = function() range(x)
  )
}

.rank_sum_design <- function(x, y, digits) {
  m <- as.numeric(length(x))
  n <- as.numeric(length(y))
  summarise <- function(shift) {
    ranks <- .rounded_ranks(c(x - shift, y), digits)
    list(
      statistic = c(W = sum(ranks[seq_len(m)]) - m * (m + 1) / 2), mean = m * n / 2,
      variance = m * n / 12 * (m + n + 1 - .tie_excess(ranks) / ((m + n) * (m + n - 1))),
      obstacles = if (anyDuplicated(ranks)) "ties"
    )
  }
  list(
    name = "rank sum", estimate = "difference in location", is_small = m < 50 && n < 50, summarise = summarise,
    probability = function(q, ...) pwilcox(q, m, n, ...), quantile = function(p) qwilcox(p, m, n),
    shifts = function() outer(x, y, "-"), range = function() range(x) - rev(range(y))
  )
}

# The estimate of Hodges and Lehmann, with the interval of Bauer (1972).
.exact_shift <- function(design, alternative, level) {
  shifts <- sort(design$shifts())
  sides <- 1 + (alternative == "two.sided")
  depth <- max(1, design$quantile((1 - level) / sides))
  achieved <- sides * design$probability(depth - 1)
  if (achieved > 1.5 * (1 - level)) {
    warning("requested conf.level not achievable", call. = FALSE)
    level <- 1 - signif(achieved, 2L)
  }
  list(
    limits = .interval(alternative, level, function(p) shifts[depth], function(p) rev(shifts)[depth]),
    estimate = median(shifts)
  )
}

.normal_shift <- function(design, standardised, alternative, level, tol) {
  ends <- design$range()
  crossing <- function(z, corrected = TRUE) {
    gap <- function(shift) unname(if (corrected) standardised(shift) else standardised(shift, FALSE)) - z
    if (gap(ends[1L]) <= 0) ends[1L] else if (gap(ends[2L]) >= 0) ends[2L] else uniroot(gap, ends, tol = tol)$root
  }
  if (design$name == "signed rank") {
    reach <- c(if (alternative != "less") standardised(ends[1L]), if (alternative != "greater") -standardised(ends[2L]))
    alpha <- 1 - level
    while (alpha < 1 && min(reach) < -qnorm(alpha / length(reach))) alpha <- 2 * alpha
    if (alpha > 0.75 * 2 * (1 - level)) {
      warning("requested conf.level not achievable", call. = FALSE)
      level <- 1 - min(1, alpha)
    }
  }
  limits <- .interval(alternative, level, function(p) crossing(-qnorm(p)), function(p) crossing(qnorm(p)))
  list(limits = limits, estimate = crossing(0, corrected = FALSE))
}

#' The rank test of Kruskal and Wallis.
kruskal.test <- function(x, ...) UseMethod("kruskal.test")

kruskal.test.default <- function(x, g, ...) {
  if (is.list(x) && !missing(g)) warning("'x' is a list, so ignoring argument 'g'")
  samples <- .samples(x, g)
  sizes <- lengths(samples)
  if (any(sizes == 0L)) stop("all groups must contain data")
  ranks <- rank(unlist(samples, use.names = FALSE))
  n <- length(ranks)
  sums <- vapply(split(ranks, rep(seq_along(sizes), sizes)), sum, 0)
  statistic <- (12 * sum(sums^2 / sizes) / (n * (n + 1)) - 3 * (n + 1)) / (1 - .tie_excess(ranks) / (n^3 - n))
  .htest(
    statistic = c(`Kruskal-Wallis chi-squared` = statistic), parameter = c(df = length(sizes) - 1L),
    p.value = .chisq_tail(statistic, length(sizes) - 1L), method = "Kruskal-Wallis rank sum test",
    data.name = if (is.list(x)) deparse1(substitute(x)) else .both_names(substitute(x), substitute(g))
  )
}

kruskal.test.formula <- function(formula, data, subset, na.action, ...) {
  .test_groups(.test_frame(match.call(), formula, data, na.action, parent.frame()), kruskal.test.default)
}

#' The rank test of equal variances of Fligner and Killeen.
fligner.test <- function(x, ...) UseMethod("fligner.test")

fligner.test.default <- function(x, g, ...) {
  samples <- .samples(x, g)
  sizes <- lengths(samples)
  spreads <- unlist(lapply(samples, function(s) abs(s - median(s))), use.names = FALSE)
  scores <- qnorm((1 + rank(spreads) / (length(spreads) + 1)) / 2)
  means <- vapply(split(scores, rep(seq_along(sizes), sizes)), mean, 0)
  statistic <- sum(sizes * (means - mean(scores))^2) / var(scores)
  .htest(
    statistic = c(`Fligner-Killeen:med chi-squared` = statistic), parameter = c(df = length(sizes) - 1),
    p.value = .chisq_tail(statistic, length(sizes) - 1), method = "Fligner-Killeen test of homogeneity of variances",
    data.name = if (is.list(x)) deparse1(substitute(x)) else .both_names(substitute(x), substitute(g))
  )
}

fligner.test.formula <- function(formula, data, subset, na.action, ...) {
  .test_groups(.test_frame(match.call(), formula, data, na.action, parent.frame()), fligner.test.default)
}

#' Friedman's rank test for a complete block design.
friedman.test <- function(y, ...) UseMethod("friedman.test")

friedman.test.default <- function(y, groups, blocks, ...) {
  name <- deparse1(substitute(y))
  if (!is.matrix(y)) {
    name <- paste0(name, ", ", .both_names(substitute(groups), substitute(blocks)))
    y <- .block_matrix(y, groups, blocks)
  }
  ranks <- t(apply(y[complete.cases(y), , drop = FALSE], 1L, rank))
  n <- nrow(ranks)
  k <- ncol(ranks)
  ties <- sum(apply(ranks, 1L, .tie_excess))
  statistic <- 12 * sum((colSums(ranks) - n * (k + 1) / 2)^2) / (n * k * (k + 1) - ties / (k - 1))
  .htest(
    statistic = c(`Friedman chi-squared` = statistic), parameter = c(df = k - 1),
    p.value = .chisq_tail(statistic, k - 1),
    method = "Friedman rank sum test", data.name = name
  )
}

friedman.test.formula <- function(formula, data, subset, na.action, ...) {
  .test_blocks(
    .test_frame(match.call(), .blocks_as_term(formula), data, na.action, parent.frame()), friedman.test.default
  )
}

.blocks_as_term <- function(formula) {
  if (length(formula) != 3L || !.is_call_to(formula[[3L]], "|")) stop("incorrect specification for 'formula'")
  formula[[3L]][[1L]] <- as.name("+")
  formula
}

.test_blocks <- function(frame, test) {
  result <- test(frame[[1L]], frame[[2L]], frame[[3L]])
  result$data.name <- paste(names(frame), collapse = " and ")
  result
}

#' Quade's rank test for a complete block design.
quade.test <- function(y, ...) UseMethod("quade.test")

quade.test.default <- function(y, groups, blocks, ...) {
  name <- deparse1(substitute(y))
  if (!is.matrix(y)) {
    name <- paste0(name, ", ", .both_names(substitute(groups), substitute(blocks)))
    y <- .block_matrix(y, groups, blocks)
  }
  y <- y[complete.cases(y), , drop = FALSE]
  scores <- rank(apply(y, 1L, function(block) diff(range(block)))) * (t(apply(y, 1L, rank)) - (ncol(y) + 1) / 2)
  between <- sum(colSums(scores)^2) / nrow(y)
  df <- c(`num df` = ncol(y) - 1, `denom df` = (nrow(y) - 1) * (ncol(y) - 1))
  f <- (nrow(y) - 1) * between / (sum(scores^2) - between)
  .htest(
    statistic = c(`Quade F` = f), parameter = df, p.value = pf(f, df[[1L]], df[[2L]], lower.tail = FALSE),
    method = "Quade test",
    data.name = name
  )
}

quade.test.formula <- function(formula, data, subset, na.action, ...) {
  .test_blocks(.test_frame(match.call(), .blocks_as_term(formula), data, na.action, parent.frame()), quade.test.default)
}

.block_matrix <- function(y, groups, blocks) {
  if (any(table(groups, blocks) != 1L)) stop("not an unreplicated complete block design")
  matrix(y[order(groups, blocks)], nlevels(factor(blocks)))
}
