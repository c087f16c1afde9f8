# The table of classes.
#
# A class is a record: its name, package, `kind`, slots, prototype and validity function, and its direct `parents`.
# A class with a data part has the slot `.Data`, or `.xData` for an environment and its like. `links` holds the
# conversions to those parents that need one. `ancestors` are all that it extended when it was defined, and `saved` is
# the definition that an installed package has for it.

.class_record <- function(name, parents = character(), slots = character(), virtual = FALSE, package = "methods",
                          kind = "formal") {
  list(
    name = name, label = .with_package(name, package), parents = parents, slots = slots, virtual = virtual,
    package = package, kind = kind, sealed = FALSE
  )
}

# The class that each name stands for, and all the classes of each name by their package.
.class_table <- new.env(parent = emptyenv())
.class_versions <- new.env(parent = emptyenv())

# The names that several packages use.
.contested_classes <- new.env(parent = emptyenv())

# `defined` lists the classes that running code has made, in order. `namespaces` are those of installed packages with
# classes, and `pending` reads their unions. The environments cache what follows from the definitions.
.formal_state <- list2env(list(
  defined = character(), namespaces = list(), pending = list(), version = 0L, lineages = new.env(parent = emptyenv()),
  definitions = new.env(parent = emptyenv()), conversions = new.env(parent = emptyenv())
))

.with_package <- function(name, package) `attr<-`(name, "package", package)

.labels_of <- function(parts) if (is.null(names(parts))) character(length(parts)) else names(parts)

# The value without attributes. No method can step in here.
.bare <- function(object) {
  attributes(object) <- NULL
  asS4(object, FALSE, complete = FALSE)
}

# `class` may be an object's class attribute.
.find_class <- function(class, package = attr(class, "package")) {
  name <- class[[1L]]
  if (!nzchar(name)) {
    return(NULL)
  }
  if (!is.null(.contested_classes[[name]]) && !is.null(package)) {
    own <- if (package == "methods") .predefined_class(name) else .class_versions[[name]][[package]]
    if (!is.null(own)) return(own)
  }
  .class_table[[name]] %||% .predefined_class(name)
}

.require_class <- function(class, call = sys.call(-1L)) {
  .find_class(class) %||% stop(simpleError(paste(dQuote(class[[1L]]), "is not a defined class"), call))
}

# `record` is evaluated when the class is first needed. A name stays with its first class unless this one `replaces` it.
.enter_class <- function(name, package, record, replaces) {
  versions <- .class_versions[[name]] %||% new.env(parent = emptyenv())
  is_taken <- length(versions) > 0L || !is.null(.predefined_lines[[name]])
  delayedAssign(package, record, assign.env = versions)
  assign(name, versions, envir = .class_versions)
  if (length(versions) > 1L || !is.null(.predefined_lines[[name]])) {
    assign(name, TRUE, envir = .contested_classes)
  }
  if (replaces || !is_taken) {
    delayedAssign(name, versions[[package]], assign.env = .class_table)
  }
}

.store_class <- function(record) {
  force(record)
  .enter_class(record$name, record$package, record, replaces = TRUE)
  state <- .formal_state
  if (is.null(record$saved)) state$defined <- union(state$defined, record$name)
  .forget_inheritance()
  if (is.null(record$saved)) {
    .bind_metadata(classMetaName(record$name), .definition_of(.find_class(record$label) %||% record), record$home)
  }
  if (is.null(record$ancestors) && is.null(record$saved)) {
    .store_class(c(record, list(ancestors = .superclass_names(record$label))))
  }
}

# R keeps definitions in variables of the environment that they were made for. They are made here only if they are read.
.bind_metadata <- function(name, value, home) {
  if (is.environment(home) && !environmentIsLocked(home) && !isBaseNamespace(home)) {
    delayedAssign(name, value, assign.env = home)
  }
}

.forget_inheritance <- function() {
  state <- .formal_state
  state$lineages <- new.env(parent = emptyenv())
  state$definitions <- new.env(parent = emptyenv())
  .forget_dispatch()
}

