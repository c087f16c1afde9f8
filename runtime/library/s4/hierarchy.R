# The table of classes and the inheritance between them.
#
# A class is a record: its name, package, slots, prototype and validity function, its direct `parents`, the `unions`
# that it was added to, and the class of its `data` part if it has one.

.class_record <- function(name, parents = character(), slots = character(), prototype = NULL, virtual = FALSE,
                          package = "methods", kind = "formal", data = NULL) {
  list(
    name = name, parents = parents, unions = character(), slots = slots, prototype = prototype, virtual = virtual,
    package = package, kind = kind, data = data, validity = NULL
  )
}

.predefined_classes <- function() {
  table <- new.env(parent = emptyenv())
  basic <- function(name, prototype, ...) {
    table[[name]] <- .class_record(name, as.character(c(...)), prototype = prototype, kind = "basic")
  }
  virtual <- function(name, ..., kind = "basic") {
    table[[name]] <- .class_record(name, as.character(c(...)), virtual = TRUE, kind = kind)
  }
  old <- function(name, prototype, ...) {
    table[[name]] <- .class_record(name, c(...), prototype = prototype, virtual = is.null(prototype), kind = "old")
  }
  for (name in c("ANY", "missing", "vector", "language", "S4", "oldClass", "refObject", "data.frameRowLabels")) {
    virtual(name)
  }
  for (name in c("SuperClassMethod", "OptionalFunction", "PossibleMethod", "optionalMethod")) virtual(name)
  virtual("structure", "vector")
  table$vector$prototype <- logical()
  basic("NULL", NULL, "OptionalFunction", "optionalMethod")
  basic("logical", logical(), "vector")
  basic("numeric", numeric(), "vector")
  basic("double", numeric(), "numeric")
  basic("integer", integer(), "double", "numeric", "vector", "data.frameRowLabels")
  basic("character", character(), "vector", "data.frameRowLabels", "SuperClassMethod")
  basic("complex", complex(), "vector")
  basic("raw", raw(), "vector")
  basic("list", list(), "vector")
  basic("expression", expression(), "vector")
  basic("function", function() NULL, "OptionalFunction", "PossibleMethod")
  basic("environment", new.env(), "refObject")
  basic("name", as.name("<UNDEFINED>"), "language", "refObject")
  for (name in c("call", "{", "(", "if", "for", "while", "<-")) basic(name, call("<undef>"), "language")
  basic("array", array(NA), "structure")
  basic("matrix", matrix(NA, 0L, 0L), "array")
  old("factor", structure(integer(), levels = character(), class = "factor"), "integer", "oldClass")
  old("ordered", structure(integer(), levels = character(), class = c("ordered", "factor")), "factor")
  empty_frame <- structure(list(), names = character(), row.names = integer(), class = "data.frame")
  old("data.frame", empty_frame, "list", "oldClass")
  # The S3 classes, with their subclasses. They are names, as a string would link all the methods of its class.
  families <- list(
    formula = NULL, Date = NULL, POSIXt = list(POSIXct = NULL, POSIXlt = NULL), table = NULL, ts = NULL,
    lm = list(glm = NULL, mlm = NULL, aov = NULL), anova = NULL, density = NULL, logLik = NULL
  )
  for (name in names(families)) {
    old(name, NULL, "oldClass")
    for (child in names(families[[name]])) old(child, NULL, name)
  }
  formal <- function(name, ...) table[[name]] <- .class_record(name, c(...), data = "function")
  formal("genericFunction", "function")
  for (name in c("standardGeneric", "nonstandardGenericFunction", "groupGenericFunction")) {
    formal(name, "genericFunction")
  }
  for (name in c("MethodDefinition", "classGeneratorFunction", "refMethodDef")) formal(name, "function")
  formal("refObjectGenerator", "classGeneratorFunction")
  virtual(".environment", "environment")
  virtual("refClass", "refObject")
  virtual("envRefClass", ".environment", "refClass", kind = "reference")
  marker_slots <- c(field = "character", className = "character")
  table$uninitializedField <- .class_record("uninitializedField", slots = marker_slots)
  table
}

.class_table <- .predefined_classes()

# The classes that the program defined, in order, and what was derived from them.
.class_state <- list2env(list(defined = character(), lineages = new.env(parent = emptyenv())))

.class_name <- function(class) {
  if (is.character(class) && length(class) >= 1L) {
    return(as.vector(class)[1L])
  }
  name <- if (isS4(class)) attr(class, "className")
  if (is.null(name)) {
    stop("class should be either a character-string name or a class definition", call. = FALSE)
  }
  as.vector(name)
}

