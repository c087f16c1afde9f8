# Making, printing and editing formulas.

#' The formula of an object.
formula <- function(x, ...) UseMethod("formula")

formula.default <- function(x = NULL, env = parent.frame(), ...) {
  found <- if (is.list(x)) x$formula %||% x$terms %||% x$call$formula else attr(x, "formula")
  if (inherits(found, "terms")) return(formula.terms(found))
  if (inherits(found, "formula")) return(found)
  if (is.null(found)) found <- x
  if (is.null(found)) return(structure(list(), class = "formula", .Environment = env))
  if (!is.call(found)) stop("invalid formula")
  if (.is_call_to(found, "~")) .as_formula_in(found, env) else eval(found, env)
}

formula.formula <- function(x, ...) x

formula.terms <- function(x, ...) .as_formula_in(x, environment(x) %||% globalenv())

formula.character <- function(x, env = parent.frame(), ...) {
  if (length(x) > 1L) {
    warning(
      "Using formula(x) is deprecated when x is a character vector of length > 1.\n",
      "  Consider formula(paste(x, collapse = \" \")) instead."
    )
  }
  parsed <- str2lang(if (length(x) > 1L) paste(x, collapse = "\n") else x)
  while (.is_call_to(parsed, "(")) parsed <- parsed[[2L]]
  if (!.is_call_to(parsed, "~")) {
    stop(gettextf("invalid formula %s: not a call", dQuote(x, FALSE)), call. = FALSE)
  }
  .as_formula_in(parsed, env)
}

formula.data.frame <- function(x, ...) {
  if (inherits(attr(x, "terms"), "terms")) return(formula.terms(attr(x, "terms")))
  DF2formula(x, parent.frame())
}

#' The formula that explains the first column of a data frame by the others.
DF2formula <- function(x, env = parent.frame()) {
  columns <- lapply(names(x), as.name)
  if (length(columns) == 0L) stop("cannot create a formula from a zero-column data frame")
  sides <- if (length(columns) == 1L) columns else list(columns[[1L]], .join_calls("+", columns[-1L]))
  .as_formula_in(as.call(c(as.name("~"), sides)), env)
}

#' Converts a string or a call to a formula.
as.formula <- function(object, env = parent.frame()) {
  if (inherits(object, "formula")) return(object)
  result <- formula(object, env = baseenv())
  if (identical(environment(result), baseenv()) || !missing(env)) environment(result) <- env
  result
}

print.formula <- function(x, showEnv = !identical(e, .GlobalEnv), ...) {
  e <- environment(x)
  bare <- x
  attr(bare, ".Environment") <- NULL
  print.default(unclass(bare), ...)
  if (showEnv) print(e)
  invisible(x)
}

`[.formula` <- function(x, i) {
  part <- unclass(x)[i]
  if (length(part) == 0L || identical(part[[1L]], as.name("~"))) .as_formula_in(part, environment(x)) else part
}

#' A one-sided formula from a name, a call or a string.
asOneSidedFormula <- function(object) {
  if (is.expression(object)) object <- object[[1L]]
  if (!.is_call_to(object, "~")) object <- call("~", if (is.character(object)) as.name(object) else object)
  if (length(object) != 2L) stop(gettextf("formula '%s' must be of the form '~expr'", deparse1(object)))
  as.formula(object, globalenv())
}

#' Builds a formula from term labels.
reformulate <- function(termlabels, response = NULL, intercept = TRUE, env = parent.frame()) {
  if (!is.character(termlabels) || length(termlabels) == 0L) {
    stop("'termlabels' must be a character vector of length at least one")
  }
  right <- str2lang(paste0(paste(termlabels, collapse = "+"), if (intercept) "" else " - 1"))
  if (is.character(response)) response <- tryCatch(str2lang(response), error = function(e) as.name(response))
  .as_formula_in(as.call(c(as.name("~"), response, right)), env)
}

#' Refits a model with a changed formula or changed arguments.
update <- function(object, ...) UseMethod("update")

update.default <- function(object, formula., ..., evaluate = TRUE) {
  refit <- getCall(object)
  if (is.null(refit)) stop("need an object with call component")
  if (!missing(formula.)) refit$formula <- update(formula(object), formula.)
  changes <- match.call(expand.dots = FALSE)$...
  parts <- as.list(refit)
  for (i in seq_along(changes)) {
    name <- names(changes)[i] %||% ""
    if (nzchar(name) && name %in% names(parts)) parts[[name]] <- changes[[i]] else parts <- c(parts, changes[i])
  }
  if (evaluate) eval(as.call(parts), parent.frame()) else as.call(parts)
}

update.formula <- function(old, new, ...) {
  old <- as.formula(old)
  new <- as.formula(new)
  left <- if (length(old) == 3L) old[[2L]]
  if (length(new) == 3L) left <- if (is.null(left)) new[[2L]] else .replace_dot(new[[2L]], left, everywhere = TRUE)
  right <- .replace_dot(new[[length(new)]], old[[length(old)]], everywhere = TRUE)
  merged <- .as_formula_in(as.call(c(as.name("~"), left, right)), environment(old))
  formula.terms(terms.formula(merged, simplify = TRUE))
}

#' The call that made a model.
getCall <- function(x, ...) UseMethod("getCall")

getCall.default <- function(x, ...) getElement(x, "call")

.is_call_to <- function(expr, names) is.call(expr) && is.name(expr[[1L]]) && as.character(expr[[1L]]) %in% names

.join_calls <- function(operator, operands) {
  joined <- operands[[1L]]
  for (operand in operands[-1L]) joined <- call(operator, joined, operand)
  joined
}

.as_formula_in <- function(expr, env) {
  attributes(expr) <- NULL
  class(expr) <- "formula"
  attr(expr, ".Environment") <- env
  expr
}

.formula_operators <- c("+", "-", "*", "/", "%in%", ":", "^", "(")

# Puts `value` for each dot, in brackets where the operator around the dot binds more tightly than its own.
.replace_dot <- function(expr, value, everywhere = FALSE) {
  if (identical(expr, quote(.))) return(value)
  if (!is.call(expr) || !(everywhere || .is_call_to(expr, .formula_operators))) return(expr)
  looser <- switch(if (is.name(expr[[1L]])) as.character(expr[[1L]]) else "",
    "-" = , "*" = , "/" = , "%in%" = c("+", "-"),
    ":" = c("+", "-", "*", "/"),
    "^" = c("+", "-", "*", "/", ":"),
    character()
  )
  for (i in seq_along(expr)[-1L]) {
    if (identical(expr[[i]], quote(.)) && .is_call_to(value, looser)) {
      expr[[i]] <- call("(", value)
    } else if (identical(expr[[i]], quote(.)) || is.call(expr[[i]])) {
      expr[[i]] <- .replace_dot(expr[[i]], value, everywhere)
    }
  }
  expr
}

#' Protects an object from being converted, or an expression from being read as a formula.
I <- function(x) {
  class(x) <- unique(c("AsIs", oldClass(x)))
  x
}

`[.AsIs` <- function(x, i, ...) I(NextMethod("["))
