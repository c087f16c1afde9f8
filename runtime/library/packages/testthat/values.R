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
expect_equal <- function(object, expected, ..., tolerance = NULL, info = NULL, label = NULL, expected.label = NULL) {
  .expect_no_differences(object, .differences(object, expected, ..., tolerance = tolerance),
                         .label(substitute(object), label), "equal", .label(substitute(expected), expected.label), info)
}

#' Expects equality up to a tolerance, whatever the attributes.
expect_equivalent <- function(object, expected, ..., info = NULL, label = NULL, expected.label = NULL) {
  .expect_no_differences(object, .differences(object, expected, ..., check.attributes = FALSE),
                         .label(substitute(object), label), "equivalent",
                         .label(substitute(expected), expected.label), info)
}

#' Expects identical values.
expect_identical <- function(object, expected, info = NULL, label = NULL, expected.label = NULL) {
  differences <- identical(object, expected)
  if (!differences) differences <- .differences(object, expected)
  if (isTRUE(differences) && !identical(object, expected)) differences <- "Objects equal but not identical"
  .expect_no_differences(object, differences, .label(substitute(object), label), "identical",
                         .label(substitute(expected), expected.label), info)
}

.expect_constant <- function(object, constant, label, info) {
  if (is.atomic(object)) object <- as.vector(object)
  .expect_of(object, identical(object, constant),
             c(paste(label, "is not", deparse(constant)), "", .contrast(object, constant)), info)
}

#' Expects `TRUE`.
expect_true <- function(object, info = NULL, label = NULL) {
  .expect_constant(object, TRUE, .label(substitute(object), label), info)
}

#' Expects `FALSE`.
expect_false <- function(object, info = NULL, label = NULL) {
  .expect_constant(object, FALSE, .label(substitute(object), label), info)
}

#' Expects `NULL`.
expect_null <- function(object, info = NULL, label = NULL) {
  .expect_constant(object, NULL, .label(substitute(object), label), info)
}

.expect_order <- function(object, expected, holds, relation, label, expected_label) {
  if (length(holds) != 1L) stop("Result of comparison must be a single logical value", call. = FALSE)
  .expect_of(object, holds, paste0(label, " is not ", relation, " than ", expected_label, ". Difference: ",
                                   format(object - expected, digits = 3L)))
}

#' Expects `object < expected`.
expect_lt <- function(object, expected, label = NULL, expected.label = NULL) {
  .expect_order(object, expected, object < expected, "strictly less", .label(substitute(object), label),
                .label(substitute(expected), expected.label))
}

#' Expects `object <= expected`.
expect_lte <- function(object, expected, label = NULL, expected.label = NULL) {
  .expect_order(object, expected, object <= expected, "less", .label(substitute(object), label),
                .label(substitute(expected), expected.label))
}

#' Expects `object > expected`.
expect_gt <- function(object, expected, label = NULL, expected.label = NULL) {
  .expect_order(object, expected, object > expected, "strictly more", .label(substitute(object), label),
                .label(substitute(expected), expected.label))
}

#' Expects `object >= expected`.
expect_gte <- function(object, expected, label = NULL, expected.label = NULL) {
  .expect_order(object, expected, object >= expected, "more", .label(substitute(object), label),
                .label(substitute(expected), expected.label))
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

.class_mismatch <- function(label, object, wanted, system = NULL) {
  if (!is.null(system) && !is.object(object)) return(paste(label, "is not an", system, "object"))
  sprintf("%s inherits from '%s' not '%s'.", label, paste(class(object), collapse = "/"), paste(wanted, collapse = "/"))
}

#' Expects an S3 object of a class, or no object if `class` is `NA`.
expect_s3_class <- function(object, class, exact = FALSE) {
  ok <- if (identical(class, NA)) {
    !is.object(object)
  } else {
    is.object(object) && !isS4(object) && if (exact) identical(oldClass(object), class) else inherits(object, class)
  }
  .expect_of(object, ok, .class_mismatch(.label(substitute(object)), object, class, "S3"))
}

#' Expects an S4 object of a class.
expect_s4_class <- function(object, class) {
  .expect_of(object, isS4(object) && is(object, class),
             .class_mismatch(.label(substitute(object)), object, class, "S4"))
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
  label <- .label(substitute(object), label)
  if (missing(expected)) return(.expect_of(object, !is.null(names(object)), paste(label, "does not have names."), info))
  quoted <- function(names) paste0("'", paste(names, collapse = "', '"), "'")
  .expect_of(object, identical(comparable(names(object)), comparable(expected)),
             paste0("Names of ", label, " (", quoted(names(object)), ") don't match ", quoted(expected)), info)
}

.actual_values <- function(text) {
  if (length(text) != 1L) return(c("Actual values:", paste("*", text)))
  paste("Actual value:", encodeString(text, quote = "\""))
}

.text_mismatch <- function(label, relation, regexp, text) {
  c(paste0(label, " ", relation, " \"", regexp, "\"."), .actual_values(text))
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
