# S4 objects in the library's functions, and the order in which arguments take effect.
setClass("Row", representation(cells = "numeric"))
setMethod("length", "Row", function(x) length(x@cells))
setMethod("xtfrm", "Row", function(x) x@cells)
setMethod("cbind2", c("Row", "Row"), function(x, y, ...) cbind(x@cells, y@cells))
setMethod("Math", "Row", function(x) callGeneric(x@cells))
row <- new("Row", cells = c(3, 1, 2))
seq_along(row)
order(row)
cbind(first = row, row)
log(row, 2)
tryCatch(paste(row), error = conditionMessage)

setGeneric("summary", function(object) standardGeneric("summary"))
summary(c(1, 3))
setMethod("plot", c("Row", "missing"), function(x, y, ...) cat(strrep("*", x@cells), "\n"))
plot(row)

setClass("Weights", contains = "numeric")
weights <- new("Weights", c(a = 1, b = 2))
weights["b"]
weights@.Data
setClass("Shape", representation("VIRTUAL", name = "character"))
setClass("Box", representation(shape = "Shape", size = "numeric"))
new("Box")
tryCatch(new("Box", size = 1), error = conditionMessage)

format.money <- function(x, ...) paste0("$", unclass(x))
`[.money` <- function(x, i) structure(unclass(x)[i], class = "money")
str(structure(c(1, 2), class = "money"))

set.seed(1)
rnorm(sd = runif(1), mean = runif(1), n = 1)
twice <- function(code) for (round in 1:2) try(code, silent = TRUE)
tryCatch(twice(stop("flaky")), warning = conditionMessage)
exists(paste0("st", "ep"), mode = "function")
eval(quote(list(... = 1)$...))
formals(matrix)$nrow
