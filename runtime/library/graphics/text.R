# Text inside the plot, and its size.

# Labels as strings or as an expression vector.
.as_labels <- function(labels) {
  labels <- as.graphicsAnnot(labels)
  if (is.language(labels)) as.expression(labels) else as.character(labels)
}

# Hershey's stroke fonts are drawn as the nearest outline font.
.with_vector_font <- function(style, vfont) {
  if (is.null(vfont)) return(style)
  if (length(vfont) != 2L) stop(sprintf("invalid 'vfont' value [length %d]", length(vfont)), call. = FALSE)
  typefaces <- c(
    "serif", "sans serif", "script", "gothic english", "gothic german", "gothic italian", "serif symbol",
    "sans serif symbol"
  )
  typeface <- pmatch(vfont[[1L]], typefaces)
  face <- pmatch(vfont[[2L]], c("plain", "bold", "italic", "bold italic"))
  if (is.na(typeface) || is.na(face)) stop("invalid or unsupported 'vfont' value", call. = FALSE)
  style$fontfamily <- if (typeface %in% c(2L, 8L)) "sans" else "serif"
  style$fontface <- if (typeface >= 7L) 5L else face
  style
}

.font_numbers <- function(font, p) {
  if (!is.null(font) && !is.numeric(unclass(font)) && !is.logical(font)) {
    stop("invalid font specification", call. = FALSE)
  }
  font <- as.integer(font)
  .fill_missing(replace(font, font < 1L | font > 5L, NA), p$font)
}

#' Adds text or formulas to a plot.
#' Differs from R: `vfont` selects the nearest outline font, not one of Hershey's.
text <- function(x, ...) UseMethod("text")

text.default <- function(x, y = NULL, labels = seq_along(x$x), adj = NULL, pos = NULL, offset = 0.5, vfont = NULL,
                         cex = 1, col = NULL, font = NULL, ...) {
  if (!missing(y) && missing(labels) && mode(y) != "numeric") {
    labels <- y
    y <- NULL
  }
  x <- xy.coords(x, y, recycle = TRUE, setLab = FALSE)
  labels <- .as_labels(labels)
  p <- .start_drawing(list(...))
  if (length(labels) == 0L) stop("zero-length 'labels' specified")
  if (length(x$x) == 0L) stop("no coordinates were supplied")
  if (length(adj) > 0L && !is.numeric(adj) && !is.logical(adj)) stop("invalid 'adj' value")
  pos <- as.integer(pos)
  if (!all(pos %in% 1:4)) stop("invalid 'pos' value")
  count <- max(length(x$x), length(labels))
  across <- rep_len(.x_inches(p, x$x), count)
  up <- rep_len(.y_inches(p, x$y), count)
  adj <- as.list(as.double(.or_default(adj, p$adj))[1:2])
  if (length(pos) > 0L) {
    pos <- rep_len(pos, count)
    distance <- as.double(offset)[1L] * p$csi
    across <- across + c(0, -1, 0, 1)[pos] * distance
    up <- up + c(-1, 0, 1, 0)[pos] * distance
    adj <- list(c(0.5, 1, 0.5, 0)[pos], c(0.8333, 0.3333, 0, 0.3333)[pos])
  }
  size <- p$cex * .fill_missing(.size_factors(cex), 1)
  style <- .lettering(p, size, .fill_missing(col, p$col), .font_numbers(font, p))
  if (is.character(labels)) style <- .with_vector_font(style, vfont)
  .gd_text(across, up, labels, adj[[1L]], adj[[2L]], p$srt, lapply(style, .at_most, count))
  invisible()
}

.text_size <- function(direction, s, units, cex, font, vfont, given) {
  call <- sys.call(sys.parent())
  units <- pmatch(units[1L], c("user", "figure", "inches"))
  if (is.na(units)) stop(simpleError("invalid units", call))
  state <- .graphics()
  if (units == 1L) .require_plot(state, call)
  p <- .with_inline_pars(state$par, given, call)
  if (!is.null(cex) && !(is.numeric(cex) && isTRUE(is.finite(cex[1L]) && cex[1L] > 0))) {
    stop(simpleError("invalid 'cex' value", call))
  }
  labels <- .as_labels(s)
  if (length(labels) == 0L) return(numeric())
  style <- .lettering(p, p$cex * (cex %||% 1)[[1L]], font = .font_numbers(font, p)[[1L]])
  if (is.character(labels)) style <- .with_vector_font(style, vfont)
  inches <- .gd_text_extents(labels, style)[[c("width", "height")[[direction]]]]
  share <- inches / p$fin[[direction]]
  switch(units, share / (.size_of(p$mapped_plt) / .size_of(p$mapped_usr))[[direction]], share, inches)
}

#' The widths of strings or formulas.
strwidth <- function(s, units = "user", cex = NULL, font = NULL, vfont = NULL, ...) {
  .text_size(1L, s, units, cex, font, vfont, list(...))
}

#' The heights of strings or formulas.
strheight <- function(s, units = "user", cex = NULL, font = NULL, vfont = NULL, ...) {
  .text_size(2L, s, units, cex, font, vfont, list(...))
}
