# Adjusting p-values for many tests, and testing all pairs of groups.

p.adjust.methods <- c("holm", "hochberg", "hommel", "bonferroni", "BH", "BY", "fdr", "none")

#' Adjusts p-values for multiple comparisons.
p.adjust <- function(p, method = p.adjust.methods, n = length(p)) {
  method <- match.arg(method)
  adjusted <- setNames(as.numeric(p), names(p))
  rising <- order(adjusted, na.last = NA)
  p <- unname(adjusted[rising])
  stopifnot(n >= length(p))
  if (n <= 1) return(adjusted)
  place <- seq_along(p)
  from_top <- function(bounds) rev(cummin(rev(bounds)))
  adjusted[rising] <- pmin(1, switch(method,
    none = p,
    bonferroni = n * p,
    holm = cummax((n + 1 - place) * p),
    hochberg = from_top((n + 1 - place) * p),
    hommel = .hommel(c(p, rep(1, n - length(p))))[place],
    BY = from_top(sum(1 / seq_len(n)) * n / place * p),
    from_top(n / place * p)
  ))
  adjusted
}

# Each hypothesis gets the largest Simes p-value among the sets that join it with the weakest others.
.hommel <- function(p) {
  n <- length(p)
  adjusted <- p
  for (size in 2:n) {
    others <- min(size * p[(n - size + 2L):n] / 2:size)
    adjusted <- pmax(adjusted, pmin(size * pmin(p, p[n - size + 1L]), others))
  }
  adjusted
}

#' The table of adjusted p-values for all pairs of levels.
pairwise.table <- function(compare.levels, level.names, p.adjust.method) {
  count <- length(level.names)
  table <- matrix(NA_real_, count - 1L, count - 1L, dimnames = list(level.names[-1L], level.names[-count]))
  for (j in seq_len(count - 1L)) {
    for (i in j:(count - 1L)) table[i, j] <- compare.levels(i + 1L, j)
  }
  table[] <- p.adjust(table, p.adjust.method)
  table
}

.pairwise_result <- function(method, name, compare, levels, adjustment) {
  adjustment <- match.arg(adjustment, p.adjust.methods)
  structure(
    list(method = method, data.name = name, p.value = pairwise.table(compare, levels, adjustment), p.adjust.method = adjustment),
    class = "pairwise.htest"
  )
}

#' t-tests of all pairs of groups.
pairwise.t.test <- function(x, g, p.adjust.method = p.adjust.methods, pool.sd = !paired, paired = FALSE,
                            alternative = c("two.sided", "less", "greater"), ...) {
  if (paired && pool.sd) stop("pooling of SD is incompatible with paired tests")
  alternative <- match.arg(alternative)
  samples <- split(x, factor(g))
  sizes <- vapply(samples, function(s) sum(!is.na(s)), 0)
  means <- vapply(samples, mean, 0, na.rm = TRUE)
  df <- sum(sizes - 1)
  variance <- sum((sizes - 1) * vapply(samples, var, 0, na.rm = TRUE)) / df
  compare <- function(i, j) {
    if (!pool.sd) return(t.test.default(samples[[i]], samples[[j]], alternative, paired = paired, ...)$p.value)
    t <- (means[[i]] - means[[j]]) / sqrt(variance * (1 / sizes[[i]] + 1 / sizes[[j]]))
    .p_value(alternative, pt(t, df), pt(-t, df))
  }
  method <- if (pool.sd) "t tests with pooled SD" else if (paired) "paired t tests" else "t tests with non-pooled SD"
  .pairwise_result(method, .both_names(substitute(x), substitute(g)), compare, names(samples), p.adjust.method)
}

#' Wilcoxon tests of all pairs of groups.
pairwise.wilcox.test <- function(x, g, p.adjust.method = p.adjust.methods, paired = FALSE, ...) {
  samples <- split(x, factor(g))
  test <- function(i, j) wilcox.test.default(samples[[i]], samples[[j]], paired = paired, ...)
  name <- .both_names(substitute(x), substitute(g))
  .pairwise_result(suppressWarnings(test(2L, 1L))$method, name, function(i, j) test(i, j)$p.value, names(samples), p.adjust.method)
}

#' Tests of all pairs of proportions.
pairwise.prop.test <- function(x, n, p.adjust.method = p.adjust.methods, ...) {
  name <- deparse1(substitute(x))
  if (is.matrix(x)) {
    n <- rowSums(x)
    x <- x[, 1L]
  } else {
    name <- paste(name, "out of", deparse1(substitute(n)))
  }
  compare <- function(i, j) prop.test(x[c(i, j)], n[c(i, j)], ...)$p.value
  .pairwise_result("Pairwise comparison of proportions", name, compare, names(x) %||% seq_along(x), p.adjust.method)
}

print.pairwise.htest <- function(x, digits = max(1L, getOption("digits") - 5L), ...) {
  cat("\n\tPairwise comparisons using", x$method, "\n\ndata: ", x$data.name, "\n\n")
  shown <- format.pval(x$p.value, digits = digits, na.form = "-")
  attributes(shown) <- attributes(x$p.value)
  print(shown, quote = FALSE, ...)
  cat("\nP value adjustment method:", x$p.adjust.method, "\n")
  invisible(x)
}
