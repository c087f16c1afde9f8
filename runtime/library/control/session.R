# Timing, memory and other small services of a session.

#' Returns its argument.
identity <- function(x) x

#' `x`, unless that is `NULL`, and then `y`.
`%||%` <- function(x, y) if (is.null(x)) y else x

#' The processor time and the elapsed time that evaluating an expression takes.
#' Differs from R: `gcFirst` has nothing to do, as memory is freed as soon as it is unused.
system.time <- function(expr, gcFirst = TRUE) {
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

#' Runs the finalizers that are due, and reports the memory in use.
#' Differs from R: memory is freed as soon as it is unused, so there is nothing to trigger or reset. The row `Vcells`
#' counts all the memory of the process.
gc <- function(verbose = getOption("verbose"), reset = FALSE, full = TRUE) {
  .run_finalizers()
  bytes <- .resident_bytes()[c(1L, NA, 2L)]
  cells <- rbind(bytes / 8, ceiling(bytes / 2^20 * 10) / 10)
  headings <- c("used", "(Mb)", "gc trigger", "(Mb)", "max used", "(Mb)")
  usage <- matrix(c(0 * cells, cells), 2L, byrow = TRUE, dimnames = list(c("Ncells", "Vcells"), headings))
  if (verbose) message("Memory in use: ", cells[2L, 1L], " Mbytes")
  usage
}

`[.Dlist` <- function(x, i, ...) `class<-`(unclass(x)[i], oldClass(x))

`[.simple.list` <- function(x, i, ...) `class<-`(unclass(x)[i], oldClass(x))
