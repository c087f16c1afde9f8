# What hypothesis tests share: their result, its printing, and their formula interfaces.

.htest <- function(...) {
  parts <- list(...)
  structure(parts[!vapply(parts, is.null, NA)], class = "htest")
}

# For the tests whose results list a component even when it is empty.
.full_htest <- function(...) structure(list(...), class = "htest")

print.htest <- function(x, digits = getOption("digits"), prefix = "\t", ...) {
  cat("\n", paste0(strwrap(x$method, prefix = prefix), "\n"), "\ndata:  ", x$data.name, "\n", sep = "")
  equation <- function(values) {
    if (length(values)) paste(names(values), "=", format(values, digits = max(1L, digits - 2L)))
  }
  p <- if (!is.null(x$p.value)) format.pval(x$p.value, digits = max(1L, digits - 3L))
  findings <- c(
    equation(x$statistic), equation(x$parameter),
    if (length(p)) paste(if (startsWith(p, "<")) "p-value" else "p-value =", p)
  )
  cat(strwrap(paste(findings, collapse = ", ")), sep = "\n")
  if (!is.null(x$alternative) && length(x$null.value) == 1L) {
    relation <- switch(x$alternative, less = "less than", greater = "greater than", two.sided = "not equal to")
    cat("alternative hypothesis: true ", names(x$null.value), " is ", relation, " ", x$null.value, "\n", sep = "")
  } else if (!is.null(x$alternative)) {
    cat("alternative hypothesis: ", x$alternative, "\n", sep = "")
    if (length(x$null.value)) {
      cat("null values:\n")
      print(x$null.value, digits = digits, ...)
    }
  }
  if (!is.null(x$conf.int)) {
    limits <- paste(format(x$conf.int[1:2], digits = digits), collapse = " ")
    cat(format(100 * attr(x$conf.int, "conf.level")), " percent confidence interval:\n ", limits, "\n", sep = "")
  }
  if (!is.null(x$estimate)) {
    cat("sample estimates:\n")
    print(x$estimate, digits = digits, ...)
  }
  cat("\n")
  invisible(x)
}

.check_level <- function(level) {
  if (length(level) != 1L || !is.finite(level) || level < 0 || level > 1) {
    stop("'conf.level' must be a single number between 0 and 1")
  }
}

# `below` and `above` are the probabilities of the two tails that start at the statistic.
.p_value <- function(alternative, below, above) {
  switch(alternative, less = below, greater = above, min(1, 2 * min(below, above)))
}

# `lower` and `upper` give each limit from the probability beyond it; `range` holds the limits of a one-sided interval.
.interval <- function(alternative, level, lower, upper, range = c(-Inf, Inf)) {
  limits <- switch(alternative,
    less = c(range[1L], upper(1 - level)),
    greater = c(lower(1 - level), range[2L]),
    c(lower((1 - level) / 2), upper((1 - level) / 2))
  )
  structure(unname(limits), conf.level = level)
}

.test_frame <- function(matched, formula, data, na.action, caller) {
  if (!missing(data) && is.matrix(data)) data <- as.data.frame(data)
  .frame_for_call(matched, formula, data, na.action, caller, drop_levels = FALSE)
}

# The response of `response ~ group` split by the group, and the name of the data.
.grouped_response <- function(frame, two = FALSE) {
  if (attr(attr(frame, "terms"), "response") == 0L || length(frame) != 2L) stop("'formula' missing or incorrect")
  groups <- factor(frame[[2L]])
  if (two && nlevels(groups) != 2L) stop("grouping factor must have exactly 2 levels")
  list(samples = split(frame[[1L]], groups), name = paste(names(frame), collapse = " by "))
}

# Runs a test of one sample, paired samples or two samples, as the formula behind `frame` asks.
.test_by_formula <- function(frame, test, ...) {
  if (length(frame) == 1L) {
    y <- frame[[1L]]
    result <- if (inherits(y, "Pair")) test(unclass(y)[, 1L], unclass(y)[, 2L], paired = TRUE, ...) else test(y, ...)
    result$data.name <- names(frame)
    return(result)
  }
  grouped <- .grouped_response(frame, two = TRUE)
  result <- test(grouped$samples[[1L]], grouped$samples[[2L]], ...)
  result$data.name <- grouped$name
  result
}

#' Marks two variables as paired, on the left of a test's formula.
Pair <- function(x, y) structure(cbind(x, y), class = "Pair")

# The samples of a test that takes either a list of them, or values and their groups.
.samples <- function(x, g) {
  if (is.list(x)) {
    if (length(x) < 2L) stop("'x' must be a list with at least 2 elements")
    return(lapply(x, function(sample) sample[!is.na(sample)]))
  }
  if (length(x) != length(g)) stop("'x' and 'g' must have the same length")
  complete <- !is.na(x) & !is.na(g)
  samples <- split(x[complete], factor(g[complete]))
  if (length(samples) < 2L) stop("all observations are in the same group")
  samples
}

.both_names <- function(x, y) paste(deparse1(x), "and", deparse1(y))

.chisq_tail <- function(statistic, df) pchisq(unname(statistic), df, lower.tail = FALSE)
