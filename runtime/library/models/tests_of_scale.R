# Rank tests of whether two samples spread equally.

#' Mood's test of equal scale.
mood.test <- function(x, ...) UseMethod("mood.test")

mood.test.default <- function(x, y, alternative = c("two.sided", "less", "greater"), ...) {
  alternative <- match.arg(alternative)
  name <- .both_names(substitute(x), substitute(y))
  m <- sum(is.finite(x))
  pooled <- c(x[is.finite(x)], y[is.finite(y)])
  n <- length(pooled)
  if (n < 3L) stop("not enough observations")
  # Tied values share the mean of their scores.
  scores <- ave((rank(pooled, ties.method = "first") - (n + 1) / 2)^2, match(pooled, pooled))
  runs <- tabulate(match(pooled, pooled))
  tied <- sum(runs * (runs^2 - 1) * (runs^2 - 4 + 15 * (n - runs)^2)) / (n * (n - 1))
  z <- (sum(scores[seq_len(m)]) - m * mean(scores)) / sqrt(m / 180 * (n - m) * ((n + 1) * (n^2 - 4) - tied))
  .htest(
    statistic = c(Z = z), p.value = .p_value(alternative, pnorm(z), pnorm(-z)), alternative = alternative,
    method = "Mood two-sample test of scale", data.name = name
  )
}

mood.test.formula <- function(formula, data, subset, na.action, ...) {
  .test_by_formula(.test_frame(match.call(), formula, data, na.action, parent.frame()), mood.test.default, ...)
}

#' The Ansari-Bradley test of equal scale.
#' Differs from R: `conf.int = TRUE` is refused.
ansari.test <- function(x, ...) UseMethod("ansari.test")

ansari.test.default <- function(x, y, alternative = c("two.sided", "less", "greater"), exact = NULL, conf.int = FALSE,
                                conf.level = 0.95, ...) {
  alternative <- match.arg(alternative)
  if (conf.int) stop("raot does not support conf.int = TRUE in ansari.test()")
  name <- .both_names(substitute(x), substitute(y))
  m <- sum(!is.na(x))
  n <- sum(!is.na(y))
  if (m < 1L) stop("not enough 'x' observations")
  if (n < 1L) stop("not enough 'y' observations")
  ranks <- rank(c(x, y), na.last = NA)
  scores <- pmin(ranks, m + n + 1 - ranks)
  statistic <- sum(scores[seq_len(m)])
  exact <- exact %||% (m < 50L && n < 50L)
  if (exact && anyDuplicated(ranks)) warning("cannot compute exact p-value with ties")
  # A sample that spreads more has the lower scores.
  if (exact && !anyDuplicated(ranks)) {
    masses <- .subset_sum_masses(scores, m)
    tails <- c(sum(masses[seq_along(masses) > statistic]), sum(masses[seq_len(statistic + 1)]))
  } else {
    expected <- mean(pmin(seq_along(ranks), rev(seq_along(ranks))))
    z <- (statistic - m * expected) / sqrt(as.numeric(m) * n / (m + n - 1) * (mean(scores^2) - expected^2))
    tails <- pnorm(c(-z, z))
  }
  .htest(
    statistic = c(AB = statistic), p.value = .p_value(alternative, tails[[1L]], tails[[2L]]),
    null.value = c(`ratio of scales` = 1), alternative = alternative, method = "Ansari-Bradley test", data.name = name
  )
}

ansari.test.formula <- function(formula, data, subset, na.action, ...) {
  .test_by_formula(.test_frame(match.call(), formula, data, na.action, parent.frame()), ansari.test.default, ...)
}

# The chances that `size` of the whole `scores`, drawn at random, sum to 0, 1, 2 and so on.
.subset_sum_masses <- function(scores, size) {
  counts <- matrix(0, sum(scores) + 1, size + 1L)
  counts[[1L]] <- 1
  for (score in scores) {
    from <- seq_len(nrow(counts) - score)
    counts[from + score, -1L] <- counts[from + score, -1L] + counts[from, -(size + 1L)]
  }
  counts[, size + 1L] / choose(length(scores), size)
}
