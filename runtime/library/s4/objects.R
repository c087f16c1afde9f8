# Making, checking and changing S4 objects.

# An error that names the call inside R's package methods where R raises it.
.stop_in <- function(call, ...) stop(simpleError(paste0(...), call))

#' Makes an object of a class from its prototype and `initialize`.
#' Differs from R: an object of an S3 class, as from `new("data.frame")`, is a plain S3 object.
new <- function(Class, ...) {
  record <- .require_class(.class_name(Class), quote(getClass(Class, where = topenv(parent.frame()))))
  if (record$virtual) {
    stop(sprintf("trying to generate an object from a virtual class (\"%s\")", record$name))
  }
  if (record$kind == "basic") {
    return(.new_basic(record, ...))
  }
  value <- if (is.null(record$allocate)) record$prototype else record$allocate(record)
  if (identical(record$data, "environment") && is.null(record$allocate)) {
    value <- .set_slot(value, ".xData", new.env(parent = globalenv()))
  }
  value <- initialize(value, ...)
  if (class(value)[1L] != record$name) {
    .stop_in(
      quote(initialize(value, ...)), "'initialize' method returned an object of class ", toString(dQuote(class(value))),
      " instead of the required class ", dQuote(record$name)
    )
  }
  value
}

.new_basic <- function(record, ...) {
  if (record$name == "environment") {
    return(list2env(list(...), parent = globalenv()))
  }
  if (...length() == 0L) {
    return(record$prototype)
  }
  switch(record$name,
    matrix = matrix(...),
    array = array(...),
    as(..1, record$name)
  )
}

#' Fills the slots of a new object from named values and from objects of its superclasses.
initialize <- function(.Object, ...) standardGeneric("initialize")

.initialize_any <- function(.Object, ...) {
  record <- .find_class(class(.Object)[1L])
  if (!is.null(record$allocate)) {
    .Object <- record$initialize(.Object, ...)
    if (!is.null(record$validity)) validObject(.Object)
    return(.Object)
  }
  if (...length() == 0L) {
    return(.Object)
  }
  values <- list(...)
  labels <- .labels_of(values)
  fail <- function(...) .stop_in(quote(initialize(value, ...)), ...)
  if (!is.null(record$data) && record$data %in% c("matrix", "array")) {
    shapes <- !labels %in% names(record$slots)
    if (sum(shapes) > 1L || any(shapes) && !is.array(values[shapes][[1L]])) {
      values <- c(list(do.call(if (record$data == "matrix") matrix else array, values[shapes])), values[!shapes])
      labels <- .labels_of(values)
    }
  }
  for (part in rev(values[!nzchar(labels)])) {
    .Object <- .absorb(.Object, record, part)
    if (is.null(.Object)) {
      fail(
        "cannot use object of class ", dQuote(class(part)[1L]), " in new():  class ", dQuote(record$name),
        " does not extend that class"
      )
    }
  }
  labels <- labels[nzchar(labels)]
  if (anyDuplicated(labels)) {
    fail("duplicated slot names: ", paste(sQuote(labels[duplicated(labels)]), collapse = ", "))
  }
  unknown <- labels[!labels %in% names(record$slots)]
  if (length(unknown) > 0L) {
    words <- if (length(unknown) == 1L) "invalid name for slot" else "invalid names for slots"
    fail(words, " of class ", dQuote(record$name), ": ", paste(unknown, collapse = ", "))
  }
  for (label in labels) {
    .Object <- .replace_slot(.Object, label, .as_slot_value(values[[label]], record$slots[[label]]))
  }
  validObject(.Object)
  .Object
}

# A factor, a data frame or an array becomes a bare vector in a slot of a vector class.
.as_slot_value <- function(value, class) {
  if (is.null(attributes(value)) || isS4(value) || !is.object(value) && !is.array(value)) {
    return(value)
  }
  converts <- class %in% c("vector", "list", "numeric", "integer", "double") && .value_extends(value, class)
  if (!converts) value else if (is.data.frame(value)) as.list(value) else as.vector(as(value, class))
}

.replace_slot <- function(object, name, value) {
  if (name == ".Data") setDataPart(object, value, check = FALSE) else .set_slot(object, name, value)
}

# Copies into `object` what it shares with `part`. NULL if their classes are unrelated.
.absorb <- function(object, record, part) {
  source <- if (isS4(part)) .find_class(class(part)[1L])
  if (is.null(source)) {
    fits <- !is.null(record$data) && (.value_is(part, record$data) || .value_extends(part, record$data))
    if (!fits && !is.null(record$data) && .class_extends(record$data, "vector") && canCoerce(part, record$data)) {
      part <- as(part, record$data)
      fits <- TRUE
    }
    return(if (fits) setDataPart(object, part, check = FALSE))
  }
  if (!.class_extends(record$name, source$name) && !.class_extends(source$name, record$name)) {
    return(NULL)
  }
  for (name in intersect(names(source$slots), names(record$slots))) {
    object <- .replace_slot(object, name, if (name == ".Data") .s3_part(part) else slot(part, name))
  }
  object
}

# The object without its formal class and slots, but with its names and the attributes of an S3 class.
.s3_part <- function(object) {
  record <- .find_class(class(object)[1L])
  if (!isS4(object) || is.null(record)) {
    return(object)
  }
  if (is.null(record$data)) {
    stop("cannot get a data part from an object of class ", dQuote(record$name), ": it has none", call. = FALSE)
  }
  if (record$data == "environment") {
    return(attr(object, ".xData"))
  }
  kept <- attributes(object)
  old_class <- kept$.S3Class
  object <- asS4(object, FALSE)
  attributes(object) <- if (!is.function(object)) kept[!names(kept) %in% c(names(record$slots), "class", ".S3Class")]
  oldClass(object) <- old_class
  object
}

