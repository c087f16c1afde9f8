# Plots of the effects in a model.

#' Draws the mean response for each pair of levels of two factors.
interaction.plot <- function(x.factor, trace.factor, response, fun = mean, type = c("l", "p", "b", "o", "c"),
                             legend = TRUE, trace.label = deparse1(substitute(trace.factor)), fixed = FALSE,
                             xlab = deparse1(substitute(x.factor)), ylab = ylabel, ylim = range(cells, na.rm = TRUE),
                             lty = nc:1, col = 1, pch = c(1L:9, 0, letters), xpd = NULL, leg.bg = par("bg"),
                             leg.bty = "n", xtick = FALSE, xaxt = par("xaxt"), axes = TRUE, ...) {
  ylabel <- paste(deparse1(substitute(fun)), "of ", deparse1(substitute(response)))
  type <- match.arg(type)
  cells <- tapply(response, list(x.factor, trace.factor), fun)
  nc <- ncol(cells)
  places <- seq_len(nrow(cells))
  numbers <- if (is.ordered(x.factor)) suppressWarnings(as.numeric(levels(x.factor)))
  if (length(numbers) > 0L && !anyNA(numbers)) places <- numbers
  names <- colnames(cells)
  right <- if (legend) 0.2 + 0.02 * max(nchar(names, "width")) else 0.2 / nrow(cells)
  draw <- function(..., xlim = range(places) + c(-0.2 / nrow(cells), right) * diff(range(places))) {
    matplot(places, cells, ..., type = type, xlim = xlim, ylim = ylim, xlab = xlab, ylab = ylab, axes = axes,
            xaxt = "n", col = col, lty = lty, pch = pch)
  }
  draw(...)
  mark <- function(..., main, sub, lwd, bg, log, asp, xlim) axis(1, places, rownames(cells), xtick, xaxt = xaxt, ...)
  if (axes && xaxt != "n") mark(...)
  if (!legend) return(invisible())
  former <- par(xpd = xpd %||% if (isFALSE(par("xpd"))) TRUE else par("xpd"))
  on.exit(par(former))
  left <- max(places) + 0.05 * diff(range(places))
  text(left, ylim[[2L]] - 0.05 * diff(ylim), paste("  ", trace.label), adj = 0)
  order <- if (fixed) seq_len(nc) else order(cells[nrow(cells), ], decreasing = TRUE)
  each <- function(values) rep_len(values, nc)[order]
  graphics::legend(left, ylim[[2L]] - 0.1 * diff(ylim), names[order], col = each(col), bty = leg.bty, bg = leg.bg,
                   pch = if (type %in% c("p", "b", "o")) each(pch), lty = if (type != "p") each(lty))
  invisible()
}

plot.TukeyHSD <- function(x, ...) {
  for (term in names(x)) {
    intervals <- x[[term]][, c("diff", "lwr", "upr"), drop = FALSE]
    rows <- rev(seq_len(nrow(intervals)))
    plot.default(c(intervals[, -1L]), rep(rows, 2L), type = "n", axes = FALSE, xlab = "", ylab = "", main = NULL, ...)
    axis(1, ...)
    axis(2, rows, rownames(intervals), srt = 0, ...)
    abline(h = rows, lty = 1, lwd = 0.5, col = "lightgray")
    abline(v = 0, lty = 2, lwd = 0.5, ...)
    segments(intervals[, "lwr"], rows, intervals[, "upr"], rows, ...)
    segments(c(intervals), rows - 0.1, c(intervals), rows + 0.1, ...)
    title(main = paste0(format(100 * attr(x, "conf.level"), digits = 2L), "% family-wise confidence level\n"),
          xlab = paste("Differences in mean levels of", term))
    box()
  }
}

# The variable that a term such as `log(x)` is about.
.carrier <- function(term) if (is.call(term) && length(term) > 1L) .carrier(term[[2L]]) else term

# For each term: its label, the name and the values of its variable, and its contribution with the standard error.
.term_effects <- function(model, data, envir, terms, se, transform.x) {
  effects <- if (is.null(terms)) {
    predict(model, type = "terms", se.fit = se)
  } else {
    predict(model, type = "terms", se.fit = se, terms = terms)
  }
  fits <- as.matrix(if (se) effects$fit else effects)
  frame <- model.frame(model)
  data <- data %||% eval(model$call$data, envir) %||% frame
  if (any(grepl(":", colnames(fits), fixed = TRUE) & !colnames(fits) %in% names(frame))) {
    warning("'model' appears to involve interactions: see the help page", call. = FALSE)
  }
  transform.x <- rep_len(transform.x, ncol(fits))
  described <- lapply(seq_len(ncol(fits)), function(index) {
    label <- colnames(fits)[[index]]
    variable <- .carrier(str2lang(label))
    values <- frame[[label]]
    if (is.factor(values) || is.character(values) || is.logical(values) || transform.x[[index]]) {
      values <- naresid(model$na.action, if (is.numeric(values)) c(values) else as.factor(values))
    } else {
      values <- eval(variable, data, envir)
      if (length(values) != nrow(fits)) values <- values[match(rownames(fits), rownames(data) %||% seq_along(values))]
    }
    name <- if (transform.x[[index]]) label else deparse1(variable)
    errors <- if (se) unname(effects$se.fit[, index])
    list(label = label, name = name, x = values, y = unname(fits[, index]), se = errors)
  })
  structure(described, constant = attr(fits, "constant") %||% attr(effects, "constant"))
}

# One row for each value of the variable, in order.
.effect_table <- function(effect) {
  rows <- which(!duplicated(effect$x) & !is.na(effect$x))
  rows <- rows[order(effect$x[rows])]
  as.data.frame(lapply(effect[c("x", "y", if (!is.null(effect$se)) "se")], `[`, rows))
}

