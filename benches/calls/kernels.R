logistic <- compile(function(x = type_scalar_numeric()) x * 3.7 * (1 - x))
corner <- compile(function(X) X[1, 1])
first <- function(x) {
  declare(type(x = double(n)))
  x[1]
}
dot <- function(x, y) {
  declare(type(x = double(n)), type(y = double(n)))
  sum(x * y)
}
twice <- function(x) {
  declare(type(x = double(n)), type(return = double(n)))
  2 * x
}
