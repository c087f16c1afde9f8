# Fitting linear models, and reading their parts.

#' Fits a linear model by least squares.
lm <- function(formula, data, subset, weights, na.action, method = "qr", model = TRUE, x = FALSE, y = FALSE,
               qr = TRUE, singular.ok = TRUE, contrasts = NULL, offset, ...) {
  matched <- match.call()
  frame <- .frame_for_call(matched, formula, data, na.action, parent.frame())
  if (method == "model.frame") return(frame)
  if (method != "qr") warning(gettextf("method = '%s' is not supported. Using 'qr'", method))
  .linear_model(frame, matched, contrasts, c(model = model, x = x, y = y, qr = qr), singular.ok = singular.ok, ...)
}

.linear_model <- function(frame, matched, contrasts, keep, ...) {
  model <- attr(frame, "terms")
  design <- model.matrix.default(model, frame, contrasts)
  if (attr(model, "response") == 0L) stop("incompatible dimensions", call. = FALSE)
  response <- .label_rows(.bare_response(frame, "numeric"), dimnames(design)[[1L]])
  weights <- as.vector(model.weights(frame))
  if (!is.null(weights) && !is.numeric(weights)) stop(simpleError("'weights' must be a numeric vector", matched))
  offset <- model.offset(frame)
  if (!is.matrix(response)) offset <- as.vector(offset)
  fit <- if (is.null(weights)) {
    lm.fit(design, response, offset, ...)
  } else {
    lm.wfit(design, response, weights, offset, ...)
  }
  class(fit) <- c(if (is.matrix(response)) "mlm", "lm")
  fit$na.action <- attr(frame, "na.action")
  fit$offset <- offset
  fit$contrasts <- attr(design, "contrasts")
  fit$xlevels <- .getXlevels(model, frame)
  fit$call <- matched
  fit$terms <- model
  if (keep[["model"]]) fit$model <- frame
  if (keep[["x"]]) fit$x <- design
  if (keep[["y"]]) fit$y <- response
  if (!keep[["qr"]]) fit$qr <- NULL
  fit
}

#' Least squares for a design matrix.
lm.fit <- function(x, y, offset = NULL, method = "qr", tol = 1e-07, singular.ok = TRUE, ...) {
  if (method != "qr") warning(gettextf("method = '%s' is not supported. Using 'qr'", method))
  chkDots(...)
  problem <- .design_problem(x, y)
  if (!is.null(problem)) stop(problem)
  if (is.matrix(y) && ncol(y) == 1L) y <- drop(y)
  if (ncol(x) == 0L) return(.empty_fit(y, offset, NULL))
  target <- if (is.null(offset)) y else y - offset
  solved <- .lm.fit(x, target, tol)
  if (!singular.ok && solved$rank < ncol(x)) stop("singular fit encountered")
  parts <- .name_solution(solved, x, y)
  explained <- target - solved$residuals
  list(
    coefficients = parts$coefficients, residuals = solved$residuals, effects = parts$effects, rank = solved$rank,
    fitted.values = if (is.null(offset)) explained else explained + offset, assign = attr(x, "assign"),
    qr = parts$qr, df.residual = nrow(x) - solved$rank
  )
}

#' Weighted least squares for a design matrix.
lm.wfit <- function(x, y, w, offset = NULL, method = "qr", tol = 1e-07, singular.ok = TRUE, ...) {
  if (method != "qr") warning(gettextf("method = '%s' is not supported. Using 'qr'", method))
  chkDots(...)
  problem <- .design_problem(x, y) %||% if (length(w) != nrow(x)) "incompatible dimensions"
  if (!is.null(problem)) stop(problem)
  if (anyNA(w) || any(w < 0)) stop("missing or negative weights not allowed")
  if (is.matrix(y) && ncol(y) == 1L) y <- drop(y)
  used <- w != 0
  if (ncol(x) == 0L || !any(used)) return(.empty_fit(y, offset, w))
  target <- if (is.null(offset)) y else y - offset
  root <- sqrt(w)
  solved <- if (all(used)) {
    .weighted_least_squares(x, target, root, tol)
  } else {
    .weighted_least_squares(x[used, , drop = FALSE], .take_rows(target, used), root[used], tol)
  }
  if (!singular.ok && solved$rank < ncol(x)) stop("singular fit encountered")
  parts <- .name_solution(solved, x, y)
  residuals <- target
  residuals[used] <- solved$residuals / root[used]
  if (!all(used)) {
    known <- replace(parts$coefficients, is.na(parts$coefficients), 0)
    residuals[!used] <- target[!used] - c(x[!used, , drop = FALSE] %*% known)
  }
  list(
    coefficients = parts$coefficients, residuals = residuals, fitted.values = target - residuals + (offset %||% 0),
    effects = parts$effects, weights = w, rank = solved$rank, assign = attr(x, "assign"), qr = parts$qr,
    df.residual = sum(used) - solved$rank
  )
}

