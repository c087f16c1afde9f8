# Timing, memory and other small services of a session.

#' Returns its argument.
identity <- function(x) x

#' `x`, unless that is `NULL`, and then `y`.
`%||%` <- function(x, y) if (is.null(x)) y else x

#' The processor time and the elapsed time that evaluating an expression takes.
system.time <- function(expr, gcFirst = TRUE) {
  if (gcFirst) .collect_garbage()
  start <- proc.time()
  expr
  proc.time() - start
}

summary.proc_time <- function(object, ...) {
  times <- unclass(object)
  own_and_children <- function(own, children) times[[own]] + sum(times[children], na.rm = TRUE)
  c(user = own_and_children(1L, 4L), system = own_and_children(2L, 5L), elapsed = times[[3L]])
}

print.proc_time <- function(x, ...) {
  print(summary.proc_time(x), ...)
  invisible(x)
}

#' Collects garbage, runs the finalizers that are due, returns free memory to the system, and reports what is in use.
#' Differs from R: the figures, which R leaves open, are all in the row `Vcells`.
gc <- function(verbose = getOption("verbose"), reset = FALSE, full = TRUE) {
  bytes <- .collect_garbage(full, reset)
  .release_memory()
  cells <- rbind(ceiling(bytes / 8), ceiling(bytes / 2^20 * 10) / 10)
  headings <- c("used", "(Mb)", "gc trigger", "(Mb)", "max used", "(Mb)")
  usage <- matrix(c(0 * cells, cells), 2L, byrow = TRUE, dimnames = list(c("Ncells", "Vcells"), headings))
  if (verbose) message("Memory in use: ", cells[2L, 1L], " Mbytes")
  usage
}

`[.Dlist` <- function(x, i, ...) `class<-`(unclass(x)[i], oldClass(x))

`[.simple.list` <- function(x, i, ...) `class<-`(unclass(x)[i], oldClass(x))
