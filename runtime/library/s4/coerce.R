# Converting objects between classes.

#' The generic that holds the conversions defined by `setAs`.
coerce <- function(from, to, strict = TRUE) standardGeneric("coerce")

#' The generic that holds the replacements defined by `setAs`.
`coerce<-` <- function(from, to, value) standardGeneric("coerce<-")

#' Defines how `as` converts from one class to another.
setAs <- function(from, to, def, replace = NULL, where = topenv(parent.frame())) {
  force(def)
  if (!is.null(replace)) {
    .add_method(.find_generic("coerce<-"), c(from, to), function(from, to, value) replace(from, value = value))
  }
  .add_method(.find_generic("coerce"), c(from, to), function(from, to, strict = TRUE) def(from))
  invisible("coerce")
}

# A conversion is inherited through its source class only.
.find_conversion <- function(generic, object, to, inherited) {
  methods <- .find_generic(generic)$methods
  sources <- if (inherited) c(names(.class_distances(class(object))), "ANY") else class(object)[1L]
  for (from in sources) {
    method <- methods[[.signature_key(c(from, to))]]
    if (!is.null(method)) {
      return(method)
    }
  }
  NULL
}

.basic_conversion <- function(class) {
  switch(class,
    numeric = ,
    double = as.numeric,
    integer = as.integer,
    character = as.character,
    logical = as.logical,
    complex = as.complex,
    list = function(from) `attributes<-`(as.vector(from, "list"), NULL),
    vector = function(from) if (is.vector(from)) from else as.vector(from),
    expression = as.expression,
    matrix = as.matrix,
    array = as.array,
    name = as.name,
    call = as.call,
    environment = as.environment,
    `function` = as.function,
    `NULL` = function(from) NULL
  )
}

.as_superclass <- function(object, target) {
  if (target$kind %in% c("basic", "old")) {
    has_data <- !is.null(.find_class(class(object)[1L])$data)
    return(if (!has_data) object else if (target$kind == "old") .s3_part(object) else .data_part(object))
  }
  if (target$virtual) {
    # A virtual class has no objects, so R stops at the subclass that contains it.
    heir <- .find_class(.lineage(class(object)[1L])$before[[target$name]])
    return(if (heir$name == class(object)[1L] || heir$kind != "formal") object else .as_superclass(object, heir))
  }
  if (is.null(target$allocate)) .absorb(target$prototype, target, object) else .brand(object, target)
}

# The function that converts `object` to `class`, or NULL.
.conversion <- function(object, class, strict) {
  target <- .find_class(class)
  direct <- .find_conversion("coerce", object, class, inherited = FALSE)
  if (class(object)[1L] == class || identical(class(object), "integer") && class == "numeric") {
    return(identity)
  }
  if (is.null(direct) && .value_is(object, class) && !is.null(target)) {
    if (!strict || !isS4(object) && is.null(.basic_conversion(class))) {
      return(identity)
    }
    if (isS4(object)) {
      return(function(from) .as_superclass(from, target))
    }
  }
  method <- direct %||% .find_conversion("coerce", object, class, inherited = TRUE)
  if (!is.null(method)) {
    return(function(from) method(from, class))
  }
  if (identical(target$kind, "formal") && !target$virtual) {
    fits <- !is.null(.absorb(target$prototype, target, object))
    return(if (fits) function(from) .absorb(new(class), target, from))
  }
  .basic_conversion(class)
}

#' Converts an object to a class.
#' Differs from R: converting to an S3 class gives a plain S3 object, with all of its S3 classes.
as <- function(object, Class, strict = TRUE) {
  Class <- .class_name(Class)
  convert <- .conversion(object, Class, strict)
  if (is.null(convert) && Class %in% names(c(S3 = 1L, S4 = 1L, ts = 1L))) {
    stop("raot does not support as(object, \"", Class, "\")")
  }
  if (is.null(convert)) {
    stop("no method or default for coercing ", dQuote(class(object)[1L]), " to ", dQuote(Class))
  }
  convert(object)
}

#' Tests whether `as` can convert an object to a class.
canCoerce <- function(object, Class) !is.null(.conversion(object, .class_name(Class), TRUE))

#' Replaces the part of an object that belongs to one of its superclasses.
`as<-` <- function(object, Class, value) {
  method <- .find_conversion("coerce<-", object, Class, inherited = TRUE)
  if (!is.null(method)) {
    return(method(object, Class, value))
  }
  if (!isS4(object) || !.value_is(object, Class)) {
    stop("no method or default for as() replacement of ", dQuote(class(object)[1L]), " with Class=", dQuote(Class))
  }
  .absorb(object, .find_class(class(object)[1L]), as(value, Class))
}
