# Defining classes and unions.

.with_package <- function(name, package) structure(name, package = package)

# An S4 object of one of the classes that describe classes, generics and methods.
.meta_object <- function(base, class, ...) {
  attributes(base) <- c(list(...), list(class = .with_package(class, "methods")))
  asS4(base)
}

#' Lists the slots, and unnamed the superclasses, of a class.
representation <- function(...) {
  parts <- list(...)
  for (position in seq_along(parts)) {
    if (!is.character(parts[[position]]) || length(parts[[position]]) != 1L) {
      stop(sprintf("element %d of the representation was not a single character string", position))
    }
  }
  labels <- names(parts)[nzchar(names(parts))]
  if (anyDuplicated(labels)) {
    repeated <- labels[duplicated(labels)]
    stop("duplicated slot name", if (length(repeated) > 1L) "s", ": ", sQuote(repeated))
  }
  parents <- as.character(parts[!nzchar(.labels_of(parts))])
  if (anyDuplicated(parents)) {
    stop("duplicate class names among superclasses: ", toString(dQuote(parents[duplicated(parents)], FALSE)))
  }
  parts
}

#' Gives the default values of slots, and unnamed that of the data part.
prototype <- function(...) structure(list(...), class = .with_package("classPrototypeDef", "methods"))

.labels_of <- function(parts) if (is.null(names(parts))) character(length(parts)) else names(parts)

# Slots or fields come as a named vector or list of classes, or as bare names that take any class.
.declared_classes <- function(declared, kind = "slot") {
  if (is.character(declared) && is.null(names(declared))) {
    declared <- structure(rep("ANY", length(declared)), names = declared)
  }
  .check_declared_names(.labels_of(declared), kind)
  vapply(as.list(declared), .class_name, "")
}

.check_declared_names <- function(labels, kind) {
  unmet <- if (!all(nzchar(labels))) "nonempty" else if (anyDuplicated(labels)) "distinct"
  if (!is.null(unmet)) {
    stop("All ", kind, " names must be ", unmet, " in:\n(", toString(sQuote(labels)), ")", call. = FALSE)
  }
}

.inherit_slots <- function(name, slots, parents) {
  for (parent in parents) {
    inherited <- parent$slots
    for (slot in intersect(names(slots), names(inherited))) {
      if (!.class_extends(slots[[slot]], inherited[[slot]])) {
        stop(sprintf(
          "Definition of slot %s, in class %s, as %s conflicts with definition, inherited from class %s, as %s",
          sQuote(slot), dQuote(name), dQuote(slots[[slot]]), dQuote(parent$name), dQuote(inherited[[slot]])
        ), call. = FALSE)
      }
    }
    slots <- c(slots, inherited[!names(inherited) %in% names(slots)])
  }
  slots
}

.data_class <- function(parent) {
  holds_data <- switch(parent$kind,
    basic = !parent$virtual || parent$name == "vector",
    old = TRUE,
    union = length(parent$members) > 0L && all(vapply(parent$members, isSealedClass, NA)),
    FALSE
  )
  if (holds_data) parent$name else parent$data
}

.slot_default <- function(class) {
  record <- .find_class(class)
  if (is.null(record) || record$kind == "union" && .class_extends("NULL", class) || class == "ANY") {
    return(NULL)
  }
  if (record$virtual && record$kind == "formal" && typeof(record$prototype) == "S4") {
    return(`attr<-`(record$prototype, "class", NULL))
  }
  if (record$virtual && record$kind == "old") {
    chain <- setdiff(.superclass_names(class), "oldClass")
    return(.set_slot(.s4_object(), ".S3Class", Filter(function(name) .find_class(name)$kind == "old", chain)))
  }
  if (record$virtual && is.null(record$prototype)) .s4_object() else record$prototype
}

# A slot of one of the program's classes starts as a new object of it, unless its `initialize` needs arguments.
.initial_slot_value <- function(class) {
  record <- .find_class(class)
  if (!any(record$kind == c("formal", "reference")) || record$virtual) {
    return(.slot_default(class))
  }
  tryCatch(new(class), error = function(problem) record$prototype)
}

# The object that carries the slots: an empty S4 object, or the data part.
.carrier <- function(record, data) {
  if (is.null(record$data)) {
    return(.s4_object())
  }
  if (record$data == "environment") {
    return(.set_slot(.s4_object(), ".xData", data))
  }
  if (.find_class(record$data)$kind == "old") {
    attr(data, ".S3Class") <- if (is.null(oldClass(data))) record$data else oldClass(data)
  } else if (!is.function(data)) {
    attributes(data) <- attributes(data)[intersect(names(attributes(data)), .data_attributes(record))]
  }
  data
}

.data_attributes <- function(record) {
  c(if (record$data %in% c("matrix", "array")) c("dim", "dimnames"), "names")
}

