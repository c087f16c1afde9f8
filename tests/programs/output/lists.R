list()
list(a = 1)[0]
list(1, a = list(b = NULL, 2, list()), `a b` = "x", f = factor(1), `if` = quote(x + y), structure(1, foo = 2))
setNames(list(1, 2), c(NA, ""))
pairlist(a = 1, b = list(2))
print(as.list(1:5), max = 2)
print(list(pi, list("a")), digits = 3, quote = FALSE)
structure(1:2, a = list(1, b = structure(1, z = 2)), `b c` = "x", comment = "c")
structure(1, a = structure(2, b = 3))
structure(list(a = 1), class = "unknown")
list(a = structure(list(1), k = 2))
structure(matrix(1:2), names = c("a", "b"))
print.default(factor(c("a", "b")))
unclass(data.frame(a = 1:2))
print.marked <- function(x, ...) cat("marked", names(list(...)), "\n")
marked <- structure(1, class = "marked")
list(marked)
print(list(k = marked), digits = 3, extra = 1)
structure(1, a = marked)
function(x, y = 2) {
  x + y
}
structure(function(x) x, a = 1)
quote(`a b`)
quote(f(x, y = 1))
expression(a = 1, b + c)
sum
globalenv()
emptyenv()
