# Tests of means and variances of normal samples.

#' Student's and Welch's t-tests.
t.test <- function(x, ...) UseMethod("t.test")

t.test.default <- function(x, y = NULL, alternative = c("two.sided", "less", "greater"), mu = 0, paired = FALSE,
                           var.equal = FALSE, conf.level = 0.95, ...) {
  alternative <- match.arg(alternative)
  if (length(mu) != 1L || is.na(mu)) stop("'mu' must be a single number")
  .check_level(conf.level)
  name <- if (is.null(y)) deparse1(substitute(x)) else .both_names(substitute(x), substitute(y))
  if (paired && is.null(y)) stop("'y' is missing for paired test")
  if (paired && length(x) != length(y)) stop("not all arguments have the same length")
  samples <- lapply(if (paired) list(x - y) else if (is.null(y)) list(x) else list(x, y), function(s) s[!is.na(s)])
  sizes <- lengths(samples)
  pooled <- var.equal || length(samples) == 1L
  short <- sizes < if (pooled && length(samples) == 2L) 1L else 2L
  if (any(short)) stop("not enough '", c("x", "y")[short][1L], "' observations")
  df <- sum(sizes - 1)
  if (df < 1) stop("not enough observations")
  means <- vapply(samples, mean, 0)
  variances <- vapply(samples, function(s) if (length(s) > 1L) var(s) else 0, 0)
  if (pooled && length(samples) == 2L) variances <- sum((sizes - 1) * variances) / df
  error <- sqrt(sum(variances / sizes))
  if (!pooled) df <- error^4 / sum((variances / sizes)^2 / (sizes - 1))
  if (error < 10 * .Machine$double.eps * max(abs(means))) stop("data are essentially constant")
  estimate <- means[1L] - sum(means[-1L])
  t <- (estimate - mu) / error
  kind <- if (paired) 1L else length(samples) + 1L
  .htest(
    statistic = setNames(t, "t"), parameter = c(df = df),
    p.value = setNames(.p_value(alternative, pt(t, df), pt(-t, df)), names(t)),
    conf.int = .interval(
      alternative, conf.level, function(p) estimate + qt(p, df) * error, function(p) estimate - qt(p, df) * error
    ),
    estimate = setNames(means, list("mean difference", "mean of x", c("mean of x", "mean of y"))[[kind]]),
    null.value = setNames(mu, c("mean difference", "mean", "difference in means")[kind]), stderr = error,
    alternative = alternative,
    method = c("Paired t-test", "One Sample t-test", paste(if (var.equal) "" else "Welch", "Two Sample t-test"))[kind],
    data.name = name
  )
}

t.test.formula <- function(formula, data, subset, na.action, ...) {
  frame <- .test_frame(match.call(), formula, data, na.action, parent.frame())
  result <- .test_by_formula(frame, t.test.default, ...)
  if (length(result$estimate) == 2L) {
    groups <- paste("group", levels(factor(frame[[2L]])))
    names(result$estimate) <- paste("mean in", groups)
    names(result$null.value) <- paste("difference in means between", groups[1L], "and", groups[2L])
  }
  result
}

#' The F test of two variances.
var.test <- function(x, ...) UseMethod("var.test")

var.test.default <- function(x, y, ratio = 1, alternative = c("two.sided", "less", "greater"), conf.level = 0.95, ...) {
  alternative <- match.arg(alternative)
  if (length(ratio) != 1L || !is.finite(ratio) || ratio <= 0) stop("'ratio' must be a single positive number")
  .check_level(conf.level)
  spread <- function(s) {
    if (inherits(s, "lm")) {
      c(sum(s$residuals^2) / s$df.residual, s$df.residual)
    } else {
      c(var(s[is.finite(s)]), sum(is.finite(s)) - 1)
    }
  }
  parts <- cbind(spread(x), spread(y))
  df <- as.integer(parts[2L, ])
  if (any(df < 1L)) stop("not enough '", c("x", "y")[df < 1L][1L], "' observations")
  estimate <- parts[1L, 1L] / parts[1L, 2L]
  below <- pf(estimate / ratio, df[1L], df[2L])
  limit <- function(p) estimate / qf(p, df[1L], df[2L])
  .htest(
    statistic = c(F = estimate / unname(ratio)), parameter = c(`num df` = df[1L], `denom df` = df[2L]),
    p.value = .p_value(alternative, below, 1 - below),
    conf.int = .interval(alternative, conf.level, function(p) limit(1 - p), limit, c(0, Inf)),
    estimate = c(`ratio of variances` = estimate), null.value = c(`ratio of variances` = unname(ratio)),
    alternative = alternative, method = "F test to compare two variances",
    data.name = .both_names(substitute(x), substitute(y))
  )
}

