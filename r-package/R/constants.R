# Gives the code that makes an object. The user's functions become source, so that they are compiled, and so does plain
# data, whose types the compiler can then see. Anything else is serialised, as deparsing would change it.

parts_of <- function(value) c(if (is.list(value) || is.expression(value)) as.list(unclass(value)), attributes(value))

is_users_function <- function(value) {
  typeof(value) == "closure" && (!is.null(attr(value, "raot_origin")) || !is_built_in(topenv(environment(value))))
}

holds_users_function <- function(value) {
  is_users_function(value) || any(vapply(parts_of(value), holds_users_function, NA))
}

is_data <- function(value) {
  (is.null(value) || is.atomic(value) || typeof(value) == "list") && all(vapply(parts_of(value), is_data, NA))
}

deparses_exactly <- function(value) {
  !isS4(value) && is_data(value) && identical(eval(str2lang(as_source(value)), baseenv()), value, num.eq = FALSE)
}

code_for <- function(value, name, found) {
  if (is_stand_in(value) && is.null(attr(value, "raot_origin"))) {
    refuse("`", name, "` has no source that could be compiled in; pass it as an argument")
  }
  if (is_users_function(value)) {
    origin <- origin_of(value)
    collect(origin$code, origin$env, found)
    kept <- attributes(value)[setdiff(names(attributes(value)), c("srcref", "raot_origin"))]
    return(with_attributes(with_constants_named(origin$code, found), kept, name, found))
  }
  if (holds_users_function(value)) {
    bare <- `attributes<-`(value, NULL)
    contents <- if (typeof(bare) == "list") list_code(bare, name, found) else serialised(bare, name, found)
    kept <- attributes(value)
    # As `attributes` gives them, automatic row names would become ordinary ones.
    if (!is.null(kept$row.names)) kept$row.names <- .row_names_info(value, 0L)
    return(with_attributes(contents, kept, name, found))
  }
  if (deparses_exactly(value)) value else serialised(value, name, found)
}

list_code <- function(values, name, found) as.call(c(quote(base::list), lapply(values, code_for, name, found)))

with_attributes <- function(code, kept, name, found) {
  if (length(kept) == 0L) code else as.call(list(quote(base::`attributes<-`), code, list_code(kept, name, found)))
}

serialised <- function(value, name, found) {
  collect_within(value, name, found, new.env())
  # This notation is ASCII, with hexadecimal numbers.
  bquote(base::unserialize(base::charToRaw(.(rawToChar(serialize(value, NULL, ascii = NA))))))
}

# Adds what the formulas and functions within a serialised value need from the session.
# `state$seen` lists the local variables that have been looked at. Those travel with the value, whatever they are.
collect_within <- function(value, name, found, state, is_local = FALSE) {
  if (typeof(value) %in% c("environment", "externalptr", "weakref") || isS4(value)) {
    if (is_local) return()
    refuse("`", name, "` is or holds an environment, a pointer or an S4 object, which cannot be compiled in")
  }
  parts <- parts_of(value)
  if (typeof(value) == "closure" || is.call(value) && is.environment(environment(value))) {
    code <- if (is.call(value)) `attributes<-`(value, NULL) else function_code(value)
    collect_through(code, environment(value), name, found, state)
    parts[c(".Environment", "srcref")] <- NULL
  }
  for (i in seq_along(parts)) collect_within(parts[[i]], name, found, state, is_local)
}

collect_through <- function(code, env, name, found, state) {
  top <- topenv(env)
  locals <- Filter(function(own) !any(vapply(enclosures(top), identical, NA, own)), enclosures(env))
  for (variable in unique(free_names(code))) {
    home <- Find(function(own) exists(variable, envir = own, inherits = FALSE), locals)
    if (is.null(home) || any(vapply(state$seen, identical, NA, list(home, variable)))) next
    state$seen <- c(state$seen, list(list(home, variable)))
    # An argument may be missing.
    held <- tryCatch(get(variable, envir = home), error = function(problem) NULL)
    collect_within(held, name, found, state, is_local = TRUE)
  }
  if (!is_built_in(top)) collect(code, top, found, unlist(lapply(locals, names)))
}

# Code with a variable in place of each object within it that has no exact source, as `bquote` can put there.
with_constants_named <- function(code, found) {
  if (inherits(code, "srcref")) return(NULL)
  if (is.symbol(code) || deparses_exactly(code)) return(code)
  if (is.pairlist(code)) return(as.pairlist(lapply(code, with_constants_named, found)))
  if (is.call(code) && !is.object(code)) return(as.call(lapply(code, with_constants_named, found)))
  name <- paste("constant", length(found) + 1L)
  collect_object(name, code, found)
  as.name(name)
}
