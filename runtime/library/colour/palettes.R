# Sequences of colours.

#' The colours that the numbers from 1 stand for.
#' Differs from R: setting another palette is an error.
palette <- function(value) {
  if (!missing(value)) stop("raot does not support setting the palette")
  c("black", "#DF536B", "#61D04F", "#2297E6", "#28E2E5", "#CD0BBC", "#F5C710", "gray62")
}

#' A function that maps numbers from 0 to 1 to the intensities of colours between the given ones.
#' Differs from R: `space = "Lab"` is an error.
colorRamp <- function(colors, bias = 1, space = c("rgb", "Lab"), interpolate = c("linear", "spline"), alpha = FALSE) {
  if (bias <= 0) stop("'bias' must be positive")
  if (match.arg(space) == "Lab") stop("raot does not support space = \"Lab\"")
  if (length(colors) == 1L) colors <- rep(colors, 2L)
  shares <- col2rgb(colors, alpha) / 255
  stops <- seq.int(0, 1, length.out = length(colors))^bias
  through <- if (match.arg(interpolate) == "linear") approxfun else splinefun
  curves <- lapply(seq_len(nrow(shares)), function(channel) through(stops, shares[channel, ]))
  function(x) 255 * pmax(pmin(do.call(cbind, lapply(curves, function(curve) curve(x))), 1), 0)
}

#' A function that gives the codes of any number of colours between the given ones.
colorRampPalette <- function(colors, ...) {
  ramp <- colorRamp(colors, ...)
  function(n) {
    levels <- ramp(seq.int(0, 1, length.out = n))
    if (ncol(levels) == 4L) rgb(levels, alpha = levels[, 4L], maxColorValue = 255) else rgb(levels, maxColorValue = 255)
  }
}

.in_direction <- function(colours, reversed) if (reversed) rev(colours) else colours

#' Colours of evenly spaced hues.
rainbow <- function(n, s = 1, v = 1, start = 0, end = max(1, n - 1) / n, alpha = NULL, rev = FALSE) {
  if (n < 1) return(character())
  if (start == end || any(c(start, end) < 0 | c(start, end) > 1)) {
    stop("'start' and 'end' must be distinct and in [0, 1].")
  }
  .in_direction(hsv(seq.int(start, end + (start > end), length.out = n) %% 1, s, v, alpha), rev)
}

#' Colours from red through yellow to nearly white.
heat.colors <- function(n, alpha = NULL, rev = FALSE) {
  pale <- n %/% 4
  saturations <- if (pale > 0) seq.int(1 - 1 / (2 * pale), 1 / (2 * pale), length.out = pale)
  .in_direction(c(rainbow(n - pale, start = 0, end = 1 / 6, alpha = alpha), hsv(1 / 6, saturations, 1, alpha)), rev)
}

#' Shades of grey that look evenly spaced.
gray.colors <- function(n, start = 0.3, end = 0.9, gamma = 2.2, alpha = NULL, rev = FALSE) {
  .in_direction(gray(seq.int(start^gamma, end^gamma, length.out = n)^(1 / gamma), alpha), rev)
}

#' Shades of grey that look evenly spaced.
grey.colors <- function(n, start = 0.3, end = 0.9, gamma = 2.2, alpha = NULL, rev = FALSE) {
  gray.colors(n, start, end, gamma, alpha, rev)
}
