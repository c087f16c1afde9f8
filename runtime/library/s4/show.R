# Showing S4 objects, classes, generics and methods.

#' Displays an object. Printing an S4 object calls it.
show <- function(object) standardGeneric("show")

.show_any <- function(object) {
  class <- class(object)[1L]
  if (!isS4(object)) {
    print(object)
  } else if (!is.object(object) && typeof(object) != "S4") {
    print(asS4(object, FALSE))
  } else if (!is.object(object)) {
    cat("<S4 Type Object>\n")
    for (name in names(attributes(object))) {
      cat("attr(,\"", name, "\")\n", sep = "")
      print(slot(object, name))
    }
  } else if (!is.null(.find_class(class)$allocate)) {
    object$show()
  } else if (.value_is(object, "genericFunction")) {
    .show_generic(object)
  } else if (.value_is(object, "namedList")) {
    cat("An object of class ", dQuote(class), "\n")
    print(structure(.data_part(object), names = names(object)))
  } else if (inherits(object, "classRepresentation") || class == "ClassUnionRepresentation") {
    .show_definition(.require_class(.class_name(object)))
  } else {
    switch(class,
      MethodDefinition = .show_method(object),
      classGeneratorFunction = .show_generator(object),
      refObjectGenerator = attr(object, "generator")$show(),
      refMethodDef = {
        cat("Class method definition for method ", attr(object, "name"), "()\n", sep = "")
        print(.bare_function(object))
      },
      showDefault(object)
    )
  }
  invisible()
}

#' Displays the class, data part and slots of an object.
showDefault <- function(object) {
  record <- .find_class(class(object)[1L])
  is_old <- !is.null(attr(object, ".S3Class"))
  cat(if (is_old) "Object" else "An object", " of class \"", class(object)[1L], "\"\n", sep = "")
  slots <- if (is.null(record)) setdiff(names(attributes(object)), "class") else setdiff(names(record$slots), ".Data")
  if (".Data" %in% names(record$slots)) {
    print(if (is_old) .s3_part(object) else .data_part(object))
  } else if (length(slots) == 0L) {
    cat("<S4 Type Object>\n")
  }
  for (name in slots) {
    cat("Slot \"", name, "\":\n", sep = "")
    print(slot(object, name))
    cat("\n")
  }
  invisible()
}

.bare_function <- function(object) {
  attributes(object) <- NULL
  asS4(object, FALSE)
}

.show_generator <- function(object) {
  name <- .class_name(object)
  cat("class generator function for class ", dQuote(name), " from package ", sQuote(attr(object, "package")), "\n",
      "function (...) \nnew(\"", name, "\", ...)\n", sep = "")
}

.show_generic <- function(object) {
  name <- attr(object, "generic")
  cat(class(object), " for \"", name, "\" defined from package \"", attr(object, "package"), "\"\n", sep = "")
  if (length(attr(object, "group")) > 0L) {
    cat("  belonging to group(s):", unlist(attr(object, "group")), "\n")
  }
  cat("\n")
  print(.bare_function(object))
  cat("Methods may be defined for arguments: ", paste(attr(object, "signature"), collapse = ", "), "\n",
      "Use  showMethods(", name, ")  for currently available ones.\n", sep = "")
}

.show_method <- function(object) {
  cat("Method Definition:\n\n")
  print(.bare_function(object))
  cat("\nSignatures:\n")
  print(rbind(target = attr(object, "target"), defined = attr(object, "defined")))
}

#' Lists the methods of generics, with those that calls have inherited so far.
#' Differs from R: it lists only the program's methods, not those that R predefines or derives, as for `coerce`.
showMethods <- function(f = character(), where = topenv(parent.frame()), classes = NULL, includeDefs = FALSE,
                        inherited = !includeDefs, showEmpty = length(f) > 0L, printTo = stdout()) {
  if (!is.character(f) && !is.function(f)) {
    stop("first argument should be the names of one of more generic functions (got object of class ",
         dQuote(class(f)[1L]), ")")
  }
  if (is.null(classes) && is.character(f) && any(f %in% c("coerce", "coerce<-", "initialize", "show"))) {
    stop("raot does not support listing the methods that R predefines for ", toString(sQuote(f)), "; give 'classes'")
  }
  lines <- character()
  for (name in if (is.function(f)) .generic_name(f) else if (length(f) > 0L) f else getGenerics()) {
    generic <- .find_generic(name)
    if (is.null(generic)) {
      lines <- c(lines, "", sprintf("Function \"%s\":", name), " <not an S4 generic function>")
      next
    }
    entries <- .method_entries(generic, c(generic$methods, if (inherited) generic$inherited), classes, includeDefs)
    if (length(entries) > 0L || showEmpty) {
      is_bare <- length(generic$methods) == 0L && !isTRUE(generic$builtin)
      heading <- sprintf("Function: %s (package %s)", name, generic$package)
      lines <- c(lines, heading, if (is_bare) "<No methods>", entries, "")
    }
  }
  if (isFALSE(printTo)) {
    return(lines)
  }
  writeLines(lines, printTo)
  invisible(printTo)
}

.method_entries <- function(generic, methods, classes, with_definitions) {
  classes_of <- function(method, which) .padded(attr(method, which), length(generic$arguments))
  methods <- Filter(function(method) is.null(classes) || any(attr(method, "target") %in% classes), methods)
  keys <- vapply(methods, function(method) paste(classes_of(method, "target"), collapse = "#"), "")
  unlist(lapply(methods[order(keys)], function(method) {
    target <- .describe_signature(generic, classes_of(method, "target"))
    defined <- .describe_signature(generic, classes_of(method, "defined"))
    c(
      target, if (target != defined) sprintf("    (inherited from: %s)", defined),
      if (with_definitions) c(deparse(.bare_function(method)), "", "")
    )
  }), use.names = FALSE)
}
