# Conditional tests of contingency tables.

#' Fisher's exact test of independence.
#' Differs from R: `hybrid = TRUE` is refused. R leaves open how large a table fits in `workspace`; here that sets no
#' limit.
fisher.test <- function(x, y = NULL, workspace = 2e+05, hybrid = FALSE,
                        hybridPars = c(expect = 5, percent = 80, Emin = 1),
                        control = list(), or = 1, alternative = "two.sided", conf.int = TRUE, conf.level = 0.95,
                        simulate.p.value = FALSE, B = 2000) {
  if (hybrid) stop("raot does not support hybrid = TRUE")
  name <- if (is.matrix(x) || is.data.frame(x)) deparse1(substitute(x)) else .both_names(substitute(x), substitute(y))
  x <- if (is.matrix(x) || is.data.frame(x)) as.matrix(x) else .cross_table(x, y)
  if (any(dim(x) < 2L)) stop("'x' must have at least 2 rows and columns")
  if (!is.numeric(x) || !all(is.finite(x) & x >= 0)) stop("all entries of 'x' must be nonnegative and finite")
  if (any(x != round(x))) warning("'x' has been rounded to integer")
  x <- round(x)
  alternative <- match.arg(alternative, c("two.sided", "less", "greater"))
  method <- "Fisher's Exact Test for Count Data"
  if (length(x) > 4L) {
    if (simulate.p.value) {
      x <- x[rowSums(x) > 0, colSums(x) > 0, drop = FALSE]
      scores <- vapply(r2dtable(B, rowSums(x), colSums(x)), function(counts) sum(lfactorial(counts)), 0)
      p_value <- (1 + sum(scores >= sum(lfactorial(x)) / (1 + 64 * .Machine$double.eps))) / (B + 1)
      method <- paste(method, .simulated_note(B))
    } else {
      p_value <- .exact_table_probability(x)
    }
    return(.htest(p.value = p_value, alternative = alternative, method = method, data.name = name))
  }
  .check_level(conf.level)
  if (length(or) != 1L || is.na(or) || or < 0) stop("'or' must be a single number between 0 and Inf")
  support <- .corner_support(x)
  central <- dhyper(support, sum(x[, 1L]), sum(x[, 2L]), sum(x[1L, ]), log = TRUE)
  found <- .conditional_odds(x[1L, 1L], support, central, or, alternative, if (conf.int) conf.level)
  .htest(
    p.value = found$p, conf.int = found$interval, estimate = c(`odds ratio` = found$estimate),
    null.value = c(`odds ratio` = or), alternative = alternative, method = method, data.name = name
  )
}

# Inference on an odds ratio from a count `corner`, whose log probabilities over `support` are `central` at odds one.
.conditional_odds <- function(corner, support, central, null, alternative, level) {
  masses <- function(odds) {
    if (odds == 0 || odds == Inf) return(as.numeric(support == if (odds == 0) min(support) else max(support)))
    weights <- central + log(odds) * support
    exp(weights - max(weights)) / sum(exp(weights - max(weights)))
  }
  below <- function(odds) sum(masses(odds)[support <= corner])
  above <- function(odds) sum(masses(odds)[support >= corner])
  lower <- function(tail) if (corner == min(support)) 0 else .solve_odds(function(odds) above(odds) - tail)
  upper <- function(tail) if (corner == max(support)) Inf else .solve_odds(function(odds) tail - below(odds))
  excess <- function(odds) sum(support * masses(odds)) - corner
  estimate <- if (corner == min(support)) 0 else if (corner == max(support)) Inf else .solve_odds(excess)
  two_sided <- .mass_as_rare(masses(null), masses(null)[support == corner])
  list(
    p = switch(alternative, less = below(null), greater = above(null), two_sided), estimate = estimate,
    interval = if (!is.null(level)) .interval(alternative, level, lower, upper, c(0, Inf))
  )
}

# The root of an increasing function of odds, sought below one either directly or through the reciprocal.
.solve_odds <- function(rising) {
  at_one <- rising(1)
  if (at_one == 0) return(1)
  if (at_one > 0) {
    uniroot(rising, c(0, 1))$root
  } else {
    1 / uniroot(function(t) rising(1 / t), c(.Machine$double.eps, 1))$root
  }
}

#' McNemar's test of symmetry.
mcnemar.test <- function(x, y = NULL, correct = TRUE) {
  name <- if (is.matrix(x)) deparse1(substitute(x)) else .both_names(substitute(x), substitute(y))
  if (!is.matrix(x)) x <- .cross_table(x, y)
  if (nrow(x) < 2L || nrow(x) != ncol(x)) stop("'x' must be square with at least two rows and columns")
  if (anyNA(x) || any(x < 0)) stop("all entries of 'x' must be nonnegative and finite")
  gaps <- abs(x - t(x))[upper.tri(x)]
  correct <- correct && length(gaps) == 1L && gaps != 0
  statistic <- sum((gaps - correct)^2 / (x + t(x))[upper.tri(x)])
  .htest(
    statistic = c(`McNemar's chi-squared` = statistic), parameter = c(df = as.numeric(length(gaps))),
    p.value = .chisq_tail(statistic, length(gaps)),
    method = paste0("McNemar's Chi-squared test", if (correct) " with continuity correction"), data.name = name
  )
}

