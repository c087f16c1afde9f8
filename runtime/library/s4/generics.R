# Generic functions and their tables of methods.
#
# A generic's record is an environment: its `name`, `package`, `formals`, the `signature` arguments, how many of them
# are `active` in some method, its `group`, its `methods` by signature, and the `cache` that dispatch fills.

.generic_table <- new.env(parent = emptyenv())

.group_table <- list2env(list(
  Ops = c("Arith", "Compare", "Logic"),
  Arith = c("+", "-", "*", "^", "%%", "%/%", "/"),
  Compare = c("==", ">", "<", "!=", "<=", ">="),
  Logic = c("&", "|"),
  Math = c(
    "abs", "sign", "sqrt", "ceiling", "floor", "trunc", "cummax", "cummin", "cumprod", "cumsum", "exp", "expm1", "log",
    "log10", "log2", "log1p", "cos", "cosh", "sin", "sinh", "tan", "tanh", "acos", "acosh", "asin", "asinh", "atan",
    "atanh", "cospi", "sinpi", "tanpi", "gamma", "lgamma", "digamma", "trigamma"
  ),
  Math2 = c("round", "signif"),
  Summary = c("max", "min", "range", "prod", "sum", "any", "all"),
  Complex = c("Arg", "Conj", "Im", "Mod", "Re")
))

.group_of <- function(name) Find(function(group) name %in% .group_table[[group]], names(.group_table))

# The arguments that methods have for a group, or for a function that dispatches by itself. NULL for other names.
.builtin_formals <- function(name) {
  group <- .group_of(name) %||% name
  if (group %in% c("Ops", "Arith", "Compare", "Logic")) {
    return(.formals_list("e1", "e2"))
  }
  if (name %in% c("log", "trunc", "c", "rep", "as.numeric", "as.integer", "as.character", "as.logical", "as.complex")) {
    return(.formals_list("x", "..."))
  }
  if (name %in% c("length<-", "names<-", "dim<-", "dimnames<-", "levels<-")) {
    return(.formals_list("x", "value"))
  }
  of_one <- c("Math", "!", "length", "names", "dim", "dimnames", "is.na", "anyNA", "is.finite", "is.infinite", "is.nan")
  if (group %in% c(of_one, "is.numeric", "is.matrix", "is.array", "xtfrm")) {
    return(.formals_list("x"))
  }
  switch(group,
    Math2 = .formals_list("x", "digits"),
    Summary = .formals_list("x", "...", na.rm = FALSE),
    Complex = .formals_list("z"),
    `%*%` = .formals_list("x", "y"),
    `[` = .formals_list("x", "i", "j", "...", drop = TRUE),
    `[[` = .formals_list("x", "i", "j", "..."),
    `[<-` = ,
    `[[<-` = .formals_list("x", "i", "j", "...", "value"),
    `$` = .formals_list("x", "name"),
    `$<-` = .formals_list("x", "name", "value")
  )
}

.new_generic <- function(name, formals, package, default = NULL, signature = NULL, group = NULL) {
  generic <- new.env(parent = emptyenv())
  generic$name <- name
  generic$package <- package
  generic$formals <- as.list(formals)
  generic$signature <- signature %||% if (identical(names(formals), "...")) "..." else setdiff(names(formals), "...")
  generic$active <- 1L
  generic$group <- group
  generic$methods <- list()
  assign(name, generic, envir = .generic_table)
  if (!is.null(default)) {
    .add_method(generic, character(), default)
  }
  .forget_dispatch()
  generic
}

# The record of a generic. Those that R predefines are made at first use.
.find_generic <- function(name) {
  known <- .generic_table[[name]]
  if (!is.null(known)) {
    return(known)
  }
  formals <- .builtin_formals(name)
  if (!is.null(formals)) {
    signature <- if (name %in% c("$", "$<-")) setdiff(names(formals), "name")
    generic <- .new_generic(name, formals, "base", signature = signature, group = .group_of(name))
    generic$builtin <- TRUE
    return(generic)
  }
  switch(name,
    show = .new_generic(name, .formals_list("object"), "methods", .show_any),
    initialize = .new_generic(name, .formals_list(".Object", "..."), "methods", .initialize_any),
    coerce = .new_generic(name, formals(coerce), "methods", signature = c("from", "to")),
    `coerce<-` = .new_generic(name, formals(`coerce<-`), "methods", signature = c("from", "to"))
  )
}

