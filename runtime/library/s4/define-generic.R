# Defining generic functions.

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

.is_library_function <- function(fun) .is_builtin(fun) || isNamespace(topenv(environment(fun)))

.package_of <- function(fun) {
  if (is.primitive(fun)) "base" else .namespace_name(topenv(environment(fun))) %||% ".GlobalEnv"
}

# A function of the library also serves a generic that leaves out its `...`.
.serves_as_default <- function(existing, arguments) {
  own <- names(formals(args(existing)))
  identical(arguments, own) || .is_library_function(existing) && identical(arguments, setdiff(own, "..."))
}

.generic_from_function <- function(name, existing, signature = NULL) {
  formals <- formals(args(existing))
  package <- .package_of(existing)
  if (package %in% c("base", "stats") && !is.null(.implicit_signature(name))) {
    formals <- .implicit_formals(name, formals)
    signature <- signature %||% .implicit_signature(name)
  }
  generic <- .new_generic(name, formals, package, signature)
  .set_default(generic, existing)
  generic
}

.generic_from_definition <- function(name, def, existing, signature, where) {
  if (!is.function(def)) {
    stop("if the 'def' argument is supplied, it must be a function that calls standardGeneric(\"", name, "\") or is ",
         "the default", call. = FALSE)
  }
  formals <- formals(args(def))
  if (!is.null(existing) && !.serves_as_default(existing, names(formals))) {
    if (.is_library_function(existing)) {
      message("Creating a new generic function for ", sQuote(name), " in the global environment")
    }
    existing <- NULL
  }
  package <- if (is.null(existing)) getPackageName(topenv(where)) else .package_of(existing)
  generic <- .new_generic(name, formals, package, signature)
  if ("standardGeneric" %in% all.names(body(def))) {
    .warn_of_other_name(name, def)
    generic$definition <- def
  } else {
    existing <- def
  }
  if (!is.null(existing)) .set_default(generic, existing)
  generic
}

# A generic of another package's function is one and the same whoever makes it, so it keeps the methods that it has.
.store_generic <- function(generic, where, class = "standardGeneric") {
  generic$key <- .generic_key(generic$name, generic$package)
  former <- if (generic$package != getPackageName(topenv(where))) .generic_record(generic$name, generic$package)
  if (identical(names(former$formals), names(generic$formals)) && identical(former$signature, generic$signature)) {
    kept <- setdiff(names(former$methods), names(generic$methods))
    generic$methods[kept] <- former$methods[kept]
    generic$owners[kept] <- former$owners[kept]
    generic$active <- former$active
  }
  generic$packages_read <- length(.saved_methods[[generic$key]])
  if (!is.null(generic$group)) {
    assign(generic$group, union(.group_table[[generic$group]], generic$name), envir = .group_table)
  }
  generic$definition <- .generic_function(generic, generic$definition, class)
  assign(generic$name, generic$definition, envir = where)
  assign(generic$key, generic, envir = .generic_table)
  if (identical(where, globalenv())) .bind_script_methods(generic)
  .forget_dispatch()
  generic$name
}

#' Makes a generic function, from its definition or from an existing function that becomes its default.
setGeneric <- function(name, def = NULL, group = list(), valueClass = character(), where = topenv(parent.frame()),
                       package = NULL, signature = NULL, useAsDefault = NULL, genericFunction = NULL,
                       simpleInheritanceOnly = NULL) {
  name <- .generic_name(name)
  where <- as.environment(where)
  if (!is.null(genericFunction)) {
    stop("raot does not support the 'genericFunction' argument of setGeneric()")
  }
  is_internal <- !is.null(.builtin_formals(name)) && !name %in% .words("kronecker as.vector unlist lengths")
  if (is_internal && !is.null(def)) {
    stop(sQuote(name), " dispatches internally;  methods can be defined, but the generic function is implicit, ",
         "and cannot be changed.")
  }
  existing <- .usable_function(name, where)
  if (is.null(def) && (.is_generic_function(existing) || !is.null(.predefined_generic(name)))) {
    return(name)
  }
  if (is.null(existing) && name == "plot") {
    existing <- .plot_generic
  } else if (is.null(def)) {
    existing <- get0(name, envir = where, mode = "function")
  } else if (.is_generic_function(existing)) {
    existing <- .find_generic(existing, where)$original
  } else if (!is.null(.predefined_generic(name)) && .is_library_function(existing %||% identity)) {
    existing <- NULL
  }
  if (is.null(def) && (is.null(existing) || is.primitive(existing) && !name %in% .dispatching_primitives)) {
    stop("must supply a function skeleton for ", sQuote(name), ", explicitly or via an existing function")
  }
  generic <- if (is.null(def)) {
    .generic_from_function(name, existing, signature)
  } else {
    .generic_from_definition(name, def, existing, signature, where)
  }
  if (length(generic$formals) == 0L) {
    stop("no suitable arguments to dispatch methods in this function")
  }
  unknown <- setdiff(signature, names(generic$formals))
  if (length(unknown) > 0L) {
    stop("non-argument found in the signature: ", paste(unknown, collapse = ", "))
  }
  generic$package <- package %||% generic$package
  if (!is.null(useAsDefault) && !isTRUE(useAsDefault)) {
    .set_default(generic, if (is.function(useAsDefault)) useAsDefault)
  }
  generic$group <- unlist(group)
  generic$value_class <- if (length(valueClass) > 0L) valueClass
  generic$is_simple_only <- isTRUE(simpleInheritanceOnly)
  .store_generic(generic, where)
}

#' Makes a group of generics, whose methods serve every member.
setGroupGeneric <- function(name, def = NULL, group = list(), valueClass = character(), knownMembers = list(),
                            package = getPackageName(topenv(where)), where = topenv(parent.frame())) {
  generic <- .new_generic(name, formals(def), package, group = unlist(group))
  generic$value_class <- if (length(valueClass) > 0L) valueClass
  assign(name, as.character(knownMembers), envir = .group_table)
  .store_generic(generic, as.environment(where), "groupGenericFunction")
}
