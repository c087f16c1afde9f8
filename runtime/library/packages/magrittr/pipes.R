# The pipes as functions. The compiler turns the chains that it sees in source into plain calls, so
# these run only where a pipe is passed around as a value or arrives inside a language object.

#' Calls `rhs` with `lhs` as its first argument, or in place of an argument `.`.
`%>%` <- function(lhs, rhs) .run_pipe("%>%", lhs, substitute(lhs), substitute(rhs), parent.frame())

#' Like `%>%`, but evaluates `lhs` first.
`%!>%` <- function(lhs, rhs) .run_pipe("%!>%", lhs, substitute(lhs), substitute(rhs), parent.frame())

#' Calls `rhs` for its effect and returns `lhs`.
`%T>%` <- function(lhs, rhs) .run_pipe("%T>%", lhs, substitute(lhs), substitute(rhs), parent.frame())

#' Evaluates `rhs` with the elements of `lhs` as variables.
`%$%` <- function(lhs, rhs) .run_pipe("%$%", lhs, substitute(lhs), substitute(rhs), parent.frame())

#' Starts a chain whose result is assigned to `lhs`.
`%<>%` <- function(lhs, rhs) .run_pipe("%<>%", lhs, substitute(lhs), substitute(rhs), parent.frame())

.run_pipe <- function(pipe, value, left, right, caller) {
  pipes <- pipe
  steps <- list(right)
  while (.is_pipe(left)) {
    pipes <- c(as.character(left[[1L]]), pipes)
    steps <- c(list(left[[3L]]), steps)
    left <- left[[2L]]
  }
  all_steps <- function() lapply(seq_along(steps), function(i) .step_function(pipes[[i]], steps[[i]], caller))
  if (pipes[[1L]] == "%<>%") {
    result <- freduce(eval(left, caller), all_steps())
    eval(call("<-", left, call("quote", result)), caller)
  } else if (identical(left, quote(.))) {
    .as_sequence(all_steps())
  } else {
    .step_function(pipe, right, caller)(value)
  }
}

.is_pipe <- function(code) {
  is.call(code) && is.name(code[[1L]]) && as.character(code[[1L]]) %in% c("%>%", "%!>%", "%T>%", "%$%", "%<>%")
}

.step_function <- function(pipe, code, caller) {
  if (pipe == "%$%") return(function(.) eval(code, ., list2env(list(. = .), parent = caller)))
  step <- .pipe_step(code, caller)
  switch(pipe,
    "%T>%" = function(.) {
      step(.)
      .
    },
    "%!>%" = function(.) forceAndCall(1L, step, .),
    step
  )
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