.take_rows <- function(x, rows) if (is.matrix(x)) x[rows, , drop = FALSE] else x[rows]

.design_problem <- function(x, y) {
  if (is.null(nrow(x))) return("'x' must be a matrix")
  if (nrow(x) == 0L) return("0 (non-NA) cases")
  if (NROW(y) != nrow(x)) "incompatible dimensions"
}

.empty_fit <- function(y, offset, weights) {
  list(
    coefficients = if (is.matrix(y)) matrix(NA_real_, 0L, ncol(y)) else numeric(), residuals = y - (offset %||% 0),
    fitted.values = offset %||% (0 * y), weights = weights, rank = 0L,
    df.residual = if (is.null(weights)) NROW(y) else sum(weights != 0)
  )
}

# Puts the coefficients back in the order of the columns, with NA for those that are aliased, and adds names.
.name_solution <- function(solved, x, y) {
  labels <- colnames(x) %||% paste0("x", seq_len(ncol(x)))
  estimable <- solved$pivot[seq_len(solved$rank)]
  if (is.matrix(y)) {
    coefficients <- matrix(NA_real_, ncol(x), ncol(y), dimnames = list(labels, colnames(y)))
    coefficients[estimable, ] <- as.matrix(solved$coefficients)[seq_len(solved$rank), ]
  } else {
    coefficients <- rep.int(NA_real_, ncol(x))
    coefficients[estimable] <- solved$coefficients[seq_len(solved$rank)]
    names(coefficients) <- labels
  }
  effects <- solved$effects
  effect_labels <- character(NROW(effects))
  effect_labels[seq_along(estimable)] <- labels[estimable]
  if (is.matrix(y)) dimnames(effects) <- list(effect_labels, colnames(y)) else names(effects) <- effect_labels
  qr <- list(qr = solved$qr, qraux = solved$qraux, pivot = solved$pivot, tol = solved$tol, rank = solved$rank)
  class(qr) <- "qr"
  list(coefficients = coefficients, effects = effects, qr = qr)
}

print.lm <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  .print_call(x$call)
  cat(if (length(coef(x))) "Coefficients:\n" else "No coefficients\n")
  if (length(coef(x))) .print_estimates(coef(x), digits)
  cat("\n")
  invisible(x)
}

residuals.lm <- function(object, type = c("working", "response", "deviance", "pearson", "partial"), ...) {
  type <- match.arg(type)
  values <- object$residuals
  if (type %in% c("deviance", "pearson") && !is.null(object$weights)) values <- values * sqrt(object$weights)
  values <- naresid(object$na.action, values)
  if (type == "partial") values + predict(object, type = "terms") else values
}

#' Residuals times the square roots of the weights.
weighted.residuals <- function(obj, drop0 = TRUE) {
  values <- residuals(obj, type = "deviance")
  w <- weights(obj)
  if (drop0 && !is.null(w)) .take_rows(values, w != 0) else values
}

deviance.lm <- function(object, ...) sum(weighted.residuals(object)^2, na.rm = TRUE)

deviance.mlm <- function(object, ...) colSums(weighted.residuals(object)^2, na.rm = TRUE)

sigma.mlm <- function(object, ...) sqrt(colSums(object$residuals^2) / object$df.residual)

