# Straight lines: segments, arrows, lines across the plot, and frames.

# The two corners or ends of each item, in inches and recycled to one length.
.corner_inches <- function(p, x0, y0, x1, y1) {
  corners <- list(x0 = .x_inches(p, x0), y0 = .y_inches(p, y0), x1 = .x_inches(p, x1), y1 = .y_inches(p, y1))
  counts <- lengths(corners)
  if (min(counts) == 0L && max(counts) > 0L) {
    stop(simpleError("cannot mix zero-length and non-zero-length coordinates", sys.call(sys.parent())))
  }
  lapply(corners, rep_len, max(counts))
}

.pen_for <- function(count, ...) lapply(.pen(...), .at_most, count)

#' Draws lines between pairs of points.
segments <- function(x0, y0, x1 = x0, y1 = y0, col = par("fg"), lty = par("lty"), lwd = par("lwd"), ...) {
  if (missing(x1) && missing(y1)) stop("one of 'x1' and 'y1' must be given")
  p <- .start_drawing(list(...))
  ends <- .corner_inches(p, x0, y0, x1, y1)
  .gd_segments(ends$x0, ends$y0, ends$x1, ends$y1, .pen_for(length(ends$x0), p, col, lty, lwd))
  invisible()
}

# The three points of each head, as the columns of `x` and `y`. The tips are at (x1, y1).
.arrow_heads <- function(x0, y0, x1, y1, size, angle) {
  back <- atan2(y0 - y1, x0 - x1)
  turns <- rbind(back + angle * pi / 180, back, back - angle * pi / 180)
  reach <- c(size, 0, size)
  list(x = rep(x1, each = 3L) + reach * cos(turns), y = rep(y1, each = 3L) + reach * sin(turns))
}

#' Draws arrows between pairs of points.
arrows <- function(x0, y0, x1 = x0, y1 = y0, length = 0.25, angle = 30, code = 2, col = par("fg"), lty = par("lty"),
                   lwd = par("lwd"), ...) {
  if (missing(x1) && missing(y1)) stop("one of 'x1' and 'y1' must be given")
  p <- .start_drawing(list(...))
  ends <- .corner_inches(p, x0, y0, x1, y1)
  size <- as.double(length)[1L]
  angle <- as.double(angle)[1L]
  code <- as.integer(code)[1L]
  if (!is.finite(size) || size < 0) stop("invalid arrow head length")
  if (!is.finite(angle)) stop("invalid arrow head angle")
  if (!code %in% 0:3) stop("invalid arrow head specification")
  count <- base::length(ends$x0)
  pen <- .pen_for(count, p, col, lty, lwd)
  .gd_segments(ends$x0, ends$y0, ends$x1, ends$y1, pen)
  if (size == 0 || code == 0L || count == 0L) return(invisible())
  shaft <- sqrt((ends$x1 - ends$x0)^2 + (ends$y1 - ends$y0)^2)
  for (each in which(shaft < 1e-3)) warning("zero-length arrow is of indeterminate angle and so skipped")
  ends <- lapply(ends, replace, !is.finite(shaft) | shaft < 1e-3, NA)
  for (shafts in list(ends[c(3L, 4L, 1L, 2L)], ends)[c(code != 2L, code != 1L)]) {
    heads <- .arrow_heads(shafts[[1L]], shafts[[2L]], shafts[[3L]], shafts[[4L]], size, angle)
    .gd_lines(c(heads$x), c(heads$y), pen, rep(3L, count))
  }
  invisible()
}

#' Draws lines across the plot, by intercept and slope, from a fitted model, or at `h` and `v`.
abline <- function(a = NULL, b = NULL, h = NULL, v = NULL, reg = NULL, coef = NULL, untf = FALSE, ...) {
  if (!is.null(reg)) {
    if (!is.null(a)) warning("'a' is overridden by 'reg'")
    a <- reg
  }
  if (is.object(a) || is.list(a)) {
    fitted <- stats::coef(a)
    if (length(fitted) == 1L) fitted <- if (identical(names(fitted), "(Intercept)")) c(fitted, 0) else c(0, fitted)
    if (length(fitted) > 2L) {
      warning(sprintf("only using the first two of %d regression coefficients", length(fitted)))
    }
    a <- fitted[1L]
    b <- fitted[2L]
  }
  if (!is.null(coef)) {
    if (!is.null(a)) warning("'a' and 'b' are overridden by 'coef'")
    a <- coef[1L]
    b <- coef[2L]
  }
  if (!is.null(a) && is.null(b) && length(a) != 2L) stop("invalid a=, b= specification")
  line <- if (!is.null(a)) as.double(if (is.null(b)) a else c(a[1L], b[1L]))
  if (!all(is.finite(line))) stop("'a' and 'b' must be finite")
  .draw_rules(line, h, v, untf, sys.call(), ...)
}

