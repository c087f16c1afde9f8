# A priority queue as an object made of closures.
new_heap <- function() {
  items <- numeric(0)
  size <- 0
  push <- function(x) {
    size <<- size + 1
    items[size] <<- x
    i <- size
    while (i > 1 && items[i %/% 2] > items[i]) {
      parent <- i %/% 2
      items[c(i, parent)] <<- items[c(parent, i)]
      i <- parent
    }
  }
  pop <- function() {
    top <- items[1]
    items[1] <<- items[size]
    size <<- size - 1
    i <- 1
    repeat {
      child <- 2 * i
      if (child > size) break
      if (child < size && items[child + 1] < items[child]) child <- child + 1
      if (items[i] <= items[child]) break
      held <- items[i]
      items[i] <<- items[child]
      items[child] <<- held
      i <- child
    }
    top
  }
  list(push = push, pop = pop, size = function() size)
}

set.seed(1)
heap <- new_heap()
for (x in runif(300000)) heap$push(x)
total <- 0
while (heap$size() > 0) total <- total * 0.999 + heap$pop()
cat(sprintf("%.6g\n", total))
