watched <- function(name, ...) {
  e <- new.env()
  e$name <- name
  reg.finalizer(e, function(e) cat("finalising", e$name, "\n"), ...)
  e
}
a <- watched("a")
b <- watched("b")
kept <- list(watched("kept"))
a$other <- b
b$other <- a
rm(a)
invisible(gc())
cat("the cycle is still held\n")
rm(b)
invisible(gc())

frame <- function() {
  label <- "a frame"
  reg.finalizer(environment(), function(e) cat("finalising", label, "\n"))
  function() label
}
getter <- frame()
invisible(gc())
print(getter())
rm(getter)
invisible(gc())

# An error in one reaches no handler and stops nothing. Another may keep its object.
failing <- watched("failing")
invisible(reg.finalizer(failing, function(e) stop("oops")))
invisible(reg.finalizer(failing, function(e) rescued <<- e))
rm(failing)
tryCatch(invisible(gc()), error = function(e) cat("never\n"))
print(rescued$name)

for (bad in expression(reg.finalizer(1, print), reg.finalizer(rescued, 1), reg.finalizer(rescued, print, NA))) {
  tryCatch(eval(bad), error = function(e) writeLines(conditionMessage(e)))
}

Handle <- setRefClass("Handle", fields = list(id = "numeric"), methods = list(finalize = function() cat("closing", id, "\n")))
first <- Handle$new(id = 1)
second <- first$copy()
second$id <- 2
rm(first)
invisible(gc())

early <- watched("early", onexit = TRUE)
late <- watched("late", onexit = TRUE)
.Last <- function() cat("last\n")
cat("end\n")
