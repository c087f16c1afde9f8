# Functions that search with a function, or make one function from another.

#' The function that gives the opposite answer to `f`.
Negate <- function(f) {
  f <- match.fun(f)
  function(...) !f(...)
}

#' The position of the first element, or the last, for which `f` is true.
Position <- function(f, x, right = FALSE, nomatch = NA_integer_) {
  f <- match.fun(f)
  for (i in if (right) rev(seq_along(x)) else seq_along(x)) {
    if (f(x[[i]])) return(i)
  }
  nomatch
}

#' The first element, or the last, for which `f` is true.
Find <- function(f, x, right = FALSE, nomatch = NULL) {
  f <- match.fun(f)
  found <- Position(f, x, right, 0L)
  if (found > 0L) x[[found]] else nomatch
}

#' Makes a function of scalars work on vectors, by way of `mapply`.
#' Differs from R: cosmetic. The body of the result prints differently.
Vectorize <- function(FUN, vectorize.args = arg.names, SIMPLIFY = TRUE, USE.NAMES = TRUE) {
  arg.names <- setdiff(names(formals(FUN)), "...")
  vectorize.args <- as.character(vectorize.args)
  if (length(vectorize.args) == 0L) return(FUN)
  if (!all(vectorize.args %in% arg.names)) stop("must specify names of formal arguments for 'vectorize'")
  reserved <- intersect(arg.names, c("FUN", "SIMPLIFY", "USE.NAMES", "vectorize.args"))
  if (length(reserved) > 0L) stop(sQuote("FUN"), " may not have argument(s) named ", toString(sQuote(reserved)))
  force(SIMPLIFY)
  force(USE.NAMES)
  # The arguments are read from the wrapper's frame, so that their compiled code runs and not their source.
  .call_for_each <- function(frame, call) {
    supplied <- intersect(names(call), arg.names)
    arguments <- lapply(supplied, function(name) frame[[name]])
    names(arguments) <- supplied
    if ("..." %in% names(formals(FUN))) arguments <- c(arguments, eval(quote(list(...)), frame))
    varies <- seq_along(arguments) %in% which(supplied %in% vectorize.args)
    answers <- .mapply(FUN, arguments[varies], arguments[!varies])
    if (USE.NAMES && any(varies)) answers <- .named_after(answers, arguments[varies][[1L]])
    if (isFALSE(SIMPLIFY)) answers else simplify2array(answers, higher = identical(SIMPLIFY, "array"))
  }
  wrapper <- function() .call_for_each(environment(), match.call())
  formals(wrapper) <- formals(FUN)
  wrapper
}

.named_after <- function(answers, x) {
  labels <- if (is.null(names(x)) && is.character(x)) x else names(x)
  if (length(answers) >= length(labels)) names(answers) <- labels
  answers
}

#' Applies a function to the leaves of a nested list that have one of the given classes.
rapply <- function(object, f, classes = "ANY", deflt = NULL, how = c("unlist", "replace", "list"), ...) {
  how <- match.arg(how)
  if (!is.list(object) && !is.expression(object)) stop("'object' must be a list or expression")
  f <- match.fun(f)
  everything <- identical(classes[1L], "ANY")
  visit <- function(X) {
    if (is.null(X)) return(if (how != "replace") list())
    if (typeof(X) == "list" || is.expression(X)) return(descend(X))
    if (everything || any(class(X) %in% classes)) f(X, ...) else if (how == "replace") X else deflt
  }
  descend <- function(branch) {
    answers <- lapply(unclass(branch), visit)
    if (how != "replace") return(answers)
    if (is.expression(branch)) answers <- as.expression(answers)
    for (name in names(attributes(branch))) {
      attr(answers, name) <- if (name == "row.names") .row_names_info(branch, 0L) else attr(branch, name)
    }
    answers
  }
  if (how == "unlist") unlist(descend(object)) else descend(object)
}

#' Applies a function to each variable of an environment.
eapply <- function(env, FUN, ..., all.names = FALSE, USE.NAMES = TRUE) {
  FUN <- match.fun(FUN)
  if (!is.environment(env)) stop("argument must be an environment")
  answers <- lapply(as.list.environment(env, all.names = all.names), FUN, ...)
  if (USE.NAMES) answers else unname(answers)
}

#' Evaluates `expr` `n` times. A call written out in the source is compiled; this serves `do.call` and its kin.
replicate <- function(n, expr, simplify = "array") {
  once <- as.function(c(formals(function(...) NULL), list(substitute(expr))), envir = parent.frame())
  sapply(integer(n), once, simplify = simplify)
}
