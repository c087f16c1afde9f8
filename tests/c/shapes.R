offset <- 10
calls <- 0

# Adds the offset. This comment /* is carried */ into the header.
shift <- quick(function(x, by.steps) {
  declare(type(x = double(1)), type(by.steps = integer(1)))
  if (x < 0) stop("x is negative")
  x + by.steps * offset
})
set.offset <- compile(function(to = type_scalar_numeric()) {
  offset <<- to
  NULL
})
remember <- compile(function(X) {
  previous <- if (calls > 0) sum(kept) else 0
  kept <<- X
  calls <<- calls + 1
  return(previous, type = type_scalar_numeric())
})
describe <- function(counts, keep, label) {
  declare(type(counts = integer(n)), type(keep = logical(n)), type(label = character(1)))
  counts[!keep] <- 0L
  list(counts = counts, large = counts > 1L, any = any(keep), text = paste(label, sum(counts)))
}
