# The exported functions: each runs the raot command on a script.

run_raot <- function(arguments) {
  command <- Sys.which(getOption("raot.command", Sys.getenv("RAOT", "raot")))
  if (!nzchar(command)) stop("cannot find the raot command; put it on the PATH, or set options(raot.command)", call. = FALSE)
  complaints <- tempfile()
  on.exit(unlink(complaints))
  output <- suppressWarnings(system2(command, shQuote(arguments), stdout = TRUE, stderr = complaints))
  text <- paste(readLines(complaints), collapse = "\n")
  if (!is.null(attr(output, "status"))) stop("raot could not compile the function:\n", text, call. = FALSE)
  if (nzchar(text)) warning(text, call. = FALSE)
  output
}

new_folder <- function() {
  folder <- tempfile("raot")
  dir.create(folder)
  folder
}

checked_code <- function(fun) {
  if (typeof(fun) != "closure") stop("`fun` must be a function written in R", call. = FALSE)
  function_code(fun)
}

# The words of R's generator, if it is the default one, which compiled code continues.
random_stream <- function() {
  if (!exists(".Random.seed", envir = globalenv(), inherits = FALSE)) set.seed(NULL)
  seed <- get(".Random.seed", envir = globalenv())
  if (seed[1L] != 10403L) stop("compiled code supports only R's default RNGkind()", call. = FALSE)
  seed
}

invoke <- function(library, arguments, call) {
  seed <- random_stream()
  reply <- .Call(C_raot_invoke, library, arguments, seed)
  if (!identical(reply[[2L]], seed)) list2env(list(.Random.seed = reply[[2L]]), envir = globalenv())
  outcome <- reply[[1L]]
  for (text in outcome[[3L]]) warning(simpleWarning(text, call))
  if (!is.null(outcome[[2L]])) stop(simpleError(outcome[[2L]], call))
  outcome[[1L]]
}

# A function with these formals that passes on the arguments that it is given.
build <- function(code, env, parameters, verbose = FALSE) {
  folder <- new_folder()
  on.exit(unlink(folder, recursive = TRUE))
  script <- write_script(code, env, folder)
  if (verbose) message(paste(readLines(script), collapse = "\n"))
  path <- file.path(folder, "compiled.so")
  run_raot(c("build", script, "--emit", "session", "-o", path))
  library <- .Call(C_raot_load, path)

  compiled <- function() NULL
  formals(compiled) <- parameters
  body(compiled) <- quote(.forward(environment(), match.call(expand.dots = FALSE), sys.call()))
  forward <- function(frame, matched, call) {
    given <- names(matched)[-1L]
    dots <- if ("..." %in% given) eval(quote(list(...)), frame)
    invoke(library, c(mget(setdiff(as.character(given), "..."), envir = frame), dots), call)
  }
  environment(compiled) <- list2env(list(.forward = forward), parent = baseenv())
  structure(compiled, raot_origin = list(code = code, env = env))
}

compile <- function(fun, verbose = FALSE) {
  build(call("compile", checked_code(fun)), environment(fun), formals(fun), verbose)
}

quick <- function(fun) build(checked_code(fun), environment(fun), formals(fun))

compile_optimization_problem <- function(data = list(), evaluate, gradient = NULL, optimizer = NULL) {
  code <- call("compile_optimization_problem", data = substitute(data), evaluate = checked_code(evaluate))
  if (!is.null(gradient)) code$gradient <- checked_code(gradient)
  code$optimizer <- substitute(optimizer)
  build(code, parent.frame(), formals(function(...) NULL))
}

translate <- function(fun, to = c("ir", "llvm")) {
  to <- match.arg(to)
  folder <- new_folder()
  on.exit(unlink(folder, recursive = TRUE))
  script <- write_script(call("compile", checked_code(fun)), environment(fun), folder)
  paste(run_raot(c("build", script, "--emit", to)), collapse = "\n")
}

declare <- function(...) invisible(NULL)
