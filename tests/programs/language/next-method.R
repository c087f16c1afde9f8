# NextMethod passes on the method's variables as they are now, and replacement methods see R's call.
thing <- structure(list(v = 1), class = c("child", "parent"))
speak <- function(x, y, ...) UseMethod("speak")
speak.parent <- function(x, y, ...) {
  cat(x$v, if (missing(y)) "none" else y, deparse(substitute(x)), .Class, "\n")
  print(sys.call())
}
speak.child <- function(x, y = 4, ...) {
  x$v <- 2
  y <- 20
  NextMethod(loud = TRUE)
}
speak(thing, 5 + 5)
speak(thing)
speak.child <- function(x, y, ...) NextMethod()
speak.parent <- function(x, y, ...) "y stays lazy"
speak(thing, stop("never"))

twice <- structure(1:3, class = "twice")
`[<-.twice` <- function(x, i, value) {
  value <- value * 2L
  NextMethod()
}
twice[1] <- 5L
Ops.twice <- function(e1, e2) {
  cat(.Group, .Generic, "\n")
  e1 <- unclass(e1) * 10L
  NextMethod(.Generic)
}
twice + 1L
print.twice <- function(x, ...) {
  x <- unclass(x)
  NextMethod()
}
twice

call_of <- function(code) tryCatch(code, condition = function(problem) print(conditionCall(problem)))
frame <- data.frame(a = 1:3)
call_of(frame$z <- 1:4)
`size<-` <- function(x, unit, value) stop("fixed")
nest <- list(a = 1)
call_of(size(nest$a, "cm") <- 1 + 2)
x <- 1:3
call_of(x[1:2] <- 7:9)
x
sapply(list(`[`, `(`, `if`, log, sum), typeof)
`[.query` <- function(x, i) eval(substitute(i), unclass(x))
structure(list(v = 1:3), class = "query")[v > 1]

# A method sees its generic's variables, and `plot` reaches the program's own methods.
unit <- "global"
measure <- function(x) {
  unit <- "generic"
  UseMethod("measure")
}
measure.default <- function(x) unit
measure(1)
plot.child <- function(x, ...) cat("a plot of", x$v, "\n")
plot(thing)

# Some functions pass over an argument that is missing in their caller.
rounded <- function(x, digits) round(x, digits)
rounded(1.55)
folded <- function(x, init) Reduce(`+`, x, init)
folded(1:3)
