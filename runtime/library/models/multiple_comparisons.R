# Testing all pairs of groups.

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
    list(
      method = method, data.name = name, p.value = pairwise.table(compare, levels, adjustment),
      p.adjust.method = adjustment
    ),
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
  .pairwise_result(
    suppressWarnings(test(2L, 1L))$method, name, function(i, j) test(i, j)$p.value, names(samples), p.adjust.method
  )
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

#' Tukey's honest significant differences.
TukeyHSD <- function(x, which, ordered = FALSE, conf.level = 0.95, ...) UseMethod("TukeyHSD")

TukeyHSD.aov <- function(x, which = seq_along(terms), ordered = FALSE, conf.level = 0.95, ...) {
  frame <- model.frame(x)
  involved <- attr(x$terms, "factors") > 0L
  categorical <- vapply(frame[seq_len(nrow(involved))], function(column) is.factor(column) || is.character(column), NA)
  terms <- colnames(involved)[colSums(involved & !categorical) == 0L]
  for (term in setdiff(colnames(involved), terms)) {
    warning("non-factors ignored: ", toString(rownames(involved)[involved[, term] & !categorical]), call. = FALSE)
  }
  if (length(terms) == 0L) stop("no factors in the fitted model")
  chosen <- if (is.character(which)) intersect(which, terms) else terms[which]
  if (length(chosen) == 0L) stop("'which' specified no factors")
  variance <- sum(x$residuals^2) / x$df.residual
  tables <- lapply(chosen, function(term) {
    cells <- interaction(frame[base::which(involved[, term])], sep = ":")
    means <- c(tapply(.marginal_projection(x, involved, term), cells, mean))
    counts <- tabulate(cells, nlevels(cells))
    ranks <- if (ordered) order(means) else seq_along(means)
    pairs <- base::which(lower.tri(diag(length(means))), arr.ind = TRUE)
    later <- ranks[pairs[, 1L]]
    earlier <- ranks[pairs[, 2L]]
    gap <- means[later] - means[earlier]
    error <- sqrt(variance / 2 * (1 / counts[later] + 1 / counts[earlier]))
    reach <- qtukey(conf.level, length(means), x$df.residual) * error
    p <- ptukey(abs(gap) / error, length(means), x$df.residual, lower.tail = FALSE)
    labels <- list(paste(names(means)[later], names(means)[earlier], sep = "-"), c("diff", "lwr", "upr", "p adj"))
    matrix(c(gap, gap - reach, gap + reach, p), ncol = 4L, dimnames = labels)
  })
  structure(
    tables, names = chosen, class = c("TukeyHSD", "multicomp"), orig.call = x$call, conf.level = conf.level,
    ordered = ordered
  )
}

# The part of the fitted values that is due to the intercept, to a term and to the terms that it contains.
.marginal_projection <- function(fit, involved, term) {
  own <- which(fit$assign[.estimable(fit)] %in% c(0L, which(colSums(involved & !involved[, term]) == 0L)))
  qr.qy(fit$qr, replace(numeric(length(fit$effects)), own, fit$effects[own])) / sqrt(fit$weights %||% 1)
}

print.TukeyHSD <- function(x, digits = getOption("digits"), ...) {
  cat("  Tukey multiple comparisons of means\n")
  cat("    ", format(100 * attr(x, "conf.level"), digits = 2L), "% family-wise confidence level\n", sep = "")
  if (attr(x, "ordered")) cat("    factor levels have been ordered\n")
  cat("\nFit: ", deparse(attr(x, "orig.call"), 500L), "\n\n", sep = "")
  rounded <- lapply(unclass(x), function(table) {
    table[, "p adj"] <- round(table[, "p adj"], digits)
    table
  })
  print.default(rounded, digits = digits, ...)
  invisible(x)
}
