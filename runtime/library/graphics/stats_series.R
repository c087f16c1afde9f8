# Plots of time series and of their parts.

#' Draws time series, one above the other or together, or one series against another.
plot.ts <- function(x, y = NULL, plot.type = c("multiple", "single"), xy.labels, xy.lines, panel = lines, nc,
                    yax.flip = FALSE, mar.multi = c(0, 5.1, 0, if (yax.flip) 5.1 else 2.1), oma.multi = c(6, 0, 5, 0),
                    axes = TRUE, ...) {
  name <- deparse1(substitute(x))
  if (match.arg(plot.type) == "multiple" && NCOL(x) > 1L) {
    if (NCOL(x) > 10L) stop("cannot plot more than 10 series as \"multiple\"")
    if (missing(nc)) nc <- if (NCOL(x) > 4L) 2L else 1L
    stacking <- list(panel = match.fun(panel), columns = nc, flips = yax.flip, mar = mar.multi, oma = oma.multi)
    .plot_stacked_series(as.ts(x), name, stacking, axes = axes, ...)
  } else if (is.null(y)) {
    .plot_joint_series(as.ts(x), name, axes = axes, ...)
  } else {
    if (NCOL(x) > 1L || NCOL(y) > 1L) stop("scatter plots only for univariate time series")
    both <- if (is.ts(x) && is.ts(y)) ts.intersect(x, y) else cbind(c(x), c(y))
    labels <- if (missing(xy.labels)) nrow(both) <= 150L else xy.labels
    is_joined <- if (missing(xy.lines)) !isFALSE(labels) else xy.lines
    .plot_series_pair(both, c(name, deparse1(substitute(y))), labels, is_joined, axes = axes, ...)
  }
  invisible()
}

.plot_joint_series <- function(series, name, ..., type = "l", xlim = NULL, ylim = NULL, xlab = "Time", ylab = name,
                               log = "", col = par("col"), bg = NA, pch = par("pch"), cex = par("cex"),
                               lty = par("lty"), lwd = par("lwd")) {
  times <- c(time(series))
  values <- matrix(as.double(series), length(times))
  shown <- values[is.finite(values) & (values > 0 | !grepl("y", log, fixed = TRUE))]
  draw <- function() {
    for (column in seq_len(ncol(values))) {
      pick <- function(given) if (ncol(values) == 1L) given else given[[(column - 1L) %% length(given) + 1L]]
      lines.default(times, values[, column], type = type, col = pick(col), bg = pick(bg), pch = pick(pch),
                    cex = pick(cex), lty = pick(lty), lwd = pick(lwd))
    }
  }
  frame <- function(..., panel.last = NULL) {
    plot.default(NA, NA, type = "n", xlim = xlim %||% range(times), ylim = ylim %||% range(shown), xlab = xlab,
                 ylab = ylab, log = log, panel.last = list(draw(), panel.last), ...)
  }
  frame(...)
}

.plot_series_pair <- function(both, names, tags, is_joined, ..., type = "p", xlab = names[[1L]], ylab = names[[2L]],
                              col = par("col"), cex = par("cex"), lty = par("lty"), lwd = par("lwd")) {
  if (!is.logical(tags) && !is.character(tags)) stop("'xy.labels' must be logical or character", call. = FALSE)
  x <- c(both[, 1L])
  y <- c(both[, 2L])
  is_labelled <- !isFALSE(tags)
  plot.default(x, y, type = if (is_labelled) "n" else type, xlab = xlab, ylab = ylab, col = col, cex = cex, ...)
  if (is_labelled) text(x, y, if (is.character(tags)) tags else seq_along(x), col = col, cex = cex)
  if (is_joined) lines.default(x, y, type = if (is_labelled) "c" else "l", col = col, lty = lty, lwd = lwd)
}

