# The exported functions: each runs the raot command on a script.

checked_code <- function(fun) {
  if (typeof(fun) != "closure") refuse("`fun` must be a function written in R")
  if (is_stand_in(fun)) refuse("this function is compiled already; pass the original")
  function_code(fun)
}

# What the functions need from their environments, apart from the names in `bound`.
needs_of <- function(functions, bound = character()) {
  found <- new.env()
  for (fun in functions) collect(checked_code(fun), environment(fun), found, bound)
  found
}

build <- function(definitions, parameters, specialises = FALSE) {
  program <- new_program(definitions, parameters, specialises)
  compiled <- stand_in(parameters, program, .Call(C_raot_needs_all_arguments, library_of(program, "general")))
  connect_entry(environment(compiled)$.handle, program)
  compiled
}

definitions_for <- function(fun, code) definitions_of(code, needs_of(list(fun)))

# The origin lets another compiled function call this one.
with_origin <- function(compiled, fun, code) {
  structure(compiled, raot_origin = list(code = code, env = environment(fun)))
}

compile <- function(fun, verbose = FALSE) {
  code <- call("compile", checked_code(fun))
  definitions <- definitions_for(fun, code)
  if (verbose) message(paste(script_lines(definitions), collapse = "\n"))
  with_origin(build(definitions, formals(fun)), fun, code)
}

quick <- function(fun) {
  code <- checked_code(fun)
  has_undeclared <- !all(names(formals(fun)) %in% names(declared_types(body(fun))))
  with_origin(build(definitions_for(fun, code), formals(fun), has_undeclared), fun, code)
}

compile_optimization_problem <- function(data = list(), evaluate, gradient = NULL, optimizer = optimizer_SA()) {
  if (!is.list(data) || !all(vapply(data, is.call, NA))) refuse("`data` must be list(name = type hint, ...)")
  if (!is.call(optimizer)) refuse("`optimizer` must come from optimizer_L_BFGS() or its kin")
  code <- call("compile_optimization_problem", data = as.call(c(quote(list), data)), evaluate = checked_code(evaluate))
  if (!is.null(gradient)) code$gradient <- checked_code(gradient)
  code$optimizer <- optimizer
  parameters <- c(data, formals(evaluate))
  build(definitions_of(code, needs_of(c(evaluate, gradient), names(data))), parameters)
}

translate <- function(fun, to = c("ir", "llvm")) {
  to <- match.arg(to)
  lines <- script_lines(definitions_for(fun, call("compile", checked_code(fun))))
  paste(with_script(lines, function(script) run_raot(c("build", script, "--emit", to))), collapse = "\n")
}

explain <- function(fun, ...) {
  program <- if (is_stand_in(fun)) environment(fun)$.program
  definitions <- program$definitions
  if (is.null(definitions)) definitions <- definitions_for(fun, checked_code(fun))
  calls <- if (...length() > 0L) list(example_call(list(...))) else program$examples
  if (length(calls) == 0L && head_of(definitions$entry) == "function") {
    declared <- declared_types(definitions$entry[[3L]])
    types <- lapply(names(formals(fun)), function(name) declared_example(declared[[name]]))
    calls <- list(as.call(c(quote(entry), types)))
  }
  lines <- c(script_lines(definitions, exactly = FALSE), example_lines(calls))
  report <- with_script(lines, function(script) {
    gsub(script, basename(script), run_raot(c("explain", script)), fixed = TRUE)
  })
  writeLines(report)
  invisible(report)
}
