# Expanding a model formula into its terms, in the notation of Wilkinson and Rogers (1973).
#
# While a formula is expanded, a term is the sorted vector of its variables' positions.

#' The terms of a formula or a model.
terms <- function(x, ...) UseMethod("terms")

terms.default <- function(x, ...) {
  found <- (if (is.list(x)) x$terms) %||% attr(x, "terms")
  if (is.null(found)) stop("no terms component nor attribute")
  found
}

terms.terms <- function(x, ...) x

.latest_terms <- new.env(parent = emptyenv())

terms.formula <- function(x, specials = NULL, abb = NULL, data = NULL, neg.out = TRUE, keep.order = FALSE,
                          simplify = FALSE, ..., allowDotAsName = FALSE) {
  if (!.is_call_to(x, "~") || !(length(x) %in% 2:3)) stop("argument is not a valid model")
  env <- environment(x)
  attributes(x) <- NULL
  has_response <- length(x) == 3L && !is.null(x[[2L]])
  right <- x[[length(x)]]
  if (!allowDotAsName && "." %in% all.names(right) && !identical(.replace_dot(right, 1), right)) {
    if (is.null(data) || is.environment(data)) stop("'.' in formula and no 'data' argument")
    others <- setdiff(colnames(data) %||% names(data), if (has_response) all.vars(x[[2L]]))
    if (anyDuplicated(others)) {
      stop(gettextf("duplicated name '%s' in data frame using '.'", others[anyDuplicated(others)]))
    }
    right <- .replace_dot(right, if (length(others)) .join_calls("+", lapply(others, as.name)) else quote(c()[0]))
    if (length(others)) x[[length(x)]] <- right
  }
  # Simulations fit one formula again and again. Options decide how the numbers in its labels are written.
  request <- list(x, right, specials, keep.order, simplify, getOption("scipen"))
  latest <- .latest_terms
  if (identical(request, latest$request)) return(`attr<-`(latest$terms, ".Environment", env))
  model <- .expand_formula(if (has_response) x[[2L]], right)
  if (!is.null(model$problem)) stop(model$problem)
  names <- vapply(model$variables, .variable_label, "")
  offsets <- which(vapply(model$variables, .is_call_to, NA, "offset") & seq_along(names) > has_response)
  kept <- model$terms[!vapply(model$terms, function(term) any(term %in% offsets), NA)]
  if (!keep.order) kept <- kept[order(lengths(kept))]
  labels <- vapply(kept, function(term) paste(names[term], collapse = ":"), "")
  if (simplify) x[[length(x)]] <- .simple_right_side(model$variables, c(kept, offsets), model$intercept)
  attr(x, "variables") <- as.call(c(as.name("list"), model$variables))
  if (length(offsets)) attr(x, "offset") <- offsets
  attr(x, "factors") <- .factor_coding(kept, names, labels)
  attr(x, "term.labels") <- labels
  if (length(specials)) {
    calling <- function(special) {
      found <- which(vapply(model$variables, .is_call_to, NA, special))
      if (length(found)) found
    }
    attr(x, "specials") <- as.pairlist(sapply(specials, calling, simplify = FALSE))
  }
  attr(x, "order") <- lengths(kept)
  attr(x, "intercept") <- as.integer(model$intercept)
  attr(x, "response") <- as.integer(has_response)
  class(x) <- c("terms", "formula")
  latest$request <- request
  latest$terms <- x
  attr(x, ".Environment") <- env
  x
}

.variable_label <- function(expr) paste(deparse(expr, width.cutoff = 500L, backtick = TRUE), collapse = " ")