.plot_stacked_series <- function(series, name, stacking, ..., axes, main = name, xlab = "Time", ylab = NULL, type = "l",
                                 log = "", xlim = NULL, ylim = NULL, ann = par("ann"), frame.plot = axes,
                                 cex.lab = par("cex.lab"), col.lab = par("col.lab"), font.lab = par("font.lab"),
                                 cex.axis = par("cex.axis"), col.axis = par("col.axis"), font.axis = par("font.axis"),
                                 cex.main = par("cex.main"), col.main = par("col.main"), font.main = par("font.main"),
                                 las = par("las"), xaxt = par("xaxt"), yaxt = par("yaxt")) {
  count <- ncol(series)
  rows <- ceiling(count / stacking$columns)
  names <- colnames(series) %||% paste("Series", seq_len(count))
  former <- par(mar = stacking$mar, oma = stacking$oma, mfcol = c(rows, stacking$columns))
  on.exit(par(former))
  mark <- function(side, label) {
    if (axes) {
      axis(side, xpd = NA, cex.axis = cex.axis, col.axis = col.axis, font.axis = font.axis, las = las, xaxt = xaxt,
           yaxt = yaxt)
    }
    if (ann) mtext(label, side, line = 3, cex = cex.lab, col = col.lab, font = font.lab)
  }
  for (index in seq_len(count)) {
    plot.default(series[, index], type = "n", axes = FALSE, xlab = "", ylab = "", log = log, xlim = xlim, ylim = ylim)
    stacking$panel(series[, index], type = type, ...)
    if (frame.plot) box()
    mark(if (stacking$flips && index %% 2L == 0L) 4L else 2L, names[[index]])
    if (index %% rows == 0L || index == count) mark(1L, xlab)
  }
  if (ann && !is.null(main)) {
    middle <- mean(par("plt")[1:2])
    par(mfcol = c(1L, 1L))
    mtext(main, side = 3, line = 3, at = grconvertX(middle, "nfc"), cex = cex.main, col = col.main, font = font.main)
  }
}

lines.ts <- function(x, ...) lines.default(time(as.ts(x)), x, ...)

#' Draws several time series on common axes.
ts.plot <- function(..., gpars = list()) {
  given <- list(...)
  is_parameter <- (names(given) %||% character(length(given))) %in%
    c("xlab", "ylab", "xlim", "ylim", "main", "sub", "col", "lty", "lwd", "type", "log")
  gpars <- c(gpars, given[is_parameter])
  series <- given[!is_parameter]
  series <- if (length(series) == 1L) as.ts(series[[1L]]) else do.call(ts.union, `names<-`(series, seq_along(series)))
  name <- if (NCOL(series) == 1L) deparse1(substitute(list(...))[-1L][!is_parameter][[1L]]) else ""
  do.call(.plot_joint_series, c(list(series, name), gpars), quote = TRUE)
  invisible()
}

plot.decomposed.ts <- function(x, ...) {
  observed <- x$x %||% if (x$type == "additive") x$random + x$trend + x$seasonal else x$random * x$trend * x$seasonal
  parts <- cbind(observed = observed, trend = x$trend, seasonal = x$seasonal, random = x$random)
  plot.ts(parts, main = paste("Decomposition of", x$type, "time series"), ...)
}

