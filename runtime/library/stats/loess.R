# Local polynomial regression, after Cleveland and Grosse (1991).
#
# A fit is linear in the response: `blend %*% local %*% y`, where `local` gives the value and slopes at each vertex and
# `blend` interpolates between vertices. A direct surface has no `blend`.

#' The settings of `loess`.
loess.control <- function(surface = c("interpolate", "direct"), statistics = c("approximate", "exact", "none"),
                          trace.hat = c("exact", "approximate"), cell = 0.2, iterations = 4L, iterTrace = FALSE, ...) {
  list(
    surface = match.arg(surface), statistics = match.arg(statistics), trace.hat = match.arg(trace.hat), cell = cell,
    iterations = as.integer(iterations), iterTrace = iterTrace
  )
}

#' Fits a local polynomial surface.
#' Differs from R: `iterTrace` is refused, and so is a vertex with a neighbourhood of no width, where R fits `NaN`.
loess <- function(formula, data, weights, subset, na.action, model = FALSE, span = 0.75, enp.target, degree = 2L,
                  parametric = FALSE, drop.square = FALSE, normalize = TRUE, family = c("gaussian", "symmetric"),
                  method = c("loess", "model.frame"), control = loess.control(...), ...) {
  family <- match.arg(family)
  call <- match.call()
  request <- call[c(TRUE, names(call)[-1L] %in% c("formula", "data", "weights", "subset", "na.action"))]
  request[[1L]] <- model.frame
  frame <- eval(request, parent.frame())
  if (match.arg(method) == "model.frame") return(frame)
  terms <- attr(frame, "terms")
  labels <- vapply(as.list(attr(terms, "variables"))[-(1:2)], deparse1, "")
  if (!all(vapply(frame[labels], is.numeric, NA))) stop("predictors must all be numeric")
  if (!isFALSE(control$iterTrace)) stop("raot does not support 'iterTrace' in loess()")
  x <- as.matrix(frame[labels])
  if (!ncol(x) %in% 1:4) stop("only 1-4 predictors are allowed")
  if (!degree %in% 0:2) stop("'degree' must be 0, 1 or 2")
  parametric <- .chosen_predictors(parametric, labels)
  drop.square <- .chosen_predictors(drop.square, labels)
  if (any(drop.square) && degree < 2L) stop("specified the square of a factor predictor to be dropped when degree = 1")
  if (any(drop.square) && ncol(x) == 1L) {
    stop("specified the square of a predictor to be dropped with only one numeric predictor")
  }
  if (all(parametric)) stop("specified parametric for all predictors")
  if (!missing(enp.target) && !missing(span)) warning("both 'span' and 'enp.target' specified: 'span' will be used")
  if (!missing(enp.target) && missing(span)) {
    span <- 1.2 * (choose(ncol(x) + degree, degree) - sum(drop.square)) / enp.target
  }
  settings <- list(
    span = span, degree = degree, normalize = normalize, parametric = parametric, drop.square = drop.square,
    surface = control$surface, cell = control$cell, family = family, trace.hat = control$trace.hat,
    iterations = if (family == "gaussian") 1L else control$iterations
  )
  y <- model.response(frame, "numeric")
  weights <- if (is.null(model.weights(frame))) rep(1, length(y)) else model.weights(frame)
  fit <- .loess_fit(x, y, weights, settings, control$statistics)
  fit <- c(fit, list(call = call, terms = terms, xnames = setNames(labels, labels), x = x, y = y, weights = weights))
  if (model) fit$model <- frame
  fit$na.action <- attr(frame, "na.action")
  structure(fit, class = "loess")
}

# Predictors may be chosen by name, by position, or by a logical for each.
.chosen_predictors <- function(choice, labels) labels %in% if (is.character(choice)) choice else labels[choice]

# As in R's saved trees, the parametric predictors come last.
.loess_coordinates <- function(x, divisor, settings) {
  (x / .by_column(divisor, x))[, order(settings$parametric), drop = FALSE]
}

