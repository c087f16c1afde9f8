# Restart objects, and the search for them.

# `specification` is the restart's function, its description, or a list of its fields.
.restart_object <- function(name, specification) {
  restart <- list(name = name, exit = new.env(), handler = function(...) NULL, description = "",
                  test = function(c) TRUE, interactive = NULL)
  if (is.function(specification)) {
    restart$handler <- specification
  } else if (is.character(specification)) {
    restart$description <- specification
  } else if (is.list(specification)) {
    restart[names(specification)] <- specification
  } else {
    stop("not a valid restart specification")
  }
  `class<-`(restart, "restart")
}

#' The established restarts that apply to a condition, innermost first.
computeRestarts <- function(cond = NULL) {
  restarts <- lapply(.established_restarts(), function(r) if (is.character(r)) .restart_object(r, "") else r)
  if (!is.null(cond)) restarts <- Filter(function(restart) restart$test(cond), restarts)
  c(restarts, list(`class<-`(list("abort", NULL), "restart")))
}

#' The innermost restart of a name, or `NULL`.
findRestart <- function(name, cond = NULL) Find(function(restart) restart[[1L]] == name, computeRestarts(cond))

#' Tells whether an object is a restart.
isRestart <- function(x) inherits(x, "restart")

#' The text that describes a restart.
restartDescription <- function(r) r$description

#' The formal arguments of a restart's function.
restartFormals <- function(r) formals(r$handler)

print.restart <- function(x, ...) {
  cat("<restart: ", x[[1L]], " >\n", sep = "")
  invisible(x)
}
