# Operators, summaries and accessors find the methods of classed objects.
money <- function(x) structure(x, class = "money")
Ops.money <- function(e1, e2) {
  result <- if (missing(e2)) get(.Generic)(unclass(e1)) else get(.Generic)(unclass(e1), unclass(e2))
  if (is.logical(result)) result else money(result)
}
Math.money <- function(x, ...) paste(.Generic, length(list(...)))
Summary.money <- function(..., na.rm) paste(.Generic, na.rm)
`[.money` <- function(x, i) money(NextMethod())
`[<-.money` <- function(x, i, value) { stopifnot(value >= 0); NextMethod() }
as.double.money <- function(x, ...) unclass(x) / 100
a <- money(c(150, 250))
dput(a + 1); dput(2 * a); dput(-a); dput(a > 200); dput(xor(a, c(0, 1)))
c(sqrt(a), round(a, 1), cumsum(a), log(a, 2), max(a), range(a, na.rm = TRUE))
a[2] <- 300
dput(a[2]); dput(a[[2]]); dput(as.numeric(a)); dput(pmin(a, 200))

ring <- structure(list(items = c(5, NA, 7)), class = "ring")
length.ring <- function(x) length(unclass(x)$items)
dim.ring <- function(x) c(length(x), 1L)
`[[.ring` <- function(x, i) unclass(x)$items[[(i - 1) %% length(x) + 1]]
`$.ring` <- function(x, name) toupper(name)
is.na.ring <- function(x) is.na(unclass(x)$items)
c(length(ring), nrow(ring), NCOL(ring), ring[[4]], lengths(list(ring)), unname(lengths(ring)), anyNA(ring))
ring$size
.subset2(ring, "items")
