# The table of classes and the inheritance between them.
#
# A class is a record: its name, package, slots, prototype and validity function, its direct `parents`, the `unions`
# that it was added to, and the class of its `data` part if it has one. `explicit` names the parents that R reaches by a
# conversion.

.class_record <- function(name, parents = character(), slots = character(), prototype = NULL, virtual = FALSE,
                          package = "methods", kind = "formal", data = NULL) {
  list(
    name = name, parents = parents, unions = character(), slots = slots, prototype = prototype, virtual = virtual,
    package = package, kind = kind, data = data, validity = NULL
  )
}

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

# A class and all that it extends, nearest first: `distance` is named by class, and `before` is the step before it.
.lineage <- function(name) {
  cache <- .class_state$lineages
  known <- cache[[name]]
  if (!is.null(known)) {
    return(known)
  }
  classes <- before <- name
  distance <- 0L
  position <- 0L
  while (position < length(classes)) {
    position <- position + 1L
    record <- .find_class(classes[position])
    fresh <- setdiff(c(record$parents, record$unions), classes)
    before <- c(before, rep(classes[position], length(fresh)))
    distance <- c(distance, rep(distance[position] + 1L, length(fresh)))
    classes <- c(classes, fresh)
  }
  names(distance) <- names(before) <- classes
  cache[[name]] <- list(distance = distance, before = before)
}

.superclass_names <- function(name) names(.lineage(name)$distance)

.class_extends <- function(name, ancestor) ancestor == "ANY" || ancestor %in% .superclass_names(name)

# For `is`, an S3 object inherits what its attribute says, and only formal classes and unions through the table.
.value_is <- function(value, class) {
  own <- class(value)
  if (own[1L] == class || class == "ANY") {
    return(TRUE)
  }
  is_s3 <- length(own) > 1L || is.object(value) && !isS4(value)
  is_formal <- function() any(.find_class(class)$kind == c("formal", "union", "reference"))
  if (is_s3 && !is_formal()) class %in% own else .class_extends(own[1L], class)
}

# Slots and dispatch go by an object's first class alone.
.value_extends <- function(value, class) {
  own <- class(value)[1L]
  own == class || .class_extends(own, class)
}

.subclass_names <- function(name) {
  members <- .find_class(name)$members
  defined <- .class_state$defined
  # In the order in which R lists those at the same distance.
  syntax <- c("name", "call", "{", "if", "<-", "for", "while", "repeat", "(")
  first <- c(".NULL", "integer", "double", "signature", "className", syntax)
  predefined <- union(first, sort(setdiff(names(.class_table), defined)))
  candidates <- unique(c(members[members == "NULL"], members, predefined, defined))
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

# The slots as R lists them, where the attributes of an S3 class count as slots.
.listed_slots <- function(record) {
  old <- if (identical(record$kind, "old")) record$name else record$data
  if (is.null(old) || .find_class(old)$kind != "old") {
    return(record$slots)
  }
  slots <- .old_class_slots(old)
  is_data <- names(slots) == ".Data"
  c(slots[is_data], record$slots[names(record$slots) != ".Data"], slots[!is_data])
}

#' The classes of a class's slots, by name.
getSlots <- function(x) {
  record <- .find_class(.class_name(x))
  if (is.null(record)) {
    stop("no definition of class ", dQuote(x))
  }
  .listed_slots(record)
}

#' The names of the slots of a class or of an object.
slotNames <- function(x) {
  names_class <- is.character(x) && length(x) == 1L && !isS4(x) || inherits(x, "classRepresentation")
  as.character(names(.listed_slots(.find_class(if (names_class) .class_name(x) else class(x)[1L]))))
}

#' The names of the classes that the program has defined.
getClasses <- function(where = topenv(parent.frame()), inherits = missing(where)) sort(.class_state$defined)