.forget_dispatch <- function() {
  state <- .formal_state
  state$version <- state$version + 1L
  state$conversions <- new.env(parent = emptyenv())
  .s4_changed()
}

# A key for the caches that tells classes of one name apart.
.class_key <- function(class) {
  name <- class[[1L]]
  if (is.null(.contested_classes[[name]])) name else paste(name, .find_class(class)$package)
}

.data_class <- function(record) if (".Data" %in% names(record$slots)) record$slots[[".Data"]]

.extends_s3_class <- function(record) ".S3Class" %in% names(record$slots)

#' Tests whether a class has a formal definition.
isClass <- function(Class, formal = TRUE, where = topenv(parent.frame())) !is.null(.find_class(.class_label(Class)))

#' Tests whether a class cannot have objects of its own.
isVirtualClass <- function(Class, where = topenv(parent.frame())) !isFALSE(.find_class(.class_label(Class))$virtual)

#' Tests whether a class is a union.
isClassUnion <- function(Class) identical(.find_class(.class_label(Class))$kind, "union")

#' Tests whether a class may not be redefined.
isSealedClass <- function(Class, where = topenv(parent.frame())) isTRUE(.find_class(.class_label(Class))$sealed)

#' The classes of a class's slots, by name.
getSlots <- function(x) {
  record <- .find_class(.class_label(x))
  if (is.null(record)) {
    stop("no definition of class ", dQuote(x))
  }
  record$slots
}

#' The names of the slots of a class or of an object.
slotNames <- function(x) .slotNames(if (is.character(x) && isS4(x)) class(x) else x)

#' The names of the slots of a class or of an object. Any string is taken for the name of a class.
.slotNames <- function(x) {
  names_class <- is.character(x) && length(.bare(x)) == 1L || isClassDef(x)
  as.character(names(.find_class(if (names_class) .class_label(x) else class(x))$slots))
}

#' The names of the slots that a class has from its superclasses.
inheritedSlotNames <- function(Class, where = topenv(parent.frame())) {
  unique(unlist(lapply(.superclass_names(.class_label(Class))[-1L], .slotNames)))
}

#' Tests whether an object is the definition of a class.
isClassDef <- function(object) isS4(object) && .class_extends(class(object), "classRepresentation")

#' The names of the classes that an environment defines.
getClasses <- function(where = topenv(parent.frame()), inherits = missing(where)) {
  homes <- list(as.environment(where))
  while (inherits && !identical(homes[[1L]], emptyenv())) homes <- c(parent.env(homes[[1L]]), homes)
  classes_in <- function(home) {
    is_here <- function(name) identical(.find_class(name)$home, home)
    is_methods <- environmentName(home) %in% c("methods", "package:methods")
    c(Filter(is_here, .formal_state$defined), .saved_names(home, "C"), if (is_methods) names(.predefined_lines))
  }
  sort(unique(as.character(unlist(lapply(homes, classes_in)))))
}

#' The environments that define a class.
findClass <- function(Class, where = topenv(parent.frame())) {
  record <- .find_class(.class_label(Class))
  if (is.null(record)) list() else list(record$home %||% asNamespace("methods"))
}

#' Removes the definition of a class.
removeClass <- function(Class, where = topenv(parent.frame())) {
  state <- .formal_state
  if (!Class %in% state$defined) {
    warning("class definition for ", dQuote(Class), " not found (no action taken)")
    return(FALSE)
  }
  versions <- .class_versions[[Class]]
  home <- .find_class(Class)$home
  if (!is.null(home) && !environmentIsLocked(home)) {
    rm(list = intersect(classMetaName(Class), names(home)), envir = home)
  }
  rm(list = .find_class(Class)$package, envir = versions)
  rm(list = Class, envir = .class_table)
  if (length(versions) > 0L) {
    assign(Class, versions[[names(versions)[[1L]]]], envir = .class_table)
  }
  state$defined <- setdiff(state$defined, Class)
  for (member in names(.added_links)) {
    links <- .added_links[[member]]
    assign(member, links[names(links) != Class], envir = .added_links)
  }
  .forget_inheritance()
  TRUE
}