.generic_name <- function(f) {
  name <- if (is.function(f)) attr(f, "generic") else f
  if (!is.character(name) || length(name) != 1L || !nzchar(name)) {
    stop("invalid generic function name: expected a non-empty string or a generic function", call. = FALSE)
  }
  if (name == "as.double") "as.numeric" else as.vector(name)
}

.only_dispatches <- function(definition) {
  code <- body(definition)
  is.call(code) && identical(code[[1L]], as.name("standardGeneric"))
}

# The argument of the first call of `standardGeneric` in some code, as text.
.standard_generic_argument <- function(code) {
  if (!is.call(code)) {
    return(NULL)
  }
  if (identical(code[[1L]], as.name("standardGeneric")) && length(code) > 1L) {
    return(paste(as.character(code[[2L]]), collapse = "\n"))
  }
  unlist(lapply(Filter(is.call, as.list(code)), .standard_generic_argument))[1L]
}

.warn_of_other_name <- function(name, definition) {
  dispatched <- .standard_generic_argument(body(definition)) %||% name
  if (dispatched != name) {
    warning("the body of the generic function for ", sQuote(name), " calls 'standardGeneric' to dispatch on a ",
            "different name (\"", dispatched, "\")!", call. = FALSE)
  }
}

.generic_function <- function(generic, definition = NULL, class = "standardGeneric") {
  definition <- definition %||% .make_function(generic$formals, call("standardGeneric", generic$name), globalenv())
  .meta_object(
    definition, if (.only_dispatches(definition)) class else "nonstandardGenericFunction",
    generic = .with_package(generic$name, generic$package), package = generic$package,
    group = as.list(generic$group), valueClass = as.character(generic$value_class), signature = generic$signature
  )
}

.is_library_function <- function(fun) .is_builtin(fun) || isNamespace(topenv(environment(fun)))

# NULL also for one of R's functions that raot lacks.
.usable_function <- function(name, where) tryCatch(get0(name, where, "function"), error = function(problem) NULL)

.package_of <- function(fun) {
  if (is.primitive(fun)) "base" else .namespace_name(topenv(environment(fun))) %||% ".GlobalEnv"
}

# A function of the library also serves a generic that leaves out its `...`.
.serves_as_default <- function(existing, arguments) {
  own <- names(formals(args(existing)))
  identical(arguments, own) || .is_library_function(existing) && identical(arguments, setdiff(own, "..."))
}

# Primitives that take S4 methods in R, and that raot wraps in an ordinary generic.
.dispatching_primitives <- c("as.environment", "as.raw", "as.call", "seq.int")

#' Makes a generic function, from its definition or from an existing function that becomes its default.
setGeneric <- function(name, def = NULL, group = list(), valueClass = character(), where = topenv(parent.frame()),
                       package = NULL, signature = NULL, useAsDefault = NULL, genericFunction = NULL,
                       simpleInheritanceOnly = NULL) {
  name <- .generic_name(name)
  if (!is.null(genericFunction) || !is.null(simpleInheritanceOnly)) {
    stop("raot does not support the 'genericFunction' and 'simpleInheritanceOnly' arguments of setGeneric()")
  }
  if (!is.null(.builtin_formals(name)) || is.null(def) && !is.null(.find_generic(name))) {
    if (!is.null(def)) {
      stop(sQuote(name), " dispatches internally;  methods can be defined, but the generic function is implicit, ",
           "and cannot be changed.")
    }
    return(name)
  }
  if (!is.null(def) && !is.function(def)) {
    stop("if the 'def' argument is supplied, it must be a function that calls standardGeneric(\"", name, "\") or is ",
         "the default")
  }
  existing <- .usable_function(name, where)
  if (is.null(existing) && name == "plot") {
    existing <- .plot_generic
  } else if (is.null(def)) {
    existing <- get0(name, envir = where, mode = "function")
  }
  if (.value_is(existing, "genericFunction")) {
    existing <- .generic_table[[name]]$default
  }
  if (is.null(def) && (is.null(existing) || is.primitive(existing) && !name %in% .dispatching_primitives)) {
    stop("must supply a function skeleton for ", sQuote(name), ", explicitly or via an existing function")
  }
  formals <- formals(args(def %||% existing))
  if (length(formals) == 0L) {
    stop("no suitable arguments to dispatch methods in this function")
  }
  dispatches <- !is.null(def) && "standardGeneric" %in% all.names(body(def))
  if (dispatches) .warn_of_other_name(name, def)
  if (!is.null(def) && !is.null(existing) && !.serves_as_default(existing, names(formals))) {
    if (.is_library_function(existing)) {
      message("Creating a new generic function for ", sQuote(name), " in the global environment")
    }
    existing <- NULL
  }
  default <- if (dispatches || is.null(def)) existing else def
  if (!is.null(useAsDefault) && !isTRUE(useAsDefault)) {
    default <- if (is.function(useAsDefault)) useAsDefault
  }
  unknown <- setdiff(signature, names(formals))
  if (length(unknown) > 0L) {
    stop("non-argument found in the signature: ", paste(unknown, collapse = ", "))
  }
  package <- package %||% if (is.null(existing)) getPackageName(topenv(where)) else .package_of(existing)
  generic <- .new_generic(name, formals, package, default, signature, unlist(group))
  generic$default <- default
  generic$value_class <- if (length(valueClass) > 0L) valueClass
  if (!is.null(generic$group)) {
    assign(generic$group, union(.group_table[[generic$group]], name), envir = .group_table)
  }
  assign(name, .generic_function(generic, if (dispatches) def), envir = where)
  name
}

