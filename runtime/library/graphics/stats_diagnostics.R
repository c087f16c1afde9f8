# The diagnostic plots of a linear model.

plot.lm <- function(x, which = c(1, 2, 3, 5),
                    caption = list("Residuals vs Fitted", "Normal Q-Q", "Scale-Location", "Cook's distance",
                                   "Residuals vs Leverage",
                                   expression("Cook's dist vs Leverage* " * h[ii] / (1 - h[ii]))),
                    panel = if (add.smooth) function(x, y, ...) panel.smooth(x, y, iter = iter.smooth, ...) else points,
                    sub.caption = NULL, main = "", ask = prod(par("mfcol")) < length(which) && dev.interactive(), ...,
                    id.n = 3, labels.id = names(residuals(x)), cex.id = 0.75, qqline = TRUE, cook.levels = c(0.5, 1),
                    cook.col = 8, cook.lty = 2, cook.legendChanges = list(), add.smooth = getOption("add.smooth"),
                    iter.smooth = if (isGlm) 0 else 3, label.pos = c(4, 2), cex.caption = 1, cex.oma.main = 1.25,
                    extend.ylim.f = 0.08) {
  if (!inherits(x, "lm")) stop("use only with \"lm\" objects")
  if (!is.numeric(which) || any(which < 1) || any(which > 6)) stop("'which' must be in 1:6")
  isGlm <- inherits(x, "glm")
  fit <- .fit_measures(x, isGlm, any(which > 1))
  id.n <- as.integer(id.n %||% 0L)
  if (id.n < 0L || id.n > length(fit$residuals)) stop(sprintf("'id.n' must be in {1,..,%d}", length(fit$residuals)))
  names <- (labels.id %||% seq_along(fit$kept))[fit$kept]
  style <- list(
    panel = function(x, y) panel(x, y, ...), frame = function(...) plot.default(..., main = main),
    widen = function(values) if (id.n > 0L) extendrange(values, f = extend.ylim.f) else range(values, na.rm = TRUE),
    has_line = qqline, levels = cook.levels, col = cook.col, lty = cook.lty, legend = cook.legendChanges, size = cex.id,
    # Names the points with the greatest scores.
    identify = function(x, y, scores, pos = label.pos[1L + (x > mean(range(x, na.rm = TRUE)))]) {
      chosen <- order(-scores)[seq_len(id.n)]
      y <- y - (y < 0) * strheight(" ") / 3
      pos <- rep_len(pos, length(x))[chosen]
      if (id.n > 0L) text(x[chosen], y[chosen], names[chosen], cex = cex.id, xpd = TRUE, pos = pos, offset = 0.25)
    }
  )
  sub.caption <- sub.caption %||% .model_caption(x$call)
  is_alone <- prod(par("mfcol")) == 1
  stop_asking <- .asking(ask)
  on.exit(stop_asking())
  plots <- list(
    .plot_residuals, .plot_normal_residuals, .plot_spread, .plot_cook, .plot_leverage, .plot_cook_by_leverage
  )
  for (kind in intersect(1:6, which)) {
    heading <- if (length(caption) >= kind) as.graphicsAnnot(caption[[kind]])
    if (kind == 5L && fit$is_balanced) {
      if (!.plot_by_levels(x, fit, style, ...)) next
      if (missing(caption)) heading <- "Constant Leverage:\n Residuals vs Factor Levels"
    } else {
      plots[[kind]](fit, style, ...)
      if (is_alone) title(sub = sub.caption, ...)
    }
    if (!is.null(heading)) mtext(heading, 3, 0.25, cex = cex.caption)
  }
  if (!is_alone && par("oma")[[3L]] >= 1) mtext(sub.caption, outer = TRUE, cex = cex.oma.main)
  invisible()
}

plot.mlm <- function(x, ...) stop("'plot.mlm' is not implemented yet", call. = FALSE)

