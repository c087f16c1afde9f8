# Starting a plot and giving it its user coordinates.

.run_plot_hooks <- function(name) {
  for (hook in getHook(name)) try((if (is.character(hook)) get(hook) else hook)())
}

#' Goes on to the next figure, on a new page if need be.
plot.new <- function() {
  .run_plot_hooks("before.plot.new")
  state <- .graphics()
  if (!state$par$new || !state$has_plot) {
    state$figure <- if (state$par$new) 1L else state$figure %% state$layout$count + 1L
    if (state$figure == 1L) .gd_new_page(state$par$bg)
    .arrange_regions(state)
  }
  fault <- .fault_of_regions(state$par)
  state$is_valid <- is.null(fault)
  if (!is.null(fault)) stop(fault)
  state$has_plot <- TRUE
  .reset_clip(state)
  p <- state$par
  p$xlog <- p$ylog <- FALSE
  state$par <- .with_scale(.with_scale(p, 1L, c(0, 1), sys.call()), 2L, c(0, 1), sys.call())
  .run_plot_hooks("plot.new")
  invisible()
}

#' The same as `plot.new`.
frame <- function() plot.new()

#' Sets the user coordinates of the plot.
plot.window <- function(xlim, ylim, log = "", asp = NA, ...) {
  is_pair <- function(limits) (is.numeric(unclass(limits)) || is.logical(limits)) && length(limits) == 2L
  if (!is_pair(xlim)) stop("invalid 'xlim' value")
  if (!is_pair(ylim)) stop("invalid 'ylim' value")
  if (!is.character(log)) stop("\"log=\" specification must be character")
  logged <- strsplit(log[1L], "")[[1L]]
  if (!all(logged %in% c("x", "y"))) stop(sprintf("invalid \"log=%s\" specification", log[1L]))
  limits <- c(as.double(xlim), as.double(ylim))
  given <- list(...)
  state <- .graphics()
  p <- .with_inline_pars(state$par, given, sys.call())
  if (!all(is.finite(limits[1:2]))) stop("need finite 'xlim' values")
  if (!all(is.finite(limits[3:4]))) stop("need finite 'ylim' values")
  p$xlog <- p$xlog || "x" %in% logged
  p$ylog <- p$ylog || "y" %in% logged
  if (any(limits[rep(c(p$xlog, p$ylog), each = 2L)] < 0)) stop("Logarithmic axis must have positive limits")
  asp <- as.double(asp)[1L]
  if (length(logged) == 0L && is.finite(asp) && asp > 0) limits <- .limits_with_aspect(limits, asp, p$pin)
  p <- .with_scale(.with_scale(p, 1L, limits[1:2], sys.call()), 2L, limits[3:4], sys.call())
  changed <- c("xlog", "ylog", "usr", "mapped_usr", "mapped_plt", "mapped_edges", "xaxp", "yaxp")
  state$par[changed] <- p[changed]
  invisible()
}

# Widens one pair of limits until a unit up is `asp` times as long as a unit across.
.limits_with_aspect <- function(limits, asp, size) {
  spans <- .size_of(limits)
  needed <- abs(spans) / c(asp, 1)
  added <- if (all(needed == 0)) {
    rep(asp * if (limits[[1L]] == 0) 1 else 0.4, 2L)
  } else {
    (size / min(size / needed) - needed) / 2
  }
  limits + c(-1, 1) * rep(added * c(asp, 1) * ifelse(spans < 0, -1, 1), each = 2L)
}

# The parameters with a range of data on one axis, in that axis's style.
.with_scale <- function(p, direction, limits, call) {
  style <- if (direction == 1L) p$xaxs else p$yaxs
  if (!style %in% c("r", "i")) stop(simpleError(sprintf("axis style \"%s\" unimplemented", style), call))
  is_log <- .is_log(p, direction)
  if (is_log) limits <- log10(limits)
  if (!all(is.finite(limits))) {
    wording <- "nonfinite axis=%d limits [GScale(%s,..); log=TRUE] -- corrected now"
    shown <- paste(tolower(sprintf("%g", limits)), collapse = ",")
    warning(simpleWarning(sprintf(wording, direction, shown), call))
    limits[!is.finite(limits)] <- -320
  }
  magnitude <- max(abs(limits))
  if (magnitude == 0) {
    limits <- c(-1, 1)
  } else if (abs(diff(limits)) < 16 * .Machine$double.eps * magnitude) {
    limits <- limits + c(-1, 1) * magnitude * if (diff(limits) == 0) 0.4 else 0.01
  }
  if (style == "r") limits <- limits + c(-1, 1) * if (magnitude > 1e307) diff(0.04 * limits) else 0.04 * diff(limits)
  largest <- .Machine$double.xmax
  bounds <- if (is_log) log10(c(1.01 * .Machine$double.xmin, 0.99 * largest)) else c(-largest, largest)
  .with_limits(p, direction, pmin(pmax(limits, bounds[[1L]]), bounds[[2L]]))
}

# The parameters with one half of par("usr") and the ticks for it.
.with_limits <- function(p, direction, limits) {
  p$usr[.ends_of(direction)] <- limits
  p[c("mapped_usr", "mapped_plt", "mapped_edges")] <- p[c("usr", "plt", "plot_edges")]
  ticks <- .axisPars(limits, .is_log(p, direction), p$lab[[direction]])
  p[[c("xaxp", "yaxp")[[direction]]]] <- c(ticks$axp, ticks$n)
  p
}