.loess_fit <- function(x, y, weights, settings, statistics) {
  if (!all(is.finite(c(x, y)))) stop("the data of loess() must be finite")
  count <- nrow(x)
  trimmed <- seq(ceiling(0.1 * count) + 1, count - ceiling(0.1 * count))
  spread <- function(column) sd(sort(column)[trimmed])
  divisor <- if (settings$normalize && ncol(x) > 1L) apply(x, 2L, spread) else 1
  x <- .loess_coordinates(x, divisor, settings)
  coefficients <- choose(ncol(x) + settings$degree, ncol(x)) - sum(settings$drop.square)
  if (min(count, floor(count * settings$span + 1e-5)) %in% seq_len(coefficients)) {
    warning("span too small.   fewer data values than degrees of freedom.")
  }
  most <- floor(count * settings$span * settings$cell)
  tree <- if (settings$surface != "direct") .loess_tree(x, most, sum(!settings$parametric))
  mesh <- .loess_mesh(tree)
  smoother <- function(robust) .loess_smoother(x, weights * robust, settings, mesh, x)
  plain <- smoother(1)
  last <- plain
  robust <- rep(1, count)
  fitted <- .apply_smoother(plain, y)
  for (round in seq_len(settings$iterations - 1L)) {
    robust <- .biweights(y - fitted)
    last <- smoother(robust)
    fitted <- .apply_smoother(last, y)
  }
  if (!is.null(tree)) tree$vval <- as.vector(last$local %*% y)
  errors <- y - fitted
  if (settings$iterations > 1L) {
    # The scale comes from pseudovalues, which behave like data without outliers.
    slopes <- sqrt(robust) * (1 - weights * errors^2 / ((6 * median(abs(errors) * sqrt(weights)))^2 / 5))
    pseudovalues <- fitted + robust * errors / mean(slopes)
    errors <- pseudovalues - .apply_smoother(plain, pseudovalues)
  }
  traces <- switch(statistics,
    none = numeric(3L), exact = .smoother_traces(plain), approximate = .approximate_traces(plain, ncol(x), settings)
  )
  list(
    n = count, fitted = fitted, residuals = y - fitted, enp = traces[[2L]] + 2 * traces[[1L]] - count,
    s = sqrt(sum(weights * errors^2) / traces[[2L]]), one.delta = traces[[2L]], two.delta = traces[[3L]],
    trace.hat = traces[[1L]], divisor = divisor, robust = robust, pars = settings,
    kd = tree
  )
}

# The weights of the observations in the value and the slopes of the polynomial fitted around `centre`.
.local_operator <- function(x, weights, settings, centre) {
  offsets <- x - .by_column(centre, x)
  distances <- sqrt(rowSums(offsets[, seq_len(sum(!settings$parametric)), drop = FALSE]^2))
  neighbours <- min(nrow(x), floor(nrow(x) * settings$span + 1e-5))
  if (neighbours < 1) stop("span is too small")
  radius <- .order_statistics(distances, neighbours) * sqrt(max(1, settings$span))
  near <- which(distances < radius & weights > 0)
  operator <- matrix(0, 1L + ncol(x), nrow(x))
  if (radius == 0) {
    if (settings$surface != "direct") stop("zero-width neighborhood.  make span bigger")
    warning("zero-width neighborhood. make span bigger")
  } else if (length(near) == 0L) {
    warning("all data on boundary of neighborhood. make span bigger")
  }
  if (length(near) == 0L) return(operator)
  roots <- sqrt(weights[near] * (1 - (distances[near] / radius)^3)^3)
  offsets <- offsets[near, , drop = FALSE]
  pairs <- which(upper.tri(diag(ncol(x)), diag = TRUE), arr.ind = TRUE)
  is_dropped <- pairs[, 1L] == pairs[, 2L] & settings$drop.square[order(settings$parametric)][pairs[, 1L]]
  pairs <- pairs[!is_dropped, , drop = FALSE]
  design <- roots * cbind(1, offsets, offsets[, pairs[, 1L], drop = FALSE] * offsets[, pairs[, 2L], drop = FALSE])
  design <- design[, seq_len(choose(ncol(x) + settings$degree, ncol(x)) - sum(is_dropped)), drop = FALSE]
  norms <- sqrt(colSums(design^2))
  norms[norms == 0] <- 1
  parts <- svd(design / .by_column(norms, design))
  kept <- parts$d > 100 * .Machine$double.eps * parts$d[[1L]]
  if (sum(kept) < ncol(design)) warning("pseudoinverse used at ", paste(signif(centre, 5L), collapse = " "))
  inverse <- parts$v[, kept, drop = FALSE] %*% (t(roots * parts$u[, kept, drop = FALSE]) / parts$d[kept]) / norms
  rows <- seq_len(min(nrow(operator), nrow(inverse)))
  operator[rows, near] <- inverse[rows, ]
  operator
}

.loess_smoother <- function(x, weights, settings, mesh, at) {
  if (is.null(mesh)) {
    value_at <- function(i) .local_operator(x, weights, settings, at[i, ])[1L, ]
    return(list(local = t(vapply(seq_len(nrow(at)), value_at, numeric(nrow(x))))))
  }
  operator_at <- function(i) .local_operator(x, weights, settings, mesh$vertices[i, ])
  list(blend = .loess_blend(mesh, at), local = do.call(rbind, lapply(seq_len(nrow(mesh$vertices)), operator_at)))
}

.apply_smoother <- function(smoother, y) {
  local <- smoother$local %*% y
  as.vector(if (is.null(smoother$blend)) local else smoother$blend %*% local)
}

# The traces of L, of R = (I - L)(I - L)' and of R's square.
.smoother_traces <- function(smoother) {
  count <- ncol(smoother$local)
  if (is.null(smoother$blend)) {
    residual <- tcrossprod(diag(count) - smoother$local)
    return(c(sum(diag(smoother$local)), sum(diag(residual)), sum(residual^2)))
  }
  # R - I has low rank, and the same nonzero eigenvalues as `small`.
  sides <- cbind(smoother$blend, t(smoother$local))
  unit <- diag(nrow(smoother$local))
  small <- rbind(cbind(tcrossprod(smoother$local), -unit), cbind(-unit, 0 * unit)) %*% crossprod(sides)
  excess <- sum(diag(small))
  c(sum(smoother$blend * t(smoother$local)), count + excess, count + 2 * excess + sum(small * t(small)))
}

