# Condition objects: how they are made, read and shown.

.new_condition <- function(fields, class) `class<-`(fields, class)

#' Makes a condition with no further class.
simpleCondition <- function(message, call = NULL) {
  .new_condition(list(message = message, call = call), c("simpleCondition", "condition"))
}

#' Makes an error condition.
simpleError <- function(message, call = NULL) {
  .new_condition(list(message = as.character(message), call = call), c("simpleError", "error", "condition"))
}

#' Makes a warning condition.
simpleWarning <- function(message, call = NULL) {
  .new_condition(list(message = as.character(message), call = call), c("simpleWarning", "warning", "condition"))
}

#' Makes a message condition.
simpleMessage <- function(message, call = NULL) {
  .new_condition(list(message = message, call = call), c("simpleMessage", "message", "condition"))
}

#' Makes an error condition with fields and classes of its own.
errorCondition <- function(message, ..., class = NULL, call = NULL) {
  .new_condition(list(message = as.character(message), call = call, ...), c(class, "error", "condition"))
}

#' Makes a warning condition with fields and classes of its own.
warningCondition <- function(message, ..., class = NULL, call = NULL) {
  .new_condition(list(message = as.character(message), call = call, ...), c(class, "warning", "condition"))
}

#' The message of a condition.
conditionMessage <- function(c) UseMethod("conditionMessage")

conditionMessage.condition <- function(c) c$message

#' The call in which a condition arose.
conditionCall <- function(c) UseMethod("conditionCall")

conditionCall.condition <- function(c) c$call

.described_condition <- function(x, heading, lines, collapse = NULL) {
  call <- conditionCall(x)
  place <- if (is.null(call)) "" else paste0(" in ", paste(deparse(call, nlines = lines), collapse = ""))
  paste0(heading, place, ": ", paste(conditionMessage(x), collapse = collapse))
}

print.condition <- function(x, ...) {
  cat("<", .described_condition(x, class(x)[1L], -1L, ""), ">\n", sep = "")
  invisible(x)
}

as.character.condition <- function(x, ...) paste0(.described_condition(x, class(x)[1L], 1L), "\n")

as.character.error <- function(x, ...) paste0(.described_condition(x, "Error", 1L), "\n")

#' Warns that the calling function is on its way out.
.Deprecated <- function(new, package = NULL, msg, old = as.character(sys.call(sys.parent()))[1L]) {
  successor <- if (!missing(new)) new
  if (missing(msg)) msg <- .retirement_notice(old, "deprecated", successor, package, "Deprecated")
  warning(warningCondition(msg, old = old, new = successor, package = package, class = "deprecatedWarning"))
}

#' Stops because the calling function is gone.
.Defunct <- function(new, package = NULL, msg) {
  old <- as.character(sys.call(sys.parent()))[1L]
  successor <- if (!missing(new)) new
  if (missing(msg)) msg <- .retirement_notice(old, "defunct", successor, package, "Defunct")
  stop(errorCondition(msg, old = old, new = successor, package = package, class = "defunctError"))
}

.retirement_notice <- function(old, state, successor, package, topic) {
  advice <- if (is.null(successor)) "" else paste0("Use '", successor, "' instead.\n")
  more <- if (is.null(package)) "" else paste0(" and help(\"", package, "-", state, "\").")
  paste0("'", old, "' is ", state, ".\n", advice, "See help(\"", topic, "\")", more)
}

#' Stops because the calling function is not written yet.
.NotYetImplemented <- function() {
  stop(sQuote(as.character(sys.call(sys.parent())[[1L]])), " is not implemented yet", call. = FALSE)
}

#' Stops or warns because an argument has no effect yet.
.NotYetUsed <- function(arg, error = TRUE) {
  text <- paste0("argument '", arg, "' is not used (yet)")
  if (error) stop(text, call. = FALSE) else warning(text, call. = FALSE)
}

#' Warns when its `...` are not empty.
chkDots <- function(..., which.call = -1, allowed = character(0)) {
  if (...length() == 0L) return(invisible(NULL))
  labels <- ...names()[!(...names() %in% allowed)]
  count <- if (is.null(labels)) ...length() else length(labels)
  if (count > 0L) {
    warning("In ", paste(deparse(sys.call(which.call)), collapse = "\n"), " :\n extra argument",
            if (count > 1L) "s", " ", paste(sQuote(labels), collapse = ", "), " will be disregarded",
            call. = FALSE)
  }
  invisible(NULL)
}

#' The running calls as text, innermost first, without the first `x` of them. Or else `x`, a list of calls.
.traceback <- function(x = NULL, max.lines = -1L) {
  if (is.null(x)) {
    x <- .last_traceback()
  } else if (is.numeric(x)) {
    calls <- rev(as.list(sys.calls()))
    x <- calls[seq_along(calls) > x]
  }
  as.pairlist(lapply(x, function(call) if (is.character(call)) call else deparse(call, nlines = max.lines)))
}

#' Prints a stack of calls.
traceback <- function(x = NULL, max.lines = -1L) {
  calls <- .traceback(x, max.lines = max.lines)
  if (length(calls) == 0L) cat("No traceback available \n")
  for (position in seq_along(calls)) {
    label <- paste0(length(calls) - position + 1L, ": ")
    lines <- calls[[position]]
    cat(paste0(c(label, rep(strrep(" ", nchar(label)), length(lines) - 1L)), lines), sep = "\n")
  }
  invisible(calls)
}

#' Its arguments as strings.
#' As in an R without translations, messages stay as they are.
gettext <- function(..., domain = NULL, trim = TRUE) as.character(unlist(lapply(list(...), as.character)))

#' The singular or the plural form of a message.
#' As in an R without translations, messages stay as they are.
ngettext <- function(n, msg1, msg2, domain = NULL) {
  if (!is.numeric(n) || length(n) != 1L || is.na(n) || n < 0) stop("invalid 'n' argument")
  if (as.integer(n) == 1L) msg1 else msg2
}
