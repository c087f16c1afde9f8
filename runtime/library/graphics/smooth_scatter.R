# Scatter plots as densities.

#' Draws the density of points in colour, with the most isolated points on it.
smoothScatter <- function(x, y = NULL, nbin = 128, bandwidth, colramp = colorRampPalette(c("white", blues9)),
                          nrpoints = 100, ret.selection = FALSE, pch = ".", cex = 1, col = "black",
                          transformation = function(x) x^0.25, postPlotHook = box, xlab = NULL, ylab = NULL, xlim,
                          ylim, xaxs = par("xaxs"), yaxs = par("yaxs"), ...) {
  if (!is.numeric(nrpoints) || length(nrpoints) != 1L || nrpoints < 0) {
    stop("'nrpoints' should be numeric scalar with value >= 0.")
  }
  if (!is.numeric(nbin) || !length(nbin) %in% 1:2) stop("'nbin' must be numeric of length 1 or 2")
  xy <- xy.coords(x, y, deparse1(substitute(x)), if (!missing(y)) deparse1(substitute(y)))
  kept <- which(is.finite(xy$x) & is.finite(xy$y))
  is_within <- function(values, limits) values >= min(limits) & values <= max(limits)
  if (missing(xlim)) xlim <- range(xy$x[kept]) else kept <- kept[is_within(xy$x[kept], xlim)]
  if (missing(ylim)) ylim <- range(xy$y[kept]) else kept <- kept[is_within(xy$y[kept], ylim)]
  x <- xy$x[kept]
  y <- xy$y[kept]
  map <- .density_on_grid(x, y, rep_len(nbin, 2L), if (!missing(bandwidth)) bandwidth)
  map$z[] <- transformation(map$z)
  image(
    map$x, map$y, map$z, col = colramp(256), xlab = xlab %||% xy$xlab, ylab = ylab %||% xy$ylab, xlim = xlim,
    ylim = ylim, xaxs = xaxs, yaxs = yaxs, ...
  )
  if (!is.null(postPlotHook)) postPlotHook()
  if (nrpoints == 0) return(invisible())
  node <- function(values, nodes) 1L + as.integer((length(nodes) - 1L) * (values - nodes[[1L]]) / diff(range(nodes)))
  isolated <- .at_most(order(map$z[cbind(node(x, map$x), node(y, map$y))]), ceiling(nrpoints))
  points(x[isolated], y[isolated], pch = pch, cex = cex, col = col)
  if (ret.selection) kept[isolated] else invisible()
}

# A normal kernel estimate on a grid, from linearly binned points (Wand, 1994).
.density_on_grid <- function(x, y, sizes, bandwidth) {
  if (is.null(bandwidth)) {
    bandwidth <- vapply(list(x, y), function(values) diff(quantile(values, c(0.05, 0.95), names = FALSE)) / 25, 0)
    bandwidth[bandwidth == 0] <- 1
  }
  if (!is.numeric(bandwidth)) stop("'bandwidth' must be numeric", call. = FALSE)
  if (any(bandwidth <= 0)) stop("'bandwidth' must be positive", call. = FALSE)
  axes <- Map(function(values, size, width) {
    nodes <- seq.int(min(values) - 1.5 * width, max(values) + 1.5 * width, length.out = size)
    step <- nodes[[2L]] - nodes[[1L]]
    reach <- min(floor(3.4 * width / step), size - 1)
    lags <- abs(outer(seq_len(size), seq_len(size), `-`))
    kernel <- dnorm(lags * step / width) * (lags <= reach) / (step * sum(dnorm(-reach:reach * step / width)))
    position <- (values - nodes[[1L]]) / step
    list(nodes = nodes, kernel = kernel, reach = reach, below = floor(position), share = position %% 1)
  }, list(x, y), sizes, rep_len(bandwidth, 2L))
  across <- axes[[1L]]
  up <- axes[[2L]]
  if (min(across$reach, up$reach) == 0) {
    warning("Binning grid too coarse for current (small) bandwidth: consider increasing 'gridsize'", call. = FALSE)
  }
  counts <- matrix(0, sizes[[1L]], sizes[[2L]])
  cell <- as.integer(1 + across$below + sizes[[1L]] * up$below)
  weights <- cbind(1 - across$share, across$share)
  sums <- rowsum(cbind(weights * (1 - up$share), weights * up$share), cell)
  for (corner in 1:4) {
    at <- sort(unique(cell)) + c(0L, 1L, sizes[[1L]] + 0:1)[[corner]]
    counts[at] <- counts[at] + sums[, corner]
  }
  list(x = across$nodes, y = up$nodes, z = across$kernel %*% counts %*% up$kernel / length(x))
}
