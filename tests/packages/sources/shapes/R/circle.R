half_turn <- two_pi / 2
square <- function(x) x * x

circle <- function(r) {
  state$count <- state$count + 1
  structure(list(r = r), class = "circle")
}

area <- function(shape, ...) UseMethod("area")
area.circle <- function(shape, ...) half_turn * square(shape$r)
area.default <- function(shape, ...) NA
format.circle <- function(x, ...) paste("circle of", signif(area(x), getOption("shapes.digits")), unit)
print.circle <- function(x, ...) cat(format(x), "\n")
add_circles <- function(e1, e2) circle(e1$r + e2$r)

count <- function() state$count
tally <- function() made <<- made + 1
spread <- function(x) c(sd(x), sum(x), nchar("four"), to_metres(1, "foot"))
large <- function(x) filter(x, function(v) v > 2)
check <- function(x) stop("no such shape: ", x)
fail <- function(x) check(x)
home <- function() c(packageName(), environmentName(topenv()), environmentName(parent.env(topenv())), from_script)
optional <- function() if (requireNamespace("absent", quietly = TRUE)) absent::f() else "without"

sum_to <- function(n) {
  total <- 0
  for (i in seq_len(n)) total <- total + square(i) * half_turn
  total
}