var.test.formula <- function(formula, data, subset, na.action, ...) {
  .test_by_formula(.test_frame(match.call(), formula, data, na.action, parent.frame()), var.test.default, ...)
}

#' Tests whether several normal samples have one mean, by Welch's (1951) method unless the variances are equal.
oneway.test <- function(formula, data, subset, na.action, var.equal = FALSE) {
  frame <- .test_frame(match.call(), formula, data, na.action, parent.frame())
  samples <- split(frame[[1L]], interaction(frame[-1L], drop = TRUE))
  k <- length(samples)
  sizes <- lengths(samples)
  if (k < 2L) stop("not enough groups")
  if (any(sizes < 2L)) stop("not enough observations")
  means <- vapply(samples, mean, 0)
  variances <- vapply(samples, var, 0)
  df <- sum(sizes) - k
  w <- sizes / if (var.equal) sum((sizes - 1) * variances) / df else variances
  f <- sum(w * (means - sum(w * means) / sum(w))^2) / (k - 1)
  if (!var.equal) {
    imbalance <- sum((1 - w / sum(w))^2 / (sizes - 1)) / (k^2 - 1)
    f <- f / (1 + 2 * (k - 2) * imbalance)
    df <- 1 / (3 * imbalance)
  }
  .htest(
    statistic = c(F = f), parameter = c(`num df` = k - 1, `denom df` = df),
    p.value = pf(f, k - 1, df, lower.tail = FALSE),
    method = paste0("One-way analysis of means", if (!var.equal) " (not assuming equal variances)"),
    data.name = .both_names(formula[[2L]], formula[[3L]])
  )
}

#' Bartlett's test of equal variances.
bartlett.test <- function(x, ...) UseMethod("bartlett.test")

bartlett.test.default <- function(x, g, ...) {
  are_fits <- is.list(x) && all(vapply(x, inherits, NA, "lm"))
  samples <- if (are_fits) x else .samples(x, g)
  df <- if (are_fits) vapply(x, df.residual, 0) else lengths(samples) - 1
  if (any(df < 1)) stop("there must be at least 2 observations in each group")
  variances <- if (are_fits) vapply(x, deviance, 0) / df else vapply(samples, var, 0)
  groups <- length(samples) - 1
  statistic <- (sum(df) * log(sum(df * variances) / sum(df)) - sum(df * log(variances))) /
    (1 + (sum(1 / df) - 1 / sum(df)) / (3 * groups))
  .htest(
    statistic = c(`Bartlett's K-squared` = statistic), parameter = c(df = groups),
    p.value = .chisq_tail(statistic, groups),
    data.name = if (is.list(x)) deparse1(substitute(x)) else .both_names(substitute(x), substitute(g)),
    method = "Bartlett test of homogeneity of variances"
  )
}

bartlett.test.formula <- function(formula, data, subset, na.action, ...) {
  .test_groups(.test_frame(match.call(), formula, data, na.action, parent.frame()), bartlett.test.default)
}

.test_groups <- function(frame, test) {
  grouped <- .grouped_response(frame)
  result <- test(grouped$samples)
  result$data.name <- grouped$name
  result
}

#' The power of a t-test, or whichever of its settings is left `NULL`.
power.t.test <- function(n = NULL, delta = NULL, sd = 1, sig.level = 0.05, power = NULL,
                         type = c("two.sample", "one.sample", "paired"), alternative = c("two.sided", "one.sided"),
                         strict = FALSE, tol = .Machine$double.eps^0.25) {
  type <- match.arg(type)
  alternative <- match.arg(alternative)
  groups <- 1 + (type == "two.sample")
  sides <- 1 + (alternative == "two.sided")
  if (sides == 2 && !is.null(delta)) delta <- abs(delta)
  achieved <- function(s) {
    df <- pmax(1e-07, s$n - 1) * groups
    critical <- qt(s$sig.level / sides, df, lower.tail = FALSE)
    shift <- sqrt(s$n / groups) * s$delta / s$sd
    pt(critical, df, shift, lower.tail = FALSE) + if (strict && sides == 2) pt(-critical, df, shift) else 0
  }
  ranges <- list(n = c(2, 1e7), delta = sd * c(1e-7, 1e7), sd = delta * c(1e-7, 1e7), sig.level = c(1e-10, 1 - 1e-10))
  solved <- .solve_power(
    list(n = n, delta = delta, sd = sd, sig.level = sig.level, power = power), achieved, ranges, tol
  )
  note <- switch(type,
    paired = "n is number of *pairs*, sd is std.dev. of *differences* within pairs",
    two.sample = "n is number in *each* group"
  )
  method <- paste(
    c(two.sample = "Two-sample", one.sample = "One-sample", paired = "Paired")[[type]], "t test power calculation"
  )
  structure(c(solved, list(alternative = alternative, note = note, method = method)), class = "power.htest")
}

