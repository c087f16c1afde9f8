# The generics of connections, and the connections that take their name from an expression.

#' Opens a connection.
open <- function(con, ...) UseMethod("open")

#' Closes a connection.
close <- function(con, ...) UseMethod("close")

#' Writes out what a connection has buffered.
flush <- function(con) UseMethod("flush")

#' Gives the position of a connection, and moves it.
seek <- function(con, ...) UseMethod("seek")

#' Cuts a file off at the position of its connection.
truncate <- function(con, ...) UseMethod("truncate")

#' A connection that reads a character vector, or collects lines in a variable.
textConnection <- function(object, open = "r", local = FALSE, name = deparse1(substitute(object)),
                           encoding = c("", "bytes", "UTF-8")) {
  if (!missing(encoding)) match.arg(encoding)
  .text_connection(object, open, if (local) parent.frame() else globalenv(), name)
}

#' A connection that reads a raw vector, or collects bytes.
rawConnection <- function(object, open = "r") .raw_connection(object, open, deparse1(substitute(object)))

#' The name of a file that discards what is written to it.
nullfile <- function() "/dev/null"

print.connection <- function(x, ...) {
  if (!as.integer(x) %in% getAllConnections()) {
    cat("A connection, specifically, ", paste(sQuote(class(x)), collapse = ", "), ", but invalid.\n", sep = "")
    return(invisible(x))
  }
  fields <- unlist(summary.connection(x))
  cat("A connection with")
  print(matrix(fields, dimnames = list(names(fields), "")))
  invisible(x)
}

#' Describes the open connections, or all of them.
showConnections <- function(all = FALSE) {
  numbers <- getAllConnections()
  table <- t(vapply(numbers, function(number) unlist(summary.connection(getConnection(number))), character(7L)))
  dimnames(table) <- list(numbers, c("description", "class", "mode", "text", "isopen", "can read", "can write"))
  table[all | (numbers > 2L & table[, "isopen"] == "opened"), , drop = FALSE]
}

#' Evaluates expressions and gives what they print as lines, or sends it to a file.
capture.output <- function(..., file = NULL, append = FALSE, type = c("output", "message"), split = FALSE) {
  type <- match.arg(type)
  target <- if (is.null(file)) {
    list(con = .text_connection(NULL, "w", emptyenv(), "rval"), ours = TRUE)
  } else {
    .open_target(file, if (append) "a" else "w", "")
  }
  if (target$ours) on.exit(close(target$con))
  outer <- if (type == "message") getConnection(sink.number("message"))
  sink(target$con, type = type, split = split)
  on.exit(sink(outer, type = type), add = TRUE, after = FALSE)
  .print_each(...)
  if (!is.null(file)) {
    return(invisible())
  }
  if (isIncomplete(target$con)) writeLines("", target$con)
  textConnectionValue(target$con)
}

# These give a list of an open connection, `con`, and of `ours`, which says that the caller must close it.
.text_source <- function(text) list(con = .text_connection(text, "r", emptyenv(), "text"), ours = TRUE)

.open_source <- function(file, encoding) {
  if (identical(file, "")) return(list(con = stdin(), ours = FALSE))
  # The mode is spelled out because programs print this call, with the error for a missing file.
  if (is.character(file) && !nzchar(encoding)) return(list(con = file(file, "rt"), ours = TRUE))
  .open_file(file, "rt", encoding)
}

.open_target <- function(file, mode, encoding) {
  if (identical(file, "")) list(con = stdout(), ours = FALSE) else .open_file(file, mode, encoding)
}

.open_file <- function(file, mode, encoding) {
  if (is.character(file)) {
    # A failure to open shows this call, which scripts print.
    con <- if (nzchar(encoding)) {
      file(file, mode, encoding = encoding)
    } else if (mode == "rt") {
      file(file, "rt")
    } else {
      file(file, mode)
    }
    return(list(con = con, ours = TRUE))
  }
  if (!inherits(file, "connection")) stop("'file' must be a character string or connection")
  was_closed <- !isOpen(file)
  if (was_closed) open(file, mode)
  list(con = file, ours = was_closed)
}
