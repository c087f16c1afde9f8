# Colours as text and as numbers.

#' The names of the known colours.
colors <- function(distinct = FALSE) .colour_names(distinct)

#' The names of the known colours.
colours <- function(distinct = FALSE) colors(distinct)

# `channels` lists red, green, blue and perhaps alpha, as whole numbers up to 255.
.colour_codes <- function(channels) {
  if (any(lengths(channels) == 0L)) return(character())
  do.call(paste0, c("#", lapply(channels, function(channel) sprintf("%02X", as.integer(channel)))))
}

.colour_byte <- function(share, what = "color intensity") {
  wrong <- is.na(share) | share < 0 | share > 1
  if (any(wrong)) stop(sprintf("%s %s, not in [0,1]", what, format(share[wrong][1L], digits = 6L)), call. = FALSE)
  floor(255 * share + 0.5)
}

.whole_colour_byte <- function(level, what = "color intensity") {
  level <- as.integer(level)
  wrong <- is.na(level) | level < 0L | level > 255L
  if (any(wrong)) stop(sprintf("%s %d, not in 0:255", what, level[wrong][1L]), call. = FALSE)
  level
}

#' The codes of colours with the given intensities of red, green and blue.
rgb <- function(red, green, blue, alpha, names = NULL, maxColorValue = 1) {
  if (missing(green) && missing(blue) && length(dim(red)) == 2L) {
    if (ncol(red) < 3L) stop("at least 3 columns needed")
    green <- red[, 2L]
    blue <- red[, 3L]
    red <- red[, 1L]
  }
  byte <- if (maxColorValue == 255) .whole_colour_byte else function(x, ...) .colour_byte(x / maxColorValue, ...)
  channels <- c(lapply(list(red, green, blue), byte), if (!missing(alpha)) list(byte(alpha, "alpha level")))
  `names<-`(.colour_codes(channels), names)
}

#' The codes of shades of grey, from black at 0 to white at 1.
gray <- function(level, alpha = NULL) {
  if (anyNA(level) || any(level < 0 | level > 1)) stop("invalid gray level, must be in [0,1].")
  if (is.null(alpha)) rgb(level, level, level) else rgb(level, level, level, alpha)
}

#' The codes of shades of grey, from black at 0 to white at 1.
grey <- function(level, alpha = NULL) gray(level, alpha)

#' The codes of colours with the given hue, saturation and value.
hsv <- function(h = 1, s = 1, v = 1, alpha = NULL) {
  given <- c(h, s, v, alpha)
  if (anyNA(given) || any(given < 0 | given > 1)) stop("invalid hsv color")
  size <- if (min(length(h), length(s), length(v)) == 0L) 0L else max(length(h), length(s), length(v))
  sixths <- rep_len(6 * h, size)
  s <- rep_len(s, size)
  into <- sixths - floor(sixths)
  # Within each sixth of the hues, one channel is full, one is low, and the third falls or rises.
  levels <- rep_len(v, size) * cbind(rep_len(1, size), 1 - s, 1 - s * into, 1 - s * (1 - into))
  channel <- function(roles) levels[cbind(seq_len(size), roles[floor(sixths) %% 6 + 1])]
  mixed <- cbind(channel(c(1, 3, 2, 2, 4, 1)), channel(c(4, 1, 1, 3, 2, 2)), channel(c(2, 2, 4, 1, 1, 3)))
  if (is.null(alpha)) rgb(mixed) else rgb(mixed, alpha = alpha)
}