predict.loess <- function(object, newdata = NULL, se = FALSE, na.action = na.pass, ...) {
  if (is.null(newdata) && !se) return(fitted(object))
  at <- if (is.null(newdata)) object$x else newdata
  if (is.data.frame(at)) at <- model.frame(delete.response(terms(object)), at, na.action = na.action)
  labels <- if (is.data.frame(at)) row.names(at) else rownames(as.matrix(at))
  # As in R, two rows with automatic names give no names.
  if (is.data.frame(newdata) && .row_names_info(newdata) == -2L) labels <- NULL
  at <- .loess_coordinates(as.matrix(at), object$divisor, object$pars)
  x <- .loess_coordinates(object$x, object$divisor, object$pars)
  mesh <- .loess_mesh(object$kd)
  is_outside <- at < .by_column(apply(x, 2L, min), at) | at > .by_column(apply(x, 2L, max), at)
  known <- which(!is.na(rowSums(at)) & (is.null(mesh) | rowSums(is_outside) == 0))
  smoother <- function(weights) .loess_smoother(x, weights, object$pars, mesh, at[known, , drop = FALSE])
  shaped <- function(values) {
    all <- setNames(replace(rep(NA_real_, nrow(at)), known, values), labels)
    grid <- attr(newdata, "out.attrs")
    if (is.null(grid)) all else array(all, grid$dim, grid$dimnames)
  }
  fit <- shaped(.apply_smoother(smoother(object$weights * object$robust), object$y))
  if (!se) return(fit)
  plain <- smoother(object$weights)
  covariance <- plain$local %*% (t(plain$local) / object$weights)
  variances <- if (is.null(mesh)) diag(covariance) else rowSums((plain$blend %*% covariance) * plain$blend)
  list(
    fit = fit, se.fit = shaped(object$s * sqrt(variances)), residual.scale = object$s,
    df = object$one.delta^2 / object$two.delta
  )
}

print.loess <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  cat("Call:\n")
  dput(x$call, control = NULL)
  cat("\nNumber of Observations:", x$n, "\nEquivalent Number of Parameters:", format(round(x$enp, 2L)), "\n")
  scale <- if (x$pars$family == "gaussian") "Standard Error:" else "Scale Estimate:"
  cat("Residual", scale, format(signif(x$s, digits)), "\n")
  invisible(x)
}

summary.loess <- function(object, ...) structure(object, class = "summary.loess")

print.summary.loess <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  print.loess(x, digits)
  settings <- x$pars
  cat("Trace of smoother matrix: ", format(round(x$trace.hat, 2L)), "  (", settings$trace.hat, ")\n", sep = "")
  cat("\nControl settings:\n")
  cat("  span     : ", format(settings$span), "\n  degree   : ", settings$degree, "\n  family   : ", settings$family)
  if (settings$family != "gaussian") cat("\t    iterations =", settings$iterations)
  cat("\n  surface  : ", settings$surface)
  if (settings$surface == "interpolate") cat("\t  cell =", format(settings$cell))
  cat("\n  normalize: ", settings$normalize)
  cat("\n parametric: ", settings$parametric)
  cat("\ndrop.square: ", settings$drop.square, "\n")
  invisible(x)
}

anova.loess <- function(object, ...) {
  fits <- .comparable_fits(list(object, ...))
  if (length(fits) < 2L) stop("no models to compare")
  part <- function(name) vapply(fits, `[[`, 0, name)
  first <- part("one.delta")
  second <- part("two.delta")
  rss <- first * part("s")^2
  largest <- which.max(part("enp"))
  ratio <- c(NA, abs(diff(rss) / diff(first))) / fits[[largest]]$s^2
  df <- (first^2 / second)[[largest]]
  p <- pf(ratio, c(NA, diff(first)^2 / abs(diff(second))), df, lower.tail = FALSE)
  calls <- vapply(fits, function(fit) deparse1(fit$call), "")
  heading <- c(
    paste0("Model ", format(seq_along(fits)), ": ", calls, collapse = "\n"),
    paste0("\nAnalysis of Variance:   denominator df ", format(round(df, 2L)), "\n")
  )
  table <- cbind(ENP = round(part("enp"), 2L), RSS = rss, `F-value` = ratio, `Pr(>F)` = p)
  structure(table, heading = heading, class = "anova")
}

#' A local regression curve at evenly spaced points.
loess.smooth <- function(x, y, span = 2 / 3, degree = 1, family = c("symmetric", "gaussian"), evaluation = 50, ...) {
  points <- data.frame(x, y)[!is.na(x + y), ]
  control <- loess.control(...)
  control$statistics <- "none"
  fit <- loess(y ~ x, points, span = span, degree = degree, family = match.arg(family), control = control)
  at <- seq.int(min(points$x), max(points$x), length.out = evaluation)
  list(x = at, y = predict.loess(fit, at))
}