.model_caption <- function(call) {
  place <- match("formula", names(call))
  if (!is.na(place)) call <- `names<-`(call[c(1L, place)], NULL)
  lines <- deparse(call, 80L)
  if (length(lines) > 1L || nchar(lines[[1L]]) > 75L) paste(substr(lines[[1L]], 1L, 75L), "...") else lines
}

# Cases without weight are left out.
.fit_measures <- function(model, is_general, needs_influence) {
  residuals <- if (is_general) residuals(model, type = "pearson") else residuals(model)
  weights <- weights(model)
  kept <- if (is.null(weights)) rep(TRUE, length(residuals)) else is.na(weights) | weights != 0
  fit <- list(
    kept = kept, residuals = unname(residuals[kept]), fitted = unname(predict(model)[kept]), rank = model$rank,
    fitted_name = if (is_general) "Predicted values" else "Fitted values", is_balanced = FALSE,
    standardised_name = if (is_general) "Std. Pearson resid." else "Standardized residuals"
  )
  if (!needs_influence) return(fit)
  leverage <- unname(hatvalues(model))
  is_alone <- !is.na(leverage) & leverage >= 1
  if (any(is_alone)) {
    warning("not plotting observations with leverage one:\n  ", paste(which(is_alone), collapse = ", "), call. = FALSE)
  }
  standardised <- if (is_general) rstandard(model, type = "pearson") else rstandard(model)
  fit$standardised <- replace(unname(standardised), is_alone, NaN)
  fit$cook <- unname(cooks.distance(model))
  fit$leverage <- replace(leverage, is_alone, NA)
  fit$is_balanced <- diff(range(leverage, na.rm = TRUE)) <= 1e-10 * mean(leverage, na.rm = TRUE)
  fit
}

.plot_residuals <- function(fit, style, ...) {
  style$frame(fit$fitted, fit$residuals, type = "n", xlab = fit$fitted_name, ylab = "Residuals",
              ylim = style$widen(fit$residuals), ...)
  style$panel(fit$fitted, fit$residuals)
  style$identify(fit$fitted, fit$residuals, abs(fit$residuals))
  abline(h = 0, lty = 3, col = "gray")
}

.plot_normal_residuals <- function(fit, style, ...) {
  values <- fit$standardised
  expected <- qqnorm(values, plot.it = FALSE)$x
  limits <- range(values, na.rm = TRUE)
  style$frame(expected, values, xlab = "Theoretical Quantiles", ylab = fit$standardised_name,
              ylim = limits + c(0, 0.075 * diff(limits)), ...)
  if (style$has_line) qqline(values, lty = 3, col = "gray50")
  style$identify(expected, values, abs(values))
}

.plot_spread <- function(fit, style, ...) {
  roots <- sqrt(abs(fit$standardised))
  label <- as.expression(call("sqrt", call("abs", as.name(fit$standardised_name))))
  style$frame(fit$fitted, roots, type = "n", xlab = fit$fitted_name, ylab = label,
              ylim = c(0, max(roots, na.rm = TRUE)), ...)
  style$panel(fit$fitted, roots)
  style$identify(fit$fitted, roots, roots)
}

.plot_cook <- function(fit, style, ...) {
  style$frame(seq_along(fit$cook), fit$cook, type = "h", xlab = "Obs. number", ylab = "Cook's distance",
              ylim = c(0, 1.075 * max(fit$cook, na.rm = TRUE)), ...)
  style$identify(seq_along(fit$cook), fit$cook, fit$cook, 3L)
}

