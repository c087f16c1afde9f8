# Expectations about what evaluating an expression does.

# Evaluates `object`, and catches the first condition of `kind` that has `class` and matches `regexp`.
.catch_matching <- function(object, kind, regexp, class) {
  caught <- NULL
  is_wanted <- function(condition) {
    inherits(condition, kind) && !inherits(condition, "expectation") &&
      (is.null(class) || inherits(condition, class)) &&
      (is.null(regexp) || any(grepl(regexp, conditionMessage(condition))))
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

.call_label <- function(expression, label = NULL) {
  if (is.null(label) && is.call(expression)) paste0("`", deparse1(expression), "`") else .label(expression, label)
}

# Expects that the first condition of `kind`, which ends the evaluation, is the one described.
.expect_thrown <- function(object, kind, regexp, class, info, label, ...) {
  caught <- NULL
  value <- withRestarts(
    withCallingHandlers(object, condition = function(condition) {
      if (inherits(condition, c(kind, "error")) && !inherits(condition, "expectation_success")) {
        caught <<- condition
        invokeRestart("abandon_expression")
      }
    }),
    abandon_expression = function() NULL
  )
  text <- if (!is.null(caught)) conditionMessage(caught)
  classes <- paste(class(caught), collapse = "/")
  problem <- if (identical(regexp, NA)) {
    if (!is.null(caught)) sprintf("threw an %s.\nMessage: %s\nClass:   %s", kind, text, classes)
  } else if (is.null(caught)) {
    paste0("did not throw an ", kind, ".")
  } else if (!is.null(class) && !inherits(caught, class)) {
    sprintf("threw an %s with unexpected class.\nExpected class: %s\nActual class:   %s\nMessage:        %s",
            kind, toString(class), classes, text)
  } else if (!is.null(regexp) && !any(grepl(regexp, text, ...))) {
    sprintf("threw an %s with unexpected message.\nExpected match: %s\nActual message: %s",
            kind, encodeString(regexp, quote = "\""), encodeString(text, quote = "\""))
  }
  expect(is.null(problem), paste(label, problem), info)
  invisible(if (is.null(caught)) value else caught)
}

# Evaluates `object`, and keeps every condition of `kind` from being shown.
.gather <- function(object, kind) {
  conditions <- list()
  value <- withCallingHandlers(object, condition = function(condition) {
    if (inherits(condition, kind)) {
      conditions[[length(conditions) + 1L]] <<- condition
      tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
    }
  })
  list(value = value, conditions = conditions)
}

.expect_gathered <- function(object, kind, regexp, class, all, info, label, ...) {
  outcome <- .gather(object, kind)
  texts <- vapply(outcome$conditions, conditionMessage, "")
  problem <- if (identical(regexp, NA)) {
    if (length(texts) > 0L) paste0("generated ", kind, "s:\n", paste("*", texts, collapse = "\n"))
  } else if (length(texts) == 0L) {
    paste0("did not produce any ", kind, "s.")
  } else {
    fits <- vapply(outcome$conditions, inherits, NA, if (is.null(class)) kind else class)
    if (!is.null(regexp)) fits <- fits & grepl(regexp, texts, ...)
    if (!any(fits) || all && any(!fits)) {
      paste(c(paste0("produced unexpected ", kind, "s."), paste("Expected match:", toString(c(regexp, class))),
              "Actual values:", paste("*", texts)), collapse = "\n")
    }
  }
  .expect_of(outcome$value, is.null(problem), paste(label, problem), info)
}

.expect_no_signal <- function(object, kind, regexp, class, label) {
  outcome <- .catch_matching(object, kind, regexp, class)
  .expect_of(outcome$value, is.null(outcome$condition),
             c(paste0(label, " threw an unexpected ", kind, "."), conditionMessage(outcome$condition)))
}

#' Expects an error, or none if `regexp` is `NA`.
expect_error <- function(object, regexp = NULL, class = NULL, ..., info = NULL, label = NULL) {
  .expect_thrown(object, "error", regexp, class, info, .call_label(substitute(object), label), ...)
}

#' Expects no error.
expect_no_error <- function(object, message = NULL, class = NULL) {
  .expect_no_signal(object, "error", message, class, .call_label(substitute(object)))
}

#' Expects a warning, or none if `regexp` is `NA`.
expect_warning <- function(object, regexp = NULL, class = NULL, ..., all = FALSE, info = NULL, label = NULL) {
  .expect_gathered(object, "warning", regexp, class, all, info, .call_label(substitute(object), label), ...)
}

#' Expects no warning.
expect_no_warning <- function(object, message = NULL, class = NULL) {
  .expect_no_signal(object, "warning", message, class, .call_label(substitute(object)))
}

#' Expects a message, or none if `regexp` is `NA`.
expect_message <- function(object, regexp = NULL, class = NULL, ..., all = FALSE, info = NULL, label = NULL) {
  .expect_gathered(object, "message", regexp, class, all, info, .call_label(substitute(object), label), ...)
}

#' Expects no message.
expect_no_message <- function(object, message = NULL, class = NULL) {
  .expect_no_signal(object, "message", message, class, .call_label(substitute(object)))
}

#' Expects a condition, or none if `regexp` is `NA`.
expect_condition <- function(object, regexp = NULL, class = NULL, ..., info = NULL, label = NULL) {
  .expect_thrown(object, "condition", regexp, class, info, .call_label(substitute(object), label), ...)
}

#' Expects no condition.
expect_no_condition <- function(object, message = NULL, class = NULL) {
  .expect_no_signal(object, "condition", message, class, .call_label(substitute(object)))
}

#' Expects printed output that matches `regexp`, or none if that is `NA`.
expect_output <- function(object, regexp = NULL, ..., info = NULL, label = NULL) {
  output <- paste(capture.output(invisible(object)), collapse = "\n")
  label <- .call_label(substitute(object), label)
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
  output <- capture.output(outcome <- .gather(object, c("message", "warning")))
  has <- function(kind) any(vapply(outcome$conditions, inherits, NA, kind))
  noise <- c("output", "warnings", "messages")[c(length(output) > 0L, has("warning"), has("message"))]
  .expect_of(outcome$value, length(noise) == 0L,
             paste0(.call_label(substitute(object)), " produced ", toString(noise), "."))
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
