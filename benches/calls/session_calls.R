# Seconds for one call from an R session, and for one run of `optim`. The first argument is the package's library.
# With a case and a count after it, that case alone runs so often, for a profiler.
arguments <- commandArgs(trailingOnly = TRUE)
library(raot, lib.loc = arguments[1])

add <- function(a, b) a + b
rosenbrock <- function(x) 100 * (x[2] - x[1]^2)^2 + (1 - x[1])^2
calling <- function(f) function(count) for (i in seq_len(count)) f(1, 2)
minimising <- function(f) function(count) for (i in seq_len(count)) optim(c(-1.2, 1), f)
cases <- list(
  `call, R` = function() calling(add),
  `call, raot` = function() calling(quick(add)),
  `call, Rcpp` = function() calling(Rcpp::cppFunction("double add(double a, double b) { return a + b; }")),
  `optim, R` = function() minimising(rosenbrock),
  `optim, raot` = function() minimising(quick(rosenbrock))
)

for (name in if (length(arguments) > 1L) arguments[2] else names(cases)) {
  repeated <- cases[[name]]()
  # R compiles a function to byte code, and raot specialises one, in their first calls.
  repeated(3)
  count <- if (length(arguments) > 2L) as.numeric(arguments[3]) else if (startsWith(name, "call")) 1e6 else 2000
  message(name, "\t", system.time(repeated(count))[["elapsed"]] / count)
}
