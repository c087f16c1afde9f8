total <- 0
kept <- NULL

# Ends a comment */ and has a trigraph ???/
cube <- compile(function(X) {
  layers <- array(0, c(nrow(X), ncol(X), 2))
  layers[, , 2] <- X
  layers + 1
})
layer_sums <- function(x) {
  declare(type(x = integer(a, b, k)), type(return = double(k)))
  apply(x, 3, sum)
}
spectrum <- compile(function(x = type_colvec()) fft(x))
rotate <- function(z, by) {
  declare(type(z = complex(n)), type(by = complex(1)), type(return = complex(n)))
  z * by
}
shout <- function(words) {
  declare(type(words = character(n)))
  toupper(words)
}
flip <- function(bytes, mask) {
  declare(type(bytes = raw(n)), type(mask = raw(1)), type(return = raw(n)))
  xor(bytes, mask)
}
summarise <- function(study) {
  declare(
    type(study = list(scaled = logical(1), name = character(1), groups = list(list(weight = double(1), x = double(m))))),
    type(return = list(about = list(name = character(1), count = integer(1)), sums = list(double(NA))))
  )
  sums <- lapply(study$groups, function(group) cumsum(group$x) * if (study$scaled) group$weight else 1)
  list(sums = sums, about = list(count = length(sums), name = study$name))
}
mean_by <- function(table) {
  declare(
    type(table = data.frame(group = factor(n), x = double(n))),
    type(return = data.frame(group = factor(k), mean = double(k)))
  )
  data.frame(group = factor(levels(table$group), levels(table$group)), mean = as.vector(tapply(table$x, table$group, mean)))
}
same_table <- function(table) {
  declare(type(table = data.frame()), type(return = data.frame()))
  table
}
minimise <- function(objective, start) {
  declare(type(objective = function(x = double(n)) double(1)), type(start = double(n)), type(return = double(n)))
  kept <<- objective
  optim(start, objective, method = "BFGS")$par
}
call_kept <- function() {
  declare(type(return = double(1)))
  kept(c(1, 2))
}
map_twice <- function(f, x) {
  declare(type(f = function(x = double(n), note = character(1)) double(n)), type(x = double(n)), type(return = double(n)))
  tryCatch(f(f(x, "first"), "second"), warning = function(w) stop("the inner call's warning came out"))
}
add <- function(x) {
  declare(type(x = double(n)), type(return = double(n + 1)))
  total <<- total + sum(x)
  c(x, total)
}
wrong_length <- function(x) {
  declare(type(x = double(n)), type(return = double(n)))
  x[-1]
}
zeros_like <- function(x, scale = 2) {
  declare(type(x = double(n, k)), type(out = double(k)))
  out[1] <- scale
  out
}
draw <- function() {
  declare(type(return = double(1)))
  runif(1)
}
chatter <- function(x) {
  declare(type(x = double(1)))
  cat("out\n")
  message("note")
  warning("careful")
  x
}
# Its name is one that the header would otherwise take.
open <- function(handle) {
  declare(type(handle = double(1)))
  handle
}
