# Builds and loads a program's libraries: a general one, and one for each set of types that it is called with.

# By the digest of a script. A copy of a function, such as each that a worker is sent, finds its code here.
built <- new.env()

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

# Hands `use` the path of a script with these lines, in a folder of its own.
with_script <- function(lines, use) {
  # Forked workers share `tempdir()`.
  folder <- tempfile(paste0("raot", Sys.getpid()))
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  path <- file.path(folder, "compiled.R")
  writeLines(enc2utf8(lines), path, useBytes = TRUE)
  use(path)
}

# All that a compiled function needs, and takes along when it is saved. `binaries` holds the bytes of its libraries.
new_program <- function(definitions, parameters, specialises) {
  lines <- script_lines(definitions)
  digest <- with_script(lines, function(path) unname(tools::md5sum(path)))
  list2env(parent = emptyenv(), list(
    definitions = definitions, lines = lines, digest = digest, parameters = parameters, specialises = specialises,
    examples = list(), binaries = list()
  ))
}

# The loader knows a library by its path, so each gets a new one.
load_binary <- function(bytes) {
  path <- tempfile(paste0("raot", Sys.getpid()), fileext = ".so")
  on.exit(unlink(path))
  writeBin(bytes, path)
  list(library = .Call(C_raot_load, path), bytes = bytes)
}

build_binary <- function(lines) {
  with_script(lines, function(script) {
    path <- file.path(dirname(script), "compiled.so")
    run_raot(c("build", script, "--emit", "session", "-o", path))
    readBin(path, "raw", file.size(path))
  })
}

# Saved code may be for another processor, or for another version of this package. Then it is compiled again.
obtain <- function(program, key) {
  saved <- program$binaries[[key]]
  loaded <- if (!is.null(saved)) tryCatch(load_binary(saved), error = identity)
  if (!is.null(loaded) && !inherits(loaded, "error")) return(loaded)
  lines <- c(program$lines, example_lines(program$examples[names(program$examples) == key]))
  # What the compiler has to say of the code, it has said of the general version.
  build <- function() if (key == "general") build_binary(lines) else suppressWarnings(build_binary(lines))
  if (is.null(saved)) return(load_binary(build()))
  load_binary(tryCatch(build(), error = function(problem) {
    refuse("the saved code cannot run here (", conditionMessage(loaded), "), and ", conditionMessage(problem))
  }))
}

library_of <- function(program, key) {
  name <- paste(program$digest, key)
  if (is.null(built[[name]])) assign(name, obtain(program, key), envir = built)
  program$binaries[[key]] <- built[[name]]$bytes
  built[[name]]$library
}
