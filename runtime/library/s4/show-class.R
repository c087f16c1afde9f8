# Showing the definitions of classes.

.show_properties <- function(classes, title) {
  cat("\n", title, ":\n", sep = "")
  cells <- format(c(names(classes), unlist(classes, use.names = FALSE)), justify = "right")
  labels <- list(c("Name:", "Class:"), character(length(classes)))
  print(matrix(cells, 2L, byrow = TRUE, dimnames = labels), quote = FALSE)
}

.describe_route <- function(link) {
  route <- if (length(link@by) > 0L) {
    sprintf("by class \"%s\", distance %d", link@by, as.integer(link@distance))
  } else if (link@dataPart) {
    "from data part"
  } else {
    "directly"
  }
  explicit <- if (class(link) == "conditionalExtension") "test and coerce" else if (!link@simple) "coerce"
  paste(c(route, explicit), collapse = ", with explicit ")
}

.show_relatives <- function(title, links) {
  if (length(links) == 0L) {
    return(invisible())
  }
  routes <- vapply(links, .describe_route, "")
  if (all(routes == "directly") || length(links) == 1L && !endsWith(routes, "coerce")) {
    cat("\n", title, ": ", sep = "")
    cat(paste0("\"", names(links), "\""), sep = ", ", fill = TRUE)
  } else {
    cat("\n", title, ": \n", paste0("Class \"", names(links), "\", ", routes, "\n"), sep = "")
  }
}

# Whether R's own definition of a predefined class has relatives that the table here leaves out.
.is_abridged <- function(record) {
  switch(record$kind,
    basic = record$name %in% c("function", "environment") ||
      record$virtual && !record$name %in% c("ANY", "missing", "language"),
    old = record$name %in% .words("oldClass lm anova ordered mts summary.table"),
    record$name != "namedList"
  )
}

#' Displays the slots, superclasses and subclasses of a class.
#' Some predefined classes, such as `function` and `vector`, are refused.
showClass <- function(Class, complete = TRUE, propertiesAreCalled = "Slots") {
  definition <- if (isClassDef(Class)) Class else getClassDef(.require_class(.class_label(Class))$label)
  name <- definition@className
  package <- definition@package
  if (package == "methods" && .is_abridged(.find_class(name))) {
    stop("raot does not support showing the predefined class ", dQuote(name), call. = FALSE)
  }
  origin <- sprintf(if (package == ".GlobalEnv") "in \"%s\"" else "package \"%s\"", package)
  cat(if (definition@virtual) "Virtual ", "Class \"", name, "\" [", origin, "]\n", sep = "")
  if (length(definition@slots) > 0L) {
    .show_properties(definition@slots, propertiesAreCalled)
  } else {
    cat("\nNo ", propertiesAreCalled, ", prototype of class \"", class(definition@prototype)[[1L]], "\"\n", sep = "")
  }
  .show_relatives("Extends", Filter(function(link) complete || link@distance == 1, definition@contains))
  .show_relatives("Known Subclasses", definition@subclasses)
  invisible()
}

.show_definition <- function(definition) {
  record <- .find_class(definition@className)
  if (!is.null(record$describe)) {
    return(record$describe(record, "Reference Class"))
  }
  if (class(definition) != "classRepresentation") {
    cat("Extended class definition ( \"", class(definition), "\" )\n", sep = "")
  }
  showClass(definition)
}
