# Expectations about what evaluating an expression does.

# Evaluates `object`, and catches the first condition of `kind` that has `class` and matches `regexp`.
.catch_matching <- function(object, kind, regexp, class, ...) {
  caught <- NULL
  is_wanted <- function(condition) {
    inherits(condition, kind) && !inherits(condition, "expectation") &&
      (is.null(class) || inherits(condition, class)) &&
      (is.null(regexp) || any(grepl(regexp, conditionMessage(condition), ...)))
  }
  value <- withRestarts(
    withCallingHandlers(object, condition = function(condition) {
      if (is.null(caught) && is_wanted(condition)) {
        caught <<- condition
        if (inherits(condition, "error")) invokeRestart("abandon_expression")
        if (inherits(condition, "warning")) tryInvokeRestart("muffleWarning")
        if (inherits(condition, "message")) tryInvokeRestart("muffleMessage")
      }
    }),
    abandon_expression = function() NULL
  )
  list(value = value, condition = caught)
}

.expect_signal <- function(object, kind, regexp, class, info, label, ...) {
  if (identical(regexp, NA)) return(.expect_no_signal(object, kind, NULL, class, info, label))
  outcome <- .catch_matching(object, kind, regexp, class, ...)
  expect(!is.null(outcome$condition), paste0(label, " did not throw the expected ", kind, "."), info)
  invisible(if (is.null(outcome$condition)) outcome$value else outcome$condition)
}

.expect_no_signal <- function(object, kind, regexp, class, info, label) {
  outcome <- .catch_matching(object, kind, regexp, class)
  .expect_of(outcome$value, is.null(outcome$condition),
             c(paste0(label, " threw an unexpected ", kind, "."), conditionMessage(outcome$condition)), info)
}

#' Expects an error, or none if `regexp` is `NA`.
expect_error <- function(object, regexp = NULL, class = NULL, ..., info = NULL, label = NULL) {
  .expect_signal(object, "error", regexp, class, info, .label(substitute(object), label), ...)
}

#' Expects no error.
expect_no_error <- function(object, message = NULL, class = NULL) {
  .expect_no_signal(object, "error", message, class, NULL, .label(substitute(object)))
}

#' Expects a warning, or none if `regexp` is `NA`.
expect_warning <- function(object, regexp = NULL, class = NULL, ..., info = NULL, label = NULL) {
  .expect_signal(object, "warning", regexp, class, info, .label(substitute(object), label), ...)
}

#' Expects no warning.
expect_no_warning <- function(object, message = NULL, class = NULL) {
  .expect_no_signal(object, "warning", message, class, NULL, .label(substitute(object)))
}

#' Expects a message, or none if `regexp` is `NA`.
expect_message <- function(object, regexp = NULL, class = NULL, ..., info = NULL, label = NULL) {
  .expect_signal(object, "message", regexp, class, info, .label(substitute(object), label), ...)
}

#' Expects no message.
expect_no_message <- function(object, message = NULL, class = NULL) {
  .expect_no_signal(object, "message", message, class, NULL, .label(substitute(object)))
}

#' Expects a condition, or none if `regexp` is `NA`.
expect_condition <- function(object, regexp = NULL, class = NULL, ..., info = NULL, label = NULL) {
  .expect_signal(object, "condition", regexp, class, info, .label(substitute(object), label), ...)
}

#' Expects no condition.
expect_no_condition <- function(object, message = NULL, class = NULL) {
  .expect_no_signal(object, "condition", message, class, NULL, .label(substitute(object)))
}

#' Expects printed output that matches `regexp`, or none if that is `NA`.
expect_output <- function(object, regexp = NULL, ..., info = NULL, label = NULL) {
  output <- paste(capture.output(invisible(object)), collapse = "\n")
  label <- .label(substitute(object), label)
  if (is.null(regexp)) {
    expect(nzchar(output), paste(label, "produced no output"), info)
  } else if (identical(regexp, NA)) {
    expect(!nzchar(output), c(paste(label, "produced output."), output), info)
  } else {
    expect_match(output, regexp, ..., info = info, label = label)
  }
  invisible(object)
}

#' Expects no output, messages or warnings.
expect_silent <- function(object) {
  output <- capture.output(outcome <- .catch_matching(object, c("message", "warning"), NULL, NULL))
  .expect_of(outcome$value, length(output) == 0L && is.null(outcome$condition),
             paste(.label(substitute(object)), "produced output, messages or warnings."))
}

#' Expects a result that would be printed.
expect_visible <- function(call, label = NULL) {
  result <- withVisible(call)
  .expect_of(result$value, result$visible, paste(.label(substitute(call), label), "returns invisibly, not visibly."))
}

#' Expects a result that would not be printed.
expect_invisible <- function(call, label = NULL) {
  result <- withVisible(call)
  .expect_of(result$value, !result$visible, paste(.label(substitute(call), label), "returns visibly, not invisibly."))
}

#' Expects that an expectation fails.
expect_failure <- function(expr, message = NULL, ...) {
  outcome <- tryCatch(expr, expectation = identity)
  expect(inherits(outcome, "expectation_failure") && (is.null(message) || grepl(message, outcome$message, ...)),
         "Expectation did not fail as expected")
}

#' Expects that an expectation succeeds.
expect_success <- function(expr) {
  expect(inherits(tryCatch(expr, expectation = identity), "expectation_success"), "Expectation did not succeed")
}
