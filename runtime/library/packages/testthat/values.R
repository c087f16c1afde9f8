# Expectations about a value. Labels are deparsed only when an expectation fails.

.label <- function(expression, label = NULL) {
  if (!is.null(label)) label else if (is.name(expression)) paste0("`", expression, "`") else deparse1(expression)
}

.expect_of <- function(object, ok, message, info = NULL) {
  force(object)
  expect(ok, message, info)
  invisible(object)
}

.expect_no_differences <- function(object, differences, label, relation, expected_label, info) {
  .expect_of(object, isTRUE(differences), c(paste0(label, " not ", relation, " to ", expected_label, "."),
                                            differences), info)
}

#' Expects equality up to a tolerance, as `all.equal` judges it.
expect_equal <- function(object, expected, ..., tolerance = NULL, ignore_attr = FALSE, info = NULL, label = NULL,
                         expected.label = NULL) {
  if (!is.logical(ignore_attr)) stop("raot does not support attribute names in `ignore_attr`", call. = FALSE)
  if (is.null(tolerance)) tolerance <- sqrt(.Machine$double.eps)
  differences <- if (ignore_attr) {
    all.equal(.without_attributes(object), .without_attributes(expected), ..., tolerance = tolerance)
  } else {
    all.equal(object, expected, ..., tolerance = tolerance)
  }
  .expect_no_differences(object, differences, .label(substitute(object), label), "equal",
                         .label(substitute(expected), expected.label), info)
}

.without_attributes <- function(x) {
  if (is.list(x)) lapply(unname(unclass(x)), .without_attributes) else if (is.atomic(x)) as.vector(x) else x
}

#' Expects equality up to a tolerance, whatever the attributes.
expect_equivalent <- function(object, expected, ..., label = NULL, expected.label = NULL) {
  expect_equal(object, expected, ..., ignore_attr = TRUE, label = .label(substitute(object), label),
               expected.label = .label(substitute(expected), expected.label))
}

#' Expects identical values.
expect_identical <- function(object, expected, info = NULL, label = NULL, expected.label = NULL) {
  differences <- identical(object, expected)
  if (!differences) differences <- all.equal(object, expected, tolerance = 0)
  if (isTRUE(differences) && !identical(object, expected)) differences <- "Objects equal but not identical"
  .expect_no_differences(object, differences, .label(substitute(object), label), "identical",
                         .label(substitute(expected), expected.label), info)
}

#' Expects `TRUE`.
expect_true <- function(object, info = NULL, label = NULL) {
  .expect_of(object, isTRUE(object), paste(.label(substitute(object), label), "is not TRUE"), info)
}

#' Expects `FALSE`.
expect_false <- function(object, info = NULL, label = NULL) {
  .expect_of(object, isFALSE(object), paste(.label(substitute(object), label), "is not FALSE"), info)
}

#' Expects `NULL`.
expect_null <- function(object, info = NULL, label = NULL) {
  .expect_of(object, is.null(object), paste(.label(substitute(object), label), "is not NULL"), info)
}

#' Expects `object < expected`.
expect_lt <- function(object, expected, label = NULL, expected.label = NULL) {
  .expect_of(object, object < expected, paste0(
    .label(substitute(object), label), " is not strictly less than ", .label(substitute(expected), expected.label),
    ". Difference: ", format(object - expected, digits = 3L)
  ))
}

#' Expects `object <= expected`.
expect_lte <- function(object, expected, label = NULL, expected.label = NULL) {
  .expect_of(object, object <= expected, paste0(
    .label(substitute(object), label), " is not less than or equal to ", .label(substitute(expected), expected.label),
    ". Difference: ", format(object - expected, digits = 3L)
  ))
}

#' Expects `object > expected`.
expect_gt <- function(object, expected, label = NULL, expected.label = NULL) {
  .expect_of(object, object > expected, paste0(
    .label(substitute(object), label), " is not strictly more than ", .label(substitute(expected), expected.label),
    ". Difference: ", format(object - expected, digits = 3L)
  ))
}

