# Sequences of colours.

#' The colours that the numbers from 1 stand for. Given other colours, it sets them and gives the former ones.
palette <- function(value) {
  current <- .swap_palette()
  if (missing(value)) return(current)
  if (!is.character(value)) stop("invalid argument type")
  if (length(value) == 0L) return(invisible(current))
  if (length(value) == 1L && value != "default") value <- unname(palette.colors(palette = value))
  numbered <- grepl("^[0-9]", value)
  if (any(numbered)) stop(sprintf("invalid color name '%s'", value[numbered][1L]))
  invisible(.swap_palette(if (length(value) > 1L) value else character()))
}

#' A function that maps numbers from 0 to 1 to the intensities of colours between the given ones.
colorRamp <- function(colors, bias = 1, space = c("rgb", "Lab"), interpolate = c("linear", "spline"), alpha = FALSE) {
  if (bias <= 0) stop("'bias' must be positive")
  is_lab <- match.arg(space) == "Lab"
  if (length(colors) == 1L) colors <- rep(colors, 2L)
  shares <- col2rgb(colors, alpha) / 255
  if (is_lab) shares[1:3, ] <- t(convertColor(t(shares[1:3, ]), "sRGB", "Lab"))
  stops <- seq.int(0, 1, length.out = length(colors))^bias
  through <- if (match.arg(interpolate) == "linear") approxfun else splinefun
  curves <- lapply(seq_len(nrow(shares)), function(channel) through(stops, shares[channel, ]))
  function(x) {
    mixed <- do.call(cbind, lapply(curves, function(curve) curve(x)))
    if (is_lab) mixed[, 1:3] <- convertColor(mixed[, 1:3, drop = FALSE], "Lab", "sRGB")
    255 * pmax(pmin(mixed, 1), 0)
  }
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
  n <- as.integer(n[1L])
  if (n < 1) return(character())
  if (start == end || any(c(start, end) < 0 | c(start, end) > 1)) {
    stop("'start' and 'end' must be distinct and in [0, 1].")
  }
  .in_direction(hsv(seq.int(start, end + (start > end), length.out = n) %% 1, s, v, alpha), rev)
}

#' Colours from red through yellow to nearly white.
heat.colors <- function(n, alpha = NULL, rev = FALSE) {
  n <- max(0L, as.integer(n[1L]))
  pale <- n %/% 4
  saturations <- if (pale > 0) seq.int(1 - 1 / (2 * pale), 1 / (2 * pale), length.out = pale)
  .in_direction(c(rainbow(n - pale, start = 0, end = 1 / 6, alpha = alpha), hsv(1 / 6, saturations, 1, alpha)), rev)
}

# Even steps between two colours, each given as hue, saturation and value.
.hsv_steps <- function(count, from, to) {
  do.call(cbind, lapply(1:3, function(k) seq.int(from[[k]], to[[k]], length.out = count)))
}

.hsv_palette <- function(stretches, alpha, reversed) {
  codes <- lapply(stretches, function(steps) hsv(steps[, 1L], steps[, 2L], steps[, 3L], alpha))
  .in_direction(unlist(codes), reversed)
}

#' Colours from green through yellow and brown to nearly white.
terrain.colors <- function(n, alpha = NULL, rev = FALSE) {
  n <- max(0L, as.integer(n[1L]))
  low <- n %/% 2L
  yellow <- c(1 / 6, 1, 0.9)
  lowlands <- .hsv_steps(low, c(1 / 3, 1, 0.65), yellow)
  highlands <- .hsv_steps(n - low + 1L, yellow, c(0, 0, 0.95))[-1L, , drop = FALSE]
  .hsv_palette(list(lowlands, highlands), alpha, rev)
}

#' Blues, then greens, then yellows that fade.
topo.colors <- function(n, alpha = NULL, rev = FALSE) {
  n <- max(0L, as.integer(n[1L]))
  third <- n %/% 3L
  water <- .hsv_steps(n - 2L * third, c(43 / 60, 1, 1), c(31 / 60, 1, 1))
  plains <- .hsv_steps(third, c(23 / 60, 1, 1), c(11 / 60, 1, 1))
  hills <- .hsv_steps(third, c(10 / 60, 1, 1), c(6 / 60, 0.3, 1))
  .hsv_palette(list(water, plains, hills), alpha, rev)
}

#' Colours from pale cyan through white to pale magenta.
cm.colors <- function(n, alpha = NULL, rev = FALSE) {
  n <- max(0L, as.integer(n[1L]))
  half <- n %/% 2L
  # Only an odd count has white in the middle.
  palest <- if (n %% 2L == 0L && n > 0L) 0.5 / half else 0
  cyans <- .hsv_steps(n - half, c(1 / 2, 0.5, 1), c(1 / 2, palest, 1))
  magentas <- .hsv_steps(half + 1L, c(5 / 6, 0, 1), c(5 / 6, 0.5, 1))[-1L, , drop = FALSE]
  .hsv_palette(list(cyans, magentas), alpha, rev)
}

#' Shades of grey that look evenly spaced.
gray.colors <- function(n, start = 0.3, end = 0.9, gamma = 2.2, alpha = NULL, rev = FALSE) {
  .in_direction(gray(seq.int(start^gamma, end^gamma, length.out = n)^(1 / gamma), alpha), rev)
}

#' Shades of grey that look evenly spaced.
grey.colors <- function(n, start = 0.3, end = 0.9, gamma = 2.2, alpha = NULL, rev = FALSE) {
  gray.colors(n, start, end, gamma, alpha, rev)
}

#' Nine shades of blue, from ColorBrewer.
blues9 <- c("#F7FBFF", "#DEEBF7", "#C6DBEF", "#9ECAE1", "#6BAED6", "#4292C6", "#2171B5", "#08519C", "#08306B")
