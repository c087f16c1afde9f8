# `nlminb`: a projected Newton or quasi-Newton method within bounds (Bertsekas, 1982).

#' Minimises a function of a vector within bounds.
#' Differs from R: it takes other steps than the PORT routines to the same minimum. So the counts differ, the estimate
#' Differs from R: differs from about the sixth digit, and the message may name another test. `trace` must be 0.
nlminb <- function(start, objective, gradient = NULL, hessian = NULL, ..., scale = 1, control = list(), lower = -Inf,
                   upper = Inf) {
  settings <- .nlminb_settings(control)
  if (!is.null(hessian) && is.null(gradient)) stop("when Hessian defined must also have gradient defined")
  bounds <- list(lower = rep_len(as.double(lower), length(start)), upper = rep_len(as.double(upper), length(start)))
  counts <- c(`function` = 0L, gradient = 0L)
  evaluate <- function(at, purpose) {
    counts[[purpose]] <<- counts[[purpose]] + 1L
    value <- as.double(objective(at, ...))[1L]
    if (is.na(value)) warning(simpleWarning("NA/NaN function evaluation", call))
    if (is.na(value)) Inf else value
  }
  slope <- function(at, value) {
    if (is.null(gradient)) return(.bounded_differences(function(near) evaluate(near, "gradient"), at, value, bounds))
    counts[["gradient"]] <<- counts[["gradient"]] + 1L
    given <- as.double(gradient(at, ...))
    if (length(given) != length(at)) {
      stop(simpleError(paste("gradient function must return a numeric vector of length", length(at)), call))
    }
    if (anyNA(given)) stop(simpleError("NA/NaN gradient evaluation", call))
    given
  }
  curvature <- function(at) {
    given <- as.matrix(hessian(at, ...))
    if (any(dim(given) != length(at))) {
      stop(simpleError(paste("Hessian function must return a square numeric matrix of order", length(at)), call))
    }
    if (anyNA(given)) stop(simpleError("NA/NaN Hessian evaluation", call))
    replace(given, upper.tri(given), t(given)[upper.tri(given)])
  }
  call <- sys.call()
  problem <- list(
    value = function(at) evaluate(at, "function"), slope = slope, curvature = if (!is.null(hessian)) curvature,
    is_spent = function() counts[["function"]] >= settings$eval.max, scale = rep_len(scale, length(start))
  )
  found <- .projected_newton(problem, structure(as.double(start), names = names(start)), bounds, settings)
  list(
    par = found$at, objective = found$value, convergence = as.integer(found$code > 6L), iterations = found$iterations,
    evaluations = counts, message = sprintf("%s (%d)", .nlminb_verdicts[[as.character(found$code)]], found$code)
  )
}

.nlminb_verdicts <- c(
  `3` = "X-convergence", `4` = "relative convergence", `5` = "both X-convergence and relative convergence",
  `6` = "absolute function convergence", `8` = "false convergence",
  `9` = "function evaluation limit reached without convergence", `10` = "iteration limit reached without convergence"
)

.nlminb_settings <- function(control) {
  settings <- list(
    eval.max = 200L, iter.max = 150L, trace = 0L, abs.tol = 0, rel.tol = 1e-10, x.tol = 1.5e-8, xf.tol = 2.2e-14,
    step.min = 1, step.max = 1, sing.tol = NULL, scale.init = NULL, diff.g = NULL
  )
  names(control)[names(control) == "maxiter"] <- "iter.max"
  known <- pmatch(names(control), names(settings))
  if (anyNA(known)) {
    listed <- paste(sQuote(names(control)[is.na(known)]), collapse = ", ")
    plural <- if (sum(is.na(known)) > 1L) "s"
    warning("unrecognized control element", plural, " named ", listed, " ignored", call. = FALSE)
  }
  settings[known[!is.na(known)]] <- control[!is.na(known)]
  if (settings$trace != 0L || length(c(settings$sing.tol, settings$scale.init, settings$diff.g)) > 0L) {
    stop("raot does not support 'trace', 'sing.tol', 'scale.init' and 'diff.g' in nlminb()", call. = FALSE)
  }
  settings
}

# Central differences, or differences to one side where a bound or an undefined value is in the way.
.bounded_differences <- function(f, at, value, bounds) {
  partial <- function(j) {
    size <- .Machine$double.eps^(1 / 3) * max(abs(at[[j]]), 0.01)
    places <- pmin(pmax(at[[j]] + c(-size, size), bounds$lower[[j]]), bounds$upper[[j]])
    heights <- vapply(places, function(place) if (place == at[[j]]) value else f(replace(at, j, place)), 0)
    places[!is.finite(heights)] <- at[[j]]
    heights[!is.finite(heights)] <- value
    if (places[[1L]] == places[[2L]]) 0 else diff(heights) / diff(places)
  }
  vapply(seq_along(at), partial, 0)
}

