# purrr's errors, which name the element that failed and describe a wrong value in words.

.purrr_stop <- function(...) {
  stop(structure(list(message = paste0(...), call = NULL), class = c("rlang_error", "error", "condition")))
}

.stop_at_index <- function(parent, index, names, call) {
  name <- if (isTRUE(nzchar(names[index]))) names[[index]]
  message <- c(i = paste0("In index: ", index, "."), i = if (!is.null(name)) paste0("With name: ", name, "."))
  stop(structure(list(message = message, parent = parent, location = index, name = name, call = call),
                 class = c("purrr_error_indexed", "rlang_error", "error", "condition")))
}

conditionMessage.purrr_error_indexed <- function(c) {
  cause <- conditionMessage(c$parent)
  if (nzchar(cause) && !inherits(c$parent, "purrr_error_indexed")) cause <- paste("!", cause)
  mark <- if (l10n_info()$`UTF-8`) "\u2139" else "i"
  lines <- base::c(paste(mark, c$message), paste0("Caused by error", .place_of(conditionCall(c$parent)), ":"), cause)
  paste(lines[nzchar(lines)], collapse = "\n")
}

as.character.purrr_error_indexed <- function(x, ...) {
  paste0("Error", .place_of(conditionCall(x)), ":\n", conditionMessage(x), "\n")
}

print.purrr_error_indexed <- function(x, ...) {
  cat("<error/purrr_error_indexed>\n", as.character(x), sep = "")
  invisible(x)
}

# Operators are shown whole, and functions by their names.
.place_of <- function(call) {
  if (!is.call(call)) return("")
  callee <- call[[1L]]
  name <- deparse1(callee)
  text <- if (name == "if") {
    paste0("if (", deparse1(call[[2L]]), ") ...")
  } else if (is.name(callee) && make.names(name) != name) {
    deparse1(call)
  } else if (is.name(callee) || is.call(callee) && deparse1(callee[[1L]]) %in% c("::", ":::", "$", "@")) {
    paste0(name, "()")
  }
  if (is.null(text)) "" else paste0(" in `", text, "`")
}

.type_in_words <- function(x) {
  switch(typeof(x),
    "NULL" = "NULL", list = "a list", closure = "a function", environment = "an environment",
    builtin = , special = "a primitive function", symbol = "a symbol", language = "a call", S4 = "an S4 object",
    integer = , expression = paste("an", typeof(x), "vector"),
    paste("a", typeof(x), "vector")
  )
}

.value_in_words <- function(x) {
  if (is.object(x)) return(paste0("a <", class(x)[[1L]], "> object"))
  if (!is.atomic(x) || length(x) != 1L) return(.type_in_words(x))
  switch(typeof(x), logical = paste0("`", x, "`"), integer = "an integer", double = "a number", character = "a string",
         .type_in_words(x))
}

.require_list <- function(x, argument) {
  if (!is.list(x)) .purrr_stop("`", argument, "` must be a list, not ", .value_in_words(x), ".")
}
