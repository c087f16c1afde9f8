# Fitting generalised linear models by iteratively reweighted least squares.

#' Fits a generalised linear model.
glm <- function(formula, family = gaussian, data, weights, subset, na.action, start = NULL, etastart, mustart, offset,
                control = list(...), model = TRUE, method = "glm.fit", x = FALSE, y = TRUE, singular.ok = TRUE,
                contrasts = NULL, ...) {
  matched <- match.call()
  if (is.character(family)) family <- get(family, mode = "function", envir = parent.frame())
  if (is.function(family)) family <- family()
  if (!is.list(family) || is.null(family$family)) stop("'family' not recognized")
  frame <- .frame_for_call(matched, formula, data, na.action, parent.frame())
  if (identical(method, "model.frame")) return(frame)
  if (identical(method, "glm.fit")) control <- do.call(glm.control, control)
  fitter <- if (identical(method, "glm.fit")) glm.fit else match.fun(method)
  model_terms <- attr(frame, "terms")
  design <- model.matrix.default(model_terms, frame, contrasts)
  response <- .label_rows(.bare_response(frame, "any"), dimnames(design)[[1L]])
  if (length(dim(response)) == 1L) response <- c(response)
  weights <- as.vector(model.weights(frame))
  if (!is.null(weights) && !is.numeric(weights)) stop("'weights' must be a numeric vector")
  if (any(weights < 0)) stop("negative weights not allowed")
  offset <- as.vector(model.offset(frame))
  intercept <- attr(model_terms, "intercept") > 0L
  fit <- fitter(
    x = design, y = response, weights = weights, start = start, etastart = frame[["(etastart)"]],
    mustart = frame[["(mustart)"]], offset = offset, family = family, control = control, intercept = intercept,
    singular.ok = singular.ok
  )
  if (length(offset) && intercept) {
    fit$null.deviance <- fitter(
      x = design[, 1L, drop = FALSE], y = response, weights = weights, mustart = fit$fitted.values, offset = offset,
      family = family, control = control, intercept = TRUE
    )$deviance
  }
  if (model) fit$model <- frame
  fit$na.action <- attr(frame, "na.action")
  if (x) fit$x <- design
  if (!y) fit$y <- NULL
  context <- list(
    call = matched, formula = formula, terms = model_terms, data = if (missing(data)) environment(formula) else data,
    offset = offset, control = control, method = method, contrasts = attr(design, "contrasts"),
    xlevels = .getXlevels(model_terms, frame)
  )
  structure(c(fit, context), class = c(fit$class, "glm", "lm"))
}

#' Settings of the iteration.
glm.control <- function(epsilon = 1e-08, maxit = 25, trace = FALSE) {
  if (!is.numeric(epsilon) || epsilon <= 0) stop("value of 'epsilon' must be > 0")
  if (!is.numeric(maxit) || maxit <= 0) stop("maximum number of iterations must be > 0")
  list(epsilon = epsilon, maxit = maxit, trace = trace)
}

