# Functions that change how another function behaves.

#' A version of `.f` that returns a list of `result` and `error` instead of failing.
safely <- function(.f, otherwise = NULL, quiet = TRUE) {
  .f <- as_mapper(.f)
  force(otherwise)
  force(quiet)
  function(...) {
    tryCatch(list(result = .f(...), error = NULL), error = function(error) {
      if (!quiet) message("Error: ", conditionMessage(error))
      list(result = otherwise, error = error)
    })
  }
}

#' A version of `.f` that returns `otherwise` instead of failing.
possibly <- function(.f, otherwise = NULL, quiet = TRUE) {
  attempt <- safely(.f, otherwise, quiet)
  function(...) attempt(...)$result
}

#' A version of `.f` that returns its result with its output, warnings and messages.
quietly <- function(.f) {
  .f <- as_mapper(.f)
  function(...) {
    warnings <- character()
    messages <- character()
    output <- capture.output(result <- withCallingHandlers(
      .f(...),
      warning = function(condition) {
        warnings <<- c(warnings, conditionMessage(condition))
        invokeRestart("muffleWarning")
      },
      message = function(condition) {
        messages <<- c(messages, conditionMessage(condition))
        invokeRestart("muffleMessage")
      }
    ))
    list(result = result, output = paste(output, collapse = "\n"), warnings = warnings, messages = messages)
  }
}

#' The opposite of a predicate.
negate <- function(.p) {
  .p <- as_mapper(.p)
  function(...) !.p(...)
}

#' The function that applies the given ones in turn, by default from the last.
compose <- function(..., .dir = c("backward", "forward")) {
  steps <- lapply(list(...), as_mapper)
  steps <- steps[.visiting_order(steps, .dir)]
  if (length(steps) == 0L) return(function(x, ...) x)
  function(...) reduce(steps[-1L], function(value, step) step(value), .init = steps[[1L]](...))
}

#' `.f` with some leading arguments filled in.
#' Differs from R: those arguments are evaluated once, at the first call, not at every call.
partial <- function(.f, ...) {
  .f <- as_mapper(.f)
  if ("..." %in% ...names()) stop("raot does not support `... = ` in partial()", call. = FALSE)
  given <- function() list(...)
  function(...) do.call(.f, c(given(), list(...)), quote = TRUE)
}