#' The power of a test of two proportions, or whichever of its settings is left `NULL`.
power.prop.test <- function(n = NULL, p1 = NULL, p2 = NULL, sig.level = 0.05, power = NULL,
                            alternative = c("two.sided", "one.sided"), strict = FALSE, tol = .Machine$double.eps^0.25) {
  alternative <- match.arg(alternative)
  sides <- 1 + (alternative == "two.sided")
  achieved <- function(s) {
    critical <- qnorm(s$sig.level / sides, lower.tail = FALSE) * sqrt((s$p1 + s$p2) * (1 - (s$p1 + s$p2) / 2))
    shift <- sqrt(s$n) * abs(s$p1 - s$p2)
    spread <- sqrt(s$p1 * (1 - s$p1) + s$p2 * (1 - s$p2))
    pnorm((shift - critical) / spread) + if (strict && sides == 2) pnorm(-(shift + critical) / spread) else 0
  }
  ranges <- list(n = c(1, 1e7), p1 = c(0, p2), p2 = c(p1, 1), sig.level = c(1e-10, 1 - 1e-10))
  solved <- .solve_power(list(n = n, p1 = p1, p2 = p2, sig.level = sig.level, power = power), achieved, ranges, tol)
  described <- list(
    alternative = alternative, note = "n is number in *each* group",
    method = "Two-sample comparison of proportions power calculation"
  )
  structure(c(solved, described), class = "power.htest")
}

#' The power of a balanced one-way analysis of variance, or whichever of its settings is left `NULL`.
power.anova.test <- function(groups = NULL, n = NULL, between.var = NULL, within.var = NULL, sig.level = 0.05,
                             power = NULL) {
  achieved <- function(s) {
    df <- c(s$groups - 1, (s$n - 1) * s$groups)
    critical <- qf(s$sig.level, df[1L], df[2L], lower.tail = FALSE)
    pf(critical, df[1L], df[2L], df[1L] * s$n * s$between.var / s$within.var, lower.tail = FALSE)
  }
  ranges <- list(
    groups = c(2, 100), n = c(2, 1e5), between.var = within.var * c(1e-7, 1e7), within.var = between.var * c(1e-7, 1e7),
    sig.level = c(1e-10, 1 - 1e-10)
  )
  settings <- list(
    groups = groups, n = n, between.var = between.var, within.var = within.var, sig.level = sig.level, power = power
  )
  described <- list(
    note = "n is number in each group", method = "Balanced one-way analysis of variance power calculation"
  )
  structure(c(.solve_power(settings, achieved, ranges, .Machine$double.eps^0.25), described), class = "power.htest")
}

.solve_power <- function(settings, achieved, ranges, tol) {
  unknown <- names(settings)[vapply(settings, is.null, NA)]
  if (length(unknown) != 1L) stop("exactly one of ", toString(sQuote(names(settings), FALSE)), " must be NULL")
  shortfall <- function(value) achieved(`[[<-`(settings, unknown, value)) - settings$power
  settings[[unknown]] <- if (unknown == "power") {
    achieved(settings)
  } else {
    uniroot(shortfall, ranges[[unknown]], tol = tol, extendInt = "yes")$root
  }
  settings
}

print.power.htest <- function(x, digits = getOption("digits"), ...) {
  settings <- unclass(x)[setdiff(names(x), c("method", "note"))]
  cat("\n    ", x$method, "\n\n")
  cat(
    paste(format(names(settings), width = 15L, justify = "right"), format(settings, digits = digits), sep = " = "),
    sep = "\n"
  )
  cat(if (is.null(x$note)) "\n" else paste0("\nNOTE: ", x$note, "\n\n"))
  invisible(x)
}
