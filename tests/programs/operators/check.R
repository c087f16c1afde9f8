# Prints an expression with its value, its warnings and its error. GNU R finds this file from this folder only.
outcome <- function(expr) {
  warnings <- character()
  text <- tryCatch(
    withCallingHandlers(deparse(expr, 500L), warning = function(w) {
      warnings <<- c(warnings, paste("| warning:", conditionMessage(w)))
      invokeRestart("muffleWarning")
    }),
    error = function(e) paste0(class(e)[[1]], ": ", conditionMessage(e))
  )
  paste(c(text, warnings), collapse = " ")
}
check <- function(expr) cat(deparse(substitute(expr), 500L), " => ", outcome(expr), "\n", sep = "")
