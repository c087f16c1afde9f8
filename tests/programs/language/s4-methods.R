# S4 generics: dispatch on several arguments, next methods, builtins and groups.
why <- function(code) cat(tryCatch(code, error = conditionMessage), "\n")
setClass("Shape", representation("VIRTUAL", label = "character"))
setClass("Box", contains = "Shape", slots = c(sides = "numeric"))
setClass("Cube", contains = "Box")
setGeneric("describe", function(x, y, ...) standardGeneric("describe"))
setMethod("describe", "Shape", function(x, y, ...) "a shape")
setMethod("describe", "Box", function(x, y, ...) paste("a box,", callNextMethod()))
setMethod("describe", "Cube", function(x, y, ..., prefix = "a") paste(prefix, "cube,", callNextMethod(x)))
setMethod("describe", signature("numeric", "missing"), function(x, y, ...) "one number")
setMethod("describe", signature("numeric", y = "character"), function(x, y, ...) paste(x, y))
cube <- new("Cube", sides = c(2, 2, 2))
describe(cube)
describe(cube, prefix = "one")
c(describe(1L), describe(y = "m", 2))
why(describe("a"))
why(describe(stop("no argument")))
showMethods("describe")
c(isGeneric("describe"), existsMethod("describe", "Cube"), hasMethod("describe", "character"))
selectMethod("describe", c("integer", "missing"))(1)
removeMethod("describe", "Cube")
describe(cube)
why(setMethod("nothing", "Box", function(x) 1))

setGeneric("label", function(x, upper = FALSE) standardGeneric("label"))
setMethod("label", "Shape", function(x, upper) if (upper) toupper(x@label) else x@label)
setGeneric("label<-", function(x, value) standardGeneric("label<-"))
setReplaceMethod("label", "Shape", function(x, value) initialize(x, label = value))
label(cube) <- "die"
c(label(cube), label(cube, TRUE))

setMethod("summary", "Box", function(object, ...) prod(object@sides))
summary(cube)
summary(1:4)
twice <- function(x) x * 2
setGeneric("twice")
setMethod("twice", "character", function(x) strrep(x, 2))
list(twice(2), twice("a"))
setGeneric("checked", function(x) {
  cat("before dispatch\n")
  standardGeneric("checked")
}, valueClass = "numeric")
setMethod("checked", "ANY", function(x) x)
why(checked("a"))
setGeneric("together", function(...) standardGeneric("together"))
setMethod("together", "numeric", function(...) sum(...))
together(1, 2L)

setMethod("initialize", "Cube", function(.Object, ..., side = 1) {
  .Object <- callNextMethod(.Object, ...)
  .Object@sides <- rep(side, 3)
  .Object
})
setMethod("show", "Shape", function(object) cat("<", class(object), object@sides, ">\n"))
new("Cube", side = 3)
print(cube)
list(cube)

setMethod("length", "Box", function(x) length(x@sides))
setMethod("[", "Box", function(x, i, ...) new("Box", sides = x@sides[i]))
setMethod("[<-", "Box", function(x, i, ..., value) {
  x@sides[i] <- value
  x
})
setMethod("$", "Box", function(x, name) slot(x, name))
setMethod("as.numeric", "Box", function(x, ...) x@sides)
setMethod("Arith", signature("Box", "numeric"), function(e1, e2) new("Box", sides = callGeneric(e1@sides, e2)))
setMethod("-", signature("Box", "missing"), function(e1, e2) e1 * -1)
setMethod("Ops", signature("numeric", "Box"), function(e1, e2) paste(.Generic, "from the left"))
setMethod("Math", "Box", function(x) new("Box", sides = callGeneric(x@sides)))
setMethod("Summary", "Box", function(x, ..., na.rm = FALSE) callGeneric(x@sides, ..., na.rm = na.rm))
box <- new("Box", sides = c(1, 4, 9))
box[2] <- 16
length(box)
box[-1]
box$sides
as.numeric(box)
box * 2 + 1
-box
1 < box
sqrt(box)
range(box, 20)

setGeneric("plot", function(x, y, ...) standardGeneric("plot"))
setMethod("plot", "Box", function(x, y, ...) cat("drawn\n"))
plot(box)

setClass("Tagged", contains = "numeric", slots = c(tag = "character"))
setMethod("[", "Tagged", function(x, i, ...) new("Tagged", callNextMethod(), tag = x@tag))
new("Tagged", c(5, 6, 7), tag = "t")[2:3]