.plot_leverage <- function(fit, style, ...) {
  limits <- range(fit$leverage, na.rm = TRUE)
  style$frame(fit$leverage, fit$standardised, type = "n", xlab = "Leverage", ylab = fit$standardised_name,
              xlim = c(0, limits[[2L]]), ylim = style$widen(fit$standardised), ...)
  style$panel(fit$leverage, fit$standardised)
  abline(h = 0, v = 0, lty = 3, col = "gray")
  if (length(style$levels) > 0L) {
    residual_at <- function(leverage, level) sqrt(pmax(level * fit$rank * (1 - leverage) / leverage, 0))
    along <- seq(min(limits[[1L]], limits[[2L]] / 100), par("usr")[[2L]], length.out = 101L)
    for (level in style$levels) for (sign in c(1, -1)) {
      lines(along, sign * residual_at(along, level), lty = style$lty, col = style$col)
    }
    key <- list(x = "bottomleft", legend = "Cook's distance", lty = style$lty, col = style$col, text.col = style$col,
                bty = "n", x.intersp = 1 / 4, y.intersp = 1 / 8)
    if (!is.null(style$legend)) do.call(legend, modifyList(key, style$legend))
    ends <- residual_at(min(0.99, par("usr")[[2L]]), style$levels)
    axis(4, c(-rev(ends), ends), paste(c(rev(style$levels), style$levels)), mgp = c(0.25, 0.25, 0), las = 2, tck = 0,
         cex.axis = style$size, col.axis = style$col)
  }
  style$identify(fit$leverage, fit$standardised, fit$cook)
}

# Stands in for leverage where that is constant. Says whether there are factors to draw by.
.plot_by_levels <- function(model, fit, style, ...) {
  frame <- model.frame(model)[-1L]
  factors <- lapply(Filter(function(column) is.factor(column) || is.character(column), frame), as.factor)
  if (length(factors) == 0L) {
    message("hat values (leverages) are all = ", format(mean(fit$leverage)),
            "\n and there are no factor predictors; no plot no. 5")
    return(FALSE)
  }
  places <- Reduce(function(places, next_one) places * nlevels(next_one) + as.integer(next_one) - 1, factors, 0)
  places <- naresid(model$na.action, places)[fit$kept]
  width <- prod(vapply(factors[-1L], nlevels, 0L))
  borders <- width * (0:nlevels(factors[[1L]])) - 0.5
  style$frame(places, fit$standardised, type = "n", xlim = range(borders), ylim = style$widen(fit$standardised),
              xaxt = "n", xlab = "Factor Level Combinations", ylab = fit$standardised_name, ...)
  axis(1, borders[-1L] - width / 2, levels(factors[[1L]]))
  mtext(paste(names(factors)[[1L]], ":"), side = 1, line = 0.25, adj = -0.05)
  abline(v = borders, col = "gray", lty = "F4")
  style$panel(places, fit$standardised)
  abline(h = 0, lty = 3, col = "gray")
  style$identify(places, fit$standardised, fit$cook)
  TRUE
}

.plot_cook_by_leverage <- function(fit, style, ...) {
  odds <- fit$leverage / (1 - fit$leverage)
  style$frame(odds, fit$cook, type = "n", xlim = c(0, max(odds, na.rm = TRUE)),
              ylim = c(0, 1.025 * max(fit$cook, na.rm = TRUE)), xaxt = "n", xlab = expression("Leverage  " * h[ii]),
              ylab = "Cook's distance", ...)
  style$panel(odds, fit$cook)
  ticks <- pretty(fit$leverage)
  axis(1, ticks / (1 - ticks), paste(ticks))
  corner <- par("usr")[c(2L, 4L)]
  # Along each line, the standardised residual is constant.
  for (residual in pretty(sqrt(fit$rank * fit$cook / odds), 5)) {
    slope <- residual^2 / fit$rank
    if (slope * corner[[1L]] < corner[[2L]]) {
      abline(0, slope, lty = 2)
      end <- corner[[1L]] + strwidth(" ") / 3
      text(end, slope * end, paste(residual), adj = 0, xpd = TRUE)
    } else {
      top <- corner[[2L]] - 1.5 * strheight(" ")
      lines(c(0, top / slope), c(0, top), lty = 2)
      text(top / slope, corner[[2L]] - 0.8 * strheight(" "), paste(residual), adj = 0.5, xpd = TRUE)
    }
  }
  style$identify(odds, fit$cook, fit$cook)
}
