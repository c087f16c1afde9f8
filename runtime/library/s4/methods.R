# Defining, finding and removing methods.

#' Names the classes of a method's arguments.
signature <- function(...) {
  classes <- list(...)
  if (!all(vapply(classes, function(class) is.character(class) && length(class) == 1L, NA))) {
    stop("bad class specified for an element of the signature (should be a single character string)")
  }
  structure(as.character(classes), names = .labels_of(classes))
}

# A signature without its trailing "ANY"s, so that a key does not depend on how many arguments are active.
.signature_key <- function(classes) paste(classes[seq_len(max(1L, which(classes != "ANY")))], collapse = "#")

.padded <- function(classes, count) c(as.vector(classes), rep("ANY", count))[seq_len(count)]

# The classes in the order of the generic's signature, as far as the last one given.
.match_signature <- function(generic, signature) {
  if (!is.character(signature) && !is.list(signature) && !is.null(signature)) {
    stop("trying to match a method signature of class ", dQuote(class(signature)[1L]),
         "; expects a list or a character vector", call. = FALSE)
  }
  classes <- vapply(as.list(signature), .class_name, "", USE.NAMES = FALSE)
  labels <- .labels_of(signature)
  if (length(classes) > length(generic$signature)) {
    stop(sprintf(
      "more elements in the method signature (%d) than in the generic signature (%d) for function %s",
      length(classes), length(generic$signature), sQuote(generic$name)
    ), call. = FALSE)
  }
  positions <- match(labels, generic$signature)
  unknown <- labels[is.na(positions) & nzchar(labels)]
  if (length(unknown) > 0L) {
    stop(
      "there are named arguments (", paste(sQuote(unknown), collapse = ", "), ") in the method signature that are ",
      "missing from the generic signature, for function ", sQuote(generic$name),
      call. = FALSE
    )
  }
  unnamed <- is.na(positions)
  positions[unnamed] <- setdiff(seq_along(generic$signature), positions)[seq_len(sum(unnamed))]
  ordered <- rep("ANY", max(1L, positions))
  ordered[positions] <- classes
  ordered
}

.describe_signature <- function(generic, classes, separator = ", ") {
  paste0(generic$signature[seq_along(classes)], "=\"", classes, "\"", collapse = separator)
}

.is_required <- function(position, formals) identical(unname(formals[position]), list(substitute()))

# A closure in which each formal without a default has the generic's.
.as_method <- function(definition, generic) {
  if (.is_builtin(definition)) {
    return(function(...) definition(...))
  }
  own <- as.list(formals(definition))
  has_default <- function(formals) !vapply(seq_along(formals), .is_required, NA, formals)
  inherited <- intersect(names(own)[!has_default(own)], names(generic$formals)[has_default(generic$formals)])
  own[inherited] <- generic$formals[inherited]
  .make_function(own, body(definition), environment(definition), definition)
}

.add_method <- function(generic, classes, definition) {
  classes <- .padded(classes, max(1L, length(classes)))
  names(classes) <- generic$signature[seq_along(classes)]
  generic$active <- max(generic$active, length(classes))
  key <- .signature_key(classes)
  generic$methods[[key]] <- .meta_object(
    .as_method(definition, generic), "MethodDefinition",
    target = classes, defined = classes, generic = .with_package(generic$name, generic$package),
    identity = paste(generic$name, key)
  )
  .forget_dispatch()
}

.check_method_formals <- function(generic, classes, definition) {
  own <- names(formals(definition))
  expected <- names(generic$formals)
  # Only the sole argument of a generic may have another name in a method.
  if (length(own) == 1L && length(expected) == 1L) {
    if (own != expected) {
      warning(sprintf(
        "For function %s, signature %s: argument in method definition changed from (%s) to (%s)",
        sQuote(generic$name), sQuote(classes), own, expected
      ), call. = FALSE)
    }
    return(invisible())
  }
  fail <- function(...) {
    described <- sQuote(.describe_signature(generic, classes, ","))
    stop("in method for ", sQuote(generic$name), " with signature ", described, ": ", ..., call. = FALSE)
  }
  is_omitted <- !classes %in% c("ANY", "missing") & !generic$signature[seq_along(classes)] %in% own
  if (any(is_omitted)) {
    # R's message recycles a short signature over all the arguments.
    listed <- paste0(expected, " = \"", classes, "\"")[rep_len(is_omitted, length(expected))]
    if (!"..." %in% own) listed <- listed[!startsWith(listed, "...")]
    fail("formal arguments (", toString(listed), ") omitted in the method definition cannot be in the signature")
  }
  if (is.unsorted(match(own, expected, 0L)[own %in% expected])) {
    fail("formal arguments in method and generic do not appear in the same order")
  }
  if (!all(own %in% expected) && !"..." %in% expected) {
    stop("methods can add arguments to the generic ", sQuote(generic$name), " only if '...' is an argument to the ",
         "generic", call. = FALSE)
  }
}

# R says nothing for a function that is an S3 generic already.
.announce_generic <- function(generic) {
  is_s3_generic <- paste0(generic$name, ":") %in% .words(.standard_s3_methods)
  if (!generic$package %in% c(".GlobalEnv", "methods") && !is_s3_generic) {
    message("Creating a generic function for ", sQuote(generic$name), " from package ", sQuote(generic$package),
            " in the global environment")
  }
}

