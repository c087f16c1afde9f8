# Plots of distributions and of simple fits.

plot.density <- function(x, main = NULL, xlab = NULL, ylab = "Density", type = "l", zero.line = TRUE, ...) {
  xlab <- xlab %||% paste("N =", x$n, "  Bandwidth =", formatC(x$bw))
  plot.default(x$x, x$y, main = main %||% deparse(x$call), xlab = xlab, ylab = ylab, type = type, ...)
  if (zero.line) abline(h = 0, lwd = 0.1, col = "gray")
  invisible()
}

.step_limits <- function(knots) {
  margin <- if (length(knots) > 1L) max(0.08 * diff(range(knots)), median(diff(knots))) else abs(knots) / 16
  range(knots) + c(-margin, margin)
}

#' Draws a step function, or the empirical distribution of numbers.
plot.stepfun <- function(x, xval, xlim, ylim = range(c(y, Fn.kn)), xlab = "x", ylab = "f(x)", main = NULL, add = FALSE,
                         verticals = TRUE, do.points = (n < 1000), pch = par("pch"), col = par("col"), col.points = col,
                         cex.points = par("cex"), col.hor = col, col.vert = col, lty = par("lty"), lwd = par("lwd"),
                         ...) {
  if (!is.stepfun(x)) {
    if (!is.numeric(x)) stop("'plot.stepfun' called with wrong type of argument 'x'")
    described <- call("ecdf", substitute(x))
    x <- `attr<-`(ecdf(x), "call", described)
  }
  if (missing(main)) main <- deparse(attr(x, "call") %||% sys.call())
  steps <- if (missing(xval)) knots(x) else xval
  if (missing(xlim)) {
    xlim <- if (add) par("usr")[1:2] else .step_limits(steps)
    beyond <- if (add) diff(xlim) else xlim[[2L]] - max(steps)
  } else {
    beyond <- diff(xlim)
  }
  steps <- steps[steps >= xlim[[1L]] - beyond & steps <= xlim[[2L]] + beyond]
  borders <- c(xlim[[1L]] - beyond, steps, xlim[[2L]] + beyond)
  n <- length(steps)
  y <- x((borders[-1L] + borders[-(n + 2L)]) / 2)
  Fn.kn <- x(steps)
  if (!add) plot.default(NA, NA, type = "n", xlim = xlim, ylim = ylim, xlab = xlab, ylab = ylab, main = main, ...)
  if (add) {
    segments(borders[-(n + 2L)], y, borders[-1L], y, col = col.hor, lty = lty, lwd = lwd, ...)
  } else {
    segments(borders[-(n + 2L)], y, borders[-1L], y, col = col.hor, lty = lty, lwd = lwd)
  }
  if (do.points) points(steps, Fn.kn, pch = pch, cex = cex.points, col = col.points)
  if (verticals) segments(steps, y[-(n + 1L)], steps, y[-1L], col = col.vert, lty = lty, lwd = lwd)
  invisible(list(t = borders, y = y))
}

lines.stepfun <- function(x, ...) plot(x, ..., add = TRUE)

#' Draws an empirical distribution function.
plot.ecdf <- function(x, ..., ylab = "Fn(x)", verticals = FALSE, col.01line = "gray70", pch = 19) {
  plot.stepfun(x, ..., ylab = ylab, verticals = verticals, pch = pch)
  abline(h = c(0, 1), col = col.01line, lty = 2)
}

#' Adds to a quantile plot the line through two pairs of quantiles.
qqline <- function(y, datax = FALSE, distribution = qnorm, probs = c(0.25, 0.75), qtype = 7, ...) {
  stopifnot(length(probs) == 2, is.function(distribution))
  ends <- list(distribution(probs), quantile(y, probs, names = FALSE, type = qtype, na.rm = TRUE))
  if (datax) ends <- rev(ends)
  slope <- diff(ends[[2L]]) / diff(ends[[1L]])
  abline(ends[[2L]][[1L]] - slope * ends[[1L]][[1L]], slope, ...)
}

#' Draws points with a curve from `loess`.
scatter.smooth <- function(x, y = NULL, span = 2 / 3, degree = 1, family = c("symmetric", "gaussian"), xlab = NULL,
                           ylab = NULL, ylim = range(y, pred$y, na.rm = TRUE), evaluation = 50, ..., lpars = list()) {
  given <- xy.coords(x, y, deparse1(substitute(x)), if (!missing(y)) deparse1(substitute(y)))
  y <- given$y
  pred <- loess.smooth(given$x, y, span, degree, match.arg(family), evaluation)
  plot.default(given$x, y, ylim = ylim, xlab = xlab %||% given$xlab, ylab = ylab %||% given$ylab, ...)
  do.call(lines, c(list(pred), lpars))
  invisible()
}

