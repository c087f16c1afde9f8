# How the shares of a factor's levels change with another variable. The first level is on top.

.with_level_order <- function(y, ylevels) {
  if (is.character(y)) y <- factor(y)
  if (!is.factor(y)) stop(simpleError("dependent variable should be a factor", sys.call(sys.parent())))
  if (is.null(ylevels)) y else factor(y, levels = if (is.numeric(ylevels)) levels(y)[ylevels] else ylevels)
}

.one_term_frame <- function(formula, data, written, caller, drop_levels = FALSE) {
  frame <- .frame_of_formula(formula, data, written, caller, na.omit, drop_levels)
  if (ncol(frame) != 2L) stop(simpleError("'formula' should specify exactly two variables", written))
  frame
}

# `bounds` are those of the levels at the left edge, from 0 to 1.
.label_levels <- function(bounds, labels, tolerance) {
  at <- (bounds[-1L] + bounds[-length(bounds)]) / 2
  if (any(diff(bounds) < tolerance)) at <- (seq_along(at) - 0.5) / length(at)
  axis(2, at = at, labels = labels, tick = FALSE)
  axis(4)
}

.start_shares_plot <- function(xlim, ylim, main, xlab, ylab) {
  plot.new()
  plot.window(xlim, ylim, xaxs = "i", yaxs = "i")
  if (par("ann")) title(main = main, xlab = xlab, ylab = ylab)
}

#' Draws a spine plot or a spinogram, and gives its table.
spineplot <- function(x, ...) UseMethod("spineplot")

spineplot.formula <- function(formula, data = NULL, breaks = NULL, tol.ylab = 0.05, off = NULL, ylevels = NULL,
                              col = NULL, main = "", xlab = NULL, ylab = NULL, xaxlabels = NULL, yaxlabels = NULL,
                              xlim = NULL, ylim = c(0, 1), axes = TRUE, ..., subset = NULL,
                              drop.unused.levels = FALSE) {
  frame <- .one_term_frame(formula, data, match.call(), parent.frame(), drop.unused.levels)
  spineplot.default(
    frame[[2L]], frame[[1L]], breaks, tol.ylab, off, ylevels, col, main, xlab %||% names(frame)[[2L]],
    ylab %||% names(frame)[[1L]], xaxlabels, yaxlabels, xlim, ylim, axes, ...
  )
}

spineplot.default <- function(x, y = NULL, breaks = NULL, tol.ylab = 0.05, off = NULL, ylevels = NULL, col = NULL,
                              main = "", xlab = NULL, ylab = NULL, xaxlabels = NULL, yaxlabels = NULL, xlim = NULL,
                              ylim = c(0, 1), axes = TRUE, ...) {
  is_binned <- !is.null(y) && !is.factor(x) && !is.character(x)
  if (is.null(y)) {
    if (length(dim(x)) != 2L) stop("a 2-way table has to be specified")
    counts <- x
    xlab <- xlab %||% names(dimnames(counts))[1L]
    ylab <- ylab %||% names(dimnames(counts))[2L]
  } else {
    xlab <- xlab %||% deparse1(substitute(x))
    ylab <- ylab %||% deparse1(substitute(y))
    y <- .with_level_order(y, ylevels)
    if (is_binned) {
      rule <- if (is.list(breaks)) breaks else if (!is.null(breaks)) list(breaks = breaks)
      values <- as.double(x)
      breaks <- do.call(function(...) hist.default(values, ..., plot = FALSE), as.list(rule))$breaks
      x <- cut(values, breaks, include.lowest = TRUE)
    }
    counts <- table(x, y)
    names(dimnames(counts)) <- c(as.character(xlab)[1L], as.character(ylab)[1L])
  }
  gap <- if (is_binned) 0 else (off %||% 2) / 100
  widths <- rowSums(counts) / sum(counts)
  rights <- cumsum(widths + gap) - gap
  upwards <- rev(seq_len(ncol(counts)))
  shares <- proportions(counts[, upwards, drop = FALSE], 1L)
  bounds <- apply(cbind(0, replace(shares, is.na(shares), 0)), 1L, cumsum)
  .start_shares_plot(xlim %||% c(0, max(rights)), ylim, main, xlab, ylab)
  each <- function(values) rep(values, each = ncol(counts))
  col <- rep_len(col %||% gray.colors(ncol(counts)), ncol(counts))
  rect(each(rights - widths), bounds[-nrow(bounds), ], each(rights), bounds[-1L, ], col = col, ...)
  if (axes) {
    if (is_binned) axis(1, at = c(0, rights), labels = rep_len(xaxlabels %||% breaks, length(breaks)))
    labels <- if (is.null(xaxlabels)) rownames(counts) else rep_len(xaxlabels, nrow(counts))
    if (!is_binned) axis(1, at = rights - widths / 2, labels = labels, tick = FALSE)
    labels <- if (is.null(yaxlabels)) colnames(counts) else rep_len(yaxlabels, ncol(counts))
    .label_levels(bounds[, 1L], labels[upwards], tol.ylab)
  }
  if (is_binned) box()
  invisible(counts)
}