#' Fits a generalised linear model to a design matrix.
glm.fit <- function(x, y, weights = rep.int(1, nobs), start = NULL, etastart = NULL, mustart = NULL,
                    offset = rep.int(0, nobs), family = gaussian(), control = list(), intercept = TRUE,
                    singular.ok = TRUE) {
  control <- do.call(glm.control, control)
  x <- as.matrix(x)
  nobs <- NROW(y)
  cases <- if (is.matrix(y)) rownames(y) else names(y)
  if (!is.function(family$variance) || !is.function(family$linkinv)) {
    stop("'family' argument seems not to be a valid family object", call. = FALSE)
  }
  if (!is.null(start) && length(start) != ncol(x)) {
    stop(gettextf(
      "length of 'start' should equal %d and correspond to initial coefs for %s", ncol(x), deparse1(colnames(x))
    ))
  }
  problem <- .prepare_response(family, x, unname(y), weights %||% rep.int(1, nobs), start, etastart, mustart)
  problem$offset <- offset %||% 0
  eta <- if (ncol(x) == 0L) numeric(nobs) + problem$offset else etastart
  if (is.null(eta)) {
    eta <- if (is.null(start)) family$linkfun(mustart %||% problem$mustart) else c(x %*% start) + problem$offset
  }
  problem$mustart <- NULL
  fit <- .reweight_until_stable(problem, unname(eta), start, control, singular.ok)
  .warn_about_fit(fit, family)
  y <- problem$y
  weights <- problem$weights
  null_mean <- if (intercept) sum(weights * y) / sum(weights) else family$linkinv(problem$offset)
  named <- function(values) `names<-`(values, cases)
  rank <- fit$solved$rank %||% 0L
  parts <- if (ncol(x) > 0L) .name_solution(fit$solved, x, y)
  list(
    coefficients = setNames(replace(fit$beta %||% numeric(), is.na(parts$coefficients), NA), colnames(x)),
    residuals = named((y - fit$mu) / family$mu.eta(fit$eta)), fitted.values = named(fit$mu), effects = parts$effects,
    R = if (ncol(x) > 0L) .square_factor(parts$qr), rank = rank,
    qr = if (ncol(x) > 0L) structure(fit$solved[c("qr", "rank", "qraux", "pivot", "tol")], class = "qr"),
    family = family, linear.predictors = named(fit$eta), deviance = fit$deviance,
    aic = family$aic(y, problem$n, fit$mu, weights, fit$deviance) + 2 * rank,
    null.deviance = sum(family$dev.resids(y, null_mean, weights)), iter = fit$iterations,
    weights = named(fit$working_weights), prior.weights = named(weights), df.residual = sum(weights != 0) - rank,
    df.null = sum(weights != 0) - as.integer(intercept), y = named(y), converged = fit$converged,
    boundary = fit$boundary
  )
}

# A family's `initialize` is an expression that reads and sets these variables.
.prepare_response <- function(family, x, y, weights, start, etastart, mustart) {
  scope <- list2env(list(
    family = family, x = x, y = y, weights = weights, start = start, etastart = etastart, mustart = mustart,
    nobs = NROW(y), n = 1
  ), parent = baseenv())
  eval(family$initialize, scope)
  list(x = x, y = scope$y, weights = scope$weights, n = scope$n, mustart = scope$mustart, family = family)
}

.glm_state <- function(problem, eta, beta = NULL) {
  family <- problem$family
  mu <- family$linkinv(eta)
  valid <- (is.null(family$valideta) || family$valideta(eta)) && (is.null(family$validmu) || family$validmu(mu))
  list(
    beta = beta, eta = eta, mu = mu, valid = valid, deviance = sum(family$dev.resids(problem$y, mu, problem$weights))
  )
}

.reweight_until_stable <- function(problem, eta, start, control, singular.ok) {
  state <- .glm_state(problem, eta, start)
  if (!state$valid) stop("cannot find valid starting values: please specify some", call. = FALSE)
  family <- problem$family
  x <- problem$x
  at <- function(beta) .glm_state(problem, c(x %*% beta) + problem$offset, beta)
  outcome <- list(iterations = 0L, converged = ncol(x) == 0L, boundary = ncol(x) == 0L)
  while (ncol(x) > 0L && !outcome$converged && outcome$iterations < control$maxit) {
    outcome$iterations <- outcome$iterations + 1L
    # The last factorisation is as large as the design, so it goes before the next is made.
    outcome$solved <- NULL
    outcome[c("solved", "working_weights")] <- .scoring_step(problem, state, min(1e-07, control$epsilon / 1000))
    if (!singular.ok && outcome$solved$rank < ncol(x)) stop("singular fit encountered", call. = FALSE)
    beta <- numeric(ncol(x))
    beta[outcome$solved$pivot] <- outcome$solved$coefficients
    if (!all(is.finite(beta))) {
      stop(gettextf("non-finite coefficients at iteration %d", outcome$iterations), call. = FALSE)
    }
    proposed <- at(beta)
    if (control$trace) cat("Deviance = ", proposed$deviance, " Iterations - ", outcome$iterations, "\n", sep = "")
    outcome$boundary <- !proposed$valid || !is.finite(proposed$deviance)
    if (outcome$boundary) proposed <- .halve_step(state, proposed, at, control)
    outcome$converged <- abs(proposed$deviance - state$deviance) / (abs(proposed$deviance) + 0.1) < control$epsilon
    state <- proposed
  }
  if (ncol(x) == 0L) outcome$working_weights <- problem$weights * family$mu.eta(eta)^2 / family$variance(state$mu)
  c(state, outcome)
}

