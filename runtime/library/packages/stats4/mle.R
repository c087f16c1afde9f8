# Maximum likelihood estimation. The classes are formal, and their methods other than `show` are S3 methods.

# Defines the classes when it is first read.
.likelihood_classes <- local({
  slots <- c(
    call = "language", coef = "numeric", fullcoef = "numeric", fixed = "numeric", vcov = "matrix", min = "numeric",
    details = "list", minuslogl = "function", nobs = "integer", method = "character"
  )
  setClass("mle", slots = slots, package = "stats4")
  setClass("summary.mle", slots = c(call = "language", coef = "matrix", m2logL = "numeric"), package = "stats4")
  setClass("profile.mle", slots = c(profile = "list", summary = "summary.mle"), package = "stats4")
  setMethod("show", "mle", function(object) {
    cat("\nCall:\n")
    print(object@call)
    cat("\nCoefficients:\n")
    print(object@fullcoef)
  })
  setMethod("show", "summary.mle", function(object) {
    cat("Maximum likelihood estimation\n\nCall:\n")
    print(object@call)
    cat("\nCoefficients:\n")
    print(object@coef)
    cat("\n-2 log L:", object@m2logL, "\n")
  })
})

# Values by parameter, or already in one vector, as one vector in the order of `shape`. `fill` stands for the others.
.flat_parameters <- function(given, shape, fill) {
  flat <- replace(unlist(shape), TRUE, fill)
  if (!is.list(given) && is.null(names(given))) return(replace(flat, TRUE, given))
  if (!all(names(given) %in% names(shape))) {
    stop("some named values are not arguments to the supplied log-likelihood function", call. = FALSE)
  }
  for (name in names(given)) flat[rep(names(shape), lengths(shape)) == name] <- given[[name]]
  flat
}

#' Minimises a negative log-likelihood, whose arguments are the parameters.
mle <- function(minuslogl, start, optim = stats::optim, method = if (!is_bounded) "BFGS" else "L-BFGS-B",
                fixed = list(), nobs, lower, upper, ...) {
  force(.likelihood_classes)
  is_bounded <- !missing(lower) || !missing(upper)
  shape <- lapply(formals(minuslogl), function(default) if (is.name(default)) NA_real_ else eval(default))
  start <- if (missing(start)) list() else start
  for (given in list(start, fixed)) {
    sized <- if (is.list(given)) intersect(names(given), names(shape)[vapply(shape, anyNA, NA)])
    shape[sized] <- lapply(given[sized], function(values) values * NA)
  }
  held <- .flat_parameters(fixed, shape, NA_real_)
  free <- is.na(held)
  initial <- .flat_parameters(start, shape, unlist(shape))[free]
  if (anyNA(initial)) stop("Mismatch in length of start values")
  owners <- factor(rep(names(shape), lengths(shape)), names(shape))
  objective <- function(at) do.call(minuslogl, split(unname(replace(held, free, at)), owners))
  limits <- if (is_bounded) {
    list(
      lower = .flat_parameters(if (missing(lower)) list() else lower, shape, -Inf)[free],
      upper = .flat_parameters(if (missing(upper)) list() else upper, shape, Inf)[free]
    )
  }
  minimise <- function(from, f, limits, hessian) {
    if (length(from) == 0L) return(list(par = numeric(), value = f(from)))
    if (!is_bounded) return(optim(from, f, method = method, hessian = hessian, ...))
    optim(from, f, method = method, hessian = hessian, lower = limits$lower, upper = limits$upper, ...)
  }
  found <- minimise(initial, objective, limits, TRUE)
  new(
    "mle", call = match.call(), coef = found$par, fullcoef = replace(held, free, found$par), fixed = held,
    vcov = if (any(free)) solve(found$hessian) else matrix(numeric(), 0L, 0L), min = found$value, details = found,
    minuslogl = minuslogl, nobs = if (missing(nobs)) NA_integer_ else nobs, method = method
  )
}

coef.mle <- function(object, exclude.fixed = FALSE, ...) if (exclude.fixed) object@coef else object@fullcoef

coef.summary.mle <- function(object, ...) object@coef

vcov.mle <- function(object, ...) object@vcov

nobs.mle <- function(object, ...) object@nobs

logLik.mle <- function(object, ...) {
  structure(-object@min, df = length(object@coef), nobs = if (!is.na(object@nobs)) object@nobs, class = "logLik")
}

summary.mle <- function(object, ...) {
  table <- cbind(Estimate = object@coef, `Std. Error` = sqrt(diag(object@vcov)))
  new("summary.mle", call = object@call, coef = table, m2logL = 2 * object@min)
}

getCall.mle <- function(x, ...) x@call

# Steps one parameter away from its estimate both ways, recording the signed root of the rise in deviance.
.likelihood_profile <- function(fit, name, zmax, stride, maxsteps) {
  refit <- fit@call
  refit$minuslogl <- fit@minuslogl
  refit$start <- unname(fit@fullcoef)
  rows <- list(c(0, fit@fullcoef))
  for (direction in c(-1, 1)) {
    for (step in seq_len(maxsteps - 1L)) {
      refit$fixed <- unname(replace(fit@fixed, name, fit@coef[[name]] + direction * step * stride))
      held <- tryCatch(eval(refit, environment(fit@minuslogl)), error = function(problem) NULL)
      if (is.null(held)) stop("raot cannot profile a likelihood that fails to fit at ", name, " = ", refit$fixed)
      rise <- 2 * (held@min - fit@min)
      if (rise < -0.001) stop("profiling has found a better solution, so original fit had not converged", call. = FALSE)
      rows <- c(rows, list(c(direction * sqrt(max(rise, 0)), held@fullcoef)))
      if (rise >= zmax^2) break
    }
  }
  table <- do.call(rbind, rows)
  table <- table[order(table[, name]), , drop = FALSE]
  .profile_frame(list(z = table[, 1L], par.vals = table[, -1L, drop = FALSE]))
}

profile.mle <- function(fitted, which = seq_along(fitted@coef), maxsteps = 100, alpha = 0.01,
                        zmax = sqrt(qchisq(1 - alpha, 1L)), del = zmax / 5, trace = FALSE, ...) {
  if (trace) stop("raot does not support trace = TRUE")
  errors <- sqrt(diag(fitted@vcov))
  along <- function(name) .likelihood_profile(fitted, name, zmax, del * errors[[name]], maxsteps)
  new("profile.mle", profile = sapply(names(fitted@coef[which]), along, simplify = FALSE), summary = summary(fitted))
}

confint.mle <- function(object, parm, level = 0.95, ...) {
  cat("Profiling...\n")
  confint.profile.mle(profile.mle(object), parm, level)
}

confint.profile.mle <- function(object, parm, level = 0.95, ...) {
  profiles <- if (missing(parm)) object@profile else object@profile[parm]
  tails <- c(1 - level, 1 + level) / 2
  drop(.profile_limits(profiles, qnorm(tails), paste(round(100 * tails, 1), "%")))
}