# The slot `.Data`: a vector there has neither names nor an S3 class.
.data_part <- function(object) {
  part <- .s3_part(object)
  if (isS4(object) && (is.atomic(part) || is.list(part))) {
    attributes(part) <- attributes(part)[intersect(names(attributes(part)), c("dim", "dimnames"))]
  }
  part
}

#' The vector or function that an object of a class with a data part holds.
getDataPart <- function(object, NULL.for.none = FALSE) {
  if (NULL.for.none && is.null(.find_class(class(object)[1L])$data)) NULL else .data_part(object)
}

#' Replaces the data part of an object and keeps its slots.
setDataPart <- function(object, value, check = TRUE) {
  record <- .require_class(class(object)[1L])
  if (is.null(record$data)) {
    stop("class ", dQuote(record$name), " does not have a data part (a .Data slot) defined")
  }
  if (check) {
    value <- as(value, record$data)
  }
  result <- .carrier(record, if (isS4(value)) .s3_part(value) else value)
  if (is.null(names(result)) && is.vector(result) && length(names(object)) == length(result)) {
    names(result) <- names(object)
  }
  for (name in .stored_slots(record)) {
    if (name != "names" || is.null(names(result))) {
      result <- .set_slot(result, name, slot(object, name))
    }
  }
  .brand(result, record)
}

#' The part of an object that belongs to the S3 or basic class that it extends.
#' Differs from R: the result is an S3 object also without `strictS3`.
S3Part <- function(object, strictS3 = FALSE, S3Class) {
  if (!missing(S3Class)) {
    stop("raot does not support the 'S3Class' argument of S3Part()")
  }
  .s3_part(object)
}

#' Replaces the part of an object that belongs to the S3 or basic class that it extends.
`S3Part<-` <- function(object, strictS3 = FALSE, value) setDataPart(object, value, check = FALSE)

#' The S3 classes of an object.
S3Class <- function(object) attr(object, ".S3Class") %||% class(object)

# The class of the slot. `label` is how an error refers to it.
.check_slot_value <- function(object, name, value, label) {
  class <- class(object)[1L]
  record <- .require_class(class, NULL)
  slots <- if (name %in% names(record$slots)) record$slots else .listed_slots(record)
  fail <- function(...) .stop_in(as.call(list(function(cl, name, valueClass) NULL)), ...)
  if (!name %in% names(slots)) {
    fail(sQuote(name), " is not a slot in class ", dQuote(class))
  }
  if (!.value_extends(value, slots[[name]])) {
    fail(
      "assignment of an object of class ", dQuote(class(value)[1L]), " is not valid for ", label, sQuote(name),
      " in an object of class ", dQuote(class), "; is(value, \"", slots[[name]], "\") is not TRUE"
    )
  }
  slots[[name]]
}

# Unlike `slot<-`, `@<-` keeps a value of a subclass as it is.
.assign_slot <- function(object, name, value) {
  .check_slot_value(object, name, value, "@")
  .replace_slot(object, name, value)
}

#' Replaces a slot, after checking the class of the value unless `check` is false.
`slot<-` <- function(object, name, check = TRUE, value) {
  if (check) {
    class <- .check_slot_value(object, name, value, "slot ")
    value <- .as_slot_value(value, class)
  }
  .replace_slot(object, name, value)
}

.slot_problems <- function(object, record, complete) {
  problems <- character()
  for (name in .stored_slots(record)) {
    class <- record$slots[[name]]
    if (!.hasSlot(object, name)) {
      problems <- c(problems, sprintf("slots in class definition but not in object: \"%s\"", name))
      next
    }
    value <- slot(object, name)
    if (!.value_extends(value, class)) {
      problems <- c(problems, sprintf(
        "invalid object for slot \"%s\" in class \"%s\": got class \"%s\", should be or extend class \"%s\"",
        name, record$name, class(value)[1L], class
      ))
    } else if (complete && isS4(value) && is.object(value)) {
      inner <- .validity_problems(value, TRUE)
      problems <- c(problems, sprintf("In slot %s of class %s: %s", sQuote(name), dQuote(class(value)), inner))
    }
  }
  problems
}

# Slots first, then the validity functions from the most distant superclass on. The first that objects decides.
.validity_problems <- function(object, complete) {
  record <- .find_class(class(object)[1L])
  if (is.null(record)) {
    return(character())
  }
  problems <- .slot_problems(object, record, complete)
  for (class in rev(.superclass_names(record$name))) {
    ancestor <- .find_class(class)
    validityMethod <- ancestor$validity
    if (length(problems) == 0L && !is.null(validityMethod)) {
      verdict <- validityMethod(if (class == record$name) object else .as_superclass(object, ancestor))
      problems <- if (!isTRUE(verdict)) as.character(verdict)
    }
  }
  as.character(problems)
}

#' Checks the slots of an object and runs the validity functions of its classes.
validObject <- function(object, test = FALSE, complete = FALSE) {
  problems <- .validity_problems(object, complete)
  if (length(problems) == 0L) {
    return(TRUE)
  }
  if (test) {
    return(problems)
  }
  numbers <- if (length(problems) > 1L) paste0(seq_along(problems), ": ") else ""
  stop(paste0("invalid class ", dQuote(class(object)[1L]), " object: ", numbers, problems, collapse = "\n"))
}
