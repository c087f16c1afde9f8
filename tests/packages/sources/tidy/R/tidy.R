filter <- function(x, keep) x[keep(x)]
`%then%` <- function(x, f) f(x)
label <- function(x) attr(x, "label")
`label<-` <- function(x, value) structure(x, label = value)
# The library's function of this name takes a value, and this one code.
nchar <- function(x) deparse(substitute(x))
local <- function(expr) "a private local"
.onLoad <- function(libname, pkgname) cat("loading", pkgname, "\n")
