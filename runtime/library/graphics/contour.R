# Contour lines and their labels.

.checked_surface <- function(x, y, z) {
  surface <- .surface_of(x, y, z)
  if (!is.matrix(surface$z) || min(dim(surface$z)) <= 1L) stop("no proper 'z' matrix specified", call. = FALSE)
  if (any(lengths(surface[1:2]) != dim(surface$z))) stop("dimension mismatch", call. = FALSE)
  surface
}

#' Draws the contour lines of a matrix.
#' Differs from R: a label may lie on another flat stretch of its line.
contour <- function(x, ...) UseMethod("contour")

contour.default <- function(x = seq(0, 1, length.out = nrow(z)), y = seq(0, 1, length.out = ncol(z)), z, nlevels = 10,
                            levels = pretty(zlim, nlevels), labels = NULL, xlim = range(x, finite = TRUE),
                            ylim = range(y, finite = TRUE), zlim = range(z, finite = TRUE), labcex = 0.6,
                            drawlabels = TRUE, method = "flattest", vfont, axes = TRUE, frame.plot = axes,
                            col = par("fg"), lty = par("lty"), lwd = par("lwd"), add = FALSE, ...) {
  surface <- .checked_surface(if (!missing(x)) x, if (!missing(y)) y, if (!missing(z)) z)
  x <- surface$x
  y <- surface$y
  z <- surface$z
  methods <- c("simple", "edge", "flattest")
  method <- methods[pmatch(method[1L], methods)]
  if (is.na(method)) stop("invalid 'method' value")
  if (!add) {
    window <- function(..., main, sub, xlab, ylab, outer, line) plot.window(xlim, ylim, ...)
    titles <- function(..., log, asp) title(...)
    plot.new()
    window(...)
    titles(...)
  }
  if (length(levels) == 0L) stop("no contour values")
  for (i in which(!is.finite(levels))) stop(sprintf("non-finite level values: levels[%d] = %g", i, levels[[i]]))
  if (!is.null(labels) && length(labels) == 0L && drawlabels) {
    stop("'labels' is length zero.  Use 'drawlabels = FALSE' to suppress labels.")
  }
  heights <- z[is.finite(z)]
  if (length(heights) == 0L || min(heights) == max(heights)) {
    warning(if (length(heights) == 0L) "all z values are NA" else "all z values are equal")
  } else {
    labels <- if (is.null(labels)) vapply(levels, format, "", digits = 7L) else as.character(labels)
    p <- .start_drawing(NULL)
    style <- .with_vector_font(.lettering(p, labcex), if (!missing(vfont)) vfont)
    pens <- lapply(.pen(p, .fill_missing(col, p$col), lty, .fill_missing(lwd, p$lwd)), rep_len, length(levels))
    labels <- if (drawlabels) paste0(" ", rep_len(labels, length(levels)), " ")
    .draw_contours(p, surface, levels, pens, labels, style, method)
  }
  if (!add) {
    add_axis <- function(..., log, asp) Axis(...)
    add_box <- function(..., log, asp) box(...)
    if (axes) add_axis(x, side = 1, ...)
    if (axes) add_axis(y, side = 2, ...)
    if (frame.plot) add_box(...)
  }
  invisible()
}

.draw_contours <- function(p, surface, levels, pens, labels, style, method) {
  taken <- matrix(0, 0L, 4L)
  for (i in seq_along(levels)) {
    pen <- lapply(pens, `[`, i)
    style$col <- pen$col
    size <- if (!is.null(labels)) unlist(.gd_text_extents(labels[[i]], style)[c("width", "height")])
    for (line in contourLines(as.double(surface$x), as.double(surface$y), surface$z, levels = levels[[i]])) {
      x <- .x_inches(p, line$x)
      y <- .y_inches(p, line$y)
      gap <- if (!is.null(labels) && method != "simple") .place_for_label(p, x, y, size, taken, method)
      if (is.null(gap)) {
        .gd_lines(x, y, pen)
        if (!is.null(labels) && method == "simple") .gd_text(x[[1L]], y[[1L]], labels[[i]], 0.5, 0.5, 0, style)
        next
      }
      before <- seq_len(gap$first)
      after <- seq.int(gap$last, length(x))
      .gd_lines(c(x[before], NA, gap$ends[[3L]], x[after]), c(y[before], NA, gap$ends[[4L]], y[after]), pen)
      .label_stretch(gap$ends, labels[[i]], style)
      taken <- rbind(taken, gap$ends)
    }
  }
}

# `ends` has the x and y of one end, and then those of the other.
.label_stretch <- function(ends, label, style) {
  slope <- (ends[[4L]] - ends[[2L]]) / (ends[[3L]] - ends[[1L]])
  .gd_text(mean(ends[c(1L, 3L)]), mean(ends[c(2L, 4L)]), label, 0.5, 0.5, atan(slope) * 180 / pi, style)
}

# The stretch of a line that gives way to a label: its `first` and `last` point and the label's `ends`. NULL if none.
.place_for_label <- function(p, x, y, size, taken, method) {
  count <- length(x)
  steps <- sqrt(diff(x)^2 + diff(y)^2)
  if (count < 4L || !all(is.finite(steps))) return(NULL)
  walked <- c(0, cumsum(steps))
  if (walked[[count]] < 3 * size[[1L]]) return(NULL)
  first <- seq_len(count)
  last <- findInterval(walked + size[[1L]], walked, left.open = TRUE) + 1L
  chord <- sqrt((x[last] - x)^2 + (y[last] - y)^2)
  reach <- size[[1L]] / chord
  ends <- cbind(x, y, x + reach * (x[last] - x), y + reach * (y[last] - y), deparse.level = 0L)
  room <- p$plot_edges + c(0.5, -0.5) * size[[2L]]
  is_inside <- function(x, y) x >= room[[1L]] & x <= room[[2L]] & y >= room[[3L]] & y <= room[[4L]]
  candidates <- which(reach < 1.15 & is_inside(x, y) & is_inside(ends[, 3L], ends[, 4L]))
  if (method == "flattest") {
    # A flat stretch is hardly longer than its chord, and an upright label is harder to read than a level one.
    cost <- (walked[last] - walked) / chord - 1 + 0.05 * abs(y[last] - y) / chord
  } else {
    middle <- (ends[, 1:2] + ends[, 3:4]) / 2
    edges <- p$plot_edges
    cost <- pmin(middle[, 1L] - edges[[1L]], edges[[2L]] - middle[, 1L], middle[, 2L] - edges[[3L]],
                 edges[[4L]] - middle[, 2L])
    # Only the two ends of a line come into question.
    candidates <- unique(c(.at_most(candidates, 1L), .at_most(rev(candidates), 1L)))
  }
  candidates <- candidates[order(cost[candidates])]
  # A crowded plot must not try every point of every line against every label.
  for (i in .at_most(candidates, 100L)) {
    if (.is_clear_of(ends[i, ], taken, size[[2L]])) return(list(first = first[[i]], last = last[[i]], ends = ends[i, ]))
  }
  NULL
}

# Whether a stretch keeps `distance` from all of `others`, judged by points along each.
.is_clear_of <- function(ends, others, distance) {
  shares <- 0:6 / 6
  along <- function(from, to) c(outer(from, 1 - shares) + outer(to, shares))
  across <- outer(along(ends[[1L]], ends[[3L]]), along(others[, 1L], others[, 3L]), `-`)
  up <- outer(along(ends[[2L]], ends[[4L]]), along(others[, 2L], others[, 4L]), `-`)
  all(across^2 + up^2 > distance^2)
}
