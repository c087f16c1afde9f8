# Zeros and integrals of functions of one number.

#' Finds a zero between two points, by Brent's method.
uniroot <- function(f, interval, ..., lower = min(interval), upper = max(interval), f.lower = f(lower, ...),
                    f.upper = f(upper, ...), extendInt = c("no", "yes", "downX", "upX"), check.conv = FALSE,
                    tol = .Machine$double.eps^0.25, maxiter = 1000, trace = 0) {
  if (!missing(interval) && length(interval) != 2L) stop("'interval' must be a vector of length 2")
  if (!is.numeric(lower) || !is.numeric(upper) || lower >= upper) stop("lower < upper  is not fulfilled")
  if (is.na(f.lower)) stop("f.lower = f(lower) is NA")
  if (is.na(f.upper)) stop("f.upper = f(upper) is NA")
  objective <- if (...length() == 0L && is.function(f)) f else function(arg) f(arg, ...)
  bracket <- list(ends = c(lower, upper), values = c(f.lower, f.upper), steps = NA_integer_)
  extension <- if (missing(extendInt)) "no" else match.arg(extendInt)
  if (extension != "no") bracket <- .widen_bracket(objective, bracket, extension, maxiter, trace)
  ends <- bracket$ends
  values <- bracket$values
  if (!isTRUE(sign(values[[1L]]) * sign(values[[2L]]) <= 0)) {
    if (is.na(bracket$steps)) stop("f() values at end points not of opposite sign")
    stop("did not succeed extending the interval endpoints for f(lower) * f(upper) <= 0")
  }
  if (!is.finite(ends[[1L]])) stop("invalid 'xmin' value")
  if (!is.finite(ends[[2L]])) stop("invalid 'xmax' value")
  if (!is.finite(tol)) stop("invalid 'tol' value")
  if (maxiter <= 0) stop("'maxiter' must be positive")
  found <- .brent_zero(objective, ends[[1L]], ends[[2L]], values[[1L]], values[[2L]], tol, maxiter)
  steps <- as.integer(found[[2L]])
  if (is.na(steps)) {
    complaint <- paste("_NOT_ converged in", maxiter, if (maxiter == 1) "iteration" else "iterations")
    if (check.conv) stop(complaint) else warning(complaint)
    steps <- maxiter
  }
  list(
    root = found[[1L]], f.root = objective(found[[1L]]), iter = steps + max(bracket$steps, 0L, na.rm = TRUE),
    init.it = bracket$steps, estim.prec = found[[3L]]
  )
}

# Moves the ends outwards by doubling strides. A stride that meets a missing value is taken back and shortened.
.widen_bracket <- function(f, bracket, extension, limit, trace) {
  ends <- bracket$ends
  values <- bracket$values
  strides <- c(-0.01, 0.01) * pmax(abs(ends), 1e-4)
  wrong_sides <- function() {
    if (extension == "yes") {
      if (isTRUE(values[[1L]] * values[[2L]] > 0)) which(is.finite(ends))
    } else {
      which(values * c(1, -1) * (if (extension == "upX") 1 else -1) > 0 & is.finite(ends))[1L]
    }
  }
  steps <- 0L
  while (!is.na(c(sides <- wrong_sides(), NA)[[1L]])) {
    if (steps >= limit) stop(sprintf("no sign change found in %d iterations", steps))
    if (steps == 0L && trace > 0) {
      cat(sprintf("search in [%g,%g]", ends[[1L]], ends[[2L]]), if (trace >= 2) "\n", sep = "")
    }
    steps <- steps + 1L
    for (side in sides) {
      value <- f(ends[[side]] + strides[[side]])
      if (!is.na(value)) {
        ends[[side]] <- ends[[side]] + strides[[side]]
        values[[side]] <- value
      }
      strides[[side]] <- strides[[side]] * if (is.na(value)) 0.5 else 2
    }
    if (trace >= 2 && extension == "yes") {
      cat(sprintf(" .. modified lower,upper: (%15g,%15g)\n", ends[[1L]], ends[[2L]]))
    } else if (trace >= 2) {
      cat(sprintf(" .. modified %s: %g\n", c("lower", "upper")[[sides]], ends[[sides]]))
    }
  }
  if (steps > 0L && trace > 0 && trace < 2) {
    cat(sprintf(" ... extended to [%g, %g] in %d steps\n", ends[[1L]], ends[[2L]], steps))
  }
  list(ends = ends, values = values, steps = if (steps > 0L) steps else NA_integer_)
}

#' Integrates a vectorised function by adaptive quadrature.
integrate <- function(f, lower, upper, ..., subdivisions = 100L, rel.tol = .Machine$double.eps^0.25,
                      abs.tol = rel.tol, stop.on.error = TRUE, keep.xy = FALSE, aux = NULL) {
  f <- match.fun(f)
  if (subdivisions < 1L || (abs.tol <= 0 && rel.tol < max(50 * .Machine$double.eps, 5e-29))) {
    stop("invalid parameter values")
  }
  if (length(lower) != 1L) stop("length(lower) == 1 is not TRUE")
  if (length(upper) != 1L) stop("length(upper) == 1 is not TRUE")
  if (is.na(lower) || is.na(upper)) stop("a limit is NA or NaN")
  integrand <- if (...length() == 0L) f else function(x) f(x, ...)
  found <- .quadrature(integrand, lower, upper, abs.tol, rel.tol, subdivisions)
  if (stop.on.error && found$message != "OK") stop(found$message)
  found$call <- match.call()
  class(found) <- "integrate"
  found
}

print.integrate <- function(x, digits = getOption("digits"), ...) {
  if (x$message == "OK") {
    cat(format(x$value, digits = digits), " with absolute error < ", format(x$abs.error, digits = 2L), "\n", sep = "")
  } else {
    cat("failed with message ", sQuote(x$message), "\n", sep = "")
  }
  invisible(x)
}
