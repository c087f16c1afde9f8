# Defining Reference Classes.
#
# The record of one also has the classes of its `fields`, the environments `methods` and `prototypes` (which holds the
# functions of active fields and the locks), and the `listing` of its methods. The rest of S4 calls the functions that
# the record holds, so that only a program with such a class links them.

.as_reference_class <- function(record, fields, prototypes, methods) {
  record$fields <- fields
  record$prototypes <- prototypes
  record$methods <- methods
  record$allocate <- .allocate_reference
  record$initialize <- .initialize_reference
  record$describe <- .describe_reference_class
  record$extend_definition <- .reference_definition
  record
}

.reference_superclasses <- function(record) {
  Filter(function(name) identical(.find_class(name)$kind, "reference"), .superclass_names(record$label)[-1L])
}

.reference_definition <- function(definition, record) {
  .meta_object(
    definition, "refClassRepresentation", fieldClasses = record$fields, fieldPrototypes = record$prototypes,
    refMethods = record$methods, refSuperClasses = .reference_superclasses(record)
  )
}

# The class of an installed package. The standard methods that R saved with it give way to those of the library.
.restored_reference_class <- function(record) {
  methods <- attr(record$saved, "refMethods")
  for (name in names(methods)) {
    if (identical(attr(methods[[name]], "refClassName")[1L], "envRefClass")) {
      methods[[name]] <- .standard_method(sub("#.*", "", name))
    }
  }
  record$listing <- names(methods)
  fields <- lapply(attr(record$saved, "fieldClasses"), `[[`, 1L)
  .as_reference_class(record, fields, attr(record$saved, "fieldPrototypes"), methods)
}

.declared_fields <- function(name, fields) {
  if (is.character(fields)) {
    fields <- as.list(.declared_classes(fields, "field"))
  }
  if (length(fields) > 0L && is.null(names(fields))) {
    stop("No field names supplied", call. = FALSE)
  }
  .check_declared_names(names(fields), "field")
  for (field in names(fields)) {
    if (!is.function(fields[[field]]) && !is.character(fields[[field]]) && !isS4(fields[[field]])) {
      stop("field ", sQuote(field), " was supplied as an object of class ", dQuote(class(fields[[field]])[1L]),
           "; must be a class name or a binding function")
    }
    if (!is.function(fields[[field]]) || !is.null(attr(fields[[field]], "className"))) {
      fields[[field]] <- .class_name(fields[[field]])
      if (!isClass(fields[[field]])) {
        stop("class ", dQuote(fields[[field]]), " for field ", sQuote(field), " is not defined")
      }
    }
  }
  fields
}

.check_overriding_fields <- function(own, inherited) {
  for (field in intersect(names(Filter(is.character, own)), names(inherited))) {
    if (inherited[[field]] != "activeBindingFunction" && !.class_extends(own[[field]], inherited[[field]])) {
      stop(sprintf(
        "the overriding class (\"%s\") of field %s is not a subclass of the existing field definition (\"%s\")",
        own[[field]], sQuote(field), inherited[[field]]
      ), call. = FALSE)
    }
  }
}

.inherit_members <- function(record, parents) {
  for (name in names(.standard_methods)) assign(name, .standard_method(name), envir = record$methods)
  record$listing <- if (length(parents) == 0L) .standard_listing
  for (parent in rev(parents)) {
    locked <- union(.locked_fields(record), .locked_fields(parent))
    record$fields[names(parent$fields)] <- parent$fields
    list2env(as.list(parent$prototypes, all.names = TRUE), record$prototypes)
    assign(".#lockedFields", locked, envir = record$prototypes)
    list2env(as.list(parent$methods, all.names = TRUE), record$methods)
    record$listing <- c(setdiff(rev(parent$listing), record$listing), record$listing)
  }
  record
}

.add_fields <- function(record, own) {
  .check_overriding_fields(own, record$fields)
  for (name in names(own)) {
    is_active <- is.function(own[[name]])
    record$fields[[name]] <- if (is_active) "activeBindingFunction" else own[[name]]
    # R makes a value for each new field here too, which shows when an `initialize` method prints or fails.
    held <- if (is_active) .meta_object(own[[name]], "activeBindingFunction") else .field_default(name, own[[name]])
    assign(name, held, envir = record$prototypes)
  }
  record
}

#' Defines a Reference Class and returns its generator.
#' The methods `trace` and `untrace` are refused.
setRefClass <- function(Class, fields = character(), contains = character(), methods = list(),
                        where = topenv(parent.frame()), inheritPackage = FALSE, validity = NULL) {
  where <- as.environment(where)
  contains <- vapply(as.list(c(contains)), .class_name, "", USE.NAMES = FALSE)
  for (parent in setdiff(contains, "VIRTUAL")) {
    .refuse_missing_class(parent)
    if (!isClass(parent)) stop(dQuote(parent), " is not a defined class")
  }
  parents <- .parent_records(Class, setdiff(contains, c("VIRTUAL", "envRefClass")))
  if (!all(vapply(parents, function(parent) parent$kind == "reference" || parent$virtual, NA))) {
    stop("raot supports only reference classes and virtual classes as the superclasses of a reference class")
  }
  names <- vapply(parents, function(parent) parent$name, "")
  bases <- Filter(function(parent) parent$kind == "reference", parents)
  record <- .class_record(
    .class_name(Class), c(names, if (length(bases) == 0L) "envRefClass"), c(.xData = "environment"),
    virtual = "VIRTUAL" %in% contains, package = getPackageName(topenv(where)), kind = "reference"
  )
  record$home <- where
  record$prototype <- .set_slot(.s4_object(), ".xData", new.env(parent = emptyenv()))
  record$validity <- .checked_validity(validity, Class)
  record <- .as_reference_class(record, list(), new.env(parent = emptyenv()), new.env(parent = emptyenv()))
  record <- .add_fields(.inherit_members(record, bases), .declared_fields(Class, fields))
  if (!inheritPackage || length(bases) == 0L) {
    list2env(list(.objectParent = where, .objectPackage = record$package), record$methods)
  }
  .store_class(.add_reference_methods(record, methods))
  invisible(.reference_generator(record))
}

#' The generator of a Reference Class.
getRefClass <- function(Class, where = topenv(parent.frame())) {
  is_object <- isS4(Class) && .value_is(Class, "envRefClass")
  record <- .require_class(if (is_object) class(Class) else .class_label(Class))
  if (record$kind != "reference") {
    stop("class ", dQuote(record$name), " is defined but is not a reference class")
  }
  .reference_generator(record)
}