plot.stl <- function(x, labels = colnames(X),
                     set.pars = list(mar = c(0, 6, 0, 6), oma = c(6, 0, 4, 0), tck = -0.01, mfrow = c(nplot, 1)),
                     main = NULL, range.bars = TRUE, ..., col.range = "light gray") {
  parts <- x$time.series
  X <- cbind(rowSums(parts), parts)
  colnames(X) <- c("data", colnames(parts))
  nplot <- ncol(X)
  if (length(set.pars) > 0L) {
    former <- par(set.pars)
    on.exit(par(former))
  }
  ranges <- apply(X, 2L, range)
  for (index in seq_len(nplot)) {
    plot.ts(X[, index], type = if (index < nplot) "l" else "h", xlab = "", ylab = "", axes = FALSE, ...)
    if (range.bars) {
      across <- par("usr")[[2L]] - diff(par("usr")[1:2]) / 64 * c(1, 0.4)
      heights <- mean(ranges[, index]) + c(-0.5, 0.5) * min(ranges[2L, ] - ranges[1L, ])
      rect(across[[1L]], heights[[1L]], across[[2L]], heights[[2L]], col = col.range, xpd = TRUE)
    }
    if (index == 1L && !is.null(main)) title(main, line = 2, outer = par("oma")[[3L]] > 0)
    if (index == nplot) abline(h = 0)
    box()
    axis(2, labels = index %% 2L == 1L)
    axis(4, labels = index %% 2L == 0L)
    axis(1, labels = index == nplot)
    if (length(labels) >= index) mtext(labels[[index]], side = 2, line = 3)
  }
  mtext("time", side = 1, line = 3)
  invisible()
}

plot.HoltWinters <- function(x, predicted.values = NA, intervals = TRUE, separator = TRUE, col = 1, col.predicted = 2,
                             col.intervals = 4, col.separator = 1, lty = 1, lty.predicted = 1, lty.intervals = 1,
                             lty.separator = 3, ylab = "Observed / Fitted", main = "Holt-Winters filtering",
                             ylim = NULL, ...) {
  ahead <- if (is.ts(predicted.values)) as.matrix(predicted.values)
  fit <- ts(c(x$fitted[, 1L], ahead[, 1L]), start = start(x$fitted), frequency = frequency(x$fitted))
  ylim <- ylim %||% range(fit, x$x, ahead, na.rm = TRUE)
  plot.ts(fit, col = col.predicted, lty = lty.predicted, ylim = ylim, ylab = ylab, main = main, ...)
  if (intervals && NCOL(ahead) > 1L) {
    for (bound in 2:3) lines(predicted.values[, bound], col = col.intervals, lty = lty.intervals)
  }
  lines(x$x, col = col, lty = lty)
  if (separator && !is.null(ahead)) abline(v = max(time(x$x)), col = col.separator, lty = lty.separator)
  invisible()
}

#' Draws the values of each season of a series side by side.
monthplot <- function(x, ...) UseMethod("monthplot")

monthplot.stl <- function(x, labels = NULL, ylab = choice, choice = "seasonal", ...) {
  monthplot(x$time.series[, choice], labels = labels, ylab = ylab, ...)
}

monthplot.StructTS <- function(x, labels = NULL, ylab = choice, choice = "sea", ...) {
  monthplot(fitted(x)[, choice], labels = labels, ylab = ylab, ...)
}

monthplot.ts <- function(x, labels = NULL, times = time(x), phase = cycle(x), ylab = deparse1(substitute(x)), ...) {
  if (is.null(labels) && !missing(phase)) return(monthplot.default(x, times = times, phase = phase, ylab = ylab, ...))
  labels <- labels %||% switch(
    as.character(frequency(x)),
    `4` = paste0("Q", 1:4), `12` = substr(month.abb, 1L, 1L), seq_len(frequency(x))
  )
  monthplot.default(x, labels, ylab, times, phase, ...)
}

