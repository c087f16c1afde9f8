# Turns a function and all that it refers to into one script, whose function `entry` the library exports.

refuse <- function(...) stop(..., call. = FALSE)

as_source <- function(value, is_code) {
  control <- c("keepInteger", "keepNA", "niceNames", "showAttributes", "hexNumeric", if (!is_code) "quoteExpressions")
  paste(deparse(value, width.cutoff = 500L, control = control), collapse = "\n")
}

function_code <- function(f) call("function", formals(f), body(f))

# `env` and the environments around it.
enclosures <- function(env) if (!identical(env, emptyenv())) c(env, enclosures(parent.env(env)))

is_built_in <- function(env) {
  own <- c("base", "stats", "utils", "methods", "datasets", "graphics", "grDevices", "raot", "Autoloads")
  sub("^(package|imports):", "", environmentName(env)) %in% own
}

# The environment that defines `name`, unless that is one of R's own packages or this one.
defining_environment <- function(name, env) {
  home <- Find(function(own) exists(name, envir = own, inherits = FALSE), enclosures(env))
  if (!is.null(home) && !is_built_in(home)) home
}

# The functions inside a value, which must hold nothing that has no source.
closures_in <- function(value, name) {
  if (typeof(value) == "closure") {
    return(list(value))
  }
  if (typeof(value) %in% c("environment", "externalptr", "weakref") || isS4(value)) {
    refuse("`", name, "` is or holds an environment, a pointer or an S4 object, which cannot be compiled in")
  }
  parts <- c(if (is.list(value)) unclass(value), if (!inherits(value, "formula")) attributes(value))
  do.call(c, lapply(unname(parts), closures_in, name))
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
  origins <- lapply(closures_in(value, name), origin_of)
  is_code <- typeof(value) == "closure"
  found[[name]] <- list(value = value, source = as_source(if (is_code) origins[[1L]]$code else value, is_code))
  for (origin in origins) collect(origin$code, origin$env, found)
}

# The names in the user's environments that look like S3 methods for these generics.
method_names <- function(generics, env) {
  is_users <- function(own) !is_built_in(own) && !isNamespace(own) && !startsWith(environmentName(own), "package:")
  names <- as.character(unlist(lapply(Filter(is_users, enclosures(env)), ls)))
  implicit <- c("Ops", "Math", "Summary", "Complex", "format", "print", "toString", "as.character", "length")
  is_method <- function(name) any(startsWith(name, paste0(c(generics, implicit), ".")))
  Filter(is_method, names)
}

# Adds everything that `code` needs from `env` to `found`, by name.
collect <- function(code, env, found, bound = character()) {
  uses <- free_names(code, bound)
  for (name in uses[names(uses) == "assigned"]) {
    refuse("`", name, " <<-` would change a variable of the session, which compiled code cannot do")
  }
  read <- uses[names(uses) == "read"]
  for (name in c(uses, method_names(read, env))) {
    home <- defining_environment(name, env)
    value <- if (!is.null(home)) get(name, envir = home)
    # A string is taken to name one of the user's functions, but no data and nothing of a package.
    is_named <- is.function(value) && !isNamespace(topenv(environment(value)))
    if (!is.null(home) && (name %in% read || is_named)) collect_object(name, value, found)
  }
}

# `found` is an environment that `collect` has filled.
write_script <- function(code, found, folder) {
  if (exists("entry", envir = found, inherits = FALSE)) refuse("the name `entry` is taken; rename that object")
  definition <- function(name) paste(deparse(as.name(name), backtick = TRUE), "<-", found[[name]]$source)
  lines <- c(vapply(ls(found, all.names = TRUE), definition, ""), paste("entry <-", as_source(code, TRUE)))
  path <- file.path(folder, "compiled.R")
  writeLines(enc2utf8(lines), path, useBytes = TRUE)
  path
}
