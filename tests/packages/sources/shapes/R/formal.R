Square <- setClass("Square", representation(side = "numeric"))
setGeneric("perimeter", function(shape) standardGeneric("perimeter"))
setMethod("perimeter", "Square", function(shape) 4 * shape@side)
setMethod("show", "Square", function(object) cat("square of", square(object@side), "\n"))
