# Profiles of nonlinear least-squares fits, and the intervals that they give (Bates and Watts, 1988, chapter 6).

#' How a fit worsens as each parameter is held away from its estimate.
#' Differs from R: fits other than those of `nls` and `mle` are refused.
profile <- function(fitted, ...) UseMethod("profile")

profile.default <- function(fitted, ...) stop("raot supports profile() only for nls and mle fits")

.profile_frame <- function(columns) structure(columns, class = "data.frame", row.names = seq_along(columns[[1L]]))

# Where each profile, a signed root beside the parameters, reaches the cutoffs.
.profile_limits <- function(profiles, cutoffs, labels) {
  limits <- function(name) {
    curve <- spline(profiles[[name]]$par.vals[, name], profiles[[name]][[1L]])
    approx(curve$y, curve$x, xout = cutoffs)$y
  }
  structure(t(vapply(names(profiles), limits, c(0, 0))), dimnames = list(names(profiles), labels))
}

# The fit's model with one parameter held, as `.gauss_newton` needs it.
.holding_parameter <- function(state, at, j) {
  decomposition <- NULL
  move_to <- function(others) {
    state$setPars(replace(at, -j, others))
    decomposition <<- qr(state$gradient()[, -j, drop = FALSE])
    decomposition$rank < length(others)
  }
  move_to(at[-j])
  offset <- function() {
    squares <- qr.qty(decomposition, state$resid())^2
    along <- seq_along(squares) < length(at)
    sqrt(sum(squares[along]) / sum(squares[!along]))
  }
  list(
    conv = offset, getPars = function() state$getPars()[-j], deviance = state$deviance, setPars = move_to,
    incr = function() qr.coef(decomposition, state$resid())
  )
}

# The rows of a profile on one side of the estimate. Each step aims to raise the signed root by `stride`.
.profile_side <- function(fit, j, first_step, cutoff, stride, most) {
  estimates <- coef(fit)
  on.exit(fit$m$setPars(estimates))
  least <- deviance(fit)
  variance <- least / df.residual(fit)
  previous <- c(0, estimates)
  at <- replace(estimates, j, estimates[[j]] + first_step)
  rows <- NULL
  while (NROW(rows) < most) {
    outcome <- tryCatch(.gauss_newton(.holding_parameter(fit$m, at, j), fit$control), error = function(problem) NULL)
    if (!isTRUE(outcome$isConv) || deviance(fit) < least) break
    row <- c(sign(first_step) * sqrt((deviance(fit) - least) / variance), coef(fit))
    if (abs(row[[1L]] - previous[[1L]]) < 0.1) break
    rows <- rbind(rows, row, deparse.level = 0L)
    at <- row[-1L] + (row - previous)[-1L] * stride / abs(row[[1L]] - previous[[1L]])
    previous <- row
    if (abs(row[[1L]]) > cutoff || abs(at[[j]] - estimates[[j]]) * stride > 10 * cutoff * abs(first_step)) break
  }
  rows
}

profile.nls <- function(fitted, which = seq_along(coef(fitted)), maxpts = 100, alphamax = 0.01, delta.t = cutoff / 5,
                        ...) {
  if (fitted$call$algorithm != "default") stop("raot supports profiles only of fits by the default algorithm")
  if (fitted$call$trace) stop("raot does not support profiles of a fit that was traced")
  summary <- summary(fitted)
  estimates <- coef(fitted)
  cutoff <- sqrt(qf(1 - alphamax, 1L, df.residual(fitted)))
  along <- function(name) {
    j <- match(name, names(estimates))
    error <- summary$coefficients[[j, 2L]]
    sides <- lapply(c(-1, 1) * delta.t * error, .profile_side, fit = fitted, j = j, cutoff, delta.t, maxpts)
    table <- rbind(sides[[1L]][rev(seq_len(NROW(sides[[1L]]))), , drop = FALSE], c(0, estimates), sides[[2L]])
    frame <- .profile_frame(list(tau = table[, 1L], par.vals = table[, -1L, drop = FALSE]))
    structure(frame, parameters = list(par = j, std.err = error))
  }
  profiles <- sapply(names(estimates[which]), along, simplify = FALSE)
  structure(profiles, original.fit = fitted, summary = summary, class = c("profile.nls", "profile"))
}

confint.nls <- function(object, parm, level = 0.95, ...) {
  message("Waiting for profiling to be done...")
  chosen <- if (missing(parm)) names(coef(object)) else parm
  confint.profile.nls(profile.nls(object, chosen, alphamax = (1 - level) / 4), level = level)
}

confint.profile.nls <- function(object, parm = names(object), level = 0.95, ...) {
  tails <- c(1 - level, 1 + level) / 2
  cutoffs <- qt(tails, df.residual(attr(object, "original.fit")))
  drop(.profile_limits(unclass(object)[parm], cutoffs, paste0(round(100 * tails, 1), "%")))
}
