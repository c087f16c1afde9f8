# Frames: trees whose children lie in the cells of a layout that grows as they are packed.

#' An empty frame.
frameGrob <- function(layout = NULL, name = NULL, gp = gpar(), vp = NULL) {
  gTree(framevp = if (!is.null(layout)) viewport(layout = layout), name = name, gp = gp, vp = vp, cl = "frame")
}

#' Puts an empty frame on the display list.
grid.frame <- function(layout = NULL, name = NULL, gp = gpar(), vp = NULL, draw = TRUE) {
  .grid_drawn(frameGrob(layout, name, gp, vp), draw)
}

makeContext.frame <- function(x) if (is.null(x$framevp)) x else .grid_add_viewport(x, x$framevp)

widthDetails.frame <- function(x) if (is.null(x$framevp)) unit(1, "null") else sum(x$framevp$layout$widths)

heightDetails.frame <- function(x) if (is.null(x$framevp)) unit(1, "null") else sum(x$framevp$layout$heights)

.grid_cell_viewport <- function(row, col, border) {
  cell <- viewport(layout.pos.row = row, layout.pos.col = col)
  if (is.null(border)) return(cell)
  vpStack(cell, viewport(border[2L], border[1L], unit(1, "npc") - sum(border[c(2L, 4L)]),
                         unit(1, "npc") - sum(border[c(1L, 3L)]), just = c("left", "bottom")))
}

.grid_cell <- function(grob, row, col, border = NULL, dynamic = FALSE) {
  gTree(col = col, row = row, border = border, dynamic = dynamic, cellvp = .grid_cell_viewport(row, col, border),
        children = gList(grob), cl = "cellGrob")
}

makeContext.cellGrob <- function(x) .grid_add_viewport(x, x$cellvp)

widthDetails.cellGrob <- function(x) grobWidth(x$children[[1L]])

heightDetails.cellGrob <- function(x) grobHeight(x$children[[1L]])

xDetails.cellGrob <- function(x, theta) grobX(x$children[[1L]], theta)

yDetails.cellGrob <- function(x, theta) grobY(x$children[[1L]], theta)

.grid_check_packing <- function(frame, grob) {
  if (!inherits(frame, "frame")) stop("invalid 'frame'")
  if (!is.grob(grob)) stop("invalid 'grob'")
}

#' A frame with a graphical object in cells that it already has.
placeGrob <- function(frame, grob, row = NULL, col = NULL) {
  .grid_check_packing(frame, grob)
  counts <- dim(frame$framevp$layout) %||% c(0L, 0L)
  row <- row %||% c(1, counts[[1L]])
  col <- col %||% c(1, counts[[2L]])
  if (min(row, col) < 1 || max(row) > counts[[1L]] || max(col) > counts[[2L]]) {
    stop("invalid 'row' and/or 'col' (no such cell in frame layout)")
  }
  addGrob(frame, .grid_cell(grob, row, col))
}

#' Places a graphical object in a frame on the display list.
grid.place <- function(gPath, grob, row = 1, col = 1, redraw = TRUE) {
  .grid_change_on_page(gPath, function(frame) placeGrob(frame, grob, row, col), FALSE, FALSE, FALSE, redraw)
}

# Where a grob goes among `count` rows or columns: the position or range `at`, and whether that `is_new`.
# `sides` are the two sides that make a new first and a new last one.
.grid_packing_slot <- function(side, sides, at, before, after, count, what) {
  end <- match(side %||% NA, sides)
  if (sum(!is.na(end), !is.null(at), !is.null(before), !is.null(after)) > 1L) {
    stop(sprintf("must specify exactly one of 'side=[\"%s\", \"%s\"]', '%s', '%s.before', or '%s.after'",
                 sides[[1L]], sides[[2L]], what, what, what))
  }
  inserted <- if (!is.na(end)) c(1, count + 1)[[end]] else before %||% if (!is.null(after)) after + 1
  if (length(at) > 1L && (min(at) < 1 || max(at) > count)) {
    stop(sprintf("'%s' can only be a range of existing %ss", what, what))
  }
  at <- inserted %||% at %||% if (count == 0L) 1 else c(1, count)
  if (min(at) < 1 || max(at) > count + 1) stop(sprintf("invalid '%s' specification", what))
  list(at = at, is_new = !is.null(inserted) || max(at) > count)
}

.grid_packed_lengths <- function(lengths, length, slot, force) {
  if (is.null(lengths)) return(length)
  if (slot$is_new) {
    count <- base::length(lengths)
    return(unit.c(lengths, length)[append(seq_len(count), count + 1L, slot$at - 1)])
  }
  if (base::length(slot$at) == 1L) lengths[slot$at] <- if (force) length else max(length, lengths[slot$at])
  lengths
}

.grid_shift_cell <- function(cell, rows, columns) {
  # A range that starts where a row or column is inserted takes it in.
  shifted <- function(span, slot) {
    if (slot$is_new) span + (span >= slot$at + (seq_along(span) < length(span))) else span
  }
  row <- shifted(cell$row, rows)
  col <- shifted(cell$col, columns)
  if (identical(row, cell$row) && identical(col, cell$col)) return(cell)
  cell$row <- row
  cell$col <- col
  cell$cellvp <- .grid_cell_viewport(row, col, cell$border)
  cell
}

#' A frame that has made room for one more graphical object.
packGrob <- function(frame, grob, side = NULL, row = NULL, row.before = NULL, row.after = NULL, col = NULL,
                     col.before = NULL, col.after = NULL, width = NULL, height = NULL, force.width = FALSE,
                     force.height = FALSE, border = NULL, dynamic = FALSE) {
  .grid_check_packing(frame, grob)
  if (!is.null(side) && !side %in% c("left", "right", "top", "bottom")) stop("invalid 'side' specification")
  layout <- frame$framevp$layout
  counts <- dim(layout) %||% c(0L, 0L)
  rows <- .grid_packing_slot(side, c("top", "bottom"), row, row.before, row.after, counts[[1L]], "row")
  columns <- .grid_packing_slot(side, c("left", "right"), col, col.before, col.after, counts[[2L]], "col")
  cell <- .grid_cell(grob, rows$at, columns$at, border, dynamic)
  measured <- if (dynamic) gPath(grob$name) else grob
  width <- width %||% grobWidth(measured)
  height <- height %||% grobHeight(measured)
  if (!is.null(border)) {
    width <- sum(border[2L], width, border[4L])
    height <- sum(border[1L], height, border[3L])
  }
  widths <- .grid_packed_lengths(layout$widths, width, columns, force.width)
  heights <- .grid_packed_lengths(layout$heights, height, rows, force.height)
  frame$framevp <- viewport(layout = grid.layout(length(heights), length(widths), widths, heights))
  frame$children[] <- lapply(unclass(frame$children), .grid_shift_cell, rows, columns)
  addGrob(frame, cell)
}

#' Packs a graphical object into a frame on the display list.
grid.pack <- function(gPath, grob, redraw = TRUE, side = NULL, row = NULL, row.before = NULL, row.after = NULL,
                      col = NULL, col.before = NULL, col.after = NULL, width = NULL, height = NULL,
                      force.width = FALSE, force.height = FALSE, border = NULL, dynamic = FALSE) {
  pack <- function(frame) {
    packGrob(frame, grob, side, row, row.before, row.after, col, col.before, col.after, width, height, force.width,
             force.height, border, dynamic)
  }
  .grid_change_on_page(gPath, pack, FALSE, FALSE, FALSE, redraw)
}
