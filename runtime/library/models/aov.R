# Analysis of variance for designed experiments.

#' Fits an analysis of variance.
#' Differs from R: `Error()` strata and projections are not supported.
aov <- function(formula, data = NULL, projections = FALSE, qr = TRUE, contrasts = NULL, ...) {
  if (projections) stop("raot does not support projections = TRUE")
  if (!is.null(attr(terms(formula, "Error", data = data), "specials")$Error)) {
    stop("raot does not support Error() strata in aov()")
  }
  matched <- match.call()
  known <- c("subset", "weights", "na.action", "offset")
  if (!all(...names() %in% known)) stop("raot does not support these arguments of aov(): ", toString(setdiff(...names(), known)))
  frame <- .frame_for_call(matched, formula, data, ...elt(match("na.action", ...names())), parent.frame())
  fit <- .linear_model(frame, matched, contrasts, c(model = TRUE, x = FALSE, y = FALSE, qr = qr))
  class(fit) <- c(if (inherits(fit, "mlm")) "maov", "aov", class(fit))
  fit
}

coef.aov <- function(object, complete = FALSE, ...) coef.default(object, complete || inherits(object, "mlm"))

vcov.aov <- function(object, complete = FALSE, ...) vcov.lm(object, complete, ...)

print.aov <- function(x, intercept = FALSE, tol = sqrt(.Machine$double.eps), ...) {
  if (inherits(x, "mlm")) stop("raot does not support printing an analysis of variance with several responses")
  cat("Call:\n   ")
  dput(x$call, control = NULL)
  parts <- .sequential_squares(x)
  shown <- intercept | parts$term > 0L
  residual <- x$df.residual > 0L
  table <- rbind(
    `Sum of Squares` = format(zapsmall(c(parts$squares[shown], if (residual) deviance(x)))),
    `Deg. of Freedom` = format(c(parts$df[shown], if (residual) x$df.residual))
  )
  colnames(table) <- c(parts$label[shown], if (residual) "Residuals")
  cat("\nTerms:\n")
  print(table, quote = FALSE, right = TRUE)
  cat("\n")
  if (residual) cat("Residual standard error: ", format(sigma(x)), "\n", sep = "")
  if (any(shown)) {
    total <- length(x$coefficients)
    if (x$rank < total) cat(total - x$rank, "out of", total, "effects not estimable\n")
    factor <- abs(qr.R(x$qr))
    balanced <- sum(factor[upper.tri(factor)]) / sum(diag(factor)) <= tol
    cat(if (balanced) "Estimated effects are balanced\n" else "Estimated effects may be unbalanced\n")
    .print_deleted(x$na.action, "", "\n")
  }
  invisible(x)
}

summary.aov <- function(object, intercept = FALSE, split, expand.split = TRUE, keep.zero.df = TRUE, ...) {
  if (!missing(split)) stop("raot does not support the 'split' argument")
  table_of <- function(fit) {
    parts <- .sequential_squares(fit)
    columns <- .variance_columns(as.numeric(parts$df), parts$squares, fit$df.residual, deviance(fit))
    rows <- c(intercept | parts$term > 0L, fit$df.residual > 0L)
    labels <- format(c(parts$label, if (fit$df.residual > 0L) "Residuals"))
    .anova_table(lapply(columns[if (fit$df.residual > 0L) 1:5 else 1:3], `[`, rows), labels[which(rows)], NULL)
  }
  tables <- list(if (!inherits(object, "mlm")) table_of(object))
  if (inherits(object, "mlm")) {
    labels <- colnames(object$coefficients) %||% character(ncol(object$coefficients))
    tables <- lapply(seq_along(labels), function(j) table_of(.single_response(object, j)))
    names(tables) <- paste(" Response", ifelse(nzchar(labels), labels, seq_along(labels)))
  }
  structure(tables, class = c("summary.aov", "listof"), na.action = object$na.action)
}

print.summary.aov <- function(x, digits = max(3L, getOption("digits") - 3L), symbolic.cor = FALSE,
                              signif.stars = getOption("show.signif.stars"), ...) {
  if (length(x) == 1L) print(x[[1L]], digits = digits, signif.stars = signif.stars) else NextMethod()
  .print_deleted(attr(x, "na.action"), "", "\n")
  invisible(x)
}

#' Tukey's honest significant differences.
TukeyHSD <- function(x, which, ordered = FALSE, conf.level = 0.95, ...) UseMethod("TukeyHSD")

TukeyHSD.aov <- function(x, which = seq_along(terms), ordered = FALSE, conf.level = 0.95, ...) {
  frame <- model.frame(x)
  involved <- attr(x$terms, "factors") > 0L
  categorical <- vapply(frame[seq_len(nrow(involved))], function(column) is.factor(column) || is.character(column), NA)
  terms <- colnames(involved)[colSums(involved & !categorical) == 0L]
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
  qr.qy(fit$qr, replace(numeric(length(fit$effects)), own, fit$effects[own]))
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
