# In an R session with the package installed: compiles a filter, and times it beside the original.
library(raot)

smooth_level <- function(x, weight) {
  declare(type(x = double(NA)), type(weight = double(1)))
  for (i in 2:length(x)) x[i] <- weight * x[i] + (1 - weight) * x[i - 1]
  x
}
fast <- quick(smooth_level)

x <- rnorm(5e6)
print(system.time(slow_result <- smooth_level(x, 0.1))[["elapsed"]])
print(system.time(fast_result <- fast(x, 0.1))[["elapsed"]])
stopifnot(identical(slow_result, fast_result))
