# `nlminb`: its arguments, messages and trace around a trust-region method.

#' Minimises a function of a vector within bounds.
#' Differs from R: R leaves the steps open, and promises the objective to within `rel.tol`. At a bound, with a Hessian,
#' or at a kink or plateau, the steps may be others. Where both converge, the objective is within that tolerance of R's,
#' or lower; the estimate then agrees to about five digits, and the counts and the message may differ. At a kink both
#' mostly report false convergence, at points that may differ in the third digit.
nlminb <- function(start, objective, gradient = NULL, hessian = NULL, ..., scale = 1, control = list(), lower = -Inf,
                   upper = Inf) {
  call <- sys.call()
  settings <- .nlminb_settings(control, call)
  if (!is.null(hessian) && is.null(gradient)) stop("when Hessian defined must also have gradient defined")
  par <- structure(as.double(start), names = names(start))
  if (length(par) == 0L) stop("'d' must be a nonempty numeric vector")
  each <- function(given) rep_len(as.double(given), length(par))
  if (length(lower) == 0L) lower <- -Inf
  if (length(upper) == 0L) upper <- Inf
  if (anyNA(lower) || anyNA(upper)) stop("'lower' and 'upper' must not be missing values")
  if (isTRUE(settings$scale.init >= 0)) scale <- settings$scale.init
  value_at <- function(.par) {
    value <- as.double(objective(.par, ...))[1L]
    if (is.na(value)) warning(simpleWarning("NA/NaN function evaluation", call))
    if (is.na(value)) Inf else value
  }
  slope_at <- function(.par) {
    given <- as.double(gradient(.par, ...))
    if (length(given) != length(par)) {
      stop(simpleError(paste("gradient function must return a numeric vector of length", length(par)), call))
    }
    if (anyNA(given)) stop(simpleError("NA/NaN gradient evaluation", call))
    given
  }
  curvature_at <- function(.par) {
    given <- hessian(.par, ...)
    if (!is.double(given) || !identical(dim(given), rep(length(par), 2L))) {
      stop(simpleError(paste("Hessian function must return a square numeric matrix of order", length(par)), call))
    }
    if (anyNA(given[lower.tri(given, diag = TRUE)])) stop(simpleError("NA/NaN Hessian evaluation", call))
    given
  }
  report <- function(iteration, value, at) {
    if (iteration %% settings$trace == 0L) {
      cat(sprintf("%3d:%#14.8g:", as.integer(iteration), value), sprintf(" %#8g", at), "\n", sep = "")
    }
  }
  found <- .nlminb_refusal(par, settings, each(scale), each(lower), each(upper))
  if (is.null(found)) {
    found <- .trust_region(
      par, value_at, if (!is.null(gradient)) slope_at, if (!is.null(hessian)) curvature_at,
      each(scale), each(lower), each(upper), settings, if (settings$trace > 0L) report
    )
    found$message <- sprintf("%s (%d)", .nlminb_verdicts[[as.character(found$code)]], found$code)
    if (found$met_bound || !is.null(hessian)) {
      .note_difference("nlminb() at a bound or with a Hessian may differ from R from about the sixth digit")
    }
    # A function that keeps its workings is left with those of the minimum.
    value_at(found$par)
  }
  list(
    par = found$par, objective = found$objective, convergence = as.integer(found$code > 6L),
    iterations = found$counts[[1L]], evaluations = c(`function` = found$counts[[2L]], gradient = found$counts[[3L]]),
    message = found$message
  )
}

.nlminb_verdicts <- c(
  `3` = "X-convergence", `4` = "relative convergence", `5` = "both X-convergence and relative convergence",
  `6` = "absolute function convergence", `7` = "singular convergence", `8` = "false convergence",
  `9` = "function evaluation limit reached without convergence", `10` = "iteration limit reached without convergence"
)

.nlminb_settings <- function(control, call) {
  epsilon <- .Machine$double.eps
  settings <- list(
    eval.max = 200L, iter.max = 150L, trace = 0L, maxiter = NULL, abs.tol = 0, rel.tol = 1e-10, x.tol = sqrt(epsilon),
    xf.tol = 100 * epsilon, step.min = 1, step.max = 1, sing.tol = 1e-10, scale.init = -1, diff.g = 1000 * epsilon
  )
  if (length(control) > 0L && (!is.list(control) || is.null(names(control)))) {
    stop(simpleError("'control' argument must be a named list", call))
  }
  known <- names(settings)[pmatch(names(control), names(settings))]
  if (anyNA(known)) {
    listed <- paste(sQuote(names(control)[is.na(known)]), collapse = ", ")
    plural <- if (sum(is.na(known)) > 1L) "s"
    warning(simpleWarning(paste0("unrecognized control element", plural, " named ", listed, " ignored"), call))
  }
  is_given <- !is.na(known) & lengths(control) > 0L
  settings[replace(known, known %in% "maxiter", "iter.max")[is_given]] <- lapply(control[is_given], as.double)
  settings
}

# The result of a search that cannot start, or NULL.
.nlminb_refusal <- function(par, settings, scale, lower, upper) {
  epsilon <- .Machine$double.eps
  refusal <- function(message, counts = integer(3L)) {
    list(par = par, objective = 0, code = 11L, counts = counts, message = message)
  }
  ranges <- list(
    abs.tol = c(0, Inf), rel.tol = c(epsilon, 0.1), x.tol = c(0, 1), xf.tol = c(0, 1),
    step.min = c(.Machine$double.xmin, Inf), step.max = c(.Machine$double.xmin, Inf), sing.tol = c(0, 1),
    scale.init = c(-10, Inf), diff.g = c(epsilon, 1)
  )
  for (name in names(ranges)) {
    if (!isTRUE(settings[[name]] >= ranges[[name]][[1L]] && settings[[name]] <= ranges[[name]][[2L]])) {
      return(refusal(sprintf("'control' component '%s' = %g, is out of range", name, settings[[name]])))
    }
  }
  if (!isTRUE(all(scale > 0))) return(refusal("See PORT documentation.  Code (18)"))
  if (any(lower > upper)) refusal("See PORT documentation.  Code (82)", c(0L, 1L, 1L))
}
