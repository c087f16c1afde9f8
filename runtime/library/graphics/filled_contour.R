# Contours with colour between them.

#' Draws the bands between contour lines in colour, with a key.
filled.contour <- function(x = seq(0, 1, length.out = nrow(z)), y = seq(0, 1, length.out = ncol(z)), z,
                           xlim = range(x, finite = TRUE), ylim = range(y, finite = TRUE),
                           zlim = range(z, finite = TRUE), levels = pretty(zlim, nlevels), nlevels = 20,
                           color.palette = function(n) hcl.colors(n, "YlOrRd", rev = TRUE),
                           col = color.palette(length(levels) - 1), plot.title, plot.axes, key.title, key.axes,
                           asp = NA, xaxs = "i", yaxs = "i", las = 1, axes = TRUE, frame.plot = axes, ...) {
  surface <- .checked_surface(if (!missing(x)) x, if (!missing(y)) y, if (!missing(z)) z)
  x <- surface$x
  y <- surface$y
  z <- surface$z
  before <- par(c("mar", "las", "mfrow"))
  on.exit(par(before))
  mar <- before$mar
  layout(matrix(2:1, 1L), widths = c(1, lcm((3 + mar[[2L]]) * par("csi") * 2.54)))
  par(las = las, mar = c(mar[[1L]], 1, mar[3:2]))
  plot.new()
  plot.window(c(0, 1), range(levels), xaxs = "i", yaxs = "i")
  rect(0, levels[-length(levels)], 1, levels[-1L], col = col)
  if (!missing(key.axes)) key.axes else if (axes) axis(4)
  box()
  if (!missing(key.title)) key.title
  par(mar = c(mar[1:3], 1))
  plot.new()
  plot.window(xlim, ylim, "", xaxs = xaxs, yaxs = yaxs, asp = asp)
  .filled.contour(x, y, z, levels, col)
  if (!missing(plot.axes)) {
    plot.axes
  } else if (axes) {
    Axis(x, side = 1)
    Axis(y, side = 2)
  }
  if (frame.plot) box()
  if (missing(plot.title)) title(...) else plot.title
  invisible()
}

#' Adds the bands of `filled.contour` to the current plot.
.filled.contour <- function(x, y, z, levels, col) {
  p <- .start_drawing(NULL)
  if (length(x) < 2L || length(y) < 2L) stop("insufficient 'x' or 'y' values")
  if (NROW(z) != length(x) || NCOL(z) != length(y)) stop("dimension mismatch")
  if (length(levels) == 0L) stop("no contour values")
  if (!all(is.finite(levels)) || is.unsorted(levels, strictly = TRUE)) {
    stop("invalid contour levels: must be strictly increasing")
  }
  nodes <- list(x = rep(as.double(x), length(y)), y = rep(as.double(y), each = length(x)), z = as.double(z))
  first <- c(outer(seq_len(length(x) - 1L), (seq_len(length(y) - 1L) - 1L) * length(x), `+`))
  cells <- outer(first, c(0L, 1L, length(x) + 1:0), `+`)
  nodes$z[!is.finite(nodes$z)] <- NA
  heights <- c(lapply(1:4, function(corner) nodes$z[cells[, corner]]), na.rm = TRUE)
  # Each cell is cut once by every band that it reaches.
  lowest <- pmax(findInterval(do.call(pmin, heights), levels, rightmost.closed = TRUE), 1L)
  highest <- pmin(findInterval(do.call(pmax, heights), levels), length(levels) - 1L)
  counts <- pmax(highest - lowest + 1L, 0L, na.rm = TRUE)
  cut <- rep(seq_along(counts), counts)
  band <- lowest[cut] + sequence(counts) - 1L
  pieces <- .cut_cells(nodes, cells[cut, , drop = FALSE], levels[band], levels[band + 1L])
  pen <- .pen(p, NA, fill = rep_len(col, length(levels) - 1L)[band])
  if (length(band) > 0L) .gd_polygons(.x_inches(p, pieces$x), .y_inches(p, pieces$y), pen, pieces$lengths)
  invisible()
}

# The part of each cell between two heights. Each edge gives its start, if inside, and up to two crossings.
.cut_cells <- function(nodes, cells, low, high) {
  x <- y <- matrix(NA_real_, 12L, nrow(cells))
  for (edge in 1:4) {
    from <- cells[, edge]
    to <- cells[, edge %% 4L + 1L]
    start <- nodes$z[from]
    crossings <- lapply(list(low, high), function(level) (level - start) / (nodes$z[to] - start))
    shares <- list(ifelse(start >= low & start <= high, 0, NA), do.call(pmin, crossings), do.call(pmax, crossings))
    for (k in 1:3) {
      share <- shares[[k]]
      if (k > 1L) share[share <= 0 | share >= 1] <- NA
      x[3L * (edge - 1L) + k, ] <- nodes$x[from] + share * (nodes$x[to] - nodes$x[from])
      y[3L * (edge - 1L) + k, ] <- nodes$y[from] + share * (nodes$y[to] - nodes$y[from])
    }
  }
  is_corner <- !is.na(x)
  list(x = x[is_corner], y = y[is_corner], lengths = as.integer(colSums(is_corner)))
}