#' Expects `object >= expected`.
expect_gte <- function(object, expected, label = NULL, expected.label = NULL) {
  .expect_of(object, object >= expected, paste0(
    .label(substitute(object), label), " is not more than or equal to ", .label(substitute(expected), expected.label),
    ". Difference: ", format(object - expected, digits = 3L)
  ))
}

#' Expects a length.
expect_length <- function(object, n) {
  .expect_of(object, length(object) == n,
             paste0(.label(substitute(object)), " has length ", length(object), ", not length ", n, "."))
}

#' Expects a `typeof`.
expect_type <- function(object, type) {
  .expect_of(object, typeof(object) == type,
             paste0(.label(substitute(object)), " has type '", typeof(object), "', not '", type, "'."))
}

.class_mismatch <- function(label, object, wanted) {
  sprintf("%s inherits from '%s' not '%s'.", label, paste(class(object), collapse = "/"), paste(wanted, collapse = "/"))
}

#' Expects an S3 object of a class, or no object if `class` is `NA`.
expect_s3_class <- function(object, class, exact = FALSE) {
  ok <- if (identical(class, NA)) {
    !is.object(object)
  } else {
    is.object(object) && !isS4(object) && if (exact) identical(oldClass(object), class) else inherits(object, class)
  }
  .expect_of(object, ok, .class_mismatch(.label(substitute(object)), object, class))
}

#' Expects an S4 object of a class.
expect_s4_class <- function(object, class) {
  .expect_of(object, isS4(object) && is(object, class), .class_mismatch(.label(substitute(object)), object, class))
}

#' Expects inheritance from a class.
expect_is <- function(object, class, info = NULL, label = NULL) {
  .expect_of(object, inherits(object, class), .class_mismatch(.label(substitute(object), label), object, class), info)
}

#' Expects the given names, or any names.
expect_named <- function(object, expected, ignore.order = FALSE, ignore.case = FALSE, info = NULL, label = NULL) {
  comparable <- function(names) {
    if (is.null(names)) return(NULL)
    if (ignore.case) names <- tolower(names)
    if (ignore.order) sort(names) else names
  }
  ok <- if (missing(expected)) !is.null(names(object)) else identical(comparable(names(object)), comparable(expected))
  .expect_of(object, ok, paste0("Names of ", .label(substitute(object), label), " (", toString(names(object)),
                                ") don't match ", if (missing(expected)) "any names" else toString(expected)), info)
}

.text_mismatch <- function(label, relation, regexp, text) {
  c(paste0(label, " ", relation, " \"", regexp, "\"."), paste("Actual value:", encodeString(text, quote = "\"")))
}

#' Expects strings that match a regular expression.
expect_match <- function(object, regexp, ..., all = TRUE, info = NULL, label = NULL) {
  found <- is.character(object) & grepl(regexp, object, ...)
  .expect_of(object, if (all) length(found) > 0L && !any(!found) else any(found),
             .text_mismatch(.label(substitute(object), label), "does not match", regexp, object), info)
}

#' Expects strings that do not match a regular expression.
expect_no_match <- function(object, regexp, ..., all = TRUE, info = NULL, label = NULL) {
  found <- grepl(regexp, object, ...)
  .expect_of(object, if (all) !any(found) else any(!found),
             .text_mismatch(.label(substitute(object), label), "does match", regexp, object), info)
}

#' Expects the same elements, in any order and number.
expect_setequal <- function(object, expected) {
  .expect_of(object, setequal(object, expected),
             paste(.label(substitute(object)), "doesn't have the same values as", .label(substitute(expected))))
}

#' Expects the same named elements, in any order.
expect_mapequal <- function(object, expected) {
  expect_equal(object[order(names(object))], expected[order(names(expected))], label = .label(substitute(object)),
               expected.label = .label(substitute(expected)))
  invisible(object)
}

#' Expects that every element of `expected` is in `object`.
expect_contains <- function(object, expected) {
  .expect_of(object, all(expected %in% object),
             paste(.label(substitute(object)), "doesn't contain", toString(setdiff(expected, object))))
}

#' Expects that every element of `object` is in `expected`.
expect_in <- function(object, expected) {
  .expect_of(object, all(object %in% expected),
             paste(.label(substitute(object)), "isn't fully contained within", .label(substitute(expected))))
}
