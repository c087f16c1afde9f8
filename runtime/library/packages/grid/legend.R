# A simple legend.

.grid_legend_key <- function(pch, gp, do.lines, lines.first) {
  line <- if (do.lines) linesGrob(0:1, 0.5, gp = gp)
  symbol <- if (!is.null(pch)) pointsGrob(0.5, 0.5, pch = pch, default.units = "npc", gp = gp)
  if (is.null(line) || is.null(symbol)) return(line %||% symbol %||% nullGrob())
  if (lines.first) grobTree(line, symbol) else grobTree(symbol, line)
}

#' A frame of symbols or lines with their labels.
legendGrob <- function(labels, nrow, ncol, byrow = FALSE, do.lines = has.lty || has.lwd, lines.first = TRUE,
                       hgap = unit(1, "lines"), vgap = unit(1, "lines"), default.units = "lines", pch, gp = gpar(),
                       vp = NULL) {
  labels <- .grid_labels(labels)
  count <- length(labels)
  if (count == 0L) return(nullGrob(vp = vp))
  has.lty <- !is.null(gp$lty)
  has.lwd <- !is.null(gp$lwd)
  hgap <- .unit_from(hgap, default.units)
  vgap <- .unit_from(vgap, default.units)
  if (length(hgap) != 1L || length(vgap) != 1L) stop("'hgap' and 'vgap' must be single units")
  if (missing(ncol)) ncol <- if (missing(nrow)) 1L else ceiling(count / nrow)
  if (missing(nrow)) nrow <- ceiling(count / ncol)
  if (nrow < 1 || ncol < 1 || nrow * ncol < count) stop("nrow * ncol < #{legend labels}")
  symbols <- if (!missing(pch) && length(pch) > 0L) rep_len(pch, count)
  none <- unit(0, "npc")
  frame <- frameGrob(vp = vp)
  for (i in seq_len(count)) {
    cell <- if (byrow) rev(arrayInd(i, c(ncol, nrow))) else arrayInd(i, c(nrow, ncol))
    below <- if (cell[[1L]] < nrow) vgap else none
    key <- .grid_legend_key(symbols[i], structure(.grid_gpar_at(unclass(gp), i), class = "gpar"), do.lines, lines.first)
    frame <- packGrob(frame, key, row = cell[[1L]], col = 2 * cell[[2L]] - 1, width = unit(1, "char"),
                      height = unit(1, "char"), border = unit.c(below, none, none, 0.5 * hgap))
    frame <- packGrob(frame, textGrob(labels[i], 0, 0.5, just = c("left", "centre")), row = cell[[1L]],
                      col = 2 * cell[[2L]], border = unit.c(below, none, none, if (cell[[2L]] < ncol) hgap else none))
  }
  frame
}

#' Draws a simple legend.
grid.legend <- function(..., draw = TRUE) .grid_drawn(legendGrob(...), draw)
