# Turns a function and all that it refers to into one script, whose function `entry` the library exports.

as_source <- function(value) {
  control <- c("keepInteger", "keepNA", "niceNames", "showAttributes", "hexNumeric")
  paste(deparse(value, width.cutoff = 500L, control = control), collapse = "\n")
}

# The environment that defines `name`, unless that is one of R's own packages or this one.
defining_environment <- function(name, env) {
  while (!identical(env, emptyenv())) {
    if (exists(name, envir = env, inherits = FALSE)) {
      own <- c("base", "stats", "utils", "methods", "datasets", "graphics", "grDevices", "raot")
      return(if (!sub("^(package|imports):", "", environmentName(env)) %in% own) env)
    }
    env <- parent.env(env)
  }
  NULL
}

# The names that `code` may read from outside. One that it assigns before reading is its own.
free_names <- function(code, bound = character()) {
  if (is.symbol(code)) {
    return(setdiff(as.character(code), c(bound, "")))
  }
  if (!is.call(code) && !is.pairlist(code)) {
    return(character())
  }
  parts <- as.list(code)
  head <- if (is.call(code) && is.symbol(code[[1L]])) as.character(code[[1L]]) else ""
  if (head == "function") bound <- c(bound, names(code[[2L]]))
  if (head == "for") bound <- c(bound, as.character(code[[2L]]))
  if (head %in% c("$", "@")) parts <- parts[1:2]
  if (head %in% c("<-", "=") && is.symbol(code[[2L]])) parts <- parts[-2L]
  found <- character()
  for (i in seq_along(parts)) {
    found <- c(found, free_names(parts[[i]], bound))
    if (head == "{") bound <- c(bound, assigned_name(parts[[i]]))
  }
  unique(found)
}

assigned_name <- function(statement) {
  is_assignment <- is.call(statement) && is.symbol(statement[[1L]]) && as.character(statement[[1L]]) %in% c("<-", "=")
  if (is_assignment && is.symbol(statement[[2L]])) as.character(statement[[2L]])
}

function_code <- function(f) call("function", formals(f), body(f))

# Assignments of everything that `code` needs from `env`. `found` collects them by name.
collect <- function(code, env, found) {
  for (name in free_names(code)) {
    home <- defining_environment(name, env)
    if (is.null(home)) next
    value <- get(name, envir = home)
    if (exists(name, envir = found, inherits = FALSE)) {
      if (!identical(found[[name]]$value, value)) stop("two different objects are called `", name, "`", call. = FALSE)
      next
    }
    if (is.environment(value)) stop("`", name, "` is an environment, which cannot be compiled in", call. = FALSE)
    origin <- attr(value, "raot_origin")
    if (is.null(origin) && typeof(value) == "closure") origin <- list(code = function_code(value), env = environment(value))
    found[[name]] <- list(value = value, source = as_source(if (is.null(origin)) value else origin$code))
    if (!is.null(origin)) collect(origin$code, origin$env, found)
  }
}

write_script <- function(code, env, folder) {
  found <- new.env()
  collect(code, env, found)
  if (exists("entry", envir = found, inherits = FALSE)) stop("the name `entry` is taken; rename that object", call. = FALSE)
  definition <- function(name) paste(deparse(as.name(name), backtick = TRUE), "<-", found[[name]]$source)
  path <- file.path(folder, "compiled.R")
  writeLines(enc2utf8(c(vapply(ls(found, all.names = TRUE), definition, ""), paste("entry <-", as_source(code)))), path, useBytes = TRUE)
  path
}
