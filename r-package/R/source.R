# Turns a function and all that it refers to into one script, whose function `entry` the library exports.

refuse <- function(...) stop(..., call. = FALSE)

as_source <- function(code, exactly = TRUE) {
  control <- c("keepInteger", "keepNA", "niceNames", "showAttributes", if (exactly) "hexNumeric")
  paste(deparse(code, width.cutoff = 500L, control = control), collapse = "\n")
}

function_code <- function(f) call("function", formals(f), body(f))

# `env` and the environments around it.
enclosures <- function(env) if (!identical(env, emptyenv())) c(env, enclosures(parent.env(env)))

is_built_in <- function(env) {
  own <- c("base", "stats", "utils", "methods", "datasets", "graphics", "grDevices", "raot", "Autoloads")
  sub("^(package|imports):", "", environmentName(env)) %in% own
}

# A namespace is still open while its package is being installed, and then holds the user's own code.
is_installed <- function(env) isNamespace(env) && environmentIsLocked(env)

# The environment that defines `name`, unless that is one of R's own packages or this one.
defining_environment <- function(name, env) {
  home <- Find(function(own) exists(name, envir = own, inherits = FALSE), enclosures(env))
  if (!is.null(home) && !is_built_in(home)) home
}

origin_of <- function(f) {
  origin <- attr(f, "raot_origin")
  if (is.null(origin)) list(code = function_code(f), env = environment(f)) else origin
}

# Adds the object called `name` to `found`, with all that it needs.
collect_object <- function(name, value, found) {
  if (exists(name, envir = found, inherits = FALSE)) {
    if (!identical(found[[name]]$value, value)) refuse("two different objects are called `", name, "`")
    return()
  }
  # It is noted first, as a function may refer to itself.
  found[[name]] <- list(value = value)
  found[[name]] <- list(value = value, code = code_for(value, name, found))
}

# The names in the user's environments that look like S3 methods for these generics.
method_names <- function(generics, env) {
  is_users <- function(home) !is_built_in(home) && !is_installed(home) && !startsWith(environmentName(home), "package:")
  names <- as.character(unlist(lapply(Filter(is_users, enclosures(env)), ls)))
  implicit <- c("Ops", "Math", "Summary", "Complex", "format", "print", "toString", "as.character", "length")
  is_method <- function(name) any(startsWith(name, paste0(c(generics, implicit), ".")))
  Filter(is_method, names)
}

# Adds everything that `code` needs from `env` to `found`, by name.
collect <- function(code, env, found, bound = character()) {
  uses <- free_names(code, bound)
  for (name in uses[names(uses) == "assigned"]) {
    refuse("`", name, " <<-` would change a variable of the session, which compiled code cannot do; ",
           "to keep state, compile the function that makes this one")
  }
  read <- uses[names(uses) == "read"]
  for (name in c(uses, method_names(read, env))) {
    home <- defining_environment(name, env)
    value <- if (!is.null(home)) get(name, envir = home)
    # A string is taken to name one of the user's functions, but no data and nothing of a package.
    is_named <- is.function(value) && !is_installed(topenv(environment(value)))
    if (!is.null(home) && (name %in% read || is_named)) collect_object(name, value, found)
  }
}

# `found` is an environment that `collect` has filled.
definitions_of <- function(code, found) {
  code <- with_constants_named(code, found)
  if (exists("entry", envir = found, inherits = FALSE)) refuse("the name `entry` is taken; rename that object")
  c(lapply(mget(ls(found, all.names = TRUE), envir = found), `[[`, "code"), list(entry = code))
}

script_lines <- function(definitions, exactly = TRUE) {
  line <- function(name) paste(deparse(as.name(name), backtick = TRUE), "<-", as_source(definitions[[name]], exactly))
  vapply(names(definitions), line, "", USE.NAMES = FALSE)
}
