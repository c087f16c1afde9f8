# Checks, from package tools, that an expression signals a condition.

# The conditions that `expr` signals, up to the error that ends it. Warnings are not shown.
.conditions_signalled_by <- function(expr) {
  seen <- list()
  note <- function(condition) {
    seen[[length(seen) + 1L]] <<- condition
    if (inherits(condition, "warning")) tryInvokeRestart("muffleWarning")
  }
  withCallingHandlers(tryCatch(expr, error = note), condition = note)
  seen
}

.abridged_code <- function(code) {
  lines <- trimws(deparse(code))
  braced <- length(lines) > 2L && lines[1L] == "{"
  text <- if (braced) paste0("{", paste(lines[-c(1L, length(lines))], collapse = "; "), "}") else toString(lines)
  if (nchar(text) > 30L) paste(substr(text, 1L, 30L), "...") else text
}

.having_class <- function(conditions, classes) Filter(function(condition) inherits(condition, classes), conditions)

#' Stops unless the expression signals a condition of one of the classes in `...`, or of any class.
assertCondition <- function(expr, ..., .exprString = .abridged_code(substitute(expr)), verbose = FALSE) {
  classes <- c(...)
  wanted <- if (is.null(classes)) "any condition" else paste(classes, collapse = " or ")
  seen <- .conditions_signalled_by(expr)
  if (length(seen) == 0L) stop("Failed to get ", wanted, " in evaluating ", .exprString)
  if (!is.null(classes) && length(.having_class(seen, classes)) == 0L) {
    found <- unique(vapply(seen, function(condition) class(condition)[1L], ""))
    stop("Got ", toString(found), " in evaluating ", .exprString, "; wanted ", wanted)
  }
  if (verbose) message("assertCondition: caught ", wanted)
  invisible(seen)
}

#' Stops unless the expression fails.
assertError <- function(expr, classes = "error", verbose = FALSE) {
  seen <- .conditions_signalled_by(expr)
  errors <- .having_class(seen, classes)
  if (length(errors) == 0L) {
    stop("Failed to get error in evaluating ", .abridged_code(substitute(expr)), call. = FALSE)
  }
  if (verbose) message("Asserted error: ", conditionMessage(errors[[1L]]))
  invisible(seen)
}

#' Stops unless the expression warns and does not fail.
assertWarning <- function(expr, classes = "warning", verbose = FALSE) {
  code <- .abridged_code(substitute(expr))
  seen <- assertCondition(expr, classes, .exprString = code)
  if (length(.having_class(seen, "error")) > 0L) stop("Got warning in evaluating ", code, ", but also an error")
  if (verbose) message("Asserted warning: ", conditionMessage(.having_class(seen, classes)[[1L]]))
  invisible(seen)
}
