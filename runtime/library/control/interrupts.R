# Putting off Ctrl-C.

#' Evaluates its argument. An interrupt waits until that is done.
suspendInterrupts <- function(expr) {
  before <- .suspend_interrupts(TRUE)
  on.exit(.suspend_interrupts(before))
  expr
}

#' Evaluates its argument, which may be interrupted even inside `suspendInterrupts`.
allowInterrupts <- function(expr) {
  before <- .suspend_interrupts(FALSE)
  on.exit(.suspend_interrupts(before))
  expr
}