#' Makes a group of generics, whose methods serve every member.
setGroupGeneric <- function(name, def = NULL, group = list(), valueClass = character(), knownMembers = list(),
                            package = ".GlobalEnv", where = topenv(parent.frame())) {
  generic <- .new_generic(name, formals(def), package, group = unlist(group))
  generic$value_class <- if (length(valueClass) > 0L) valueClass
  assign(name, as.character(knownMembers), envir = .group_table)
  assign(name, .generic_function(generic, class = "groupGenericFunction"), envir = where)
  name
}

#' Tests whether a function is an S4 generic.
isGeneric <- function(f, where = topenv(parent.frame()), fdef = NULL, getName = FALSE) {
  name <- .generic_name(fdef %||% f)
  found <- !is.null(.find_generic(name))
  if (found && getName) name else found
}

#' Tests whether a name is that of a group of generics.
isGroup <- function(f, where = topenv(parent.frame())) !is.null(.group_table[[.generic_name(f)]])

#' The generics that belong to a group.
getGroupMembers <- function(group, recursive = FALSE, character = TRUE) {
  members <- .group_table[[.generic_name(group)]]
  if (is.null(members)) {
    stop(sQuote(group), " is not a group generic function (or not visible)")
  }
  if (recursive) {
    members <- unlist(lapply(members, function(member) if (isGroup(member)) getGroupMembers(member, TRUE) else member))
  }
  if (character) members else lapply(members, getGeneric)
}

#' The generic function of a name.
getGeneric <- function(f, mustFind = FALSE, where = topenv(parent.frame()), package = "") {
  name <- .generic_name(f)
  generic <- .find_generic(name)
  if (is.null(generic)) {
    return(if (mustFind) stop("no generic function found for ", sQuote(name)))
  }
  visible <- .usable_function(name, where)
  if (.value_is(visible, "genericFunction")) visible else .generic_function(generic)
}

#' The names of the generics.
#' Differs from R: lists only those that the program made or gave methods, as a character vector.
getGenerics <- function(where, searchForm = FALSE) {
  defined <- function(name) .generic_table[[name]]$package == ".GlobalEnv" || hasMethods(name)
  sort(Filter(defined, names(.generic_table)))
}

#' Removes a generic with all its methods.
removeGeneric <- function(f, where = topenv(parent.frame())) {
  if (!.value_is(get0(f, envir = where, inherits = FALSE), "genericFunction")) {
    warning("generic function ", sQuote(f), " not found for removal")
    return(FALSE)
  }
  rm(list = f, envir = where)
  rm(list = f, envir = .generic_table)
  TRUE
}

#' Tests whether a function of this name is visible.
existsFunction <- function(name, generic = TRUE, where = topenv(parent.frame())) {
  !is.null(getFunction(name, generic, mustFind = FALSE, where = where))
}

#' The function of this name.
getFunction <- function(name, generic = TRUE, mustFind = TRUE, where = topenv(parent.frame())) {
  found <- get0(name, envir = where, mode = "function")
  if (!generic && .value_is(found, "genericFunction")) {
    found <- .generic_table[[name]]$default
  }
  if (is.null(found) && mustFind) {
    stop("no function ", sQuote(name), " found")
  }
  found
}