.expand_formula <- function(response, right) {
  variables <- if (is.null(response)) list() else list(response)
  keys <- vapply(variables, .variable_label, "")
  intercept <- TRUE
  problem <- NULL
  fail <- function(message) {
    problem <<- message
    list()
  }
  distinct <- function(terms) terms[!duplicated(vapply(terms, paste, "", collapse = " "))]
  interact <- function(first, second) {
    pairs <- lapply(first, function(a) lapply(second, function(b) sort(unique(c(a, b)))))
    distinct(as.list(unlist(pairs, recursive = FALSE)))
  }
  expand <- function(expr, adding) {
    if (is.null(expr) || identical(expr, quote(c()[0]))) return(list())
    if (is.atomic(expr)) {
      if (is.character(expr) || !(expr %in% 0:1)) return(fail("invalid model formula in ExtractVars"))
      intercept <<- (expr == 1) == adding
      return(list())
    }
    if (!.is_call_to(expr, .formula_operators)) {
      key <- .variable_label(expr)
      if (!(key %in% keys)) {
        keys <<- c(keys, key)
        variables <<- c(variables, expr)
      }
      return(list(match(key, keys)))
    }
    operator <- as.character(expr[[1L]])
    if (operator == "+" && length(expr) == 3L) {
      # A long sum is walked as a list, since it can nest deeper than calls may.
      summands <- list()
      while (.is_call_to(expr, "+") && length(expr) == 3L) {
        summands[length(summands) + 1L] <- list(expr[[3L]])
        expr <- expr[[2L]]
      }
      return(distinct(as.list(unlist(lapply(c(list(expr), rev(summands)), expand, adding), recursive = FALSE))))
    }
    if (length(expr) == 2L) {
      inner <- expand(expr[[2L]], adding != (operator == "-"))
      return(if (operator == "-") list() else inner)
    }
    first <- expand(expr[[2L]], adding)
    if (operator == "^") {
      if (!is.numeric(expr[[3L]]) || expr[[3L]] < 2) return(fail("invalid power in formula"))
      power <- first
      for (i in seq_len(min(expr[[3L]], length(first) + 1L) - 1L)) power <- interact(first, power)
      return(power)
    }
    second <- expand(expr[[3L]], adding != (operator == "-"))
    switch(operator,
      "-" = first[!vapply(first, function(term) any(vapply(second, identical, NA, term)), NA)],
      ":" = interact(first, second),
      "*" = if (length(first)) distinct(c(first, second, interact(first, second))) else list(),
      "%in%" = interact(first, list(unlist(second))),
      "/" = if (length(first)) distinct(c(first, interact(list(unlist(first)), second))) else list()
    )
  }
  terms <- expand(right, TRUE)
  list(terms = terms, variables = variables, intercept = intercept, problem = problem)
}

# 1 codes a variable by contrasts, which is enough when an earlier term spans the rest of its term; 2 by indicators.
.factor_coding <- function(terms, names, labels) {
  if (length(terms) == 0L) return(integer())
  coding <- matrix(0L, length(names), length(terms), dimnames = list(names, labels))
  for (j in seq_along(terms)) {
    for (variable in terms[[j]]) {
      rest <- terms[[j]][terms[[j]] != variable]
      spanned <- length(rest) == 0L || any(colSums(coding[rest, seq_len(j - 1L), drop = FALSE] > 0L) == length(rest))
      coding[variable, j] <- if (spanned) 1L else 2L
    }
  }
  coding
}

.simple_right_side <- function(variables, terms, intercept) {
  written <- lapply(terms, function(term) {
    product <- .join_calls(":", variables[term])
    if (any(vapply(variables[term], .is_call_to, NA, c("|", "||")))) call("(", product) else product
  })
  right <- if (length(written)) .join_calls("+", written) else 1
  if (intercept) right else call("-", right, 1)
}

print.terms <- function(x, ...) {
  print.default(unclass(x), ...)
  invisible(x)
}

labels.terms <- function(object, ...) attr(object, "term.labels")

#' Removes the response from a terms object.
delete.response <- function(termobj) {
  kept <- attributes(termobj)
  if (!isTRUE(kept$response > 0L)) return(termobj)
  kept$response <- 0L
  kept$variables[[2L]] <- NULL
  if (!is.null(kept$predvars)) kept$predvars[[2L]] <- NULL
  if (length(kept$factors)) kept$factors <- kept$factors[-1L, , drop = FALSE]
  if (length(kept$offset)) kept$offset <- kept$offset - 1L
  for (i in seq_along(kept$specials)) {
    if (length(kept$specials[[i]])) kept$specials[[i]] <- kept$specials[[i]] - 1L
  }
  termobj[[2L]] <- NULL
  attributes(termobj) <- kept
  termobj
}

#' Removes terms by their positions.
drop.terms <- function(termobj, dropx = NULL, keep.response = FALSE) {
  if (!inherits(termobj, "terms")) stop("'termobj' must be a object of class \"terms\"")
  if (is.null(dropx)) return(if (keep.response) termobj else delete.response(termobj))
  .keep_terms(termobj, -dropx, keep.response)
}

`[.terms` <- function(termobj, i) .keep_terms(termobj, i, TRUE)

.keep_terms <- function(model, which, with_response) {
  labels <- attr(model, "term.labels")[which]
  response <- if (with_response && attr(model, "response") > 0L) model[[2L]]
  reduced <- reformulate(if (length(labels)) labels else "1", response, attr(model, "intercept"), environment(model))
  result <- terms.formula(reduced, specials = names(attr(model, "specials")))
  kept <- match(.variable_labels(result), .variable_labels(model))
  if (!is.null(attr(model, "predvars"))) attr(result, "predvars") <- attr(model, "predvars")[c(1L, kept + 1L)]
  if (!is.null(attr(model, "dataClasses"))) attr(result, "dataClasses") <- attr(model, "dataClasses")[kept]
  result
}

# The names that the variables have as columns of a model frame.
.variable_labels <- function(model) {
  variables <- attr(model, "variables")
  labels <- character(max(length(variables) - 1L, 0L))
  for (i in seq_along(labels)) {
    variable <- variables[[i + 1L]]
    labels[i] <- if (is.name(variable)) as.character(variable) else .variable_label(variable)
  }
  labels
}
