# Defining and removing methods.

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

.padded <- function(classes, count) c(.bare(classes), rep("ANY", count))[seq_len(count)]

.key_classes <- function(key, count) .padded(strsplit(key, "#", fixed = TRUE)[[1L]], count)

.signature_object <- function(generic, classes) {
  packages <- vapply(classes, function(class) .find_class(class)$package %||% "", "", USE.NAMES = FALSE)
  .meta_object(classes, "signature", names = generic$signature[seq_along(classes)], package = packages)
}

# The classes in the order of the generic's signature, as far as the last one given.
.match_signature <- function(generic, signature) {
  if (!is.character(signature) && !is.list(signature) && !is.null(signature)) {
    stop("trying to match a method signature of class ", dQuote(class(signature)[1L]),
         "; expects a list or a character vector", call. = FALSE)
  }
  classes <- vapply(as.list(.bare(signature)), .class_name, "", USE.NAMES = FALSE)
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

# A builtin cannot carry slots, so its method is a closure that holds it. Dispatch calls the builtin itself.
.method_object <- function(generic, classes, definition, class = "MethodDefinition") {
  signature <- .signature_object(generic, classes)
  is_builtin <- .is_builtin(definition)
  method <- .meta_object(
    if (is_builtin) function(...) definition(...) else definition, class,
    target = signature, defined = signature, generic = .with_package(generic$name, generic$package)
  )
  if (is_builtin) `attr<-`(method, "builtin", definition) else method
}

.put_method <- function(generic, key, method, owner) {
  generic$methods[[key]] <- method
  table <- generic$enclosure$.MTable
  if (!is.null(table)) {
    if (is.null(method)) rm(list = intersect(key, names(table)), envir = table) else table[[key]] <- method
  }
  generic$owners <- c(generic$owners[names(generic$owners) != key], if (!is.null(method)) `names<-`(owner, key))
  if (identical(owner, ".GlobalEnv")) .bind_script_methods(generic)
}

.bind_script_methods <- function(generic) {
  table <- paste0(".__T__", generic$name, ":", generic$package)
  .bind_metadata(table, .table_of_methods(generic, ".GlobalEnv"), globalenv())
}

# The methods that one package has for a generic, by their signatures.
.table_of_methods <- function(generic, owner) {
  methods <- generic$methods[names(generic$owners)[generic$owners == owner]]
  labels <- vapply(names(methods), function(key) paste(.key_classes(key, generic$active), collapse = "#"), "")
  list2env(`names<-`(methods, labels), parent = emptyenv())
}

.set_default <- function(generic, definition) {
  generic$original <- definition
  generic$default <- if (!is.null(definition)) .method_object(generic, "ANY", definition, "derivedDefaultMethod")
  .put_method(generic, "ANY", generic$default, generic$package)
}

.add_method <- function(generic, classes, definition, owner, class = "MethodDefinition") {
  generic$active <- max(generic$active, length(classes))
  .put_method(generic, .signature_key(classes), .method_object(generic, classes, definition, class), owner)
  .forget_dispatch()
}

# R says nothing for a function that is an S3 generic already.
.announce_generic <- function(generic) {
  is_s3_generic <- paste0(generic$name, ":") %in% .words(.standard_s3_methods)
  if (!generic$package %in% c(".GlobalEnv", "methods") && !is_s3_generic) {
    message("Creating a generic function for ", sQuote(generic$name), " from package ", sQuote(generic$package),
            " in the global environment")
  }
}

.generic_for_method <- function(f, where) {
  name <- .generic_name(f)
  is_visible <- is.function(f) && .is_generic_function(f) || .is_generic_function(.usable_function(name, where))
  if (!is_visible && is.null(.predefined_generic(name)) && exists(name, envir = where, mode = "function")) {
    setGeneric(name, where = where)
    .announce_generic(.find_generic(name, where))
  }
  .find_generic(f, where) %||% .stop_in(sys.call(-1L), "no existing definition for function ", sQuote(name))
}

#' Defines a method. A function that is not generic yet is made so.
setMethod <- function(f, signature = character(), definition, where = topenv(parent.frame()), valueClass = NULL,
                      sealed = FALSE) {
  where <- as.environment(where)
  generic <- .generic_for_method(f, where)
  name <- generic$name
  classes <- .match_signature(generic, signature)
  if (.is_sealed_method(generic, classes)) {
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
    definition <- .conformed_method(.bare(definition), generic)
  }
  class <- if (sealed) "SealedMethodDefinition" else "MethodDefinition"
  .add_method(generic, classes, definition, getPackageName(topenv(where)), class)
  invisible(name)
}

#' Defines a method for the replacement form of a generic.
setReplaceMethod <- function(f, ..., where = topenv(parent.frame())) setMethod(paste0(f, "<-"), ..., where = where)

.is_sealed_method <- function(generic, classes) {
  is_basic <- function(class) identical(.find_class(class)$kind, "basic") && !isVirtualClass(class)
  deciding <- if (names(generic$formals)[[1L]] %in% c("e1", "X") || generic$name == "%*%") 2L else 1L
  class(generic$methods[[.signature_key(classes)]])[[1L]] == "SealedMethodDefinition" ||
    isTRUE(generic$builtin) && all(vapply(.padded(classes, deciding), is_basic, NA))
}

#' Tests whether a method may not be redefined, as those of R's primitives for basic classes.
isSealedMethod <- function(f, signature, fdef = NULL, where = topenv(parent.frame())) {
  generic <- .find_generic(fdef %||% f, where)
  !is.null(generic) && .is_sealed_method(generic, .match_signature(generic, signature))
}

#' Removes one method.
removeMethod <- function(f, signature = character(), where = topenv(parent.frame())) {
  generic <- .find_generic(f, where)
  key <- if (!is.null(generic)) .signature_key(.match_signature(generic, signature))
  if (is.null(key) || is.null(generic$methods[[key]])) {
    listed <- paste0("\"", signature, "\"", collapse = ", ")
    warning("no method found for function ", sQuote(.generic_name(f)), " and signature ", listed)
    return(FALSE)
  }
  .put_method(generic, key, NULL, NULL)
  .forget_dispatch()
  TRUE
}

#' Removes all methods of a generic, and puts back the function that it was made from. There is one table of
#' methods, so `all` makes no difference.
removeMethods <- function(f, where = topenv(parent.frame()), all = TRUE) {
  where <- as.environment(where)
  generic <- .find_generic(f, where)
  if (is.null(generic)) {
    warning(sQuote(f), " is not an S4 generic function in environment ", sQuote(getPackageName(where)),
            "; methods not removed")
    return(FALSE)
  }
  .drop_generic(generic)
  if (exists(f, envir = where, inherits = FALSE)) {
    rm(list = f, envir = where)
    if (!is.null(generic$original) && generic$package == ".GlobalEnv") {
      assign(f, generic$original, envir = where)
    }
  }
  TRUE
}
