# What a program can learn about packages, methods and its own stack.
environment(sd)
environmentName(topenv(environment(head)))
place <- as.environment("package:stats")
for (step in 1:4) {
  cat(environmentName(place), exists("sd", place, inherits = FALSE), "\n")
  place <- parent.env(place)
}
head(ls("package:stats"), 3)
local_sd <- sd
formals(local_sd)$na.rm <- TRUE
local_sd(c(1, 3, NA))
mean.thing <- function(x, ...) 0
methods(mean)
methods("length")
methods(class = "thing")

problem <- function(call = sys.call(-1)) structure(list(message = "m", call = call), class = c("error", "condition"))
tryCatch(stop(problem()), error = conditionCall)
stack <- function() vapply(sys.calls(), function(call) deparse(call[[1]])[1], "")
tryCatch(do.call("stack", list()), error = identity, warning = identity)
tryCatch(withCallingHandlers(stop("a"), error = function(e) print(stack())), error = function(e) invisible())
outer_call <- function() traceback(1)
outer_call()
for (wrong in expression(nchar(), length(1, 2), sapply(1, "absent"))) print(tryCatch(eval(wrong), error = identity))
mapply(function(a, b) b, 1:2, MoreArgs = list(b = quote(1 + 2)))

square <- function(x, power = 2) {
  result <- x^power
  result
}
trace(square, quote(x <- x + 1), exit = quote(cat(result, returnValue(), "\n")))
square(2)
untrace(square)
trace(square)
square(2, 3)
untrace(square)
withAutoprint({
  kept <- compiler::cmpfun(square)(2)
  kept
})

setClass("A", representation(a = "numeric"))
setClass("B", contains = "A")
setClass("C", contains = "B")
setGeneric("meet", function(x, y) standardGeneric("meet"))
setMethod("meet", c("ANY", "C"), function(x, y) "ANY, C")
setMethod("meet", c("A", "A"), function(x, y) "A, A")
setMethod("meet", c("A", "B"), function(x, y) "A, B")
noting <- function(code) withCallingHandlers(code, message = function(note) cat(conditionMessage(note)))
suppressMessages(noting(meet(new("C"), new("C"))))

Engine <- setRefClass("Engine", fields = list(power = "numeric"), methods = list(start = function() "on"))
Car <- setRefClass("Car", fields = list(engine = "Engine", built = "Date"))
first <- Car$new()
first$engine$power <- 90
first$built
Car$new()$engine
setRefClass("Turbo", contains = "Engine", methods = list(start = function() callSuper()))$methods()
Engine
