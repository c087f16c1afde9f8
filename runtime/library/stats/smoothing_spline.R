# Cubic smoothing splines.

#' The default number of knots for `n` distinct points.
.nknots.smspl <- function(n) {
  if (n < 50L) return(n)
  if (n >= 3200L) return(trunc(200 + (n - 3200)^0.2))
  trunc(2^.interpolate(n, c(50, 200, 800, 3200), log2(c(50, 100, 140, 200)), NA, NA, NA))
}

#' Fits a cubic smoothing spline.
#' Differs from R: `keep.stuff` and `control.spar$trace` are refused. Rounding can show in late digits of a chosen
#' `spar`.
smooth.spline <- function(x, y = NULL, w = NULL, df, spar = NULL, lambda = NULL, cv = FALSE, all.knots = FALSE,
                          nknots = .nknots.smspl, keep.data = TRUE, df.offset = 0, penalty = 1, control.spar = list(),
                          tol = 1e-06 * IQR(x), keep.stuff = FALSE) {
  if (keep.stuff || isTRUE(control.spar$trace)) stop("raot does not support 'keep.stuff' or 'trace' in smooth.spline()")
  if (!is.null(spar) && !is.null(lambda)) stop("must not specify both 'spar' and 'lambda'")
  points <- xy.coords(x, y, setLab = FALSE)
  x <- points$x
  if (!all(is.finite(c(x, points$y)))) stop("missing or infinite values in inputs are not allowed")
  if (!is.null(w) && length(w) != length(x)) stop("lengths of 'x' and 'w' must match")
  if (any(w < 0) || (!is.null(w) && all(w == 0))) stop("all weights should be non-negative, and some positive")
  if (!is.finite(tol) || tol <= 0) stop("'tol' must be strictly positive and finite")
  weights <- if (is.null(w)) 1 else w * sum(w > 0) / sum(w)
  data <- .pooled_points(x, points$y, rep_len(weights, length(x)), tol)
  if (length(data$x) < 4L) stop("need at least four unique 'x' values")
  if (isTRUE(cv) && length(data$x) < length(x)) warning("cross-validation with non-unique 'x' values seems doubtful")
  target <- if (!missing(df)) df
  if (!is.null(target) && !(target > 1 && target <= length(data$x))) {
    warning("not using invalid df; must have 1 < df <= n := #{unique x} = ", length(data$x))
    target <- NULL
  }
  extent <- data$x[[length(data$x)]] - data$x[[1L]]
  unit <- (data$x - data$x[[1L]]) / extent
  knots <- .spline_knots(unit, all.knots, nknots)
  fit_with <- function(spar) {
    size <- if (is.null(lambda)) 256^(3 * spar - 1) else lambda
    fit <- .smoothing_spline(unit, data$y, data$w, knots, size, is.null(lambda))
    c(fit, .spline_scores(fit, data, cv, df.offset, penalty, target), spar = spar)
  }
  if (is.null(c(spar, lambda, target)) && is.na(cv)) stop("'cv' must not be NA when 'spar' is chosen")
  fit <- if (is.null(c(spar, lambda))) .search_spar(fit_with, control.spar) else fit_with(c(spar, NA_real_)[[1L]])
  given <- length(c(spar, lambda))
  criterion <- if (!is.null(target)) 3L else if (is.na(cv)) 0L else 1L + cv
  curve <- list(knot = knots, nk = length(knots) - 4L, min = data$x[[1L]], range = extent, coef = fit$coef)
  spline <- list(
    x = data$x, y = fit$y, w = data$w, yin = data$y, tol = tol,
    data = if (keep.data) list(x = x, y = points$y, w = weights), no.weights = is.null(w), n = length(x),
    lev = if (is.na(cv)) NA else fit$lev, cv = cv, cv.crit = fit$validation, pen.crit = fit$squares, crit = fit$score,
    df = if (is.na(cv)) NA else sum(fit$lev), spar = fit$spar, ratio = if (is.null(lambda)) fit$ratio else NA,
    lambda = fit$lambda,
    iparms = c(icrit = criterion, ispar = given, iter = sum(fit$steps), !is.null(lambda), errorI = NA),
    auxM = NULL, fit = structure(curve, class = "smooth.spline.fit"), call = match.call()
  )
  structure(spline, class = "smooth.spline")
}

# Pools the points whose `x` agree within `tolerance`; `within` is the sum of squares that this hides.
.pooled_points <- function(x, y, w, tolerance) {
  cell <- round((x - mean(x)) / tolerance)
  firsts <- which(!duplicated(cell))
  firsts <- firsts[order(x[firsts])]
  group <- match(cell, cell[firsts])
  sums <- unname(rowsum(cbind(w, w * y), group))
  means <- sums[, 2L] / ifelse(sums[, 1L] > 0, sums[, 1L], 1)
  list(
    x = x[firsts], y = means, w = sums[, 1L], within = sum(w * (y - means[group])^2),
    group = group, all_y = y, all_w = w
  )
}

