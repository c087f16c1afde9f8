# Showing S4 objects, classes, generics and methods.

#' Displays an object. Printing an S4 object calls it.
show <- function(object) standardGeneric("show")

.show_any <- function(object) {
  class <- class(object)[1L]
  if (!isS4(object)) {
    print(object)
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
  } else if (inherits(object, "classRepresentation") || class == "ClassUnionRepresentation") {
    showClass(object)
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
    print(.data_part(object))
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
showMethods <- function(f = character(), where = topenv(parent.frame()), classes = NULL, includeDefs = FALSE,
                        inherited = !includeDefs, showEmpty = length(f) > 0L, printTo = stdout()) {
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

#' The definition of a class, or NULL.
#' Differs from R: `contains` and `subclasses` hold only each class's name and distance.
getClassDef <- function(Class, where = topenv(parent.frame()), package = NULL, inherits = TRUE) {
  record <- .find_class(.class_name(Class))
  if (is.null(record)) {
    return(NULL)
  }
  link <- function(from, to) {
    .meta_object(
      .s4_object(), "SClassExtension",
      subClass = from, superClass = to, distance = as.numeric(.lineage(from)$distance[[to]])
    )
  }
  definition <- .meta_object(
    .s4_object(), "classRepresentation",
    slots = as.list(record$slots),
    contains = sapply(.superclass_names(record$name)[-1L], link, from = record$name, simplify = FALSE),
    virtual = record$virtual, className = .with_package(record$name, record$package), package = record$package,
    subclasses = sapply(.subclass_names(record$name), link, to = record$name, simplify = FALSE),
    sealed = isSealedClass(record$name)
  )
  .set_slot(.set_slot(definition, "prototype", record$prototype), "validity", record$validity)
}

#' The definition of a class.
getClass <- function(Class, .Force = FALSE, where = topenv(parent.frame())) {
  if (.Force && !isClass(Class)) {
    stop("raot does not support getClass(.Force = TRUE) for a class that is not defined")
  }
  getClassDef(.require_class(.class_name(Class))$name)
}

.show_properties <- function(classes, title) {
  cat("\n", title, ":\n", sep = "")
  cells <- format(c(names(classes), as.vector(classes)), justify = "right")
  labels <- list(c("Name:", "Class:"), character(length(classes)))
  print(matrix(cells, 2L, byrow = TRUE, dimnames = labels), quote = FALSE)
}

.show_relatives <- function(title, names, from, to) {
  if (length(names) == 0L) {
    return(invisible())
  }
  routes <- mapply(function(from, to) {
    lineage <- .lineage(from)
    if (lineage$distance[[to]] > 1L) {
      sprintf("by class \"%s\", distance %d", lineage$by[[to]], lineage$distance[[to]])
    } else if (identical(.find_class(from)$data, to)) {
      "from data part"
    } else {
      "directly"
    }
  }, from, to)
  if (all(routes == "directly") || length(names) == 1L) {
    cat("\n", title, ": ", paste0("\"", names, "\"", collapse = ", "), "\n", sep = "")
  } else {
    cat("\n", title, ": \n", paste0("Class \"", names, "\", ", routes, "\n"), sep = "")
  }
}

#' Displays the slots, superclasses and subclasses of a class.
showClass <- function(Class, complete = TRUE, propertiesAreCalled = "Slots") {
  record <- .require_class(.class_name(Class))
  if (!is.null(record$allocate)) {
    return(record$describe(record, "Reference Class"))
  }
  if (record$kind == "union") {
    cat("Extended class definition ( \"ClassUnionRepresentation\" )\n")
  }
  origin <- sprintf(if (record$package == ".GlobalEnv") "in \"%s\"" else "package \"%s\"", record$package)
  cat(if (record$virtual) "Virtual ", "Class \"", record$name, "\" [", origin, "]\n", sep = "")
  slots <- if (record$kind == "old") c(.S3Class = "character") else record$slots
  if (length(slots) > 0L) {
    .show_properties(slots, propertiesAreCalled)
  } else {
    cat("\nNo ", propertiesAreCalled, ", prototype of class \"", class(unclass(record$prototype))[1L], "\"\n", sep = "")
  }
  distance <- .lineage(record$name)$distance
  parents <- names(distance)[distance == 1L | complete & distance > 1L]
  .show_relatives("Extends", parents, record$name, parents)
  children <- .subclass_names(record$name)
  .show_relatives("Known Subclasses", children, children, record$name)
  invisible()
}