#' The Cochran-Mantel-Haenszel test of independence within strata.
mantelhaen.test <- function(x, y = NULL, z = NULL, alternative = c("two.sided", "less", "greater"), correct = TRUE,
                            exact = FALSE, conf.level = 0.95) {
  alternative <- match.arg(alternative)
  name <- deparse1(substitute(x))
  if (!is.array(x)) {
    name <- paste(name, "and", .both_names(substitute(y), substitute(z)))
    x <- table(factor(x), factor(y), z)
  }
  if (length(dim(x)) != 3L || any(dim(x) < 2L)) stop("'x' must be a 3-dimensional array")
  if (anyNA(x)) stop("NAs are not allowed")
  if (any(colSums(x, dims = 2L) < 2)) stop("sample size in each stratum must be > 1")
  .check_level(conf.level)
  excess <- 0
  variance <- 0
  spread <- function(margin) (sum(margin) * diag(margin) - outer(margin, margin))[-1L, -1L, drop = FALSE]
  for (k in seq_len(dim(x)[3L])) {
    counts <- unname(unclass(x)[, , k]) + 0
    n <- sum(counts)
    excess <- excess + c((counts - outer(rowSums(counts), colSums(counts)) / n)[-1L, -1L])
    variance <- variance + kronecker(spread(colSums(counts)), spread(rowSums(counts))) / (n^2 * (n - 1))
  }
  if (length(excess) > 1L) {
    statistic <- sum(excess * solve(variance, excess))
    return(.htest(
      statistic = c(`Cochran-Mantel-Haenszel M^2` = statistic), parameter = c(df = as.numeric(length(excess))),
      p.value = .chisq_tail(statistic, length(excess)), method = "Cochran-Mantel-Haenszel test", data.name = name
    ))
  }
  if (exact) return(.exact_common_odds(x, alternative, conf.level, name))
  allowance <- if (correct && abs(excess) >= 0.5) 0.5 else 0
  deviate <- (excess - sign(excess) * allowance) / sqrt(c(variance))
  # The variance of the log odds ratio is that of Robins, Breslow and Greenland (1986).
  n <- colSums(x, dims = 2L)
  along <- x[1L, 1L, ] / n * x[2L, 2L, ]
  across <- x[1L, 2L, ] / n * x[2L, 1L, ]
  share <- (x[1L, 1L, ] + x[2L, 2L, ]) / n
  error <- sqrt(sum((share / sum(along) + (1 - share) / sum(across)) * (along / sum(along) + across / sum(across))) / 2)
  limit <- function(p) sum(along) / sum(across) * exp(qnorm(p) * error)
  .htest(
    statistic = c(`Mantel-Haenszel X-squared` = deviate^2), parameter = c(df = 1),
    p.value = .p_value(alternative, pnorm(deviate), pnorm(-deviate)),
    conf.int = .interval(alternative, conf.level, limit, function(p) limit(1 - p), c(0, Inf)),
    estimate = c(`common odds ratio` = limit(0.5)), null.value = c(`common odds ratio` = 1), alternative = alternative,
    method = paste(
      "Mantel-Haenszel chi-squared test", if (allowance > 0) "with" else "without", "continuity correction"
    ),
    data.name = name
  )
}

.corner_support <- function(x) max(0, x[1L, 1L] - x[2L, 2L]):(x[1L, 1L] + min(x[1L, 2L], x[2L, 1L]))

.exact_common_odds <- function(x, alternative, level, name) {
  masses <- 1
  least <- 0
  for (k in seq_len(dim(x)[3L])) {
    support <- .corner_support(x[, , k])
    own <- dhyper(support, sum(x[, 1L, k]), sum(x[, 2L, k]), sum(x[1L, , k]))
    masses <- c(rowsum(c(outer(masses, own)), c(outer(seq_along(masses), seq_along(own), "+"))))
    least <- least + support[1L]
  }
  found <- .conditional_odds(sum(x[1L, 1L, ]), least + seq_along(masses) - 1, log(masses), 1, alternative, level)
  .htest(
    statistic = c(S = sum(x[1L, 1L, ])), p.value = found$p, conf.int = found$interval,
    estimate = c(`common odds ratio` = found$estimate), null.value = c(`common odds ratio` = 1),
    alternative = alternative,
    method = "Exact conditional test of independence in 2 x 2 x k tables", data.name = name
  )
}
