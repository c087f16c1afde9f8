# Points, and the lines that join them.

# Symbols as numbers: ASCII characters are positive, and other characters negative.
.symbol_codes <- function(pch) {
  if (is.list(pch)) pch <- unlist(lapply(pch, .symbol_codes))
  if (is.logical(pch) && !all(is.na(pch))) stop("only NA allowed in logical plotting symbol", call. = FALSE)
  if (!is.character(pch)) return(as.integer(pch))
  distinct <- unique(pch)
  codes <- vapply(enc2utf8(substr(distinct, 1L, 1L)), function(letter) utf8ToInt(letter)[1L], 0L, USE.NAMES = FALSE)
  ifelse(codes > 127L, -codes, codes)[match(pch, distinct)]
}

# Factors of size, where a missing or negative one leaves its item out.
.size_factors <- function(cex) {
  if (length(cex) == 0L) return(1)
  if (!is.numeric(unclass(cex)) && !is.logical(cex)) stop("invalid 'cex' value", call. = FALSE)
  cex <- as.double(cex)
  cex[!is.finite(cex) | cex <= 0] <- NA
  cex
}

# The device recycles to the longest vector, but here the coordinates say how many items there are.
.at_most <- function(values, count) if (length(values) > count) values[seq_len(count)] else values

.draw_symbols <- function(p, x, y, pch, col, bg, cex, lwd, call) {
  pch <- .at_most(.symbol_codes(.or_default(pch, p$pch)), length(x))
  for (code in unique(pch[which(pch > 25L & pch < 32L | pch > 127L & p$font != 5L)])) {
    wording <- if (code < 32L) "unimplemented pch value '%d'" else "pch value '%d' is invalid in this locale"
    warning(simpleWarning(sprintf(wording, code), call))
    pch[pch == code] <- NA
  }
  cex <- .at_most(cex, length(x)) * p$cex
  style <- .lettering(p, cex)
  pen <- .pen(p, col, "solid", .fill_missing(as.double(lwd), p$lwd), bg)
  style[names(pen)] <- lapply(pen, .at_most, length(x))
  .gd_symbols(x, y, pch, cex * p$cin[[2L]] / 2, style)
}

# Lines that stop `gap` inches short of each point.
.draw_gapped_lines <- function(x, y, gap, pen) {
  from <- seq_len(length(x) - 1L)
  across <- diff(x)
  up <- diff(y)
  share <- gap / sqrt(across^2 + up^2)
  share[share >= 0.5] <- NA
  .gd_segments(x[from] + share * across, y[from] + share * up, x[-1L] - share * across, y[-1L] - share * up, pen)
}

# `first` moves before `second` does.
.stair_steps <- function(first, second) {
  is_gap <- !is.finite(first + second)
  first[is_gap] <- second[is_gap] <- NA
  list(first = rep(first, each = 2L)[-1L], second = rep(second, each = 2L)[-2L * length(second)])
}

#' Draws points or lines in the current plot.
plot.xy <- function(xy, type, pch = par("pch"), lty = par("lty"), col = par("col"), bg = NA, cex = 1,
                    lwd = par("lwd"), ...) {
  type <- type %||% "p"
  if (!is.character(type) || length(type) != 1L || !nzchar(type)) stop("invalid plot type")
  if (nchar(type) > 1L) warning(sprintf("plot type '%s' will be truncated to first character", type))
  type <- substr(type, 1L, 1L)
  if (!type %in% c("p", "l", "o", "b", "c", "s", "S", "h", "n")) stop(sprintf("invalid plot type '%s'", type))
  if (!is.list(xy) || length(xy) < 2L) stop("invalid plotting structure")
  if (length(xy[[1L]]) != length(xy[[2L]])) stop("'x' and 'y' lengths differ in plot.xy()")
  p <- .start_drawing(list(...))
  cex <- .size_factors(cex)
  col <- .or_default(col, 0L)
  pen <- lapply(.pen(p, col, lty, lwd), `[`, 1L)
  pen$lwd <- .fill_missing(pen$lwd, p$lwd)
  if (type == "n" || length(xy[[1L]]) == 0L) return(invisible())
  x <- .x_inches(p, xy[[1L]])
  y <- .y_inches(p, xy[[2L]])
  switch(type,
    l = , o = .gd_lines(x, y, pen),
    b = , c = .draw_gapped_lines(x, y, 0.5 * p$csi, pen),
    s = , S = {
      steps <- if (type == "s") .stair_steps(x, y) else rev(.stair_steps(y, x))
      .gd_lines(steps[[1L]], steps[[2L]], pen)
    },
    h = {
      pen$col <- .at_most(col, length(x))
      .gd_segments(x, if (p$ylog) p$plot_edges[[3L]] else .y_inches(p, 0), x, y, pen)
    }
  )
  if (type %in% c("p", "o", "b")) .draw_symbols(p, x, y, pch, col, bg, cex, lwd, sys.call())
  invisible()
}

#' Adds points to a plot.
points <- function(x, ...) UseMethod("points")

points.default <- function(x, y = NULL, type = "p", ...) plot.xy(xy.coords(x, y), type = type, ...)

#' Adds connected lines to a plot.
lines <- function(x, ...) UseMethod("lines")

lines.default <- function(x, y = NULL, type = "l", ...) plot.xy(xy.coords(x, y), type = type, ...)

#' Draws points with a `lowess` curve, as a panel of `pairs` or `coplot`.
panel.smooth <- function(x, y, col = par("col"), bg = NA, pch = par("pch"), cex = 1, col.smooth = 2, span = 2 / 3,
                         iter = 3, ...) {
  points(x, y, pch = pch, col = col, bg = bg, cex = cex)
  is_known <- is.finite(x) & is.finite(y)
  if (any(is_known)) lines(lowess(x[is_known], y[is_known], f = span, iter = iter), col = col.smooth, ...)
}

#' Gives `NULL`, as R does for a device without a pointer.
locator <- function(n = 512, type = "n", ...) {
  .require_plot(.graphics(), sys.call())
  NULL
}

#' Identifies no points, as R does for a device without a pointer.
identify <- function(x, ...) UseMethod("identify")

identify.default <- function(x, y = NULL, labels = seq_along(x), pos = FALSE, n = length(x), plot = TRUE, atpen = FALSE,
                             offset = 0.5, tolerance = 0.25, order = FALSE, ...) {
  xy.coords(x, y)
  .require_plot(.graphics(), sys.call())
  if (pos || order) list(ind = integer(), pos = integer(), order = integer())[c(TRUE, pos, order)] else integer()
}
