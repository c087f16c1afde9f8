# Diagrams that explain a layout or a viewport.

.grid_start_diagram <- function(newpage, vp, background, share) {
  if (newpage) grid.newpage()
  if (!is.null(vp)) pushViewport(vp)
  grid.rect(gp = gpar(col = NULL, fill = background))
  viewport(width = share, height = share)
}

# A label just outside one side of the current viewport.
.grid_label_side <- function(label, side, colour, along = unit(0.5, "npc"), rot = 0) {
  outside <- if (side %in% c("left", "bottom")) unit(-0.05, "inches") else unit(1, "npc") + unit(0.05, "inches")
  just <- switch(side, left = if (rot == 0) "right" else "bottom", right = "left", bottom = "top", top = "bottom")
  at <- if (side %in% c("left", "right")) list(outside, along) else list(along, outside)
  grid.text(label, at[[1L]], at[[2L]], just = just, rot = rot, gp = gpar(col = colour))
}

#' Draws the cells of a layout with their sizes.
grid.show.layout <- function(l, newpage = TRUE, vp.ex = 0.8, bg = "light grey", cell.border = "blue",
                             cell.fill = "light blue", cell.label = TRUE, label.col = "blue", unit.col = "red",
                             vp = NULL, ...) {
  if (!inherits(l, "layout")) stop("'l' must be a layout")
  whole <- editViewport(.grid_start_diagram(newpage, vp, bg, vp.ex), layout = l)
  pushViewport(whole)
  grid.rect(gp = gpar(fill = "white"))
  widths <- rep_len(format(l$widths, ...), l$ncol)
  heights <- rep_len(format(l$heights, ...), l$nrow)
  for (row in seq_len(l$nrow)) {
    for (column in seq_len(l$ncol)) {
      pushViewport(viewport(layout.pos.row = row, layout.pos.col = column))
      grid.rect(gp = gpar(col = cell.border, fill = cell.fill))
      if (cell.label) grid.text(paste0("(", row, ", ", column, ")"), gp = gpar(col = label.col))
      for (side in c("left", "right")[column == c(1L, l$ncol)]) .grid_label_side(heights[[row]], side, unit.col)
      for (side in c("top", "bottom")[row == c(1L, l$nrow)]) .grid_label_side(widths[[column]], side, unit.col)
      popViewport()
    }
  }
  popViewport(1 + if (is.null(vp)) 0 else depth(vp))
  invisible(whole)
}

#' Draws a viewport with its location, size and scales.
grid.show.viewport <- function(v, parent.layout = NULL, newpage = TRUE, vp.ex = 0.8, border.fill = "light grey",
                               vp.col = "blue", vp.fill = "light blue", scale.col = "red", vp = NULL) {
  is_in_cell <- !is.null(parent.layout) && !(is.null(v$layout.pos.row) && is.null(v$layout.pos.col))
  if (is_in_cell) {
    whole <- grid.show.layout(parent.layout, newpage, vp.ex, border.fill, cell.border = "grey", cell.fill = "white",
                              cell.label = FALSE, unit.col = scale.col, vp = vp)
    if (!is.null(vp)) pushViewport(vp)
    pushViewport(whole)
  } else {
    pushViewport(.grid_start_diagram(newpage, vp, border.fill, vp.ex))
    grid.rect(gp = gpar(fill = "white"))
  }
  pushViewport(v)
  grid.rect(gp = gpar(col = vp.col, fill = vp.fill))
  grid.xaxis(at = v$xscale, gp = gpar(col = scale.col))
  grid.yaxis(at = v$yscale, gp = gpar(col = scale.col))
  if (!is_in_cell) {
    .grid_label_side(as.character(v$width), "top", scale.col)
    .grid_label_side(as.character(v$height), "right", scale.col)
  }
  popViewport()
  if (!is_in_cell) {
    none <- unit(0, "npc")
    grid.segments(unit.c(v$x, none), unit.c(none, v$y), v$x, v$y, gp = gpar(col = scale.col, lty = "dashed"))
    .grid_label_side(as.character(v$x), "bottom", scale.col, v$x)
    .grid_label_side(as.character(v$y), "left", scale.col, v$y, rot = 90)
  }
  popViewport(1 + if (is.null(vp)) 0 else depth(vp))
}