.draw_rules <- function(.line, .h, .v, .untf, .call, ..., col = par("col"), lty = par("lty"), lwd = par("lwd")) {
  p <- .start_drawing(list(...), call = .call)
  edges <- if (isFALSE(p$xpd)) p$mapped_edges else .region_of_xpd(p, p$xpd)
  pen <- .pen(p, col, lty, lwd)
  # The styles go on from one kind of line to the next.
  pen_after <- function(drawn, count) lapply(pen, function(all) all[(drawn + seq_len(count) - 1L) %% length(all) + 1L])
  drawn <- length(.line) %/% 2L
  if (drawn > 0L) {
    x <- if (.untf && (p$xlog || p$ylog)) seq.int(edges[[1L]], edges[[2L]], length.out = 101L) else edges[1:2]
    if (.untf) {
      y <- .y_inches(p, .line[[1L]] + .line[[2L]] * .from_inches(p, 1L, x))
    } else {
      heights <- .line[[1L]] + .line[[2L]] * .rescale_between(x, p$mapped_edges[1:2], p$mapped_usr[1:2])
      y <- .rescale_between(heights, p$mapped_usr[3:4], p$mapped_edges[3:4])
    }
    .gd_lines(x, y, pen_after(0L, 1L))
  }
  y <- .y_inches(p, .h)
  if (length(y) > 0L) .gd_segments(edges[[1L]], y, edges[[2L]], y, pen_after(drawn, length(y)))
  x <- .x_inches(p, .v)
  if (length(x) > 0L) .gd_segments(x, edges[[3L]], x, edges[[4L]], pen_after(drawn + length(y), length(x)))
  invisible()
}

#' Draws lines across the plot at its ticks, or evenly.
grid <- function(nx = NULL, ny = nx, col = "lightgray", lty = "dotted", lwd = par("lwd"), equilogs = TRUE) {
  p <- .graphics()$par
  places <- function(direction, cells) {
    is_log <- .is_log(p, direction)
    if (is.null(cells)) {
      ticks <- if (direction == 1L) p$xaxp else p$yaxp
      if (is_log && equilogs && ticks[[3L]] > 0) ticks[[3L]] <- 1
      return(axTicks(direction, ticks, p$usr[.ends_of(direction)], is_log))
    }
    if (is.na(cells) || cells < 1) return(NULL)
    inside <- .rescale_between(seq_len(cells - 1), c(0, cells), p$usr[.ends_of(direction)])
    if (is_log) 10^inside else inside
  }
  abline(v = places(1L, nx), col = col, lty = lty, lwd = lwd)
  abline(h = places(2L, ny), col = col, lty = lty, lwd = lwd)
}

#' Draws a frame around the plot, the figure, the inner region or the page.
box <- function(which = "plot", lty = "solid", ...) {
  region <- pmatch(which[1L], c("plot", "figure", "inner", "outer"))
  given <- list(...)
  p <- .start_drawing(c(list(lty = lty), given), least_xpd = NA)
  if (is.na(region)) stop("invalid 'which' argument")
  is_given <- function(name) !is.null(given[[name]]) && !is.na(given[[name]][[1L]])
  pen <- .pen(p, if (is_given("col")) p$col else if (is_given("fg")) p$fg else par("col"))
  edges <- switch(region, p$plot_edges, p$figure_edges, p$inner_edges, .region_of_xpd(p, NA))
  # The corners go round from the bottom left.
  x <- edges[c(1L, 2L, 2L, 1L)]
  y <- edges[c(3L, 3L, 4L, 4L)]
  shape <- if (region == 1L) tolower(p$bty) else "o"
  corners <- switch(shape, l = c(4L, 1L, 2L), `7` = 2:4, c = , `[` = c(3L, 4L, 1L, 2L), `]` = 1:4, u = c(4L, 1:3))
  if (shape == "o") .gd_polygons(x, y, pen) else if (shape != "n") .gd_lines(x[corners], y[corners], pen)
  invisible()
}
