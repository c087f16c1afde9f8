# Functions that data names are linked: operators, and the names in a list.
for (op in rawToChar(as.raw(c(42, 47)), multiple = TRUE)) print(do.call(op, list(3, 2)))
set.seed(1); specs <- list(rexp=list(n=2), rweibull=list(n=2, shape=1)); for (n in names(specs)) print(do.call(n, specs[[n]]))
