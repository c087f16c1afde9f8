# Nonlinear least squares, by the Gauss-Newton method with the convergence test of Bates and Watts (1981).

#' Settings of the iteration.
nls.control <- function(maxiter = 50, tol = 1e-05, minFactor = 1 / 1024, printEval = FALSE, warnOnly = FALSE,
                        scaleOffset = 0, nDcentral = FALSE) {
  list(
    maxiter = maxiter, tol = tol, minFactor = minFactor, printEval = printEval, warnOnly = warnOnly,
    scaleOffset = scaleOffset, nDcentral = nDcentral
  )
}

#' Fits a nonlinear model by least squares.
#' Differs from R: rounding in the numerical derivatives shows in the achieved tolerance, and from about the seventh
#' digit. R leaves the steps of "port" open, and these are others: see `nlminb`.
nls <- function(formula, data = parent.frame(), start, control = nls.control(),
                algorithm = c("default", "plinear", "port"),
                trace = FALSE, subset, weights, na.action, model = FALSE, lower = -Inf, upper = Inf, ...) {
  algorithm <- match.arg(algorithm)
  foreign <- setdiff(names(control), names(nls.control()))
  if (algorithm == "port" && length(foreign) > 0L) stop("raot does not support these settings: ", toString(foreign))
  if (!is.list(data) && !is.environment(data)) stop("'data' must be a list or an environment")
  control <- replace(nls.control(), names(control), as.list(control))
  if (control$printEval) stop("raot does not support printEval = TRUE")
  if (trace && algorithm == "port") stop("raot does not support tracing the \"port\" algorithm")
  if (algorithm != "port" && any(is.finite(unlist(c(lower, upper))))) {
    warning("upper and lower bounds ignored unless algorithm = \"port\"")
  }
  matched <- match.call()
  formula <- as.formula(formula)
  if (length(formula) == 2L) formula <- .as_formula_in(call("~", 0, formula[[2L]]), environment(formula))
  env <- environment(formula) %||% parent.frame()
  if (missing(start)) start <- .default_start(formula, data, matched, env)
  start <- as.list(start)
  wanted <- setdiff(all.vars(formula), names(start))
  variables <- sapply(wanted, function(name) tryCatch(eval(as.name(name), data, env), error = function(e) NULL),
                      simplify = FALSE)
  absent <- wanted[vapply(variables, is.null, NA)]
  if (length(absent) > 0L) stop("parameters without starting value in 'data': ", toString(absent))
  per_case <- names(variables)[lengths(variables) == max(length(eval(formula[[2L]], data, env)), 2L)]
  frame <- if (length(per_case)) {
    columns <- .as_formula_in(call("~", .join_calls("+", lapply(per_case, as.name))), env)
    # As in R, the cases come from a second evaluation, which shows where `data` draws random numbers.
    cases <- if (is.call(matched$data)) eval(matched$data, parent.frame()) else data
    .frame_for_call(matched, columns, cases, na.action, parent.frame())
  }
  variables[per_case] <- unclass(frame)[per_case]
  w <- model.weights(frame)
  if (anyNA(w) || any(w < 0)) stop("missing or negative weights not allowed")
  scope <- list2env(variables, parent = env)
  # Linear parameters are projected out (Golub and Pereyra, 1973), and join the others once those are found.
  linear <- NULL
  project <- function(columns) {
    columns <- as.matrix(columns)
    linear <<- qr.coef(qr(sqrt(w %||% 1) * columns), sqrt(w %||% 1) * eval(formula[[2L]], scope))
    c(columns %*% linear)
  }
  state <- .nonlinear_model(formula, scope, start, w, control, if (algorithm == "plinear") project else identity)
  outcome <- if (algorithm == "port") {
    .bounded_least_squares(state, unlist(lower), unlist(upper), control)
  } else {
    .gauss_newton(state, control, trace, function() linear)
  }
  if (algorithm == "plinear") {
    found <- c(mget(names(start), scope), list(.lin = linear))
    state <- .nonlinear_model(formula, scope, found, w, control, function(columns) c(as.matrix(columns) %*% scope$.lin))
  }
  if (!outcome$isConv) {
    complaint <- paste0(if (algorithm == "port") "Convergence failure: ", outcome$stopMessage)
    if (control$warnOnly) warning(complaint) else stop(complaint)
  }
  if (algorithm == "port") .note_difference("nls() with \"port\" may differ from R from about the sixth digit")
  if (algorithm == "port") matched[c("lower", "upper")] <- list(lower, upper)
  matched[c("algorithm", "control", "trace")] <- list(algorithm, control, trace)
  fit <- list(m = state, convInfo = outcome, data = substitute(data), call = matched)
  if (algorithm == "port") fit[c("convergence", "message")] <- list(as.numeric(!outcome$isConv), outcome$stopMessage)
  fit$na.action <- attr(frame, "na.action")
  fit$dataClasses <- attr(attr(frame, "terms"), "dataClasses")[intersect(per_case, all.vars(formula[[3L]]))]
  if (model) fit$model <- frame
  fit$weights <- w
  fit$control <- control
  structure(fit, class = "nls")
}

