# The generic `plot`, and its methods for vectors and the simple classes.

#' Draws an object.
plot <- function(x, y, ...) UseMethod("plot")

# The arguments after `...` are about the points, and the rest of the plot must not take them for its own.
.window_of_plot <- function(..., col, bg, pch, cex, lty, lwd) plot.window(...)

.axis_of_plot <- function(..., col, bg, pch, cex, lty, lwd) Axis(...)

.box_of_plot <- function(..., col, bg, pch, cex, lty, lwd) box(...)

.title_of_plot <- function(..., col, bg, pch, cex, lty, lwd) title(...)

.finite_range <- function(x) range(x[is.finite(x)])

#' Draws a scatter plot, or lines, with axes and titles.
plot.default <- function(x, y = NULL, type = "p", xlim = NULL, ylim = NULL, log = "", main = NULL, sub = NULL,
                         xlab = NULL, ylab = NULL, ann = par("ann"), axes = TRUE, frame.plot = axes,
                         panel.first = NULL, panel.last = NULL, asp = NA, xgap.axis = NA, ygap.axis = NA, ...) {
  # Through do.call the expressions are the data, which take long to deparse.
  needs_labels <- is.null(xlab) || is.null(ylab)
  x_name <- if (needs_labels && !missing(x)) deparse1(substitute(x))
  y_name <- if (needs_labels && !missing(y)) deparse1(substitute(y))
  xy <- xy.coords(x, y, x_name, y_name, log)
  xlim <- xlim %||% .finite_range(xy$x)
  ylim <- ylim %||% .finite_range(xy$y)
  plot.new()
  .window_of_plot(xlim, ylim, log, asp, ...)
  panel.first
  plot.xy(xy, type, ...)
  panel.last
  if (axes) {
    .axis_of_plot(if (is.null(y)) xy$x else x, side = 1, gap.axis = xgap.axis, ...)
    .axis_of_plot(if (is.null(y)) x else y, side = 2, gap.axis = ygap.axis, ...)
  }
  if (frame.plot) .box_of_plot(...)
  if (ann) .title_of_plot(main = main, sub = sub, xlab = xlab %||% xy$xlab, ylab = ylab %||% xy$ylab, ...)
  invisible()
}

#' Draws bars for a factor, or box plots or a spine plot of `y` by it.
plot.factor <- function(x, y, legend.text = NULL, ...) {
  if (missing(y)) return(.bars_of_factor(table(x), ...))
  if (inherits(y, "formula")) return(barplot(table(x), ...))
  if (is.numeric(y)) return(boxplot(y ~ x, ...))
  if (!is.factor(y)) return(NextMethod("plot"))
  if (is.null(legend.text)) spineplot(x, y, ...) else spineplot(x, y, yaxlabels = legend.text, ...)
}

.bars_of_factor <- function(.counts, ..., axisnames = list(...)[["axes"]] %||% !identical(list(...)[["xaxt"]], "n")) {
  barplot(.counts, axisnames = axisnames, ...)
}

#' Draws one column as a strip, two against each other, and more as `pairs`.
plot.data.frame <- function(x, ...) {
  if (!is.data.frame(x)) stop("'plot.data.frame' applied to non data frame")
  if (ncol(x) > 2L) return(pairs(data.matrix(x), ...))
  labels <- names(x)
  if (ncol(x) == 2L) {
    against <- function(..., xlab = labels[[1L]], ylab = labels[[2L]]) {
      plot(x[[1L]], x[[2L]], xlab = xlab, ylab = ylab, ...)
    }
    return(against(...))
  }
  x1 <- x[[1L]]
  if (class(x1)[[1L]] %in% c("integer", "numeric")) stripchart(x1, ...) else plot(x1, ...)
}

# The names of a table of one dimension as numbers, or else their positions.
.table_places <- function(x) {
  numbers <- suppressWarnings(as.numeric(dimnames(x)[[1L]]))
  if (length(numbers) == 0L || anyNA(numbers)) seq_along(x) else numbers
}

#' Draws a table of one dimension as spikes, and any other as a mosaic.
plot.table <- function(x, type = "h", ylim = c(0, max(x)), lwd = 2, xlab = NULL, ylab = NULL, frame.plot = is.num,
                       ...) {
  name <- deparse1(substitute(x))
  if (length(dim(x)) == 0L) stop("invalid table 'x'")
  if (length(dim(x)) > 1L) {
    mosaic <- function(..., main = name) mosaicplot(x, main = main, xlab = xlab, ylab = ylab, ...)
    return(mosaic(...))
  }
  at <- .table_places(x)
  is.num <- is.double(at)
  spikes <- function(..., xaxt) {
    plot(
      at, as.vector(x), type = type, ylim = ylim, xlab = xlab %||% names(dimnames(x)) %||% "", ylab = ylab %||% name,
      frame.plot = frame.plot, lwd = lwd, ..., xaxt = "n"
    )
  }
  name_axis <- function(..., axes = TRUE, col, bg, pch, cex, lty, log, panel.first, panel.last) {
    if (axes) axis(1, at = at, labels = dimnames(x)[[1L]] %||% TRUE, ...)
  }
  spikes(...)
  name_axis(...)
}

.add_spikes <- function(x, y, type, lwd, ...) {
  if (!is.null(y) || length(dim(x)) != 1L) stop(simpleError("only for 1-D table", sys.call(sys.parent())))
  points(.table_places(x), as.vector(x), type = type, lwd = lwd, ...)
}

lines.table <- function(x, y = NULL, type = "h", lwd = 2, ...) .add_spikes(x, y, type, lwd, ...)

points.table <- function(x, y = NULL, type = "h", lwd = 2, ...) .add_spikes(x, y, type, lwd, ...)

Axis.table <- function(x, at, ..., side = 1, labels) {
  if (length(dim(x)) != 1L) stop("only for 1-D table")
  if (side %% 2 == 0) return(axis(side, ...))
  axis(side, at = .table_places(x), labels = dimnames(x)[[1L]] %||% TRUE, ...)
}

#' Draws an image with square pixels.
plot.raster <- function(x, y, xlim = c(0, ncol(x)), ylim = c(0, nrow(x)), xaxs = "i", yaxs = "i", asp = 1, add = FALSE,
                        ...) {
  if (!add) {
    plot.new()
    plot.window(xlim, ylim, asp = asp, xaxs = xaxs, yaxs = yaxs)
  }
  rasterImage(x, 0, 0, ncol(x), nrow(x), ...)
}