monthplot.default <- function(x, labels = 1L:12L, ylab = deparse1(substitute(x)), times = seq_along(x),
                              phase = (times - 1L) %% length(labels) + 1L, base = mean, axes = TRUE, type = c("l", "h"),
                              box = TRUE, add = FALSE, col = par("col"), lty = par("lty"), lwd = par("lwd"),
                              col.base = col, lty.base = lty, lwd.base = lwd, ...) {
  type <- match.arg(type)
  if (is.null(labels) || (missing(labels) && !missing(phase))) {
    labels <- unique(c(phase))
    phase <- match(phase, labels)
  }
  seasons <- seq_along(labels)
  frame <- function(..., xlim = c(0.55, length(labels) + 0.45), ylim = range(x, na.rm = TRUE), xlab = "") {
    plot.default(NA, NA, xlim = xlim, ylim = ylim, xlab = xlab, ylab = ylab, axes = FALSE, frame.plot = box, ...)
  }
  if (!add) frame(...)
  mark <- function(..., main, sub, xlab, xlim, ylim, log) .axis_of_plot(...)
  if (!add && axes) {
    mark(side = 1, at = seasons, labels = labels, ...)
    mark(side = 2, ...)
  }
  levels <- if (!is.null(base)) vapply(seasons, function(season) as.double(base(c(x)[phase == season])), 0)
  if (!is.null(base)) segments(seasons - 0.45, levels, seasons + 0.45, levels, col.base, lty.base, lwd.base)
  places <- c(phase) - 0.45 + 0.9 * c(times - min(times)) / diff(range(times))
  for (season in seasons) {
    at <- places[phase == season]
    values <- c(x)[phase == season]
    if (type == "h" && !is.null(base)) {
      segments(at, levels[[season]], at, values, col, lty, lwd)
    } else {
      lines.default(at, values, type = type, col = col, lty = lty, lwd = lwd)
    }
  }
  invisible()
}

# Sets whether to ask before each page, and gives a function that takes that back.
.asking <- function(ask) {
  former <- devAskNewPage()
  if (isTRUE(ask)) devAskNewPage(TRUE)
  function() devAskNewPage(former)
}

#' Draws series against themselves at earlier times.
lag.plot <- function(x, lags = 1, layout = NULL, set.lags = 1L:lags, main = NULL, asp = 1, diag = TRUE,
                     diag.col = "gray", type = "p", oma = NULL, ask = NULL, do.lines = (n <= 150), labels = do.lines,
                     ...) {
  names <- colnames(x) %||% rep(deparse1(substitute(x)), NCOL(x))
  x <- as.ts(x)
  n <- NROW(x)
  layout <- layout %||% if (prod(par("mfrow")) >= NCOL(x) * length(set.lags)) 1 else n2mfrow(NCOL(x) * length(set.lags))
  is_grid <- any(layout > 1)
  stop_asking <- .asking(ask)
  on.exit(stop_asking())
  if (is_grid) {
    oma <- oma %||% c(2, 2, if (is.null(main)) 2 else 2 + 3 * par("cex.main"), 2)
    former <- par(mfrow = layout, mar = c(1.1, 1.1, 0.5, 0.5) + is.matrix(x) * c(0, 0.5, 0, 0.5), oma = oma)
    on.exit(par(former), add = TRUE)
  }
  for (column in seq_len(NCOL(x))) for (shift in set.lags) {
    series <- if (is.matrix(x)) x[, column] else x
    limits <- range(series, na.rm = TRUE)
    plot.ts(lag(series, shift), series, xlim = limits, ylim = limits, asp = asp, xlab = paste("lag", shift),
            ylab = names[[column]], mgp = if (is_grid) c(0, 0, 0) else par("mgp"), axes = !is_grid, frame.plot = TRUE,
            type = type, xy.lines = do.lines, xy.labels = labels, main = if (!is_grid) main, ...)
    if (diag) abline(0, 1, lty = 2, col = diag.col)
    if (!is_grid) next
    place <- par("mfg")
    is_odd <- place[1:2] %% 2L == 1L
    at_edge <- c(place[[1L]] == place[[3L]], place[[2L]] == 1L, place[[1L]] == 1L, place[[2L]] == place[[4L]])
    for (side in which(at_edge & c(!is_odd[[2L]], is_odd, !is_odd[[1L]]))) axis(side, xpd = NA)
    if (!is.null(main) && all(place[1:2] == 1L)) .heading(main, line = 3, outer = TRUE, at = 0.5)
  }
  invisible()
}