.nonlinear_model <- function(formula, scope, start, weights, control, finish) {
  root <- sqrt(weights %||% 1)
  observed <- eval(formula[[2L]], scope)
  owners <- rep(names(start), lengths(start))
  parameters <- unlist(c(lapply(start[names(start) != ".lin"], unname), start[names(start) == ".lin"]))
  varying <- seq_along(parameters)
  current <- NULL
  values_at <- function(at) {
    for (name in names(start)) assign(name, unname(at[owners == name]), envir = scope)
    values <- eval(formula[[3L]], scope)
    if (!all(is.finite(values))) stop("Missing value or an infinity produced when evaluating the model", call. = FALSE)
    finish(values)
  }
  slope <- function(j, values) {
    size <- .Machine$double.eps^(1 / (2 + control$nDcentral)) * if (parameters[j] == 0) 1 else abs(parameters[[j]])
    moved <- function(by) c(values_at(replace(parameters, j, parameters[j] + by)))
    if (control$nDcentral) (moved(size) - moved(-size)) / (2 * size) else (moved(size) - values) / size
  }
  move_to <- function(at) {
    parameters[varying] <<- at
    values <- values_at(parameters)
    gradient <- attr(values, "gradient")
    if (is.null(gradient)) {
      gradient <- matrix(vapply(varying, slope, as.numeric(values), c(values)), ncol = length(varying))
    } else if (length(varying) < length(parameters)) {
      gradient <- gradient[, varying, drop = FALSE]
    }
    values_at(parameters)
    current <<- list(
      fitted = values, residuals = root * (observed - c(values)), gradient = root * gradient, qr = qr(root * gradient)
    )
    current$qr$rank < length(at)
  }
  if (move_to(parameters)) stop("singular gradient matrix at initial parameter estimates")
  offset <- function() {
    squares <- qr.qty(current$qr, current$residuals)^2
    along <- seq_along(varying)
    sqrt(sum(squares[along]) / (sum(squares[-along]) + (length(squares) - length(along)) * control$scaleOffset^2))
  }
  # GNU R's `profile` holds parameters of a saved fit fixed with this.
  let_vary <- function(vary = TRUE) {
    varying <<- sort(if (is.character(vary)) match(vary, names(parameters)) else seq_along(parameters)[vary])
  }
  report <- function(criterion = offset(), linear = NULL) {
    at <- paste(vapply(c(parameters[varying], linear), format, ""), collapse = " ")
    cat(sprintf("%-#11.7g (%.2e): par = (%s)\n", sum(current$residuals^2), criterion, at))
  }
  structure(
    list(
      resid = function() current$residuals, fitted = function() current$fitted, formula = function() formula,
      deviance = function() sum(current$residuals^2), lhs = function() observed, gradient = function() current$gradient,
      conv = offset, incr = function() qr.coef(current$qr, current$residuals), setVarying = let_vary, setPars = move_to,
      getPars = function() parameters[varying], getAllPars = function() parameters, getEnv = function() scope,
      trace = report, Rmat = function() qr.R(current$qr),
      predict = function(newdata = list(), qr = FALSE) finish(eval(formula[[3L]], as.list(newdata), scope))
    ),
    class = "nlsModel"
  )
}

# `linear` gives the present values of the parameters that are projected out.
.gauss_newton <- function(state, control, trace = FALSE, linear = function() NULL) {
  ending <- function(code, iterations, message) {
    list(isConv = code == 0L, finIter = iterations, finTol = offset, stopCode = code, stopMessage = message)
  }
  fraction <- 1
  for (iteration in seq_len(control$maxiter) - 1L) {
    offset <- if (is.null(linear())) state$conv() else .partly_linear_offset(state, length(linear()), control)
    if (trace) state$trace(offset, linear())
    if (isTRUE(offset <= control$tol)) return(ending(0L, iteration, "converged"))
    from <- state$getPars()
    before <- state$deviance()
    increment <- state$incr()
    repeat {
      if (state$setPars(from + fraction * increment)) return(ending(1L, iteration, "singular gradient"))
      if (state$deviance() <= before) break
      fraction <- fraction / 2
      if (fraction < control$minFactor) {
        return(
          ending(2L, iteration, sprintf("step factor %g reduced below 'minFactor' of %g", fraction, control$minFactor))
        )
      }
    }
    fraction <- min(2 * fraction, 1)
  }
  ending(3L, as.integer(control$maxiter), paste("number of iterations exceeded maximum of", control$maxiter))
}