# Linear sRGB intensities, a row for each colour, by the formulas of CIE 1976 L*u*v* with the white point D65.
.luv_to_linear_rgb <- function(l, u, v) {
  white_uv <- c(0.1978398, 0.4683363)
  u <- ifelse(l > 0, u / (13 * l), 0) + white_uv[[1L]]
  v <- ifelse(l > 0, v / (13 * l), 0) + white_uv[[2L]]
  y <- ifelse(l > 8, ((l + 16) / 116)^3, l / 903.3)
  xyz <- y * cbind(9 * u / (4 * v), 1, (12 - 3 * u - 20 * v) / (4 * v))
  # The primaries of ITU-R BT.709.
  xyz %*% cbind(c(3.240479, -1.537150, -0.498535), c(-0.969256, 1.875992, 0.041556), c(0.055648, -0.204043, 1.057311))
}

#' The codes of colours with the given hue in degrees, chroma and luminance.
hcl <- function(h = 0, c = 35, l = 85, alpha = NULL, fixup = TRUE) {
  given <- lapply(list(h = h, c = c, l = l, alpha = if (is.null(alpha)) 1 else alpha), as.double)
  if (any(lengths(given) == 0L)) return(character())
  given <- lapply(given, rep_len, max(lengths(given)))
  known <- is.finite(given$h) & is.finite(given$c) & is.finite(given$l)
  opacity <- ifelse(is.finite(given$alpha), given$alpha, 1)
  if (any(known & (given$c < 0 | given$l < 0 | given$l > 100 | opacity < 0 | opacity > 1))) stop("invalid hcl color")
  angle <- ifelse(known, given$h, 0) * pi / 180
  linear <- .luv_to_linear_rgb(given$l, given$c * cos(angle), given$c * sin(angle))
  levels <- trunc(255 * ifelse(linear > 0.0031308, 1.055 * linear^(1 / 2.4) - 0.055, 12.92 * linear) + 0.5)
  if (!fixup) known <- known & rowSums(levels < 0 | levels > 255) == 0
  channels <- lapply(1:3, function(k) pmin(pmax(levels[known, k], 0), 255))
  if (!is.null(alpha)) channels[[4L]] <- .colour_byte(opacity[known])
  replace(rep(NA_character_, length(known)), known, .colour_codes(channels))
}

#' The hue, saturation and value of colours, one in each column.
rgb2hsv <- function(r, g = NULL, b = NULL, maxColorValue = 255) {
  channels <- if (is.null(g) && is.null(b)) as.matrix(r) else rbind(r, g, b)
  if (!is.numeric(channels)) stop("rgb matrix must be numeric")
  if (nrow(channels) != 3L) stop("rgb matrix must have 3 rows")
  channels <- channels / maxColorValue
  if (any(channels < 0 | channels > 1)) stop("rgb values must be in [0, maxColorValue]")
  convert <- function(own) {
    spread <- max(own) - min(own)
    if (spread == 0) return(c(0, 0, own[[1L]]))
    top <- which.max(own)
    hue <- (2 * (top - 1L) + (own[[top %% 3L + 1L]] - own[[(top + 1L) %% 3L + 1L]]) / spread) / 6
    c(hue + (hue < 0), spread / max(own), max(own))
  }
  matrix(apply(channels, 2L, convert), 3L, dimnames = list(c("h", "s", "v"), colnames(channels)))
}

#' The intensities of red, green and blue in colours, one in each column.
col2rgb <- function(col, alpha = FALSE) {
  rows <- seq_len(3L + alpha)
  channels <- .colour_channels(if (is.numeric(col)) col else as.character(col))[rows, , drop = FALSE]
  `dimnames<-`(channels, list(c("red", "green", "blue", "alpha")[rows], names(col)))
}

#' Scales the channels of colours, most often to make them transparent.
adjustcolor <- function(col, alpha.f = 1, red.f = 1, green.f = 1, blue.f = 1, offset = c(0, 0, 0, 0),
                        transform = diag(c(red.f, green.f, blue.f, alpha.f))) {
  channels <- pmin(pmax(transform %*% (col2rgb(col, alpha = TRUE) / 255) + offset, 0), 1)
  rgb(channels[1L, ], channels[2L, ], channels[3L, ], channels[4L, ])
}