# The Newton step, with the curvature raised as far as it takes to make the step lead downhill.
.descent_step <- function(curvature, slope) {
  shift <- 0
  repeat {
    root <- tryCatch(chol(curvature + diag(shift, length(slope))), error = function(problem) NULL)
    if (!is.null(root)) return(-backsolve(root, backsolve(root, slope, transpose = TRUE)))
    shift <- max(10 * shift, 1e-6 * max(abs(curvature)), 1e-10)
    if (!is.finite(shift)) return(-slope)
  }
}

# The first point along the projected step that is lower by enough, or NULL once the step is negligible.
.projected_search <- function(problem, point, step, bounds, smallest) {
  while (!problem$is_spent() && max(abs(step) / pmax(abs(point$at), .Machine$double.xmin)) > smallest) {
    at <- replace(point$at, TRUE, pmin(pmax(point$at + step, bounds$lower), bounds$upper))
    value <- problem$value(at)
    expected <- sum(point$slope * (at - point$at))
    if (value < point$value + 1e-4 * min(expected, 0)) return(list(at = at, value = value))
    # The minimum of the parabola through what is known.
    fraction <- -expected / (2 * (value - point$value - expected))
    step <- step * if (is.finite(fraction)) min(max(fraction, 0.1), 0.5) else 0.1
  }
  NULL
}

# The BFGS update, with Powell's damping to keep the matrix positive definite.
.updated_curvature <- function(curvature, moved, change) {
  image <- drop(curvature %*% moved)
  expected <- sum(moved * image)
  if (sum(moved * change) < 0.2 * expected) {
    share <- 0.8 * expected / (expected - sum(moved * change))
    change <- share * change + (1 - share) * image
  }
  updated <- curvature - tcrossprod(image) / expected + tcrossprod(change) / sum(moved * change)
  if (all(is.finite(updated))) updated else curvature
}

.projected_newton <- function(problem, start, bounds, settings) {
  point <- list(at = replace(start, TRUE, pmin(pmax(start, bounds$lower), bounds$upper)))
  point$value <- problem$value(point$at)
  ending <- function(code) c(point[c("at", "value")], code = code, iterations = iteration)
  iteration <- 1L
  if (!is.finite(point$value)) return(ending(3L))
  point$slope <- problem$slope(point$at, point$value)
  curvature <- diag(problem$scale^2, length(start))
  reach <- settings$step.max
  for (iteration in seq_len(settings$iter.max)) {
    if (!is.null(problem$curvature)) curvature <- problem$curvature(point$at)
    free <- !(point$at <= bounds$lower & point$slope >= 0 | point$at >= bounds$upper & point$slope <= 0)
    if (all(point$slope[free] == 0)) return(ending(5L))
    step <- replace(0 * start, free, .descent_step(curvature[free, free, drop = FALSE], point$slope[free]))
    gain <- -sum(step * point$slope) / 2
    is_near <- max(abs(problem$scale * step)) <= settings$x.tol * max(abs(problem$scale * point$at))
    step <- step * min(1, reach / sqrt(sum((problem$scale * step)^2)))
    is_level <- gain <= settings$rel.tol * abs(point$value)
    found <- .projected_search(problem, point, step, bounds, if (is_level) settings$x.tol else settings$xf.tol)
    before <- point
    point[names(found)] <- found
    # A curvature that is only estimated promises too little at times, so the last step must bear it out.
    is_level <- is_level && before$value - point$value <= 2 * gain &&
      (is.null(found) || gain <= 1e-14 * abs(point$value))
    if (is_level || is_near) return(ending(if (!is_level) 3L else if (is_near) 5L else 4L))
    if (abs(point$value) < settings$abs.tol) return(ending(6L))
    if (problem$is_spent()) return(ending(9L))
    if (is.null(found)) return(ending(if (max(abs(step)) <= 1e-6 * max(abs(point$at), 1)) 3L else 8L))
    point$slope <- problem$slope(point$at, point$value)
    moved <- point$at - before$at
    curvature <- .updated_curvature(curvature, moved, point$slope - before$slope)
    reach <- max(reach / 2, 4 * sqrt(sum((problem$scale * moved)^2)))
  }
  ending(10L)
}