#' Draws the contribution of each term of a model against its variable.
termplot <- function(model, data = NULL, envir = environment(formula(model)), partial.resid = FALSE, rug = FALSE,
                     terms = NULL, se = FALSE, xlabs = NULL, ylabs = NULL, main = NULL, col.term = 2, lwd.term = 1.5,
                     col.se = "orange", lty.se = 2, lwd.se = 1, col.res = "gray", cex = 1, pch = par("pch"),
                     col.smth = "darkred", lty.smth = 2, span.smth = 2 / 3, ask = dev.interactive() && nb.fig < n.tms,
                     use.factor.levels = TRUE, smooth = NULL, ylim = "common", plot = TRUE, transform.x = FALSE, ...) {
  effects <- .term_effects(model, data, envir, terms, se, transform.x)
  names <- vapply(effects, `[[`, "", "name")
  if (!plot) return(structure(lapply(effects, .effect_table), names = names, constant = attr(effects, "constant")))
  n.tms <- length(effects)
  nb.fig <- prod(par("mfcol"))
  labels <- vapply(effects, `[[`, "", "label")
  if (is.logical(main)) main <- if (main) deparse(model$call, 500L)
  titles <- rep_len(main %||% "", n.tms)
  xlabs <- rep_len(xlabs %||% names, n.tms)
  ylabs <- rep_len(ylabs %||% paste("Partial for", labels), n.tms)
  partials <- if (partial.resid || !is.null(smooth)) residuals(model, "partial")[, labels, drop = FALSE]
  limits_of <- function(indices) {
    bands <- lapply(effects[indices], function(effect) effect$y + outer(effect$se %||% (0 * effect$y), c(-2.1, 2.1)))
    limits <- range(bands, if (partial.resid) partials[, indices], na.rm = TRUE)
    limits - c(0.07 * rug * diff(limits), 0)
  }
  stop_asking <- .asking(ask)
  on.exit(stop_asking())
  for (index in seq_len(n.tms)) {
    curve <- .effect_table(effects[[index]])
    is_factor <- is.factor(curve$x)
    places <- as.double(effects[[index]]$x)
    across <- if (is_factor) c(0.5, nlevels(curve$x) + 0.5) else range(curve$x)
    across[[1L]] <- across[[1L]] - 0.07 * rug * diff(across)
    across[[2L]] <- across[[2L]] + 0.03 * (rug && is_factor) * diff(across)
    up <- if (is.numeric(ylim)) ylim else limits_of(if (identical(ylim, "common")) seq_len(n.tms) else index)
    frame <- function(..., xlim = across, xaxt = par("xaxt")) {
      plot.default(NA, NA, type = "n", xlim = xlim, ylim = up, xlab = xlabs[[index]], ylab = ylabs[[index]],
                   main = titles[[index]], xaxt = if (is_factor && use.factor.levels) "n" else xaxt, ...)
    }
    frame(...)
    if (is_factor && use.factor.levels) axis(1, seq_len(nlevels(curve$x)), levels(curve$x))
    trace <- function(y, ...) {
      x <- as.double(curve$x)
      if (is_factor) segments(x - 0.4, y, x + 0.4, y, ...) else lines(x, y, ...)
    }
    trace(curve$y, col = col.term, lwd = lwd.term)
    for (multiple in if (se) c(2, -2)) trace(curve$y + multiple * curve$se, col = col.se, lty = lty.se, lwd = lwd.se)
    if (partial.resid && !is_factor && !is.null(smooth)) {
      smooth(places, partials[, index], lty = lty.smth, cex = cex, pch = pch, col = col.res, col.smooth = col.smth,
             span = span.smth)
    } else if (partial.resid) {
      points(places, partials[, index], cex = cex, pch = pch, col = col.res)
    }
    if (rug) {
      spread <- jitter(places)
      segments(spread, up[[1L]], spread, up[[1L]] + 0.05 * diff(up))
      inner <- across[[1L]] + 0.05 * diff(across)
      if (partial.resid) segments(across[[1L]], partials[, index], inner, partials[, index])
    }
  }
  invisible(n.tms)
}

plot.profile.nls <- function(x, levels, conf = c(99, 95, 90, 80, 50) / 100, absVal = TRUE, ylab = NULL, lty = 2, ...) {
  if (missing(levels)) levels <- sqrt(qf(pmax(0, pmin(1, conf)), 1, attr(x, "summary")$df[[2L]]))
  if (any(levels <= 0)) warning("levels truncated to positive values only")
  levels <- sort(levels[levels > 0])
  reach <- 1.05 * max(levels)
  former <- par(mar = c(5, 4, 1, 1) + 0.1)
  on.exit(par(former))
  shown <- if (absVal) abs else identity
  for (name in names(x)) {
    values <- x[[name]]$par.vals[, name]
    value_at <- splinefun(x[[name]]$tau, values, "natural")
    plot.default(values, shown(x[[name]]$tau), type = "n", xlim = value_at(c(-reach, reach)),
                 ylim = c(if (absVal) 0 else -reach, reach), xlab = name,
                 ylab = ylab %||% if (absVal) expression(abs(tau)) else expression(tau), ...)
    along <- sort(c(0, seq(min(x[[name]]$tau), max(x[[name]]$tau), length.out = 100L)))
    lines(value_at(along), shown(along), col = 4)
    abline(v = value_at(0), h = if (!absVal) 0, col = 3, lty = lty)
    for (level in levels) {
      ends <- value_at(c(-level, level))
      lines(ends, shown(c(-level, level)), type = "h", col = 6, lty = lty)
      if (absVal) lines(ends, c(level, level), col = 6, lty = lty)
    }
  }
  invisible()
}
