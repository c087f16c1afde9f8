# The R function that stands for a compiled one, and what the C code calls on its behalf. For those, the frame before
# their own is that function's.

# The names of the routines for `.Call`, by the number of values. A saved function finds their addresses here again.
routines <- paste0(".invoke_", 1:6)

.onLoad <- function(libname, pkgname) {
  for (count in seq_along(routines)) assign(routines[count], .Call(C_raot_routine, count), envir = topenv())
}

# A function with these formals. Its environment holds `.program`, and `.handle` for the loaded code.
# Where no argument can be left out, the function need not ask which were given.
stand_in <- function(parameters, program, needs_all_arguments = FALSE) {
  home <- list2env(list(.handle = .Call(C_raot_new_handle), .program = program), parent = topenv())
  if (!needs_all_arguments || !length(parameters) %in% seq_along(routines)) {
    return(as.function(c(parameters, quote(.External2(C_raot_invoke, .handle))), envir = home))
  }
  # Byte code takes a constant sooner than it finds a variable.
  routine <- as.name(routines[length(parameters)])
  code <- as.call(c(quote(.Call), routine, home$.handle, lapply(names(parameters), as.name)))
  compiler::cmpfun(as.function(c(parameters, code), envir = home), list(optimize = 3L))
}

is_stand_in <- function(fun) {
  typeof(fun) == "closure" && head_of(body(fun)) %in% c(".Call", ".External2") &&
    typeof(environment(fun)$.handle) == "externalptr"
}

# The calls hold the functions themselves, since a parameter may have any name.
connect <- function(handle, library, number, parameters, specialises) {
  tests <- lapply(setdiff(parameters, "..."), function(name) as.call(list(missing, as.name(name))))
  dots <- if ("..." %in% parameters) as.call(list(list, quote(...)))
  .Call(C_raot_connect, handle, library, number, list(tests, dots, as.call(list(nargs))), specialises)
}

connect_entry <- function(handle, program) {
  connect(handle, library_of(program, "general"), 0, names(program$parameters), program$specialises)
}

# For a function that has come from a file or another process.
revive <- function(handle) {
  frame <- sys.frame(-1L)
  if (is.null(parent.env(frame)$.program)) {
    refuse("a function that compiled code returned lasts only for its session; save the function that makes it")
  }
  connect_entry(handle, parent.env(frame)$.program)
}

returned_closure <- function(library, number, parameters) {
  closure <- stand_in(parameters, NULL)
  connect(environment(closure)$.handle, library, number, names(parameters), FALSE)
  closure
}

# The library for the types of the running call's arguments. `given` has their names, those of `...` last.
specialised <- function(key, given) {
  frame <- sys.frame(-1L)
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
with_users_call <- function(condition, call) {
  if (is.list(condition) && head_of(condition[["call"]]) == "entry") condition$call <- call
  condition
}

relay <- function(condition, is_reported) {
  condition <- with_users_call(condition, sys.call(-1L))
  if (!is_reported) {
    signalCondition(condition)
  } else if (inherits(condition, "warning")) {
    warning(condition)
  } else {
    message(condition)
  }
  NULL
}

fail <- function(condition) {
  condition <- with_users_call(condition, sys.call(-1L))
  stop(condition)
}

# `.Call` makes any result visible, so the function that made that call returns from here.
return_unseen <- function(value) {
  frame <- sys.frame(-1L)
  do.call(return, list(as.call(list(invisible, as.call(list(quote, value))))), envir = frame)
}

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
