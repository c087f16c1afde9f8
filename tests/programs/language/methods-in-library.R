# Functionals read a list through its class's methods.
`[[.rows` <- function(x, i) structure(.subset2(x, i), class = "row")
s <- structure(list(1, 2), class = "rows")
print(sapply(s, class)); print(length(Filter(function(r) inherits(r, "row"), s)))
length.stack <- function(x) length(unclass(x)$items)
`[[.stack` <- function(x, i) unclass(x)$items[[i]]
k <- structure(list(items = list(1, 2, 3)), class = "stack")
str(Reduce(`+`, k)); str(lapply(k, identity))

# A method of a subscript gets promises.
`[.tb` <- function(x, i, j) class(try(j, silent = TRUE))
print(try(structure(1, class = "tb")[1, nosuch], silent = TRUE))
pick <- function(x, i) deparse(substitute(i))
`[.dt` <- pick
print(try(structure(1, class = "dt")[age > 1], silent = TRUE))

# A missing formal is passed on.
density_at <- function(x, df, ncp) dt(x, df, ncp)
print(try(density_at(0, 1), silent = TRUE)[1])
eye <- function(x, nrow, ncol) diag(x, nrow, ncol)
print(try(eye(1, 2), silent = TRUE)[1])

# A time difference gives way only to a time.
Ops.money <- function(e1, e2) "money"
print(unclass(structure(1, class = "money") + as.difftime(1, units = "days")))

# Formals hide quoting functions.
f <- function(substitute, k) substitute(k); print(f(toupper, "a"))
render <- function(expression, k) expression(k * 2); print(render(sqrt, 8))
