# Histograms.

#' Counts observations in cells, and draws them.
hist <- function(x, ...) UseMethod("hist")

hist.default <- function(x, breaks = "Sturges", freq = NULL, probability = !freq, include.lowest = TRUE, right = TRUE,
                         fuzz = 1e-07, density = NULL, angle = 45, col = "lightgray", border = NULL,
                         main = paste("Histogram of", xname), xlim = range(breaks), ylim = NULL, xlab = xname, ylab,
                         axes = TRUE, plot = TRUE, labels = FALSE, nclass = NULL, warn.unused = TRUE, ...) {
  if (!is.numeric(x)) stop("'x' must be numeric")
  xname <- deparse1(substitute(x))
  x <- x[is.finite(x)]
  if (!is.null(nclass) && !missing(breaks)) warning("'nclass' not used when 'breaks' is specified")
  if (length(nclass) == 1L && missing(breaks)) breaks <- nclass
  is_given <- is.numeric(breaks) && length(breaks) > 1L
  breaks <- .histogram_breaks(x, breaks)
  widths <- as.double(diff(breaks))
  count <- length(breaks)
  margin <- fuzz * if (count > 5L) median(widths) else if (count > 3L) min(widths[widths > 0]) else max(x) - min(x)
  nudges <- rep(if (right) margin else -margin, count)
  if (include.lowest) nudges[[if (right) 1L else count]] <- -nudges[[1L]]
  counts <- tabulate(.bincode(x, breaks + nudges, right, include.lowest), count - 1L)
  if (sum(counts) < length(x)) stop("some 'x' not counted; maybe 'breaks' do not span range of 'x'")
  if (!plot && warn.unused) .warn_of_drawing_arguments(names(match.call(expand.dots = FALSE)))
  cells <- list(
    breaks = breaks, counts = counts, density = counts / (length(x) * widths),
    mids = 0.5 * (breaks[-1L] + breaks[-count]), xname = xname,
    equidist = !is_given || max(widths) - min(widths) < 1e-7 * (max(breaks) - min(breaks))
  )
  class(cells) <- "histogram"
  if (plot) {
    if (!is.null(freq) && !missing(probability) && any(probability == freq)) {
      stop("'probability' is an alias for '!freq', however they differ.")
    }
    freq <- freq %||% if (missing(probability)) cells$equidist else !as.logical(probability)
    plot.histogram(
      cells, freq = freq, col = col, border = border, angle = angle, density = density, main = main, xlim = xlim,
      ylim = ylim, xlab = xlab, ylab = if (!missing(ylab)) ylab else if (freq) "Frequency" else "Density", axes = axes,
      labels = labels, ...
    )
    return(invisible(cells))
  }
  cells
}

.histogram_breaks <- function(x, breaks) {
  if (is.character(breaks)) {
    rule <- match.arg(tolower(breaks), c("sturges", "freedman-diaconis", "fd", "scott"))
    breaks <- switch(rule, sturges = nclass.Sturges, scott = nclass.scott, nclass.FD)
  }
  if (is.function(breaks)) breaks <- breaks(x)
  if (is.numeric(breaks) && length(breaks) > 1L) return(sort(breaks))
  if (!is.numeric(breaks) || !isTRUE(is.finite(breaks)) || breaks < 1) {
    stop("invalid number of 'breaks'")
  }
  if (breaks > 1e6) warning(sprintf("'breaks = %g' is too large and set to 1e6", breaks))
  pretty(range(x), n = min(breaks, 1e6), min.n = 1)
}

.warn_of_drawing_arguments <- function(given) {
  counting <- c("", "x", "breaks", "nclass", "include.lowest", "right", "fuzz", "plot", "warn.unused")
  unused <- given[!given %in% counting]
  if (length(unused) == 0L) return(invisible())
  wording <- if (length(unused) == 1L) "argument %s is not made use of" else "arguments %s are not made use of"
  warning(sprintf(wording, paste(sQuote(unused), collapse = ", ")))
}

#' Draws a histogram.
plot.histogram <- function(x, freq = equidist, density = NULL, angle = 45, col = "lightgray", border = NULL, lty = NULL,
                           main = paste("Histogram of", paste(x$xname, collapse = "\n")), sub = NULL, xlab = x$xname,
                           ylab, xlim = range(x$breaks), ylim = NULL, axes = TRUE, labels = FALSE, add = FALSE,
                           ann = TRUE, ...) {
  equidist <- if (is.logical(x$equidist)) x$equidist else diff(range(diff(x$breaks))) < 1e-7 * diff(range(x$breaks))
  if (freq && !equidist) warning("the AREAS in the plot are wrong -- rather use 'freq = FALSE'")
  heights <- if (freq) x$counts else x$density
  if (length(heights) == 0L || length(x$breaks) == 0L) stop("'x' is wrongly structured")
  if (!add) {
    if (missing(ylab)) ylab <- if (freq) "Frequency" else "Density"
    plot.new()
    plot.window(xlim, ylim %||% range(heights, 0), "", ...)
    if (ann) title(main = main, sub = sub, xlab = xlab, ylab = ylab, ...)
    if (axes) {
      axis(1, ...)
      ticks <- axTicks(2)
      axis(2, at = if (freq) ticks[ticks == round(ticks)], ...)
    }
  }
  rect(
    x$breaks[-length(x$breaks)], 0, x$breaks[-1L], heights,
    density = density, angle = angle, col = col, border = border, lty = lty
  )
  if (isTRUE(labels)) labels <- if (freq) x$counts else round(x$density, 3)
  if (!is.logical(labels) && !is.null(labels)) text(x$mids, heights, labels, adj = c(0.5, -0.5))
  invisible()
}

lines.histogram <- function(x, ...) plot.histogram(x, ..., add = TRUE)
