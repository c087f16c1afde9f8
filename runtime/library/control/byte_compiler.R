# The package compiler. Every function is native code already, so there is nothing left for it to do.

.jit_state <- list2env(list(level = 3L))

#' Returns the function, which is compiled already.
#' Differs from R: only in looks, as the result prints no address of byte code. `options` has nothing to steer.
cmpfun <- function(f, options = NULL) {
  if (!is.function(f)) {
    stop("cannot compile a non-function")
  }
  f
}

#' Sets the level of R's just-in-time compiler and returns the one before. A negative level only asks.
#' All code is compiled already, whatever the level.
enableJIT <- function(level) {
  state <- .jit_state
  before <- state$level
  if (level >= 0) state$level <- as.integer(level)
  before
}

# `compiler::compile`. The expression stands for its byte code, which `eval` takes in the same way.
.compile_expression <- function(e, env = .GlobalEnv, options = NULL, srcref = NULL) e
