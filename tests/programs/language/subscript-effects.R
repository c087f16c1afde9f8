# The target of an assignment is read before its subscripts run, so what they assign to it is lost.
parent <- c(1, 1, 2, 3, 5, 5, 6, 7, 9, 9)
root <- function(node) {
  if (parent[node] != node) parent[node] <<- root(parent[node])
  parent[node]
}
join <- function(a, b) parent[root(a)] <<- root(b)
for (pair in list(c(4, 10), c(8, 4))) join(pair[1], pair[2])
print(parent)

x <- numeric(300)
count <- 0
place <- function(i) {
  x[300] <<- x[300] + 1
  count <<- count + 1
  i
}
for (i in 1:200) x[place(i)] <- i * 2 + count / 4
print(c(sum(x), x[300], count))

local_copy <- function() {
  x[place(1)] <- -1
  x[c(1, 300)]
}
print(c(local_copy(), x[300]))

y <- 1:3
y[{ y <- 7:10; 2 }] <- 0L
print(y)

sets <- new.env()
sets$inner <- list(parent = c(1, 1, 2, 3))
sets$visits <- 0
flatten <- function(sets) {
  sets$inner$parent[4] <- 1
  sets$visits <- sets$visits + 1
  1
}
sets$inner$parent[flatten(sets)] <- 9
print(c(sets$inner$parent, sets$visits))

record <- list(items = 1:3, calls = 0)
noted <- function() {
  record$calls <<- record$calls + 1
  2
}
record$items[noted()] <- 0L
str(record)

Forest <- setRefClass("Forest", fields = list(up = "numeric"), methods = list(
  top = function(node) {
    if (up[node] != node) up[node] <<- top(up[node])
    up[node]
  },
  link = function(a, b) up[top(a)] <<- b
))
forest <- Forest$new(up = c(1, 1, 2, 3, 5))
forest$link(4, 5)
print(forest$up)

tryCatch(nowhere[noted()] <- 1, error = function(e) print(conditionMessage(e)))
tryCatch(y[(function() stop("no place"))()] <- 1L, error = function(e) print(conditionMessage(e)))
print(y)

# Closures of R's library force their arguments in their own order.
said <- function(value, label) {
  cat(label, "")
  value
}
print(do.call(said(sum, "what"), said(list(1, 2), "args")))
print(paste(sep = said("-", "sep"), said("a", "first"), said("b", "second")))
print(matrix(ncol = said(1, "ncol"), said(5, "data")))
print(1 / outer(c(0, 2), -1))
print(suppressWarnings(c(rexp(2, NULL), rgamma(1, 2, NULL))))