#' Draws conditional densities, and gives their cumulative functions.
cdplot <- function(x, ...) UseMethod("cdplot")

cdplot.formula <- function(formula, data = list(), plot = TRUE, tol.ylab = 0.05, ylevels = NULL, bw = "nrd0", n = 512,
                           from = NULL, to = NULL, col = NULL, border = 1, main = "", xlab = NULL, ylab = NULL,
                           yaxlabels = NULL, xlim = NULL, ylim = c(0, 1), ..., subset = NULL) {
  frame <- .one_term_frame(formula, data, match.call(), parent.frame())
  cdplot.default(
    frame[[2L]], frame[[1L]], plot, tol.ylab, ylevels, bw, n, from, to, col, border, main,
    xlab %||% names(frame)[[2L]], ylab %||% names(frame)[[1L]], yaxlabels, xlim, ylim, ...
  )
}

cdplot.default <- function(x, y, plot = TRUE, tol.ylab = 0.05, ylevels = NULL, bw = "nrd0", n = 512, from = NULL,
                           to = NULL, col = NULL, border = 1, main = "", xlab = NULL, ylab = NULL, yaxlabels = NULL,
                           xlim = NULL, ylim = c(0, 1), ...) {
  xlab <- xlab %||% deparse1(substitute(x))
  ylab <- ylab %||% deparse1(substitute(y))
  y <- .with_level_order(y, ylevels)
  upwards <- rev(levels(y))
  values <- as.double(x)
  ends <- Filter(Negate(is.null), list(from = from, to = to))
  whole <- do.call(function(...) density(values, bw = bw, n = n, ...), c(ends, list(...)))
  shares <- lapply(seq_len(length(upwards) - 1L), function(k) {
    is_below <- y %in% upwards[seq_len(k)]
    part <- density(values[is_below], bw = whole$bw, n = n, from = min(whole$x), to = max(whole$x), ...)
    part$y / whole$y * mean(is_below)
  })
  functions <- setNames(lapply(shares, approxfun, x = whole$x, rule = 2), upwards[seq_along(shares)])
  if (plot) {
    shown <- which(whole$x >= min(values) & whole$x <= max(values))
    at <- whole$x[shown]
    bounds <- cbind(0, do.call(cbind, shares), 1)[shown, , drop = FALSE]
    col <- rep_len(col %||% gray.colors(length(upwards)), length(upwards))
    .start_shares_plot(xlim %||% range(at), ylim, main, xlab, ylab)
    for (k in seq_along(upwards)) {
      polygon(c(at, rev(at)), c(bounds[, k + 1L], rev(bounds[, k])), col = col[k], border = border)
    }
    Axis(x, side = 1)
    .label_levels(bounds[1L, ], rev(rep_len(yaxlabels %||% levels(y), length(upwards))), tol.ylab)
    box()
  }
  invisible(functions)
}
