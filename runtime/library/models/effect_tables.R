# Tables of the means and the effects of an analysis of variance.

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
#' Differs from R: several responses, weights, and a term in several strata are refused.
model.tables <- function(x, ...) UseMethod("model.tables")

model.tables.aov <- function(x, type = "effects", se = FALSE, cterms, ...) {
  type <- match.arg(type, c("effects", "means"))
  if (inherits(x, "mlm") || !is.null(x$weights)) stop("raot supports tables only for one response without weights")
  result <- .effect_tables(.term_projections(x), terms(x), model.frame(x), type, if (!missing(cterms)) cterms)
  if (!se) return(result)
  error_of <- function(n) {
    if (type == "means") matrix(sigma(x) * sqrt(2 / n), dimnames = list(n, n)) else sigma(x) / sqrt(n)
  }
  .with_errors(result, lapply(result$n, error_of))
}

model.tables.aovlist <- function(x, type = "effects", se = FALSE, ...) {
  type <- match.arg(type, c("effects", "means"))
  if (inherits(x[[1L]], "mlm")) stop("raot supports tables only for one response without weights")
  projections <- proj.aovlist(x)
  efficiencies <- eff.aovlist(x)
  if (any(colSums(efficiencies > 0) > 1L)) stop("raot supports tables only where each term lies in one stratum")
  strata <- setNames(rownames(efficiencies)[max.col(t(efficiencies), "first")], colnames(efficiencies))
  columns <- sapply(names(strata), function(term) projections[[strata[[term]]]][, term])
  columns <- cbind(projections[["(Intercept)"]][, 1L, drop = FALSE], columns)
  result <- .effect_tables(columns, .treatment_terms(terms(x)), model.frame(x), type, NULL)
  if (se && type == "means") warning("SEs for type 'means' are not yet implemented")
  if (!se || type == "means") return(result)
  error_of <- function(n, term) sigma(x[[strata[[term]]]]) / sqrt(n)
  .with_errors(result, Map(error_of, result$n, names(result$n)))
}

.effect_tables <- function(projections, model, frame, type, chosen) {
  everything <- c(list(`(Intercept)` = character()), .term_variables(model))[colnames(projections)]
  variables <- .factor_terms(frame, everything[chosen %||% (lengths(everything) > 0L)])
  table_of <- function(label) {
    own <- variables[[label]]
    included <- if (type == "means") vapply(everything, function(other) all(other %in% own), NA) else label
    structure(tapply(rowSums(projections[, included, drop = FALSE]), frame[own], mean), class = "mtable")
  }
  tables <- sapply(names(variables), table_of, simplify = FALSE)
  if (type == "means" && "(Intercept)" %in% names(everything)) {
    tables <- c(list(`Grand mean` = mean(projections[, "(Intercept)"])), tables)
  }
  structure(list(tables = tables, n = .replication_counts(frame, variables)), type = type,
            class = c("tables_aov", "list.of"))
}

.with_errors <- function(tables, errors) {
  if (is.list(tables$n)) {
    message("Design is unbalanced - use se.contrast() for se's")
  } else {
    tables$se <- structure(errors, type = attr(tables, "type"), class = "mtable")
  }
  tables
}

print.mtable <- function(x, ..., digits = getOption("digits"), quote = FALSE, right = FALSE) {
  cells <- unclass(x)
  if (length(dim(cells)) > 1L) cells[] <- format(zapsmall(cells, digits)) else cells <- zapsmall(cells, digits)
  if (is.character(cells)) cells[is.na(x)] <- ""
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
