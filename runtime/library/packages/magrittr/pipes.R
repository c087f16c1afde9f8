# The pipes as functions. The compiler turns the chains that it sees in source into plain calls, so
# these run only where a pipe is passed around as a value or arrives inside a language object.

#' Calls `rhs` with `lhs` as its first argument, or in place of an argument `.`.
`%>%` <- function(lhs, rhs) {
  step <- .pipe_step(substitute(rhs), parent.frame())
  if (.starts_at_dot(substitute(lhs))) {
    earlier <- if (is.name(substitute(lhs))) identity else lhs
    return(function(value) step(earlier(value)))
  }
  step(lhs)
}

#' Like `%>%`, but evaluates `lhs` first.
`%!>%` <- function(lhs, rhs) {
  force(lhs)
  .pipe_step(substitute(rhs), parent.frame())(lhs)
}

#' Calls `rhs` for its effect and returns `lhs`.
`%T>%` <- function(lhs, rhs) {
  .pipe_step(substitute(rhs), parent.frame())(lhs)
  lhs
}

#' Evaluates `rhs` with the elements of `lhs` as variables.
`%$%` <- function(lhs, rhs) {
  scope <- new.env(parent = parent.frame())
  assign(".", lhs, envir = scope)
  eval(substitute(rhs), lhs, scope)
}

#' Pipes `lhs` into `rhs` and assigns the result to `lhs`.
#' Differs from R: in a chain that is built at run time, only the first step is assigned.
`%<>%` <- function(lhs, rhs) {
  result <- .pipe_step(substitute(rhs), parent.frame())(lhs)
  eval(call("<-", substitute(lhs), call("quote", result)), parent.frame())
}

.starts_at_dot <- function(chain) {
  while (is.call(chain) && identical(chain[[1L]], quote(`%>%`))) chain <- chain[[2L]]
  identical(chain, quote(.))
}

# The right side of a pipe as a function of the piped value.
.pipe_step <- function(step, caller) {
  leader <- if (is.call(step) && is.name(step[[1L]])) as.character(step[[1L]]) else ""
  if (leader == "function") stop("Anonymous functions must be parenthesized.", call. = FALSE)
  if (leader == "(") step <- eval(step, caller)
  if (!is.call(step) || leader %in% c("::", ":::")) {
    step <- as.call(list(step, quote(.)))
  } else if (leader != "{") {
    parts <- as.list(step)
    if (!any(vapply(parts[-1L], identical, NA, quote(.)))) step <- as.call(c(parts[1L], quote(.), parts[-1L]))
  }
  as.function(c(formals(function(.) NULL), step), envir = caller)
}
