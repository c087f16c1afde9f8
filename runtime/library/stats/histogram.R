# Histograms as numbers.

#' Counts observations in cells.
#' Differs from R: raot does not draw, so `plot` must be `FALSE`.
hist <- function(x, ...) UseMethod("hist")

hist.default <- function(x, breaks = "Sturges", freq = NULL, probability = !freq, include.lowest = TRUE, right = TRUE,
                         fuzz = 1e-07, density = NULL, angle = 45, col = "lightgray", border = NULL,
                         main = paste("Histogram of", xname), xlim = range(breaks), ylim = NULL, xlab = xname, ylab,
                         axes = TRUE, plot = TRUE, labels = FALSE, nclass = NULL, warn.unused = TRUE, ...) {
  if (!is.numeric(x)) stop("'x' must be numeric")
  if (plot) .refuse_to_draw("hist", "plot")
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
  if (warn.unused) .warn_of_drawing_arguments(names(match.call(expand.dots = FALSE)))
  cells <- list(
    breaks = breaks, counts = counts, density = counts / (length(x) * widths),
    mids = 0.5 * (breaks[-1L] + breaks[-count]), xname = xname,
    equidist = !is_given || max(widths) - min(widths) < 1e-7 * (max(breaks) - min(breaks))
  )
  structure(cells, class = "histogram")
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

#' Sturges' number of histogram cells.
nclass.Sturges <- function(x) ceiling(log2(length(x)) + 1)

.cells_of_width <- function(x, width) if (width > 0) max(1, ceiling((max(x) - min(x)) / width)) else 1L

#' Scott's number of histogram cells.
nclass.scott <- function(x) .cells_of_width(x, 3.5 * sd(x) * length(x)^(-1 / 3))

#' Freedman and Diaconis' number of histogram cells. Where the quartiles are equal it takes wider quantiles.
nclass.FD <- function(x, digits = 5) {
  rounded <- signif(x, digits)
  spread <- 2 * IQR(rounded)
  for (tail in 2^-(3:9)) {
    if (spread == 0) spread <- diff(quantile(rounded, c(tail, 1 - tail), names = FALSE)) / (1 - 2 * tail)
  }
  if (spread == 0) spread <- 3.5 * sd(x)
  .cells_of_width(x, spread * length(x)^(-1 / 3))
}
