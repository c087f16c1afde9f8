# The optimisers of compile_optimization_problem() find the minimum, with and without a gradient.
library(armacmp)
set.seed(12)
report <- function(found, truth, tolerance) cat(dim(found), max(abs(found - truth)) < tolerance, "\n")
valley <- function(p) return(100 * (p[2] - p[1]^2)^2 + (1 - p[1])^2)
report(compile_optimization_problem(evaluate = valley, optimizer = optimizer_L_BFGS())(matrix(c(-1.2, 1))), 1, 1e-2)

bowl <- function(p) return((p[1] - 2)^2 + 2 * (p[2] + 1)^2)
start <- matrix(c(1, 0))
truth <- c(2, -1)
report(compile_optimization_problem(evaluate = bowl)(start), truth, 0.02)
report(compile_optimization_problem(evaluate = bowl, optimizer = optimizer_SPSA())(start), truth, 0.1)
report(compile_optimization_problem(evaluate = bowl, optimizer = optimizer_CNE(populationSize = 100))(start), truth, 0.05)
report(compile_optimization_problem(evaluate = bowl, optimizer = optimizer_GradientDescent(0.2))(start), truth, 0.01)

set.seed(12)
X <- cbind(1, rnorm(50))
y <- rbinom(50, 1, plogis(X %*% c(0.5, -1)))
logistic <- compile_optimization_problem(
  data = list(X = type_matrix(), y = type_colvec()),
  evaluate = function(b) return(sum(log(1 + exp(X %*% b)) - y * (X %*% b))),
  gradient = function(b) return(t(X) %*% (1 / (1 + exp(-X %*% b)) - y)),
  optimizer = optimizer_L_BFGS(numBasis = 3)
)
round(logistic(X = X, y = y, b = matrix(0, 2)), 3)