# One weighted regression of the working response, and its weights.
.scoring_step <- function(problem, state, tolerance) {
  variance <- problem$family$variance(state$mu)
  slope <- problem$family$mu.eta(state$eta)
  informative <- problem$weights > 0 & slope != 0
  if (anyNA(informative)) stop("NAs in d(mu)/d(eta)", call. = FALSE)
  weights <- problem$weights * slope^2 / variance
  working <- state$eta - problem$offset + (problem$y - state$mu) / slope
  x <- problem$x
  if (all(informative)) {
    root <- sqrt(weights)
  } else {
    if (!any(informative)) stop("no observations informative", call. = FALSE)
    weights[!informative] <- 0
    x <- x[informative, , drop = FALSE]
    working <- working[informative]
    root <- sqrt(weights[informative])
  }
  if (!all(is.finite(root))) stop(if (anyNA(variance)) "NAs in V(mu)" else "0s in V(mu)", call. = FALSE)
  list(.weighted_least_squares(x, working, root, tolerance, residuals = FALSE), weights)
}

.halve_step <- function(from, to, at, control) {
  if (is.null(from$beta)) {
    stop("no valid set of coefficients has been found: please supply starting values", call. = FALSE)
  }
  reason <- if (is.finite(to$deviance)) ": out of bounds" else " due to divergence"
  warning("step size truncated", reason, call. = FALSE)
  for (attempt in seq_len(control$maxit)) {
    to <- at((from$beta + to$beta) / 2)
    if (to$valid && is.finite(to$deviance)) {
      if (control$trace) cat("Step halved: new deviance = ", to$deviance, "\n", sep = "")
      return(to)
    }
  }
  stop("inner loop 1; cannot correct step size", call. = FALSE)
}

.warn_about_fit <- function(fit, family) {
  complain <- function(...) warning("glm.fit: ", ..., call. = FALSE)
  if (!fit$converged) complain("algorithm did not converge")
  if (fit$boundary && fit$iterations > 0L) complain("algorithm stopped at boundary value")
  tiny <- 10 * .Machine$double.eps
  if (family$family == "binomial" && (min(fit$mu) < tiny || max(fit$mu) > 1 - tiny)) {
    complain("fitted probabilities numerically 0 or 1 occurred")
  }
  if (family$family == "poisson" && min(fit$mu) < tiny) complain("fitted rates numerically 0 occurred")
}

.square_factor <- function(decomposition) {
  triangle <- qr.R(decomposition)
  square <- diag(ncol(triangle))
  square[seq_len(nrow(triangle)), ] <- triangle
  structure(square, dimnames = list(colnames(triangle), colnames(triangle)))
}

.glm_response <- function(fit) {
  fit[["y"]] %||% (fit$fitted.values + fit$residuals * family(fit)$mu.eta(fit$linear.predictors))
}

# The fit of the same response to other columns.
.refit_glm <- function(fit, x) {
  glm.fit(x, .glm_response(fit), fit$prior.weights, offset = fit$offset, family = family(fit), control = fit$control)
}