.find_class <- function(name) if (nzchar(name)) .class_table[[name]]

.require_class <- function(name, call = sys.call(-1L)) {
  record <- .find_class(name)
  if (is.null(record)) {
    stop(simpleError(paste(dQuote(name), "is not a defined class"), call))
  }
  record
}

.store_class <- function(record) {
  assign(record$name, record, envir = .class_table)
  state <- .class_state
  if (record$package != "methods") {
    state$defined <- union(state$defined, record$name)
  }
  .forget_inheritance()
}

.forget_inheritance <- function() {
  state <- .class_state
  state$lineages <- new.env(parent = emptyenv())
  .forget_dispatch()
}

# A class and all that it extends, nearest first: `distance` is named by class, and `by` is the first step of the path.
.lineage <- function(name) {
  cache <- .class_state$lineages
  known <- cache[[name]]
  if (!is.null(known)) {
    return(known)
  }
  classes <- by <- name
  distance <- 0L
  position <- 0L
  while (position < length(classes)) {
    position <- position + 1L
    record <- .find_class(classes[position])
    fresh <- setdiff(c(record$parents, record$unions), classes)
    by <- c(by, if (position == 1L) fresh else rep(by[position], length(fresh)))
    distance <- c(distance, rep(distance[position] + 1L, length(fresh)))
    classes <- c(classes, fresh)
  }
  names(distance) <- names(by) <- classes
  cache[[name]] <- list(distance = distance, by = by)
}

.superclass_names <- function(name) names(.lineage(name)$distance)

# The distances from an object's `class` attribute, which for an S3 object may name several classes.
.class_distances <- function(classes) {
  distance <- .lineage(classes[1L])$distance
  for (position in seq_along(classes)[-1L]) {
    more <- .lineage(classes[position])$distance + position - 1L
    distance <- c(distance, more[!names(more) %in% names(distance)])
  }
  distance
}

.class_extends <- function(name, ancestor) ancestor == "ANY" || ancestor %in% .superclass_names(name)

.value_is <- function(value, class) {
  own <- class(value)
  own[1L] == class || class == "ANY" || class %in% names(.class_distances(own))
}

.subclass_names <- function(name) {
  candidates <- union(.find_class(name)$members, c(.class_state$defined, "integer", "double", "factor", "ordered"))
  found <- candidates[vapply(candidates, function(other) other != name && name %in% .superclass_names(other), NA)]
  found[order(vapply(found, function(other) .lineage(other)$distance[[name]], 0L))]
}

#' Tests whether an object is from a class, or lists all the classes that it is from.
is <- function(object, class2) {
  if (missing(class2)) {
    return(.superclass_names(class(object)[1L]))
  }
  if (is.character(class2) && length(class2) != 1L) {
    stop("length(class2) == 1 is not TRUE")
  }
  .value_is(object, .class_name(class2))
}

#' Tests whether one class extends another, or lists all that it extends.
extends <- function(class1, class2, maybe = TRUE, fullInfo = FALSE) {
  if (!isTRUE(maybe) || !isFALSE(fullInfo)) {
    stop("raot does not support the 'maybe' and 'fullInfo' arguments of extends()")
  }
  name <- .class_name(class1)
  if (missing(class2)) .superclass_names(name) else .class_extends(name, .class_name(class2))
}

#' Tests whether a class has a formal definition.
isClass <- function(Class, formal = TRUE, where = topenv(parent.frame())) !is.null(.find_class(.class_name(Class)))

#' Tests whether a class cannot have objects of its own.
isVirtualClass <- function(Class, where = topenv(parent.frame())) !isFALSE(.find_class(.class_name(Class))$virtual)

#' Tests whether a class is a union.
isClassUnion <- function(Class) identical(.find_class(.class_name(Class))$kind, "union")

#' Tests whether a class may not be redefined.
isSealedClass <- function(Class, where = topenv(parent.frame())) {
  record <- .find_class(.class_name(Class))
  identical(record$kind, "basic") || isTRUE(record$sealed)
}

#' The classes of a class's slots, by name.
getSlots <- function(x) {
  record <- .find_class(.class_name(x))
  if (is.null(record)) {
    stop("no definition of class ", dQuote(x))
  }
  record$slots
}

#' The names of the slots of a class or of an object.
slotNames <- function(x) {
  names_class <- is.character(x) && length(x) == 1L && !isS4(x) || inherits(x, "classRepresentation")
  as.character(names(.find_class(if (names_class) .class_name(x) else class(x)[1L])$slots))
}

#' The names of the classes that the program has defined.
getClasses <- function(where = topenv(parent.frame()), inherits = missing(where)) sort(.class_state$defined)
