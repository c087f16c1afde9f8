# Tells the compiler which types to expect, by a call of `entry` that is in the script and never runs.

# How far into lists an example goes. The signatures in src/nodes.c go as far.
example_depth <- 2L
example_fields <- 32L

# Code for numbers of this mode whose values the compiler cannot know. `unknown` is a parameter that gets no argument.
example_numbers <- function(mode, rank) {
  count <- if (rank == 0L) 1L else quote(base::length(unknown))
  doubles <- bquote(stats::runif(.(count)))
  values <- switch(mode, double = doubles, integer = bquote(base::as.integer(.(doubles))), bquote(.(doubles) > 0.5))
  if (rank == 2L) bquote(base::matrix(.(values), base::nrow(unknown), base::ncol(unknown))) else values
}

example_of <- function(value, depth = 0L) {
  rank <- if (is.null(dim(value))) as.integer(length(value) != 1L) else length(dim(value))
  if (is.null(value)) {
    NULL
  } else if (typeof(value) == "list" && depth < example_depth) {
    fields <- unclass(value)[seq_len(min(length(unclass(value)), if (is.null(names(value))) 1L else example_fields))]
    fields <- lapply(fields, example_of, depth + 1L)
    if (anyNA(names(fields))) quote(unknown) else as.call(c(quote(base::list), fields))
  } else if (is.object(value) || rank > 2L) {
    quote(unknown)
  } else if (is.character(value)) {
    bquote(base::as.character(.(example_numbers("double", min(rank, 1L)))))
  } else if (is.numeric(value) || is.logical(value)) {
    example_numbers(typeof(value), rank)
  } else {
    quote(unknown)
  }
}

example_call <- function(arguments) as.call(c(quote(entry), lapply(arguments, example_of)))

example_lines <- function(calls) {
  block <- as.call(c(quote(`{`), unname(calls)))
  if (length(calls) > 0L) paste(".entry_examples <- function(unknown)", as_source(block))
}

# The `mode(sizes)` of each name that the `declare` calls in this code give a type.
declared_types <- function(code) {
  switch(head_of(code),
    "{" = ,
    "declare" = do.call(c, lapply(unname(as.list(code)[-1L]), declared_types), quote = TRUE),
    "type" = as.list(code)[-1L]
  )
}

declared_example <- function(type) {
  sizes <- as.list(type)[-1L]
  rank <- if (length(sizes) == 1L && isTRUE(is.numeric(sizes[[1L]]) && sizes[[1L]] == 1)) 0L else max(length(sizes), 1L)
  mode <- sub("numeric", "double", head_of(type), fixed = TRUE)
  if (mode %in% c("double", "integer", "logical") && rank <= 2L) example_numbers(mode, rank) else quote(unknown)
}
