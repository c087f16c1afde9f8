# Contingency tables from a formula.

# The variables that one side of a formula joins with `+`.
.formula_summands <- function(side) {
  if (is.call(side) && identical(side[[1L]], as.name("+"))) {
    return(unlist(lapply(as.list(side)[-1L], .formula_summands), recursive = FALSE))
  }
  if (is.call(side) && as.character(side[[1L]])[1L] %in% c(":", "*")) stop("interactions are not allowed")
  list(side)
}

.xtabs_variables <- function(formula, data) {
  response <- if (length(formula) == 3L) formula[[2L]]
  terms <- list()
  for (term in .formula_summands(formula[[length(formula)]])) {
    others <- identical(term, as.name("."))
    terms <- c(terms, if (others) lapply(setdiff(names(data), all.vars(response)), as.name) else list(term))
  }
  terms <- unique(terms)
  by <- lapply(terms, eval, data, environment(formula))
  names(by) <- vapply(terms, function(term) if (is.symbol(term)) as.character(term) else deparse(term)[1L], "")
  list(by = by, weights = if (!is.null(response)) eval(response, data, environment(formula)))
}

#' Counts or sums by the factors in a formula.
#' Differs from R: `sparse = TRUE` is an error.
xtabs <- function(formula = ~., data = parent.frame(), subset, sparse = FALSE, na.action, addNA = FALSE,
                  exclude = if (!addNA) c(NA, NaN), drop.unused.levels = FALSE) {
  if (sparse) stop("raot does not support xtabs(sparse = TRUE)")
  if (missing(formula) && missing(data)) stop("must supply either 'formula' or 'data'")
  if (is.data.frame(formula) && missing(data)) {
    data <- formula
    formula <- as.formula(call("~", as.name(names(data)[1L]), as.name(".")))
  }
  formula <- as.formula(formula)
  if (is.array(data)) data <- as.data.frame(data)
  variables <- .xtabs_variables(formula, data)
  weights <- variables$weights
  if (any(c(lengths(variables$by), if (!is.null(weights)) NROW(weights)) != length(variables$by[[1L]]))) {
    stop("variable lengths differ")
  }
  rows <- seq_along(variables$by[[1L]])
  if (!missing(subset)) rows <- rows[eval(substitute(subset), data, environment(formula))]
  rows <- rows[!is.na(rows)]
  if (!missing(na.action) || !addNA) {
    complete <- TRUE
    for (values in variables$by) complete <- complete & !is.na(values[rows])
    if (!is.null(weights)) complete <- complete & rowSums(is.na(as.matrix(weights)))[rows] == 0
    marks <- structure(ifelse(complete, seq_along(rows), NA), names = seq_along(rows))
    action <- if (missing(na.action)) getOption("na.action") else na.action
    omits <- is.null(action) || identical(action, "na.omit")
    rows <- rows[if (omits) complete else as.integer(names(match.fun(action)(marks)))]
  }
  exclude_given <- !missing(exclude)
  by <- lapply(variables$by, function(values) {
    values <- values[rows]
    if (!is.factor(values) || exclude_given) {
      values <- factor(values, levels = levels(as.factor(values)), exclude = exclude)
    }
    if (addNA) values <- addNA(values, ifany = TRUE)
    values[, drop = drop.unused.levels]
  })
  if (is.null(weights)) {
    sums <- table(by, dnn = names(by))
  } else if (NCOL(weights) == 1L) {
    sums <- tapply(weights[rows], by, sum, default = 0L)
  } else {
    layers <- lapply(seq_len(ncol(weights)), function(k) tapply(weights[rows, k], by, sum, default = 0L))
    titles <- colnames(as.data.frame(weights))
    sums <- array(unlist(layers), c(dim(layers[[1L]]), length(layers)), c(dimnames(layers[[1L]]), list(titles)))
  }
  structure(sums, class = c("xtabs", "table"), call = match.call())
}
