# Minimisation of functions of one or more variables.

#' Minimises a function of a vector.
#' Differs from R: `trace` is refused with "CG", and above 1 with "L-BFGS-B". That method takes R's steps up to
#' rounding, which shows in last digits and, rarely, in counts.
optim <- function(par, fn, gr = NULL, ..., method = c("Nelder-Mead", "BFGS", "CG", "L-BFGS-B", "SANN", "Brent"),
                  lower = -Inf, upper = Inf, control = list(), hessian = FALSE) {
  method <- match.arg(method)
  if ((any(lower > -Inf) || any(upper < Inf)) && method != "L-BFGS-B" && method != "Brent") {
    warning("bounds can only be used with method L-BFGS-B (or Brent)")
    method <- "L-BFGS-B"
  }
  settings <- .optim_settings(length(par), method, control)
  for (complaint in .optim_complaints(length(par), method, control, settings)) warning(complaint)
  is_direct <- ...length() == 0L
  objective <- if (is_direct && is.function(fn)) fn else function(par) fn(par, ...)
  gradient <- if (is_direct || is.null(gr)) gr else function(par) gr(par, ...)
  if (method == "Brent") {
    if (length(par) != 1L) stop("method = \"Brent\" is only available for one-dimensional optimization")
    if (!all(is.finite(c(lower, upper)))) stop("'lower' and 'upper' must be finite values")
    best <- optimize(function(par) objective(par) / settings$fnscale, c(lower, upper), tol = settings$reltol)
    found <- list(
      par = best$minimum, value = best$objective * settings$fnscale, counts = c(`function` = NA, gradient = NA),
      convergence = 0L, message = NULL
    )
  } else {
    count <- length(par)
    found <- .optim(par, objective, gradient, method, rep_len(lower, count), rep_len(upper, count), settings)
  }
  if (hessian) found$hessian <- .optim_hessian(found$par, objective, gradient, settings)
  found
}

.optim_settings <- function(count, method, control) {
  settings <- list(
    trace = 0, fnscale = 1, parscale = rep(1, count), ndeps = rep(1e-3, count),
    maxit = switch(method, `Nelder-Mead` = 500L, SANN = 10000L, 100L), abstol = -Inf,
    reltol = sqrt(.Machine$double.eps), alpha = 1, beta = 0.5, gamma = 2, REPORT = if (method == "SANN") 100L else 10L,
    warn.1d.NelderMead = TRUE, type = 1, lmm = 5, factr = 1e7, pgtol = 0, tmax = 10, temp = 10
  )
  for (name in names(control)) if (name %in% names(settings)) settings[[name]] <- control[[name]]
  settings
}

.optim_complaints <- function(count, method, control, settings) {
  unknown <- names(control)[!names(control) %in% names(settings)]
  c(
    if (length(unknown) > 0L) paste("unknown names in control:", paste(unknown, collapse = ", ")),
    if (settings$trace < 0) "read the documentation for 'trace' more carefully",
    if (method == "L-BFGS-B" && any(c("reltol", "abstol") %in% names(control))) {
      "method L-BFGS-B uses 'factr' (and 'pgtol') instead of 'reltol' and 'abstol'"
    },
    if (count == 1L && method == "Nelder-Mead" && isTRUE(settings$warn.1d.NelderMead)) {
      "one-dimensional optimization by Nelder-Mead is unreliable:\nuse \"Brent\" or optimize() directly"
    }
  )
}

#' The Hessian by differences of the gradient.
optimHess <- function(par, fn, gr = NULL, ..., control = list()) {
  gradient <- if (!is.null(gr)) function(par) gr(par, ...)
  .optim_hessian(par, function(par) fn(par, ...), gradient, .optim_settings(length(par), "BFGS", control))
}

#' Minimises subject to `ui %*% theta >= ci`, with Lange's adaptive logarithmic barrier.
constrOptim <- function(theta, f, grad, ui, ci, mu = 1e-04, control = list(),
                        method = if (is.null(grad)) "Nelder-Mead" else "BFGS", outer.iterations = 100,
                        outer.eps = 1e-05, ..., hessian = FALSE) {
  if (isTRUE(control$fnscale < 0)) mu <- -mu
  if (any(ui %*% theta - ci <= 0)) stop("initial value is not in the interior of the feasible region")
  penalised <- function(point) {
    heights <- ui %*% point
    if (any(heights < ci)) return(NaN)
    barrier <- sum(anchor * log(heights - ci) - heights)
    f(point, ...) - mu * (if (is.finite(barrier)) barrier else -Inf)
  }
  slope <- if (method == "SANN") {
    if (!missing(grad) && !is.null(grad)) function(point) grad(point, ...)
  } else {
    function(point) grad(point, ...) - mu * colSums(ui * anchor / drop(ui %*% point - ci) - ui)
  }
  anchor <- drop(ui %*% theta - ci)
  value <- f(theta, ...)
  level <- penalised(theta)
  counts <- 0
  verdict <- list(convergence = 7L, message = "Barrier algorithm ran out of iterations and did not converge")
  for (iteration in seq_len(outer.iterations)) {
    anchor <- drop(ui %*% theta - ci)
    found <- optim(theta, penalised, slope, control = control, method = method, hessian = hessian)
    if (isTRUE(abs(found$value - level) < (1e-3 + abs(found$value)) * outer.eps)) {
      if (iteration < outer.iterations) verdict <- NULL
      break
    }
    level <- found$value
    theta <- found$par
    counts <- counts + found$counts
    change <- f(theta, ...) - value
    value <- value + change
    if (sign(mu) * change > 0) {
      reason <- paste("Objective function", if (mu > 0) "increased" else "decreased", "at outer iteration", iteration)
      verdict <- list(convergence = 11L, message = reason)
      break
    }
  }
  found[names(verdict)] <- verdict
  found$outer.iterations <- iteration
  found$counts <- counts
  value <- f(found$par, ...)
  found$barrier.value <- found$value - value
  found$value <- value
  found
}