.spline_knots <- function(unit, all.knots, nknots) {
  count <- length(unit)
  if (is.numeric(all.knots)) {
    if (is.unsorted(all.knots, strictly = TRUE)) stop("Numeric 'all.knots' must be strictly increasing")
    if (min(all.knots) > 0 || max(all.knots) < 1) stop("numeric 'all.knots' must cover [0,1]")
    inner <- all.knots
  } else {
    wanted <- if (all.knots) count else if (is.function(nknots)) nknots(count) else nknots
    if (wanted < 2) stop("'nknots' must be at least 2")
    if (wanted > count) stop("cannot use more inner knots than unique 'x' values")
    inner <- unit[seq.int(1, count, length.out = wanted)]
  }
  c(rep(inner[[1L]], 3L), inner, rep(inner[[length(inner)]], 3L))
}

# `score` is what the search minimises, and `validation` the cross-validation score of the unpooled points.
.spline_scores <- function(fit, data, cv, df.offset, penalty, target) {
  total <- sum(data$w)
  errors <- data$y - fit$y
  squares <- sum(data$w * errors^2)
  generalised <- function(count) {
    (squares + data$within) / total / (1 - (df.offset + penalty * sum(fit$lev)) / count)^2
  }
  if (isTRUE(cv)) {
    own_leverage <- (fit$lev / ifelse(data$w > 0, data$w, 1))[data$group] * data$all_w
    validation <- sum(data$all_w * ((data$all_y - fit$y[data$group]) / (1 - own_leverage))^2) / total
    score <- (data$within + sum(data$w * (errors / (1 - fit$lev))^2)) / length(errors)
  } else {
    validation <- if (is.na(cv)) NA else generalised(length(data$group))
    score <- if (is.na(cv)) 0 else generalised(total)
  }
  if (!is.null(target)) score <- 3 + (target - sum(fit$lev))^2
  list(squares = squares, validation = validation, score = score)
}

# As in R, the result is the last fit that was tried, labelled with the best `spar` and score.
.search_spar <- function(fit_with, control) {
  settings <- list(low = -1.5, high = 1.5, tol = 1e-4, eps = 2e-8)
  settings[names(control)] <- control
  if (!is.null(control$maxit)) stop("raot does not support 'maxit' in 'control.spar'")
  last <- NULL
  scores <- numeric()
  score <- function(spar) {
    last <<- fit_with(spar)
    scores <<- c(scores, last$score)
    last$score
  }
  best <- .brent_minimum(score, settings$low, settings$high, settings$tol, settings$eps, 1)
  last[c("spar", "score", "steps")] <- list(best, min(scores), length(scores))
  last
}

print.smooth.spline <- function(x, digits = getOption("digits"), ...) {
  shown <- function(value) format(value, digits = digits)
  cat("Call:\n")
  dput(x$call, control = NULL)
  steps <- if (x$iparms[["ispar"]] != 1L) paste0("(", x$iparms[["iter"]], " iterations)")
  cat("\nSmoothing Parameter  spar=", shown(x$spar), " lambda=", shown(x$lambda), steps)
  cat("\nEquivalent Degrees of Freedom (Df): ", shown(x$df), "\n", sep = "")
  cat("Penalized Criterion (", if (!x$no.weights) "weighted ", "RSS): ", shown(x$pen.crit), "\n", sep = "")
  if (!is.na(x$cv)) cat(if (x$cv) "PRESS(l.o.o. CV): " else "GCV: ", shown(x$cv.crit), "\n", sep = "")
  invisible(x)
}

predict.smooth.spline <- function(object, x, deriv = 0, ...) {
  if (missing(x) && deriv == 0) return(unclass(object)[c("x", "y")])
  predict.smooth.spline.fit(object$fit, if (missing(x)) object$x else x, deriv)
}

predict.smooth.spline.fit <- function(object, x, deriv = 0, ...) {
  if (missing(x)) x <- seq.int(object$min, object$min + object$range, length.out = object$nk - 4L)
  values <- x
  values[] <- .b_spline_values((x - object$min) / object$range, object$knot, object$coef, deriv) / object$range^deriv
  list(x = x, y = values)
}

fitted.smooth.spline <- function(object, ...) {
  if (is.null(object$data)) stop("need result of smooth.spline(keep.data = TRUE)")
  object$y[findInterval(object$data$x, object$x - object$tol)]
}

residuals.smooth.spline <- function(object, type = c("working", "response", "deviance", "pearson", "partial"), ...) {
  type <- match.arg(type)
  if (type == "partial") stop("type = \"partial\" is not yet implemented")
  (object$data$y - fitted.smooth.spline(object)) * if (type %in% c("deviance", "pearson")) sqrt(object$data$w) else 1
}

hatvalues.smooth.spline <- function(model, ...) model$lev[findInterval(model$data$x, model$x - model$tol)]
