# What the debugger's prompt needs of the library.

# The expressions in a text, or `NULL` if more must follow, or the parser's complaint.
.parse_at_prompt <- function(text) {
  tryCatch(parse(text = text, keep.source = FALSE), error = function(problem) {
    complaint <- conditionMessage(problem)
    if (!grepl("^[^\n]*unexpected (end of input|INCOMPLETE_STRING)", complaint)) complaint
  })
}
