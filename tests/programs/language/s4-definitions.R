# What defining a class or a method checks and runs, and how a definition is shown.
attempt <- function(code) {
  tryCatch(invisible(code), condition = function(e) writeLines(conditionMessage(e)))
}

setClass("Shape", representation("VIRTUAL"))
setClass("Box", contains = "Shape", slots = c(side = "numeric"))
setClass("Crate", contains = "Box", slots = c(load = "numeric"))
setClassUnion("MaybeBox", c("Box", "NULL"))
setClassUnion("Key", c("numeric", "character"))
for (name in c("Shape", "Crate", "MaybeBox", "Key")) showClass(name)
getClass("MaybeBox")
attempt(setClass("Both", representation(a = "numeric"), slots = c(b = "numeric")))

invisible(setGeneric("resize", function(x, by, ...) standardGeneric("resize")))
invisible(setGeneric("area", function(x) standardGeneric("area")))
attempt(setMethod("resize", "Box", function(box, by, ...) box))
attempt(setMethod("resize", "Box", function(by, x, ...) x))
attempt(setMethod("resize", "Box", function(x, factor, ...) x))
attempt(setMethod("area", "Box", function(box) box@side^2))
attempt(setMethod("length<-", "Box", function(x, n) x))
setMethod("as.double", "Box", function(x, ...) x@side)
as.numeric(new("Box", side = 3))
getGroup("<", recursive = TRUE)

# A validity function sees the object as one of its own class.
invisible(setValidity("Box", function(object) {
  writeLines(class(object))
  TRUE
}))
crate <- new("Crate", side = 1, load = 2)
as(crate, "Shape")

# `initialize` also makes the default of a slot, and the rest of a widened object.
setClass("Counter", slots = c(count = "numeric"))
setMethod("initialize", "Counter", function(.Object, ...) {
  .Object@count <- 10
  .Object
})
setClass("Meter", slots = c(counter = "Counter"))
new("Meter")@counter@count
setMethod("initialize", "Crate", function(.Object, ...) callNextMethod(.Object, ..., load = 99))
as(new("Box", side = 2), "Crate")@load

Tank <- setRefClass("Tank", fields = list(level = "numeric"), validity = function(object) {
  if (any(object$level < 0)) "overdrawn" else TRUE
})
attempt(Tank(level = -1))
attempt(setRefClass("Drum", contains = "Tank", fields = list(level = "character")))
tank <- Tank(level = 2)
Tank$methods(twice = function() 2 * once(), once = function() level)
tank$twice()
tank[["twice"]]()
length(tank)
format(tank)
tank$.refClassDef@fieldClasses
Vat <- setRefClass("Vat", contains = "Tank")
class(as(Vat(level = 1), "Tank"))[1]
setClass("Plant", slots = c(tank = "Tank"))
new("Plant")@tank$level