#' Finds a minimum or maximum of a function of one number, by Brent's method.
optimize <- function(f, interval, ..., lower = min(interval), upper = max(interval), maximum = FALSE,
                     tol = .Machine$double.eps^0.25) {
  if (!isTRUE(is.finite(lower))) stop("invalid 'xmin' value")
  if (!isTRUE(is.finite(upper))) stop("invalid 'xmax' value")
  if (lower >= upper) stop("'xmin' not less than 'xmax'")
  if (!isTRUE(is.finite(tol)) || tol <= 0) stop("invalid 'tol' value")
  objective <- if (...length() == 0L && is.function(f)) f else function(arg) f(arg, ...)
  best <- .brent_minimum(objective, lower, upper, tol, sqrt(.Machine$double.eps), if (maximum) -1 else 1)
  if (maximum) list(maximum = best, objective = objective(best)) else list(minimum = best, objective = objective(best))
}

#' Another spelling of `optimize`.
optimise <- optimize

#' Minimises by Newton or quasi-Newton steps.
#' Differs from R: rounding. The steps are R's, but a minimum or a gradient near zero has other digits.
nlm <- function(f, p, ..., hessian = FALSE, typsize = rep(1, length(p)), fscale = 1, print.level = 0, ndigit = 12,
                gradtol = 1e-06, stepmax = max(1000 * sqrt(sum((p / typsize)^2)), 1000), steptol = 1e-06,
                iterlim = 100, check.analyticals = TRUE) {
  if (!print.level %in% 0:2) stop("'print.level' must be in {0,1,2}")
  if (length(p) == 0L) stop("invalid parameter length in 'nlm' optimizer")
  if (!all(is.finite(p))) stop("missing value in parameter")
  if (length(typsize) != length(p)) stop("conflicting parameter lengths in 'nlm' optimizer")
  if (anyNA(c(typsize, fscale, ndigit, gradtol, stepmax, steptol, iterlim))) stop("invalid NA value in parameter")
  if (iterlim <= 0) stop("nonpositive iteration limit in nlm")
  if (gradtol < 0) stop("negative gradient tolerance in nlm")
  objective <- if (...length() == 0L && is.function(f)) f else function(x) f(x, ...)
  report <- if (print.level > 0) function(count, ...) if (count == 0 || print.level > 1) .nlm_report(count, ...)
  found <- .nlm(
    objective, p, hessian, typsize, fscale, ndigit, gradtol, stepmax, steptol, iterlim, check.analyticals, report
  )
  if (print.level > 0) {
    .nlm_report(found$iterations, NULL, found$estimate, found$minimum, found$gradient)
    cat(.nlm_verdicts[[found$code]], "", sep = "\n")
  }
  found
}

.nlm_report <- function(iteration, step, point, value, gradient) {
  cat("iteration = ", iteration, "\n", sep = "")
  parts <- list(`Step:` = step, `Parameter:` = point, `Function Value` = value, `Gradient:` = gradient)
  for (title in names(parts)[lengths(parts) > 0L]) {
    cat(title, "\n", sep = "")
    print(parts[[title]])
  }
  cat("\n")
}

.nlm_verdicts <- list(
  c("Relative gradient close to zero.", "Current iterate is probably solution."),
  c("Successive iterates within tolerance.", "Current iterate is probably solution."),
  c(
    "Last global step failed to locate a point lower than x.",
    "Either x is an approximate local minimum of the function,", "the function is too non-linear for this algorithm,",
    "or steptol is too large."
  ),
  "Iteration limit exceeded.  Algorithm failed.",
  c(
    "Maximum step size exceeded 5 consecutive times.", "Either the function is unbounded below,",
    "becomes asymptotic to a finite value", "from above in some direction,", "or stepmx is too small."
  )
)
