# Running tests and reporting expectations that fail, as testthat's second edition does in a script.

#' Runs the expectations in `code`. Prints each failure, and stops at the end if there was one.
#' Differs from R: cosmetic. The report has no backtraces, and rarer failures are worded differently.
test_that <- function(desc, code) {
  if (!is.character(desc) || length(desc) != 1L) stop("`desc` must be a string", call. = FALSE)
  kinds <- character()
  texts <- character()
  successes <- 0L
  record <- function(kind, text) {
    kinds <<- c(kinds, kind)
    texts <<- c(texts, text)
  }
  tryCatch(
    withCallingHandlers(
      code,
      expectation_success = function(condition) successes <<- successes + 1L,
      expectation_failure = function(condition) {
        record("Failure", conditionMessage(condition))
        invokeRestart("continue_test")
      },
      warning = function(condition) {
        if (getOption("warn") %in% 0:1) record("Warning", conditionMessage(condition))
        if (getOption("warn") < 2L) tryInvokeRestart("muffleWarning")
      }
    ),
    skip = function(condition) record("Skip", conditionMessage(condition)),
    error = function(condition) record("Error", .error_in_test(condition))
  )
  if (successes == 0L && length(kinds) == 0L) record("Skip", "Reason: empty test")
  .report_test(paste(c(.open_groups$open, desc), collapse = ": "), kinds, texts)
  if (any(kinds %in% c("Failure", "Error"))) stop(simpleError("Test failed", quote(reporter$stop_if_needed())))
  invisible(!"Skip" %in% kinds)
}

.error_in_test <- function(error) {
  call <- conditionCall(error)
  # The compiler wraps a test's code in a function, where testthat evaluates it.
  if (is.call(call) && is.call(call[[1L]]) && length(call) == 1L) call <- quote(eval(code, test_env))
  paste0("Error", if (!is.null(call)) paste0(" in `", deparse(call)[[1L]], "`"), ": ", conditionMessage(error))
}

.report_test <- function(title, kinds, texts) {
  is_unicode <- l10n_info()$`UTF-8`
  if (length(kinds) == 0L) {
    # testthat draws its emoji from the program's own random numbers.
    emoji <- intToUtf8(c(0x1f600, 0x1f973, 0x1f638, 0x1f308, 0x1f947, 0x1f389, 0x1f38a), multiple = TRUE)
    cat("Test passed ", if (is_unicode) sample(emoji, 1L), "\n", sep = "")
  }
  line <- if (is_unicode) "\u2500" else "-"
  for (i in seq_along(kinds)) {
    heading <- paste0(strrep(line, 2L), " ", kinds[[i]], " (???): ", title, " ")
    cat(heading, strrep(line, max(2L, getOption("width") - nchar(heading))), "\n", texts[[i]], "\n\n", sep = "")
  }
}

.open_groups <- new.env()

#' Groups tests that are written with `it`.
describe <- function(description, code) {
  outer <- .open_groups$open
  on.exit(assign("open", outer, envir = .open_groups))
  assign("open", c(outer, description), envir = .open_groups)
  code
  invisible()
}

#' A test inside `describe`.
it <- function(description, code = NULL) if (missing(code)) invisible() else test_that(description, code)

#' Names a group of tests. It has no effect on them.
context <- function(desc) {
  force(desc)
  invisible()
}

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
