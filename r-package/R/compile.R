# The exported functions: each runs the raot command on a script.

# How `.Random.seed` starts for R's default generators, and how many words follow.
default_kinds <- 10403L
state_words <- 625L

run_raot <- function(arguments) {
  command <- Sys.which(getOption("raot.command", Sys.getenv("RAOT", "raot")))
  if (!nzchar(command)) refuse("cannot find the raot command; put it on the PATH, or set options(raot.command)")
  complaints <- tempfile()
  on.exit(unlink(complaints))
  output <- suppressWarnings(system2(command, shQuote(arguments), stdout = TRUE, stderr = complaints))
  text <- paste(readLines(complaints), collapse = "\n")
  if (!is.null(attr(output, "status"))) refuse("raot could not compile the function:\n", text)
  if (nzchar(text)) warning(text, call. = FALSE)
  output
}

new_folder <- function() {
  folder <- tempfile("raot")
  dir.create(folder)
  folder
}

checked_code <- function(fun) {
  if (typeof(fun) != "closure") refuse("`fun` must be a function written in R")
  if (!is.null(attr(fun, "raot_origin"))) refuse("this function is compiled already; pass the original")
  function_code(fun)
}

# What the functions need from their environments, apart from the names in `bound`.
needs_of <- function(functions, bound = character()) {
  found <- new.env()
  for (fun in functions) collect(checked_code(fun), environment(fun), found, bound)
  found
}

invoke <- function(library, arguments, call) {
  if (!exists(".Random.seed", envir = globalenv(), inherits = FALSE)) set.seed(NULL)
  seed <- get(".Random.seed", envir = globalenv())
  is_default <- seed[1L] == default_kinds
  # With another generator, a stand-in shows whether the call drew at all.
  if (!is_default) seed <- c(default_kinds, seq_len(state_words))
  reply <- .Call(C_raot_invoke, library, arguments, seed)
  if (!identical(reply[[2L]], seed)) {
    if (!is_default) refuse("compiled code draws random numbers only with R's default RNGkind()")
    list2env(list(.Random.seed = reply[[2L]]), envir = globalenv())
  }
  outcome <- structure(reply[[1L]], names = c("value", "error", "warnings", "is_visible"))
  for (text in outcome$warnings) warning(simpleWarning(text, call))
  if (!is.null(outcome$error)) stop(simpleError(outcome$error, call))
  if (outcome$is_visible) outcome$value else invisible(outcome$value)
}

# A function with these formals that passes on the arguments that it is given.
build <- function(code, found, parameters, verbose = FALSE) {
  folder <- new_folder()
  on.exit(unlink(folder, recursive = TRUE))
  script <- write_script(code, found, folder)
  if (verbose) message(paste(readLines(script), collapse = "\n"))
  path <- file.path(folder, "compiled.so")
  run_raot(c("build", script, "--emit", "session", "-o", path))
  library <- .Call(C_raot_load, path)

  compiled <- function() NULL
  formals(compiled) <- parameters
  # `missing` and `list` are passed as functions, since a parameter may have either name.
  forward <- function(frame, call) {
    is_given <- function(name) name != "..." && !eval(as.call(list(missing, as.name(name))), frame)
    given <- mget(Filter(is_given, as.character(names(parameters))), envir = frame)
    dots <- if ("..." %in% names(parameters)) eval(as.call(list(list, quote(...))), frame)
    invoke(library, c(given, dots), call)
  }
  body(compiled) <- quote(.forward(base::environment(), base::sys.call()))
  environment(compiled) <- list2env(list(.forward = forward), parent = baseenv())
  compiled
}

# The origin lets another compiled function call this one.
build_function <- function(fun, code, verbose = FALSE) {
  compiled <- build(code, needs_of(list(fun)), formals(fun), verbose)
  structure(compiled, raot_origin = list(code = code, env = environment(fun)))
}

compile <- function(fun, verbose = FALSE) build_function(fun, call("compile", checked_code(fun)), verbose)

quick <- function(fun) build_function(fun, checked_code(fun))

compile_optimization_problem <- function(data = list(), evaluate, gradient = NULL, optimizer = optimizer_SA()) {
  if (!is.list(data) || !all(vapply(data, is.call, NA))) refuse("`data` must be list(name = type hint, ...)")
  if (!is.call(optimizer)) refuse("`optimizer` must come from optimizer_L_BFGS() or its kin")
  code <- call("compile_optimization_problem", data = as.call(c(quote(list), data)), evaluate = checked_code(evaluate))
  if (!is.null(gradient)) code$gradient <- checked_code(gradient)
  code$optimizer <- optimizer
  parameters <- c(data, formals(evaluate))
  build(code, needs_of(c(evaluate, gradient), names(data)), parameters)
}

translate <- function(fun, to = c("ir", "llvm")) {
  to <- match.arg(to)
  folder <- new_folder()
  on.exit(unlink(folder, recursive = TRUE))
  script <- write_script(call("compile", checked_code(fun)), needs_of(list(fun)), folder)
  paste(run_raot(c("build", script, "--emit", to)), collapse = "\n")
}
