# Tracing calls of the program's functions.

.trace_state <- list2env(list(on = TRUE))

#' Switches tracing on or off, and returns whether it was on.
tracingState <- function(on = NULL) {
  state <- .trace_state
  before <- state$on
  if (!is.null(on)) state$on <- isTRUE(on)
  before
}

# A function of the traced frame that runs a tracer there, with tracing off.
.tracer_in_frame <- function(tracer, moment, print) {
  if (is.null(tracer)) {
    return(NULL)
  }
  code <- if (is.function(tracer)) as.call(list(tracer)) else if (is.character(tracer)) call(tracer) else tracer
  function(frame) {
    if (tracingState(FALSE)) {
      on.exit(tracingState(TRUE))
      if (print) cat("Tracing", .abridged_call(sys.call(-1L)), moment, "\n")
      eval(code, frame)
    }
  }
}

.abridged_call <- function(call) {
  lines <- deparse(call)
  if (length(lines) > 1L) paste(lines[1L], "....") else lines
}

.announce_call <- function(frame) {
  if (tracingState()) {
    cat("trace: ")
    print(sys.call(-1L))
  }
}

# The environment that holds the function to trace.
.traceable_home <- function(name, where) {
  while (!exists(name, envir = where, mode = "function", inherits = FALSE)) {
    if (identical(where, baseenv())) stop("no function ", sQuote(name), " found", call. = FALSE)
    where <- parent.env(where)
  }
  if (environmentIsLocked(where) || isS4(where[[name]])) {
    stop("raot can trace only the program's own ordinary functions", call. = FALSE)
  }
  where
}

.untraced <- function(fun) if (inherits(fun, "functionWithTrace")) attr(fun, "original") else fun

#' Makes a function announce its calls, or run code when it starts and ends.
#' The body stays compiled and shows no tracer, so `at`, `signature` and `edit` are refused.
trace <- function(what, tracer, exit, at, print = TRUE, signature, where = topenv(parent.frame()), edit = FALSE) {
  if (!missing(at) || !missing(signature) || !isFALSE(edit)) {
    stop("raot does not support the 'at', 'signature' and 'edit' arguments of trace()")
  }
  names <- if (is.function(what)) as.character(substitute(what)) else what
  is_plain <- missing(tracer) && missing(exit)
  entry <- if (is_plain) .announce_call else .tracer_in_frame(if (!missing(tracer)) tracer, "on entry", print)
  leaving <- .tracer_in_frame(if (!missing(exit)) exit, "on exit", print)
  for (name in names) {
    home <- .traceable_home(name, where)
    original <- .untraced(home[[name]])
    code <- as.call(list(.run_traced, original, entry, leaving))
    traced <- .make_function(formals(original), code, environment(original))
    home[[name]] <- structure(traced, original = original, class = "functionWithTrace")
  }
  if (is_plain) invisible() else names
}

#' Ends the tracing of a function.
untrace <- function(what, signature = NULL, where = topenv(parent.frame())) {
  if (!is.null(signature)) {
    stop("raot does not support the 'signature' argument of untrace()")
  }
  names <- if (is.function(what)) as.character(substitute(what)) else what
  for (name in names) {
    home <- .traceable_home(name, where)
    home[[name]] <- .untraced(home[[name]])
  }
  invisible(names)
}

print.functionWithTrace <- function(x, ...) {
  cat("Object with tracing code, class \"functionWithTrace\"\nOriginal definition: \n")
  print(attr(x, "original"), ...)
  cat("\n## (to see the tracing code, look at body(object))\n")
  invisible(x)
}
