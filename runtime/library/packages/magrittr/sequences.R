# Functions made from a chain that starts with the dot.

.as_sequence <- function(steps) {
  force(steps)
  structure(function(value) freduce(value, steps), class = c("fseq", "function"))
}

#' Applies a list of functions in turn.
freduce <- function(value, function_list) {
  last <- length(function_list)
  for (step in function_list[-last]) value <- forceAndCall(1L, step, value)
  function_list[[last]](value)
}

#' The steps of a chain that starts with the dot.
functions <- function(fseq) {
  if (!inherits(fseq, "fseq")) stop("Object is not a functional sequence.", call. = FALSE)
  environment(fseq)$steps
}

`[[.fseq` <- function(x, ...) functions(x)[[...]]

`[.fseq` <- function(x, ...) .as_sequence(functions(x)[...])

print.fseq <- function(x, ...) {
  steps <- vapply(functions(x), function(step) deparse1(body(step)), "")
  cat("Functional sequence with the following components:\n\n", sprintf(" %d. %s\n", seq_along(steps), steps),
      "\nUse 'functions' to extract the individual functions. \n", sep = "")
}
