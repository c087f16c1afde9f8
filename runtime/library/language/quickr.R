#' quickr's way to compile a function. In a compiled program it gives `fun`, which is native code already.
quick <- function(fun, name = NULL) {
  if (!is.function(fun)) stop("`fun` must be a function")
  fun
}