.stored_slots <- function(record) setdiff(names(record$slots), c(".Data", ".xData"))

.brand <- function(object, record) {
  attr(object, "class") <- .with_package(record$name, record$package)
  asS4(object)
}

.build_prototype <- function(record, own_slots, parents, given) {
  is_declared <- inherits(given, "classPrototypeDef")
  if (!is_declared && (!is.list(given) || is.null(names(given))) && !is.null(given)) {
    given <- list(given)
  }
  given <- unclass(given)
  labels <- .labels_of(given)
  unknown <- setdiff(labels, c("", names(record$slots)))
  if (length(unknown) > 0L && is_declared) {
    stop("named elements of prototype do not correspond to slot name", if (length(unknown) > 1L) "s", ": ",
         toString(dQuote(unknown, FALSE)), call. = FALSE)
  }
  if (length(unknown) > 0L) {
    stop("The prototype for class ", dQuote(record$name), " has undefined slot(s): ", toString(sQuote(unknown, FALSE)),
         call. = FALSE)
  }
  data <- given[labels %in% c("", ".Data")]
  giver <- Find(function(parent) !is.null(.data_class(parent)), parents)
  if (length(data) == 0L) {
    data <- list(if (is.null(giver$data)) .slot_default(record$data %||% "ANY") else .s3_part(giver$prototype))
  }
  object <- .carrier(record, data[[1L]])
  for (slot in .stored_slots(record)) {
    class <- record$slots[[slot]]
    giver <- if (!slot %in% own_slots) Find(function(parent) slot %in% names(parent$slots), parents)
    value <- if (slot %in% labels) {
      given[[slot]]
    } else if (is.null(giver$prototype)) {
      .initial_slot_value(class)
    } else {
      slot(giver$prototype, slot)
    }
    if (slot %in% labels && !.value_extends(value, class)) {
      stop(
        "in making the prototype for class ", dQuote(record$name), " elements of the prototype failed to match the ",
        sprintf("corresponding slot class: %s (class \"%s\" )", slot, class),
        call. = FALSE
      )
    }
    object <- .set_slot(object, slot, value)
  }
  .brand(object, record)
}

.refuse_missing_class <- function(name) {
  if (name %in% c("nonStructure", "localRefClass", "externalptr", "classRepresentation", "traceable")) {
    stop("raot does not support the predefined class ", dQuote(name), call. = FALSE)
  }
}

.parent_records <- function(name, parents) {
  lapply(parents, function(parent) {
    record <- .find_class(parent)
    if (is.null(record)) {
      .refuse_missing_class(parent)
      stop(sprintf(
        "no definition was found for superclass %s in the specification of class %s", dQuote(parent), dQuote(name)
      ), call. = FALSE)
    }
    record
  })
}

.class_generator <- function(record) {
  generator <- function(...) new(name, ...)
  name <- record$name
  .meta_object(
    generator, "classGeneratorFunction",
    className = .with_package(name, record$package), package = record$package
  )
}

#' Defines an S4 class and returns a function that makes its objects.
#' Differs from R: there is one table of classes, whatever `where` is, and `attributes` of an object lists its slots in
#' the order of their definition.
setClass <- function(Class, representation = list(), prototype = NULL, contains = character(), validity = NULL,
                     access = list(), where = topenv(parent.frame()), version = NULL, sealed = FALSE,
                     package = getPackageName(topenv(where)), S3methods = FALSE, slots = NULL) {
  if (length(access) > 0L || !is.null(version) || !isFALSE(S3methods)) {
    stop("raot does not support the deprecated arguments 'access', 'version' and 'S3methods' of setClass()")
  }
  if (isSealedClass(Class)) {
    stop(dQuote(Class), " has a sealed class definition and cannot be redefined")
  }
  if (length(representation) > 0L && !is.null(slots)) {
    stop("Argument \"representation\" cannot be used if argument \"slots\" is supplied")
  }
  is_slot <- nzchar(.labels_of(representation))
  own <- c(.declared_classes(as.list(representation)[is_slot]), .declared_classes(slots))
  if ("class" %in% names(own)) {
    stop("\"class\" is a reserved slot name and cannot be redefined")
  }
  parents <- vapply(c(as.list(representation)[!is_slot], as.list(c(contains))), .class_name, "", USE.NAMES = FALSE)
  virtual <- "VIRTUAL" %in% parents || length(own) + length(parents) == 0L && is.null(prototype)
  parents <- .parent_records(Class, setdiff(parents, "VIRTUAL"))
  undefined <- own[!own %in% Class & !vapply(own, isClass, NA)]
  if (length(undefined) > 0L) {
    listed <- paste0(names(undefined), "(class \"", undefined, "\")", collapse = ", ")
    warning(sprintf("undefined slot classes in definition of \"%s\": %s", Class, listed), call. = FALSE)
  }
  all_slots <- .inherit_slots(Class, own, parents)
  data <- unlist(lapply(parents, .data_class))[1L]
  if (identical(data, "environment")) {
    all_slots[".xData"] <- data
  } else if (!is.null(data)) {
    all_slots <- c(.Data = data, all_slots[names(all_slots) != ".Data"])
  }
  parent_names <- vapply(parents, function(parent) parent$name, "")
  record <- .class_record(Class, parent_names, all_slots, virtual = virtual, package = package, data = data)
  record$unions <- as.character(.find_class(Class)$unions)
  record$sealed <- sealed
  if (!virtual || length(all_slots) > 0L) {
    record$prototype <- .build_prototype(record, names(own), parents, prototype)
  }
  record$validity <- .checked_validity(validity, Class)
  .store_class(record)
  invisible(.class_generator(record))
}

