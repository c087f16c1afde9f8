count <- 0

# Gives its argument back. A "quote", a \backslash and """ stay text.
same <- function(x) x
shown <- function(x) paste(deparse(x), collapse = "")
column_sums <- function(X, weight.by = 1) {
  declare(type(X = double(n, k)), type(return = double(k)))
  colSums(X) * weight.by
}
layer <- function(x, lambda) {
  declare(type(x = integer(a, b, k)), type(lambda = integer(1)))
  x[, , lambda]
}
first <- compile(function(x = type_colvec(), row = type_rowvec()) list(x = x, row = row, top = x[1]))
gather <- function(first, ..., last = "end") list(first = first, dots = list(...), last = last)
mean_by <- function(table) {
  declare(type(table = data.frame(group = factor(n), x = double(n))), type(return = data.frame()))
  aggregate(x ~ group, table, mean)
}
lengths_of <- function(study) {
  declare(type(study = list(name = character(1), groups = list(double(NA)))))
  list(name = study$name, lengths = lengths(study$groups))
}
minimise <- function(objective, start) {
  declare(type(objective = function(x = double(n)) double(1)), type(start = double(n)), type(return = double(n)))
  optim(start, objective, method = "BFGS")$par
}
attempt <- function(f) tryCatch(f(1, b = "two"), error = conditionMessage)
tick <- function() count <<- count + 1
draw <- function() runif(1)
nap <- function(seconds) Sys.sleep(seconds)
chatter <- function() {
  cat("out\n")
  message("note")
  warning("careful")
  1
}
fail <- function() stop("no good")
closure <- function() list(f = function() 1)
close <- function() "mine"
