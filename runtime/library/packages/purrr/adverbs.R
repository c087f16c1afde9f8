# Functions that change how another function behaves.

#' A version of `.f` that returns a list of `result` and `error` instead of failing.
safely <- function(.f, otherwise = NULL, quiet = TRUE) {
  .f <- as_mapper(.f)
  force(otherwise)
  force(quiet)
  function(...) {
    tryCatch(list(result = .f(...), error = NULL), error = function(error) {
      if (!quiet) message("Error: ", conditionMessage(error))
      if (is.primitive(.f) && identical(error$call, quote(.f(...)))) error$call <- .wrapped_call(.f)
      list(result = otherwise, error = error)
    })
  }
}

# purrr wraps a primitive in a closure, whose call shows in errors.
.wrapped_call <- function(primitive) {
  parameters <- names(formals(args(primitive)))
  if (identical(parameters, c("e1", "e2"))) parameters <- c(".x", ".y")
  arguments <- lapply(parameters, as.name)
  names(arguments) <- ifelse(seq_along(parameters) > match("...", parameters, length(parameters)), parameters, "")
  name <- sub(".*\"(.*)\".*", "\\1", deparse1(primitive))
  as.call(c(if (".x" %in% parameters) as.name(name) else call(".Primitive", name), arguments))
}

#' A version of `.f` that returns `otherwise` instead of failing.
possibly <- function(.f, otherwise = NULL, quiet = TRUE) {
  .f <- as_mapper(.f)
  force(otherwise)
  force(quiet)
  function(...) {
    tryCatch(.f(...), error = function(error) {
      if (!quiet) message("Error: ", conditionMessage(error))
      otherwise
    })
  }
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
  caller <- parent.frame()
  steps <- lapply(list(...), function(step) {
    if (is.character(step)) get(step, caller, mode = "function") else as_mapper(step)
  })
  steps <- steps[.visiting_order(steps, .dir)]
  if (length(steps) == 0L) return(function(x, ...) x)
  function(...) reduce(steps[-1L], function(value, step) step(value), .init = steps[[1L]](...))
}

#' `.f` with some leading arguments filled in.
partial <- function(.f, ...) {
  .f <- as_mapper(.f)
  if ("..." %in% ...names()) stop("raot does not support `... = ` in partial()", call. = FALSE)
  code <- as.list(substitute(list(...)))[-1L]
  caller <- parent.frame()
  # Code that came through the caller's own dots belongs to another frame, and so is evaluated only once.
  is_forwarded <- any(vapply(as.list(sys.call()), identical, NA, quote(...)))
  given <- function() if (is_forwarded) list(...) else lapply(code, eval, new.env(parent = caller))
  function(...) do.call(.f, c(given(), list(...)), quote = TRUE)
}

#' Calls a function, or the one that a string names.
exec <- function(.fn, ...) (if (is.character(.fn)) get(.fn, parent.frame(), mode = "function") else .fn)(...)