plot.medpolish <- function(x, main = "Tukey Additivity Plot", ...) {
  comparisons <- c(outer(x$row, x$col)) / x$overall
  plot.default(comparisons, c(x$residuals), main = main, xlab = "Diagnostic Comparison Values", ylab = "Residuals", ...)
  abline(h = 0, v = 0, lty = "dotted")
}

lines.isoreg <- function(x, col = "red", lwd = 1.5, do.points = FALSE, cex = 1.5, pch = 13, ...) {
  places <- if (x$isOrd) x$x else x$x[x$ord]
  lines(places, x$yf, col = col, lwd = lwd, type = "S", ...)
  if (do.points) points(places[x$iKnots], x$yf[x$iKnots], col = col, cex = cex, pch = pch)
  invisible()
}

plot.isoreg <- function(x, plot.type = c("single", "row.wise", "col.wise"),
                        main = paste("Isotonic regression", deparse(x$call)),
                        main2 = "Cumulative Data and Convex Minorant", xlab = "x0", ylab = "x$y",
                        par.fit = list(col = "red", cex = 1.5, pch = 13, lwd = 1.5),
                        mar = if (both) 0.1 + c(3.5, 2.5, 1, 1) else par("mar"),
                        mgp = if (both) c(1.6, 0.7, 0) else par("mgp"), grid = length(x$x) < 12L, ...) {
  plot.type <- match.arg(plot.type)
  both <- plot.type != "single"
  former <- par(mar = mar, mgp = mgp)
  if (both) {
    panels <- if (plot.type == "row.wise") 2:1 else 1:2
    former <- c(former, par(mfrow = panels, oma = c(0, 0, if (is.null(main)) 0 else 2, 0)))
  }
  on.exit(par(former))
  sorted <- if (x$isOrd) seq_along(x$x) else x$ord
  places <- x$x[sorted]
  padded <- c(places[[1L]] - mean(diff(places)), places)
  plot.default(padded, c(NA, x$y[sorted]), ..., xlab = xlab, ylab = ylab, main = if (!both) main)
  lines.isoreg(x, par.fit$col, par.fit$lwd, TRUE, par.fit$cex, par.fit$pch)
  if (grid) graphics::grid()
  if (!both) return(invisible())
  fitted <- cumsum(c(0, x$yf))
  plot.default(padded, x$yc, type = "n", xlab = xlab, ylab = paste0("cumsum(", ylab, ")"),
               ylim = range(x$yc, fitted), ...)
  lines(padded, fitted, col = par.fit$col, lwd = par.fit$lwd)
  points(places[x$iKnots], fitted[x$iKnots + 1L], col = par.fit$col, cex = par.fit$cex, pch = par.fit$pch)
  if (grid) abline(v = places[x$iKnots], col = "lightgray", lty = "dotted", xpd = TRUE)
  points(places, x$yc[-1L])
  if (!is.null(main2)) .heading(main2, line = 0)
  if (!is.null(main)) .heading(main, line = 0, outer = TRUE)
  invisible()
}

# Text in the top margin that looks like a main title.
.heading <- function(text, ...) mtext(text, cex = par("cex.main"), font = par("font.main"), col = par("col.main"), ...)

#' Colours for points by how crowded their neighbourhood is.
densCols <- function(x, y = NULL, nbin = 128, bandwidth, colramp = colorRampPalette(blues9[-(1:3)])) {
  given <- xy.coords(x, y, setLab = FALSE)
  known <- is.finite(given$x) & is.finite(given$y)
  density <- .density_on_grid(given$x[known], given$y[known], rep_len(nbin, 2L), if (!missing(bandwidth)) bandwidth)
  nearest <- function(values, nodes) findInterval(values, nodes + diff(nodes[1:2]) / 2, left.open = TRUE) + 1L
  heights <- density$z[cbind(nearest(given$x[known], density$x), nearest(given$y[known], density$y))]
  replace(rep(NA_character_, length(known)), known, colramp(sum(known))[cut(heights, sum(known), labels = FALSE)])
}
