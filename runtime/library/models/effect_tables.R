# The terms of a linear model one by one: their projections, their tables of means, and their aliases.

# The part of the response that each term accounts for after those before it.
.term_projections <- function(fit) {
  parts <- .sequential_squares(fit)
  owners <- c(fit$assign[.estimable(fit)], rep(-1L, length(fit$effects) - fit$rank))
  columns <- qr.qy(qr.lm(fit), unname(fit$effects) * outer(owners, parts$term, `==`))
  structure(columns, dimnames = list(names(fit$residuals), parts$label))
}

#' How often each level, or each combination of levels, of each term occurs.
replications <- function(formula, data = NULL, na.action) {
  if (is.data.frame(formula)) return(replications(~., formula, na.action))
  frame <- model.frame(formula, data, na.action = if (missing(na.action)) getOption("na.action") else na.action)
  .replication_counts(frame, .factor_terms(frame, .term_variables(attr(frame, "terms"))))
}

.factor_terms <- function(frame, variables) {
  is_factor <- vapply(frame, function(column) is.factor(column) || is.character(column), NA)
  for (own in variables) {
    if (!all(is_factor[own])) warning("non-factors ignored: ", toString(own[!is_factor[own]]), call. = FALSE)
  }
  Filter(function(own) all(is_factor[own]), variables)
}

.replication_counts <- function(frame, variables) {
  counts <- lapply(variables, function(own) unclass(table(frame[own])))
  counts <- lapply(counts, function(cells) if (length(unique(c(cells))) == 1L) cells[[1L]] else cells)
  if (all(lengths(counts) == 1L)) unlist(counts) else counts
}

#' Tables of the effects or the means of an analysis of variance.
#' Differs from R: the model must have one stratum, one response and no weights.
model.tables <- function(x, ...) UseMethod("model.tables")

model.tables.aovlist <- function(x, ...) stop("raot does not support model.tables() of a fit with several strata")

model.tables.aov <- function(x, type = "effects", se = FALSE, cterms, ...) {
  type <- match.arg(type, c("effects", "means"))
  if (inherits(x, "mlm") || !is.null(x$weights)) stop("raot supports tables only for one response without weights")
  frame <- model.frame(x)
  projections <- .term_projections(x)
  everything <- c(list(`(Intercept)` = character()), .term_variables(x))[colnames(projections)]
  variables <- .factor_terms(frame, everything[if (missing(cterms)) lengths(everything) > 0L else cterms])
  table_of <- function(label) {
    own <- variables[[label]]
    included <- if (type == "means") vapply(everything, function(other) all(other %in% own), NA) else label
    structure(tapply(rowSums(projections[, included, drop = FALSE]), frame[own], mean), class = "mtable")
  }
  tables <- sapply(names(variables), table_of, simplify = FALSE)
  if (type == "means" && "(Intercept)" %in% names(everything)) {
    tables <- c(list(`Grand mean` = mean(projections[, "(Intercept)"])), tables)
  }
  result <- list(tables = tables, n = .replication_counts(frame, variables))
  if (se && is.list(result$n)) {
    message("Design is unbalanced - use se.contrast() for se's")
  } else if (se) {
    error_of <- function(n) {
      if (type == "means") matrix(sigma(x) * sqrt(2 / n), dimnames = list(n, n)) else sigma(x) / sqrt(n)
    }
    result$se <- structure(lapply(result$n, error_of), type = type, class = "mtable")
  }
  structure(result, type = type, class = c("tables_aov", "list.of"))
}

print.mtable <- function(x, ..., digits = getOption("digits"), quote = FALSE, right = FALSE) {
  cells <- unclass(x)
  if (length(dim(cells)) > 1L) cells[] <- format(zapsmall(cells, digits)) else cells <- zapsmall(cells, digits)
  print(cells, quote = quote, right = right, ...)
  invisible(x)
}

# A table with the count of each cell below it.
.with_counts <- function(table, counts) {
  rows <- dim(table)[[1L]]
  cells <- aperm(array(c(table, counts), c(dim(table), 2L)), c(length(dim(table)) + 1L, seq_along(dim(table))))
  labels <- dimnames(table)
  labels[[1L]] <- c(rbind(labels[[1L]], "rep"))
  structure(array(cells, replace(dim(table), 1L, 2L * rows), labels), class = "mtable")
}

print.tables_aov <- function(x, digits = 4L, ...) {
  cat("Tables of ", attr(x, "type"), "\n", sep = "")
  for (label in names(x$tables)) {
    table <- x$tables[[label]]
    counts <- if (is.list(x$n)) x$n[[label]]
    if (label == "Grand mean") {
      cat("Grand mean\n")
      print(structure(table, names = ""))
      next
    }
    cat("\n", label, "\n")
    if (length(counts) < 2L) {
      print(table, digits = digits, ...)
    } else if (length(dim(table)) == 1L) {
      print(rbind(zapsmall(unclass(table)), rep = counts), digits = digits, ...)
    } else {
      print(.with_counts(table, counts), digits = digits, ...)
    }
  }
  if (!is.null(x$se)) {
    cat("\nStandard errors", if (attr(x, "type") == "means") "for differences of means\n" else "of effects\n")
    errors <- rbind(format(unlist(x$se), digits = digits), replic. = x$n)
    print(structure(errors, dimnames = list(c("", "replic."), names(x$n))), quote = FALSE, right = TRUE, ...)
  }
  invisible(x)
}

