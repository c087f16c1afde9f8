# The definitions of classes: as objects, and on display.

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
    slots = as.list(.listed_slots(record)),
    contains = sapply(.superclass_names(record$name)[-1L], link, from = record$name, simplify = FALSE),
    virtual = record$virtual, className = .with_package(record$name, record$package), package = record$package,
    subclasses = sapply(.subclass_names(record$name), link, to = record$name, simplify = FALSE),
    sealed = isSealedClass(record$name)
  )
  if (record$kind == "reference") {
    definition <- .set_slot(definition, "fieldClasses", as.list(.field_classes(record)))
  }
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

# The classes on the shortest way from a class to its superclass, both included.
.inheritance_path <- function(from, to) {
  if (from == to) from else c(.inheritance_path(from, .lineage(from)$before[[to]]), to)
}

.holds_as_data <- function(child, parent) {
  parent$kind != "old" && parent$name %in% c(child$data, .listed_slots(child)[".Data"])
}

.describe_route <- function(from, to) {
  path <- .inheritance_path(from, to)
  steps <- length(path) - 1L
  converts <- function(step) identical(.find_class(path[step])$explicit, path[step + 1L])
  # A class that is older than a union joins it through the member, and a younger one through its parent.
  age <- match(c(from, to), .class_state$defined, 0L)
  by <- path[if (isClassUnion(to) && age[1L] < age[2L]) steps else 2L]
  route <- if (steps > 1L) {
    sprintf("by class \"%s\", distance %d", by, steps)
  } else if (.holds_as_data(.find_class(from), .find_class(to))) {
    "from data part"
  } else {
    "directly"
  }
  paste0(route, if (any(vapply(seq_len(steps), converts, NA))) ", with explicit coerce")
}

.show_relatives <- function(title, names, from, to) {
  if (length(names) == 0L) {
    return(invisible())
  }
  routes <- mapply(.describe_route, from, to)
  if (all(routes == "directly") || length(names) == 1L && !endsWith(routes, "coerce")) {
    cat("\n", title, ": ", paste0("\"", names, "\"", collapse = ", "), "\n", sep = "")
  } else {
    cat("\n", title, ": \n", paste0("Class \"", names, "\", ", routes, "\n"), sep = "")
  }
}

# Whether R's own definition of a predefined class has slots or relatives that the table here leaves out.
.is_abridged <- function(record) {
  switch(record$kind,
    basic = record$name %in% c("function", "environment") ||
      record$virtual && !record$name %in% c("ANY", "missing", "language"),
    old = record$name %in% names(c(lm = 1L, anova = 1L, ordered = 1L, mts = 1L, summary.table = 1L)),
    record$name != "namedList"
  )
}

#' Displays the slots, superclasses and subclasses of a class.
#' Differs from R: some predefined classes, such as `function` and `vector`, are refused, and a union of those lists
#' fewer subclasses.
showClass <- function(Class, complete = TRUE, propertiesAreCalled = "Slots") {
  record <- .require_class(.class_name(Class))
  if (record$package == "methods" && .is_abridged(record)) {
    stop("raot does not support showing the predefined class ", dQuote(record$name), call. = FALSE)
  }
  origin <- sprintf(if (record$package == ".GlobalEnv") "in \"%s\"" else "package \"%s\"", record$package)
  cat(if (record$virtual) "Virtual ", "Class \"", record$name, "\" [", origin, "]\n", sep = "")
  slots <- .listed_slots(record)
  if (length(slots) > 0L) {
    .show_properties(slots, propertiesAreCalled)
  } else {
    is_empty <- is.null(record$prototype) && record$kind == "formal"
    held <- if (is_empty) "S4" else class(unclass(record$prototype))[1L]
    cat("\nNo ", propertiesAreCalled, ", prototype of class \"", held, "\"\n", sep = "")
  }
  distance <- .lineage(record$name)$distance
  parents <- names(distance)[distance == 1L | complete & distance > 1L]
  .show_relatives("Extends", parents, record$name, parents)
  children <- .subclass_names(record$name)
  .show_relatives("Known Subclasses", children, children, record$name)
  invisible()
}

.show_definition <- function(record) {
  if (!is.null(record$describe)) {
    return(record$describe(record, "Reference Class"))
  }
  if (record$kind == "union") {
    cat("Extended class definition ( \"ClassUnionRepresentation\" )\n")
  }
  showClass(record$name)
}