# As in R, the sums of squares count per degree of freedom, and no more directions count than there are linear terms.
.partly_linear_offset <- function(state, linear_count, control) {
  squares <- qr.qty(qr(state$gradient()), state$resid())^2
  along <- seq_len(min(linear_count, length(state$getPars())))
  estimated <- length(state$getPars()) + linear_count
  across <- sum(squares[-along]) + (length(squares) - linear_count) * control$scaleOffset^2
  sqrt(sum(squares[along]) / estimated / (across / (length(squares) - estimated)))
}

# Damped steps (Marquardt, 1963) in the parameters that no bound holds back.
.bounded_least_squares <- function(state, lower, upper, control) {
  at <- state$getPars()
  lower <- rep_len(lower, length(at))
  upper <- rep_len(upper, length(at))
  ending <- function(code, iterations, message = sprintf("%s (%d)", .nlminb_verdicts[[as.character(code)]], code)) {
    state$setPars(at)
    list(isConv = code <= 6L, finIter = iterations, finTol = state$conv(), stopCode = code, stopMessage = message)
  }
  if (any(at < lower | at > upper)) return(ending(300L, 0L, "initial par violates constraints"))
  damping <- 0
  for (iteration in seq_len(control$maxiter)) {
    residuals <- state$resid()
    slopes <- as.matrix(state$gradient())
    downhill <- c(crossprod(slopes, residuals))
    free <- !(at <= lower & downhill <= 0 | at >= upper & downhill >= 0)
    slopes <- slopes[, free, drop = FALSE]
    gain <- if (any(free)) sum(qr.fitted(qr(slopes), residuals)^2) else 0
    if (gain <= 1e-14 * sum(residuals^2)) return(ending(4L, iteration))
    repeat {
      penalty <- diag(sqrt(damping * colSums(slopes^2)), sum(free))
      step <- qr.coef(qr(rbind(slopes, penalty)), c(residuals, numeric(sum(free))))
      trial <- pmin(pmax(replace(at, free, at[free] + replace(step, is.na(step), 0)), lower), upper)
      if (all(abs(trial - at) <= 1e-12 * abs(at)) || damping > 1e30) {
        is_near <- damping == 0 || gain <= 1e-10 * sum(residuals^2) || gain <= 1e-20 * sum(state$lhs()^2)
        return(ending(if (is_near) 3L else 8L, iteration))
      }
      # A step may lead to where the model has no finite value.
      reached <- tryCatch(is.logical(state$setPars(trial)), error = function(problem) FALSE)
      if (reached && state$deviance() < sum(residuals^2)) break
      damping <- max(10 * damping, 1e-06)
    }
    at <- trial
    damping <- if (damping > 1e-08) damping / 10 else 0
  }
  ending(10L, as.integer(control$maxiter))
}

#' The value of an expression, with its numerical gradient in the named variables.
numericDeriv <- function(expr, theta, rho = parent.frame(), dir = 1, eps = .Machine$double.eps^(1 / (2 + central)),
                         central = FALSE) {
  value_in <- function(scope) {
    value <- eval(expr, scope)
    if (!all(is.finite(value))) stop("Missing value or an infinity produced when evaluating the model")
    value
  }
  value <- value_in(rho)
  slopes_in <- function(name, direction) {
    at <- get(name, envir = rho)
    if (!is.double(at)) stop("variable '", name, "' is ", if (is.integer(at)) "integer, ", "not numeric")
    moved <- function(j, by) {
      on.exit(assign(name, at, envir = rho, inherits = TRUE))
      assign(name, replace(at, j, at[[j]] + by), envir = rho, inherits = TRUE)
      c(value_in(rho))
    }
    slope <- function(j) {
      size <- direction * eps * if (at[[j]] == 0) 1 else abs(at[[j]])
      if (central) (moved(j, size) - moved(j, -size)) / (2 * size) else (moved(j, size) - c(value)) / size
    }
    lapply(seq_along(at), slope)
  }
  structure(value, gradient = matrix(unlist(Map(slopes_in, theta, rep_len(dir, length(theta)))), length(value)))
}
