# Running tests and reporting expectations that fail.

#' Runs the expectations in `code`. Prints each failure, and stops at the end if there was one.
#' Differs from R: the report has no source lines, backtraces or emoji.
test_that <- function(desc, code) {
  if (!is.character(desc) || length(desc) != 1L) stop("`desc` must be a string", call. = FALSE)
  successes <- 0L
  problems <- 0L
  skipped <- FALSE
  report <- function(kind, condition) {
    cat("-- ", kind, ": ", desc, " --\n", conditionMessage(condition), "\n\n", sep = "")
    if (kind == "Skip") skipped <<- TRUE else problems <<- problems + 1L
  }
  tryCatch(
    withCallingHandlers(
      code,
      expectation_success = function(condition) successes <<- successes + 1L,
      expectation_failure = function(condition) {
        report("Failure", condition)
        invokeRestart("continue_test")
      }
    ),
    skip = function(condition) report("Skip", condition),
    error = function(condition) report("Error", condition)
  )
  if (problems > 0L) stop("Test failed", call. = FALSE)
  if (!skipped && successes == 0L) report("Skip", simpleCondition("Reason: empty test"))
  if (!skipped) cat("Test passed\n")
  invisible(!skipped)
}

#' Groups tests that are written with `it`.
describe <- function(description, code) {
  force(description)
  code
  invisible()
}

#' A test inside `describe`.
it <- function(description, code = NULL) test_that(description, code)

#' Names a group of tests. It has no effect on them.
context <- function(desc) invisible(desc)

.test_condition <- function(message, class) structure(list(message = message, call = NULL), class = class)

#' Records a success if `ok` is true, and otherwise a failure.
expect <- function(ok, failure_message, info = NULL) {
  if (isTRUE(ok)) succeed() else fail(failure_message, info)
}

#' Records a success.
succeed <- function(message = "Success has been forced", info = NULL) {
  text <- paste(c(message, info), collapse = "\n")
  signalCondition(.test_condition(text, c("expectation_success", "expectation", "condition")))
  invisible(TRUE)
}

#' Records a failure. Outside a test that is an error.
fail <- function(message = "Failure has been forced", info = NULL) {
  text <- paste(c(message, info), collapse = "\n")
  failure <- .test_condition(text, c("expectation_failure", "expectation", "error", "condition"))
  withRestarts(stop(failure), continue_test = function() NULL)
  invisible(FALSE)
}

#' Leaves out the rest of the test.
skip <- function(message = "Skipping") stop(.test_condition(paste("Reason:", message), c("skip", "condition")))

#' Skips if `condition` holds.
skip_if <- function(condition, message = paste(deparse1(substitute(condition)), "is TRUE")) {
  if (isTRUE(condition)) skip(message)
}

#' Skips unless `condition` holds.
skip_if_not <- function(condition, message = paste(deparse1(substitute(condition)), "is not TRUE")) {
  if (!isTRUE(condition)) skip(message)
}

#' Skips unless the environment variable `NOT_CRAN` is true.
skip_on_cran <- function() skip_if_not(as.logical(Sys.getenv("NOT_CRAN")), "On CRAN")

#' Skips if the environment variable `CI` is true.
skip_on_ci <- function() skip_if(as.logical(Sys.getenv("CI")), "On CI")
