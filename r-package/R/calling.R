# The R function that stands for a compiled one, and what the C code calls on its behalf.

# A function with these formals. Its environment holds `.program`, and `.handle` for the loaded code.
stand_in <- function(parameters, program) {
  home <- list2env(list(.handle = .Call(C_raot_new_handle), .program = program), parent = topenv())
  as.function(c(parameters, quote(.External2(C_raot_invoke, .handle))), envir = home)
}

is_stand_in <- function(fun) typeof(fun) == "closure" && identical(body(fun), quote(.External2(C_raot_invoke, .handle)))

# The calls hold the functions themselves, since a parameter may have any name.
connect <- function(home, library, number, parameters, specialises) {
  tests <- lapply(setdiff(parameters, "..."), function(name) as.call(list(missing, as.name(name))))
  dots <- if ("..." %in% parameters) as.call(list(list, quote(...)))
  .Call(C_raot_connect, home$.handle, library, number, list(tests, dots, as.call(list(nargs))), specialises)
}

connect_entry <- function(home) {
  program <- home$.program
  connect(home, library_of(program, "general"), 0, names(program$parameters), program$specialises)
}

# For a function that has come from a file or another process.
revive <- function(frame) {
  if (is.null(parent.env(frame)$.program)) {
    refuse("a function that compiled code returned lasts only for its session; save the function that makes it")
  }
  connect_entry(parent.env(frame))
}

returned_closure <- function(library, number, parameters) {
  closure <- stand_in(parameters, NULL)
  connect(environment(closure), library, number, names(parameters), FALSE)
  closure
}

# The library for the types of the arguments in `frame`. `given` has their names, those of `...` last.
specialised <- function(frame, key, given) {
  program <- parent.env(frame)$.program
  dots <- if ("..." %in% names(program$parameters)) eval(as.call(list(list, quote(...))), frame)
  arguments <- c(mget(given[seq_len(length(given) - length(dots))], envir = frame), dots)
  program$examples[[key]] <- example_call(arguments)
  # Where nothing can be compiled, as on a worker without the command, the general code gives the same results.
  tryCatch(library_of(program, key), error = function(problem) library_of(program, "general"))
}

# Whether an argument is the caller's own parameter, left at its default.
is_passed_on <- function(frame, name) {
  call <- do.call(sys.call, list(), envir = frame)
  matched <- match.call(do.call(sys.function, list(), envir = frame), call, envir = caller_of(frame))
  as.character(name) %in% names(matched) && tryCatch(is.list(list(eval(name, frame))), error = function(problem) FALSE)
}

caller_of <- function(frame) do.call(parent.frame, list(), envir = frame)

# Compiled code knows the function as `entry`.
with_users_call <- function(condition, frame) {
  if (is.list(condition) && is.environment(frame) && head_of(condition[["call"]]) == "entry") {
    condition$call <- do.call(sys.call, list(), envir = frame)
  }
  condition
}

relay <- function(frame, condition, is_reported) {
  condition <- with_users_call(condition, frame)
  if (!is_reported) {
    signalCondition(condition)
  } else if (inherits(condition, "warning")) {
    warning(condition)
  } else {
    message(condition)
  }
  NULL
}

fail <- function(frame, condition) stop(with_users_call(condition, frame))

# A condition must reach compiled code, whatever it holds.
without_references <- function(value) {
  if (isS4(value) || typeof(value) %in% c("environment", "externalptr", "weakref", "bytecode")) return(NULL)
  if (!is.list(value) && !is.call(value)) return(value)
  # The parts of a call may be missing, and so cannot be held in a variable.
  parts <- lapply(as.list(unclass(value)), function(part) if (is.symbol(part)) part else without_references(part))
  bare <- if (is.call(value)) as.call(parts) else if (is.pairlist(value)) as.pairlist(parts) else parts
  `attributes<-`(bare, Filter(Negate(is.null), lapply(attributes(value), without_references)))
}

# Calls a callback for compiled code that has handlers of its own, which must see the conditions first.
call_and_catch <- function(callback, arguments) {
  state <- new.env()
  note <- function(restart) {
    function(condition) {
      if (is.null(findRestart(restart))) return()
      state$signalled <- c(state$signalled, list(without_references(condition)))
      invokeRestart(restart)
    }
  }
  outcome <- tryCatch(
    list(value = withCallingHandlers(
      do.call(callback, arguments, quote = TRUE, envir = globalenv()),
      warning = note("muffleWarning"), message = note("muffleMessage")
    )),
    error = function(problem) list(error = without_references(problem))
  )
  c(outcome, list(signalled = state$signalled))
}