#' Defines a method. A function that is not generic yet is made so.
#' Differs from R: a method that adds arguments is not wrapped in `.local`, so its `sys.call`, `substitute` and
#' `parent.frame` see the call of the generic.
setMethod <- function(f, signature = character(), definition, where = topenv(parent.frame()), valueClass = NULL,
                      sealed = FALSE) {
  name <- .generic_name(f)
  if (is.null(.find_generic(name))) {
    if (!exists(name, envir = where, mode = "function")) {
      stop("no existing definition for function ", sQuote(name))
    }
    setGeneric(name, where = where)
    .announce_generic(.find_generic(name))
  }
  generic <- .find_generic(name)
  classes <- .match_signature(generic, signature)
  if (isSealedMethod(name, classes)) {
    stop("the method for function ", sQuote(name), " and signature ", .describe_signature(generic, classes),
         " is sealed and cannot be re-defined")
  }
  for (class in unique(classes[!vapply(classes, isClass, NA)])) {
    listed <- sQuote(paste0("\"", classes, "\"", collapse = ","))
    message("in method for ", sQuote(name), " with signature ", listed, ": no definition for class ", dQuote(class))
  }
  if (!is.function(definition)) {
    stop("invalid method definition: expected a function, got an object of class ", dQuote(class(definition)[1L]))
  }
  if (!.is_builtin(definition)) {
    .check_method_formals(generic, classes, definition)
  }
  .add_method(generic, classes, definition)
  if (sealed) {
    generic$sealed <- c(generic$sealed, .signature_key(classes))
  }
  invisible(name)
}

#' Defines a method for the replacement form of a generic.
setReplaceMethod <- function(f, ..., where = topenv(parent.frame())) setMethod(paste0(f, "<-"), ..., where = where)

#' Tests whether a method may not be redefined, as those of R's primitives for basic classes.
isSealedMethod <- function(f, signature, fdef = NULL, where = topenv(parent.frame())) {
  generic <- .find_generic(.generic_name(fdef %||% f))
  if (is.null(generic)) {
    return(FALSE)
  }
  classes <- .match_signature(generic, signature)
  is_basic <- function(class) identical(.find_class(class)$kind, "basic") && !isVirtualClass(class)
  deciding <- if (identical(names(generic$formals), c("e1", "e2")) || generic$name == "%*%") 2L else 1L
  .signature_key(classes) %in% generic$sealed ||
    isTRUE(generic$builtin) && all(vapply(.padded(classes, deciding), is_basic, NA))
}

.direct_method <- function(f, signature) {
  generic <- .find_generic(.generic_name(f))
  if (!is.null(generic)) generic$methods[[.signature_key(.match_signature(generic, signature))]]
}

.inherited_method <- function(f, signature) {
  generic <- .find_generic(.generic_name(f))
  if (!is.null(generic)) .select_method(generic, as.list(.match_signature(generic, signature)))
}

#' Tests whether a method is defined for exactly this signature.
existsMethod <- function(f, signature = character(), where = topenv(parent.frame())) {
  !is.null(.direct_method(f, signature))
}

#' Tests whether a method applies to this signature, directly or by inheritance.
hasMethod <- function(f, signature = character(), where = topenv(parent.frame())) {
  if (length(signature) == 0L) hasMethods(f) else !is.null(.inherited_method(f, signature))
}

#' Tests whether a generic has any method.
hasMethods <- function(f, where, package = "") length(.find_generic(.generic_name(f))$methods) > 0L

#' The method defined for exactly this signature.
getMethod <- function(f, signature = character(), where = topenv(parent.frame()), optional = FALSE) {
  method <- .direct_method(f, signature)
  if (is.null(method) && !optional) {
    stop("no method found for function '", .generic_name(f), "' and signature ", paste(signature, collapse = ", "))
  }
  method
}

#' The method that a call with arguments of these classes would use.
selectMethod <- function(f, signature, optional = FALSE, useInherited = TRUE) {
  if (length(useInherited) != 1L) {
    stop("raot does not support a separate 'useInherited' for each argument")
  }
  generic <- .find_generic(.generic_name(getGeneric(f, mustFind = TRUE)))
  method <- if (useInherited) .inherited_method(f, signature) else .direct_method(f, signature)
  if (is.null(method) && isTRUE(generic$builtin)) {
    return(get(generic$name, envir = baseenv()))
  }
  if (is.null(method) && !optional) {
    classes <- .padded(.match_signature(generic, signature), generic$active)
    stop("no method found for signature ", paste(classes, collapse = ", "))
  }
  method
}

#' The methods of a generic, as a list named by signature.
#' Differs from R: the result is a plain list.
findMethods <- function(f, where, classes = character()) {
  generic <- .find_generic(.generic_name(getGeneric(f, mustFind = TRUE)))
  is_wanted <- function(method) length(classes) == 0L || any(attr(method, "defined") %in% classes)
  methods <- Filter(is_wanted, generic$methods)
  key <- function(method) paste(.padded(attr(method, "defined"), generic$active), collapse = "#")
  names(methods) <- vapply(methods, key, "")
  methods[order(names(methods))]
}

#' Removes one method.
removeMethod <- function(f, signature = character(), where = topenv(parent.frame())) {
  name <- .generic_name(f)
  if (!existsMethod(name, signature)) {
    listed <- paste0("\"", signature, "\"", collapse = ", ")
    warning("no method found for function ", sQuote(name), " and signature ", listed)
    return(FALSE)
  }
  generic <- .find_generic(name)
  generic$methods[[.signature_key(.match_signature(generic, signature))]] <- NULL
  .forget_dispatch()
  TRUE
}