.checked_validity <- function(method, class) {
  if (is.null(method)) {
    return(NULL)
  }
  if (!is.function(method)) {
    stop("a validity method must be a function of one argument, got an object of class ", dQuote(class(method)[1L]),
         call. = FALSE)
  }
  own <- names(formals(method))
  subject <- sprintf("for validity method for class '%s'", class)
  if (length(own) != 1L) {
    stop("trying to change the argument list of ", subject, " with ", length(own), " arguments to have arguments ",
         "(object)", call. = FALSE)
  }
  if (own != "object") message("NOTE: arguments in definition ", subject, " changed from (", own, ") to (object)")
  method
}

#' Sets the function that `validObject` calls for a class.
setValidity <- function(Class, method, where = topenv(parent.frame())) {
  record <- .require_class(.class_name(Class))
  record$validity <- .checked_validity(method, record$name)
  .store_class(record)
  getClass(record$name)
}

#' The validity function of a class definition.
getValidity <- function(ClassDef) .require_class(.class_name(ClassDef))$validity

.join_union <- function(member, union_name) {
  record <- .require_class(member, NULL)
  record$unions <- union(record$unions, union_name)
  .store_class(record)
}

#' Defines a virtual class that each of `members` extends.
setClassUnion <- function(name, members = character(), where = topenv(parent.frame())) {
  members <- vapply(as.list(members), .class_name, "", USE.NAMES = FALSE)
  undefined <- members[!vapply(members, isClass, NA)]
  if (length(undefined) > 0L) {
    stop("the member classes must be defined: not true of ", paste(dQuote(undefined), collapse = ", "))
  }
  record <- .class_record(name, virtual = TRUE, package = getPackageName(topenv(where)), kind = "union")
  record$members <- members
  if (length(members) > 0L) {
    record$prototype <- if (!"NULL" %in% members) .slot_default(members[1L])
  }
  .store_class(record)
  for (member in members) .join_union(member, name)
  invisible(.class_generator(record))
}

#' Makes `class1` extend the virtual class `class2`.
#' Differs from R: inheritance with a test or with its own coercion is refused.
setIs <- function(class1, class2, test = NULL, coerce = NULL, replace = NULL, by = character(),
                  where = topenv(parent.frame())) {
  if (!is.null(test) || !is.null(coerce) || !is.null(replace) || length(by) > 0L) {
    stop("raot does not support setIs() with 'test', 'coerce', 'replace' or 'by'; use 'contains' or setAs()")
  }
  target <- .require_class(class2)
  if (!all(names(target$slots) %in% slotNames(class1))) {
    stop("class ", dQuote(class1), " is missing slots from class ", dQuote(class2))
  }
  .join_union(class1, class2)
  invisible(getClass(class1))
}

#' Registers S3 classes, each of which extends the next, for use in slots and signatures.
setOldClass <- function(Classes, prototype = NULL, where = topenv(parent.frame()), test = FALSE, S4Class) {
  if (!isFALSE(test) || !missing(S4Class)) {
    stop("raot does not support the 'test' and 'S4Class' arguments of setOldClass()")
  }
  parents <- c(Classes[-1L], "oldClass")
  for (position in rev(seq_along(Classes))) {
    if (!isClass(Classes[position])) {
      own <- if (position == 1L) prototype
      .store_class(.class_record(
        Classes[position], parents[position],
        prototype = own, virtual = is.null(own), package = ".GlobalEnv", kind = "old"
      ))
    }
  }
  invisible()
}

#' Removes the definition of a class.
removeClass <- function(Class, where = topenv(parent.frame())) {
  state <- .class_state
  if (!Class %in% state$defined) {
    warning("class definition for ", dQuote(Class), " not found (no action taken)")
    return(FALSE)
  }
  rm(list = Class, envir = .class_table)
  state$defined <- setdiff(state$defined, Class)
  for (name in names(.class_table)) {
    record <- .find_class(name)
    record$unions <- setdiff(record$unions, Class)
    assign(name, record, envir = .class_table)
  }
  .forget_inheritance()
  TRUE
}
