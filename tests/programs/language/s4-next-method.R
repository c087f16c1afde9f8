setClass("Base", slots = c(size = "numeric"))
setClass("Derived", contains = "Base", slots = c(depth = "numeric"))
invisible(setGeneric("describe", function(x, ...) standardGeneric("describe")))
invisible(setMethod("describe", "Base", function(x, ...) str(list(...))))
object <- new("Derived")

# Without arguments the result is visible.
invisible(setMethod("describe", "Derived", function(x, ...) callNextMethod()))
describe(object)
invisible(setMethod("describe", "Derived", function(x, ...) callNextMethod(x)))
describe(object)

# A formal that the method adds goes on by name, as it is now.
invisible(setMethod("describe", "Derived", function(x, times = 1, ..., last) {
  times <- times * 2
  callNextMethod()
}))
describe(object)
describe(object, 3, 4, last = 2)
describe(object, other = 1, times = 5)
invisible(setMethod("initialize", "Derived", function(.Object, depth = 7, ...) {
  depth <- depth + 1
  callNextMethod()
}))
c(new("Derived", depth = 4)@depth, new("Derived", 4, size = 1)@depth)

why <- function(code) tryCatch(code, condition = function(e) writeLines(conditionMessage(e)))
why(slot(object, "size") <- "a")
why(object@size <- "a")
objects <- list(1, 2)
why(local(objects[2] <- object))
suppressWarnings(objects[1] <- object)
sapply(objects, isS4)
