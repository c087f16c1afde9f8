# R's closures evaluate their arguments inside a frame, which shows in counts of frames and in the calls of errors.
show <- function(code) cat(tryCatch(deparse(code), error = conditionMessage), "\n")
blamed <- function(code) show(conditionCall(tryCatch(code, condition = identity)))
depth <- function() sys.nframe()
caller <- function() deparse(sys.call(-1))
show((function() paste(depth() - sys.nframe()))())
show((function() toupper(caller()))())
show((function() c(caller()))())
greet <- function(name) paste("Hi", name)
blamed(greet())
blamed(nchar(warning("odd")))
blamed(paste(nowhere))
blamed(eval(quote(paste(nowhere))))

# Position -1 is where the innermost running function was called from.
from_outer <- function(inner) { x <- "outer"; inner() }
show(from_outer(function() { x <- "inner"; as.environment(-1)$x }))
show(from_outer(function() { x <- "inner"; get("x", envir = as.environment(-1)) }))
show(from_outer(function() { x <- "inner"; mget("x", envir = pos.to.env(-1L)) }))
show(from_outer(function() { x <- "inner"; identity(as.environment(-1))$x }))
show(from_outer(function(pos = -1, envir = as.environment(pos)) envir$x))

# Primitives check the name of their argument.
for (code in alist(quote(x = 1), quote(e = 1), call(x = "f"), call(n = "f"), (function(a) missing(y = a))(),
                   (function(a, b) missing(a, b))(), substitute(z = a), substitute(en = list(a = 1), a))) {
  show(eval(code))
}

# A closure that takes a builtin's place gets its arguments unevaluated.
show((function() { assign("rev", function(x) "lazy"); rev(stop("forced")) })())
show((function() { eval(quote(abs <- function(x) "lazy")); abs(stop("forced")) })())
moved <- function() sum(nowhere + 1) %% stop("forced")
environment(moved) <- list2env(list(sum = function(x) deparse(substitute(x)), `%%` = function(x, y) x))
show(moved())

# Each method's `.Class` has the one before it.
step <- function(x) UseMethod("step")
step.a <- step.c <- function(x) { show(.Class); NextMethod() }
step.default <- function(x) { show(.Class) }
step(structure(1, class = c("z", "a", "y", "c")))
Ops.a <- function(e1, e2) show(.Class)
structure(1, class = c("z", "a", "b")) + 1