#' The coefficients of every level of each term, whatever the contrasts.
#' Differs from R: the model must have one response, and no term that is a matrix.
dummy.coef <- function(object, ...) UseMethod("dummy.coef")

dummy.coef.aovlist <- function(object, ...) stop("raot does not support dummy.coef() of a fit with several strata")

dummy.coef.lm <- function(object, use.na = FALSE, ...) {
  frame <- model.frame(object)
  if (any(vapply(frame, is.matrix, NA))) stop("raot does not support matrices in the model of dummy.coef()")
  model <- delete.response(terms(object))
  variables <- .term_variables(object)
  estimates <- object$coefficients
  if (!use.na) estimates[is.na(estimates)] <- 0
  levels_of <- function(name) {
    levels <- object$xlevels[[name]]
    if (!is.null(levels)) factor(levels, levels) else if (is.logical(frame[[name]])) c(FALSE, TRUE) else 1
  }
  effects_of <- function(term) {
    cells <- expand.grid(sapply(variables[[term]], levels_of, simplify = FALSE), KEEP.OUT.ATTRS = FALSE)
    labels <- do.call(paste, c(cells[!vapply(cells, is.numeric, NA)], sep = ":"))
    for (name in setdiff(rownames(attr(model, "factors")), names(cells))) cells[[name]] <- levels_of(name)[1L]
    design <- model.matrix(model, structure(cells, terms = model), object$contrasts)
    own <- object$assign == term
    setNames(c(design[, own, drop = FALSE] %*% estimates[own]), if (length(labels)) labels else names(variables)[term])
  }
  effects <- setNames(lapply(seq_along(variables), effects_of), names(variables))
  if (attr(model, "intercept") > 0L) effects <- c(list(`(Intercept)` = estimates[1L]), effects)
  structure(effects, class = "dummy_coef", matrix = FALSE)
}

print.dummy_coef <- function(x, ..., title) {
  width <- max(lengths(x))
  lines_of <- function(label) {
    values <- x[[label]]
    lines <- rbind(if (length(values) > 1L) names(values), format(values, ...))
    lines <- cbind(lines, matrix("", nrow(lines), width - length(values)))
    structure(lines, dimnames = list(c(paste0(label, ":   "), "")[seq_len(nrow(lines))], character(width)))
  }
  cat(if (missing(title)) "Full coefficients are" else title, "\n")
  print(do.call(rbind, lapply(names(x), lines_of)), quote = FALSE, right = TRUE)
  invisible(x)
}

#' The terms of a model that are linear combinations of others.
#' Differs from R: `partial = TRUE` is not supported, and the fractions have no arithmetic of their own.
alias <- function(object, ...) UseMethod("alias")

alias.formula <- function(object, data, ...) alias.lm(if (missing(data)) aov(object) else aov(object, data), ...)

alias.lm <- function(object, complete = TRUE, partial = FALSE, partial.pattern = FALSE, ...) {
  if (partial) stop("raot does not support partial = TRUE")
  result <- list(Model = `attributes<-`(formula(object), NULL))
  triangle <- qr.R(qr.lm(object))
  kept <- seq_len(object$rank)
  if (complete && object$rank < ncol(triangle)) {
    weights <- t(backsolve(triangle[kept, kept, drop = FALSE], triangle[kept, -kept, drop = FALSE]))
    dimnames(weights) <- list(colnames(triangle)[-kept], colnames(triangle)[kept])
    ratios <- vapply(weights, .small_ratio, c(0, 0))
    weights[] <- ratios[1L, ] / ratios[2L, ]
    written <- ifelse(ratios[2L, ] == 1, ratios[1L, ], paste0(ratios[1L, ], "/", ratios[2L, ]))
    result$Complete <- structure(weights, fracs = as.character(written), class = c("fractions", "matrix", "array"))
  }
  structure(result, class = "listof")
}

# The numerator and the denominator of a continued fraction, which ends before its first term above 2000.
.small_ratio <- function(x) {
  before <- c(1, 0)
  ratio <- c(floor(x), 1)
  for (cycle in 1:10) {
    x <- 1 / (x - floor(x))
    if (x > 2000) break
    longer <- floor(x) * ratio + before
    before <- ratio
    ratio <- longer
  }
  ratio
}

print.fractions <- function(x, ...) {
  print(array(format(attr(x, "fracs"), justify = "right"), dim(x), dimnames(x)), quote = FALSE, ...)
  invisible(x)
}