nobs.lm <- function(object, ...) if (is.null(object$weights)) NROW(object$residuals) else sum(object$weights != 0)

formula.lm <- function(x, ...) {
  expanded <- formula(x$terms)
  if (inherits(x$formula, "formula")) environment(expanded) <- environment(x$formula)
  expanded
}

family.lm <- function(object, ...) gaussian()

qr.lm <- function(x, ...) {
  x$qr %||% stop(
    "lm object does not have a proper 'qr' component.\n Rank zero or should not have used lm(.., qr=FALSE)."
  )
}

.estimable <- function(fit) if (fit$rank > 0L) qr.lm(fit)$pivot[seq_len(fit$rank)] else integer()

labels.lm <- function(object, ...) labels(object$terms)[unique(object$assign[.estimable(object)])]

case.names.lm <- function(object, full = FALSE, ...) {
  cases <- names(residuals(object))
  if (full || is.null(weights(object))) cases else cases[weights(object) != 0]
}

variable.names.lm <- function(object, full = FALSE, ...) {
  if (object$rank == 0L && !full) return(character())
  columns <- colnames(qr.lm(object)$qr)
  if (full) columns else columns[seq_len(object$rank)]
}

effects.lm <- function(object, set.sign = FALSE, ...) {
  values <- object$effects %||% stop("'object' has no 'effects' component")
  leading <- seq_len(object$rank)
  if (set.sign) values[leading] <- abs(values[leading]) * sign(coef(object)[.estimable(object)])
  structure(values, assign = object$assign, class = "coef")
}

effects.glm <- function(object, ...) object$effects

confint.lm <- function(object, parm, level = 0.95, ...) {
  estimates <- coef(object)
  if (is.matrix(estimates)) estimates <- setNames(c(estimates), rownames(vcov(object)))
  .wald_intervals(object, estimates, if (!missing(parm)) parm, level, function(p) qt(p, object$df.residual))
}

logLik.lm <- function(object, REML = FALSE, ...) {
  if (inherits(object, "mlm")) stop("'logLik.lm' does not support multiple responses")
  w <- object$weights %||% rep(1, length(object$residuals))
  all <- sum(w != 0)
  n <- if (REML) all - object$rank else all
  value <- (sum(log(w[w != 0])) - n * (log(2 * pi) + 1 - log(n) + log(sum(w * object$residuals^2)))) / 2
  if (REML) value <- value - sum(log(abs(diag(object$qr$qr)[seq_len(object$rank)])))
  structure(value, nall = all, nobs = n, df = object$rank + 1, class = "logLik")
}

#' Draws new responses from a fitted model.
simulate <- function(object, nsim = 1, seed = NULL, ...) UseMethod("simulate")

simulate.lm <- function(object, nsim = 1, seed = NULL, ...) {
  if (inherits(object, "mlm")) stop("simulate() is not yet implemented for multivariate lm()")
  if (!exists(".Random.seed", envir = globalenv(), inherits = FALSE)) runif(1L)
  state <- get(".Random.seed", envir = globalenv())
  if (!is.null(seed)) {
    on.exit(assign(".Random.seed", state, envir = globalenv()))
    set.seed(seed)
  }
  means <- fitted(object)
  family <- family(object)
  draws <- if (family$family == "gaussian") {
    precision <- (if (inherits(object, "glm")) object$prior.weights else object$weights) %||% 1
    means + rnorm(nsim * length(means), sd = sqrt(deviance(object) / df.residual(object) / precision))
  } else if (is.null(family$simulate)) {
    stop(gettextf("family '%s' not implemented", family$family))
  } else {
    family$simulate(object, nsim)
  }
  if (!is.list(draws)) {
    draws <- lapply(seq_len(nsim) - 1L, function(i) unname(draws[i * length(means) + seq_along(means)]))
  }
  structure(
    draws, names = paste0("sim_", seq_len(nsim)), row.names = names(means), class = "data.frame",
    seed = if (is.null(seed)) state else structure(seed, kind = as.list(RNGkind()))
  )
}
