# The optimisers of compile_optimization_problem().

# `least` holds the lower limits of the settings, which are in the order that `.minimise` reads them.
.optimizer <- function(method, settings = list(), least = 0) {
  least <- rep_len(least, length(settings))
  for (i in seq_along(settings)) {
    value <- settings[[i]]
    if (!is.numeric(value) || length(value) != 1L || !is.finite(value) || value < least[[i]]) {
      limit <- if (is.finite(least[[i]])) paste(" of at least", least[[i]])
      stop(paste0("'", names(settings)[[i]], "' must be one finite number", limit))
    }
  }
  structure(list(method = method, settings = unlist(settings)), class = "armacmp_optimizer")
}

#' Simulated annealing with exponential cooling. It follows `set.seed`.
optimizer_SA <- function() .optimizer("SA")

#' The limited-memory BFGS method. A `maxIterations` of 0 means no limit.
optimizer_L_BFGS <- function(numBasis = 10, maxIterations = 10000, armijoConstant = 1e-4, wolfe = 0.9,
                             minGradientNorm = 1e-6, factr = 1e-15, maxLineSearchTrials = 50, minStep = 1e-20,
                             maxStep = 1e20) {
  settings <- list(
    numBasis = numBasis, maxIterations = maxIterations, armijoConstant = armijoConstant, wolfe = wolfe,
    minGradientNorm = minGradientNorm, factr = factr, maxLineSearchTrials = maxLineSearchTrials, minStep = minStep,
    maxStep = maxStep
  )
  .optimizer("L_BFGS", settings, least = c(1, 0, 0, 0, 0, 0, 1, 0, 0))
}

#' Gradient descent with a fixed step, until the objective changes by less than `tolerance`.
optimizer_GradientDescent <- function(stepSize = 0.01, maxIterations = 100000, tolerance = 1e-5) {
  settings <- list(stepSize = stepSize, maxIterations = maxIterations, tolerance = tolerance)
  .optimizer("GradientDescent", settings, least = c(0, 0, -Inf))
}

#' An evolutionary search, until the best candidates agree within `tolerance`. It follows `set.seed`.
optimizer_CNE <- function(populationSize = 500, maxGenerations = 5000, mutationProb = 0.1, mutationSize = 0.02,
                          selectPercent = 0.2, tolerance = 1e-5) {
  settings <- list(
    populationSize = populationSize, maxGenerations = maxGenerations, mutationProb = mutationProb,
    mutationSize = mutationSize, selectPercent = selectPercent, tolerance = tolerance
  )
  .optimizer("CNE", settings, least = c(4, 0, 0, 0, 0, -Inf))
}

#' Simultaneous perturbation stochastic approximation. It follows `set.seed`.
optimizer_SPSA <- function(alpha = 0.602, gamma = 0.101, stepSize = 0.16, evaluationStepSize = 0.3,
                           maxIterations = 100000, tolerance = 1e-5) {
  settings <- list(
    alpha = alpha, gamma = gamma, stepSize = stepSize, evaluationStepSize = evaluationStepSize,
    maxIterations = maxIterations, tolerance = tolerance
  )
  .optimizer("SPSA", settings, least = c(0, 0, 0, 1e-300, 0, -Inf))
}
