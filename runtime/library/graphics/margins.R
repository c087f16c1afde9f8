# Text in the margins.

.edges_for <- function(p, outer) if (outer) p$inner_edges else p$plot_edges

# -1 where going outwards from a side lowers the coordinate.
.outwards <- function(side) c(-1, -1, 1, 1)[side]

# The coordinate, in inches, of a line of the margin.
.margin_inches <- function(p, side, line, outer) {
  .edges_for(p, outer)[c(3L, 1L, 4L, 2L)][side] + .outwards(side) * line * p$margin_line
}

.is_perpendicular <- function(side, las) las == 2L || las == if (side %% 2L == 1L) 3L else 1L

# Puts the end of a perpendicular label next to the plot, and centres any other.
.default_justification <- function(side, las) if (!.is_perpendicular(side, las)) 0.5 else if (side <= 2L) 1 else 0

# `along` and `across` are in inches. A parallel label fills the line that starts at `across`.
.draw_margin_text <- function(p, labels, side, along, across, las, hadj, padj, style) {
  is_perpendicular <- .is_perpendicular(side, las)
  if (!is_perpendicular) {
    to_baseline <- if (side %in% 2:3) p$ylbias else 1 - p$ylbias
    across <- across + .outwards(side) * to_baseline * p$csi
  }
  padj <- .fill_missing(padj, if (is_perpendicular) 0.5 else 0)
  if (side %% 2L == 1L) {
    .gd_text(along, across, labels, hadj, padj, if (is_perpendicular) 90 else 0, style)
  } else {
    .gd_text(across, along, labels, hadj, padj, if (is_perpendicular) 0 else 90, style)
  }
}

#' Writes text in a margin of the plot or of the page.
mtext <- function(text, side = 3, line = 0, outer = FALSE, at = NA, adj = NA, padj = NA, cex = NA, col = NA, font = NA,
                  ...) {
  items <- list(
    text = .as_labels(text), side = as.integer(side), line = as.double(line), outer = as.logical(outer),
    at = as.double(at), adj = as.double(adj), padj = as.double(padj), cex = .size_factors(cex), col = col %||% NA,
    font = font %||% NA
  )
  was_new <- par("new")
  p <- .start_drawing(list(...), least_xpd = NA)
  for (name in names(items)) if (length(items[[name]]) == 0L) stop(sprintf("zero-length '%s' specified", name))
  # Writing outside all figures leaves the current one unused.
  if (all(items$outer, na.rm = TRUE)) par(new = was_new)
  items$cex <- .fill_missing(items$cex, 1)
  items$col <- .fill_missing(items$col, p$col)
  items$font <- .font_numbers(items$font, p)
  items <- lapply(items, rep_len, max(lengths(items)))
  for (side in intersect(items$side, 1:4)) {
    for (outer in unique(items$outer[!is.na(items$outer)])) {
      chosen <- which(items$side == side & items$outer == outer)
      if (length(chosen) > 0L) .draw_margin_items(p, lapply(items, `[`, chosen), side, outer)
    }
  }
  invisible()
}

.draw_margin_items <- function(p, items, side, outer) {
  direction <- .direction_of_side(side)
  span <- (if (outer) p$inner_edges else p$mapped_edges)[.ends_of(direction)]
  hadj <- .fill_missing(items$adj, .default_justification(side, p$las))
  along <- if (outer) .rescale_between(items$at, 0:1, span) else .to_inches(p, direction, items$at)
  share <- if (.is_perpendicular(side, p$las)) 0.5 else hadj
  along <- ifelse(is.finite(items$at), along, .rescale_between(share, 0:1, span))
  style <- .lettering(p, items$cex, items$col, items$font)
  across <- .margin_inches(p, side, items$line, outer)
  .draw_margin_text(p, items$text, side, along, across, p$las, hadj, items$padj, style)
}

# A title is text, or a list of text and its `cex`, `col` and `font`. `kind` names the parameters that it takes else.
.title_parts <- function(p, title, kind) {
  look <- setNames(p[paste0(c("cex.", "col.", "font."), kind)], c("cex", "col", "font"))
  title <- as.graphicsAnnot(title)
  if (is.list(title)) {
    is_look <- (names(title) %||% character(length(title))) %in% names(look)
    for (name in names(title)[is_look]) look[[name]] <- .fill_missing(title[[name]], look[[name]])[[1L]]
    texts <- title[!is_look]
    title <- if (length(texts) > 0L) texts[[length(texts)]]
  }
  labels <- .as_labels(title)
  list(
    labels = if (is.expression(labels)) .at_most(labels, 1L) else labels,
    style = .lettering(p, p$cex * look$cex, look$col, look$font)
  )
}

#' Adds a title, a subtitle and the labels of the axes.
title <- function(main = NULL, sub = NULL, xlab = NULL, ylab = NULL, line = NA, outer = FALSE, ...) {
  outer <- isTRUE(as.logical(outer)[1L])
  line <- as.double(line)[1L]
  titles <- list(main, sub, xlab, ylab)
  p <- .start_drawing(list(...), least_xpd = if (outer) NA else TRUE)
  along <- .part_of(.edges_for(p, outer), rep(p$adj, 4L))[c(1L, 3L)]
  main <- .title_parts(p, titles[[1L]], "main")
  if (length(main$labels) > 0L) {
    middle <- if (is.finite(line)) line else 0.5 * (if (outer) p$oma else p$mar)[[3L]]
    rows <- middle + (length(main$labels) + 1) / 2 - seq_along(main$labels)
    vadj <- if (is.finite(line) && is.character(main$labels)) 0 else 0.5
    .gd_text(along[[1L]], .margin_inches(p, 3L, rows, outer), main$labels, p$adj, vadj, 0, main$style)
  }
  draw_label <- function(title, kind, side, usual_line) {
    parts <- .title_parts(p, title, kind)
    if (length(parts$labels) == 0L) return()
    rows <- (if (is.finite(line)) line else usual_line) + c(1, -1)[[side]] * (seq_along(parts$labels) - 1)
    across <- .margin_inches(p, side, rows, outer)
    .draw_margin_text(p, parts$labels, side, along[[side]], across, 0L, p$adj, 0, parts$style)
  }
  draw_label(titles[[2L]], "sub", 1L, p$mgp[[1L]] + 1)
  draw_label(titles[[3L]], "lab", 1L, p$mgp[[1L]])
  draw_label(titles[[4L]], "lab", 2L, p$mgp[[1L]])
  invisible()
}
