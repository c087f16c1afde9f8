# S3 dispatch in typed code, and what must take it back to boxed code.
size <- function(shape, ...) UseMethod("size")
size.square <- function(shape, scale = 1, ...) scale * shape$side^2
size.hollow <- function(shape, ...) NextMethod() / 2
size.numeric <- function(shape, ...) shape + ...length()
size.default <- function(shape, ...) -1
size.other <- function(x, ...) 100
widen <- function(shape, by) UseMethod("widen")
widen.square <- function(shape, by) {
  shape$side <- shape$side + by
  shape
}

made <- function(side, class) structure(list(side = side), class = class)
shapes <- list(made(2, "square"), made(3, c("hollow", "square")), made(1, "hollow"), made(4, c("odd", "square")),
               made(5, c("hollow", "hollow", "square")), made(6, "other"), 2.5, 3L)
total <- function(shapes) {
  sums <- numeric(length(shapes))
  for (round in 1:50) for (i in seq_along(shapes)) sums[i] <- sums[i] + size(shapes[[i]]) + size(shapes[[i]], sc = 2)
  sums
}
print(total(shapes))

# Methods that the compiler has not seen.
assign(paste0("size.", "odd"), function(shape, ...) 7)
print(total(shapes))
hidden <- function(shapes) {
  size.numeric <- function(shape, ...) 0.5
  s <- 0
  for (round in 1:300) s <- s + size(shapes[[7]])
  s
}

# A method changes its own copy of a list, but the one environment.
first <- shapes[[1]]
place <- structure(list2env(list(side = 1)), class = "square")
grown <- function(shape) {
  for (round in 1:300) wider <- widen(shape, round)
  c(shape$side, wider$side)
}
print(grown(first))
print(grown(if (nchar(first$side) > 5) first else place))
print(c(first$side, place$side, hidden(shapes)))
