# Text.

# As in R, a missing string is drawn as "NA".
.grid_labels <- function(label) {
  if (is.language(label)) return(as.expression(label))
  label <- as.character(label)
  if (anyNA(label)) label[is.na(label)] <- "NA"
  label
}

.grid_text_extents <- function(label, gp) .gd_text_extents(.grid_labels(label), .grid_device_font(gp))

#' The ascents, descents and widths of strings in the current font, in inches.
calcStringMetric <- function(text) .grid_text_extents(text, .grid_state()$gp)[c("ascent", "descent", "width")]

#' Some text, or mathematical annotation.
textGrob <- function(label, x = unit(0.5, "npc"), y = unit(0.5, "npc"), just = "centre", hjust = NULL, vjust = NULL,
                     rot = 0, check.overlap = FALSE, default.units = "npc", name = NULL, gp = gpar(), vp = NULL) {
  grob(label = label, x = .unit_from(x, default.units), y = .unit_from(y, default.units), just = just, hjust = hjust,
       vjust = vjust, rot = rot, check.overlap = check.overlap, name = name, gp = gp, vp = vp, cl = "text")
}

#' Draws text, or mathematical annotation.
grid.text <- function(label, x = unit(0.5, "npc"), y = unit(0.5, "npc"), just = "centre", hjust = NULL, vjust = NULL,
                      rot = 0, check.overlap = FALSE, default.units = "npc", name = NULL, gp = gpar(), draw = TRUE,
                      vp = NULL) {
  .grid_drawn(textGrob(label, x, y, just, hjust, vjust, rot, check.overlap, default.units, name, gp, vp), draw)
}

validDetails.text <- function(x) {
  if (!is.language(x$label)) x$label <- as.character(x$label)
  x$rot <- as.numeric(x$rot)
  if (length(x$rot) == 0L || !all(is.finite(x$rot))) stop("invalid 'rot' value")
  x$check.overlap <- as.logical(x$check.overlap)
  .grid_check_justification(.grid_check_points(x))
}

# There is one piece for each location, however many labels there are.
.grid_text_pieces <- function(x) {
  count <- if (length(x$label) == 0L) 0L else max(length(x$x), length(x$y))
  labels <- .grid_labels(x$label)
  list(
    x = .grid_locations(x$x, 1L, count), y = .grid_locations(x$y, 2L, count),
    label = if (length(labels) == count) labels else labels[rep_len(seq_along(labels), count)],
    hjust = rep_len(resolveHJust(x$just, x$hjust), count), vjust = rep_len(resolveVJust(x$just, x$vjust), count),
    rot = rep_len(x$rot, count)
  )
}

# The four corners of each piece.
.grid_text_shapes <- function(pieces) {
  extents <- .gd_text_extents(pieces$label, .grid_device_font(.grid_state()$gp))
  each <- rep(seq_along(pieces$x), each = 4L)
  corners <- list(
    x = (c(0, 0, 1, 1) - pieces$hjust[each]) * extents$width[each],
    y = (c(0, 1, 1, 0) - pieces$vjust[each]) * extents$height[each]
  )
  if (any(pieces$rot != 0)) corners <- .grid_turn(corners$x, corners$y, pieces$rot[each])
  list(x = pieces$x[each] + corners$x, y = pieces$y[each] + corners$y, lengths = rep_len(4L, length(pieces$x)))
}

# Whether a side from (x, y) to (x + dx, y + dy) meets any of `others`, which are a list of the same.
.grid_side_meets <- function(x, y, dx, dy, others) {
  crossing <- dx * others$dy - dy * others$dx
  along_own <- ((others$x - x) * others$dy - (others$y - y) * others$dx) / crossing
  along_other <- ((others$x - x) * dy - (others$y - y) * dx) / crossing
  any(along_own >= 0 & along_own <= 1 & along_other >= 0 & along_other <= 1, na.rm = TRUE)
}

# As in R, a piece is left out if its border meets that of one that was kept. One may lie wholly inside another.
.grid_overlaps_earlier <- function(shapes) {
  following <- seq_along(shapes$x) + c(1L, 1L, 1L, -3L)
  sides <- list(x = shapes$x, y = shapes$y, dx = shapes$x[following] - shapes$x, dy = shapes$y[following] - shapes$y)
  kept <- lapply(sides, `[`, 0L)
  overlaps <- logical(length(shapes$lengths))
  for (i in seq_along(overlaps)) {
    box <- lapply(sides, `[`, 4L * i - 3:0)
    meets <- function(side) .grid_side_meets(box$x[[side]], box$y[[side]], box$dx[[side]], box$dy[[side]], kept)
    overlaps[[i]] <- meets(1L) || meets(2L) || meets(3L) || meets(4L)
    if (!overlaps[[i]]) kept <- Map(c, kept, box)
  }
  overlaps
}

drawDetails.text <- function(x, recording) {
  pieces <- .grid_text_pieces(x)
  if (length(pieces$x) == 0L) return(invisible())
  if (isTRUE(x$check.overlap)) pieces$x[.grid_overlaps_earlier(.grid_text_shapes(pieces))] <- NA
  anchors <- .grid_on_page(pieces)
  .gd_text(anchors$x, anchors$y, pieces$label, pieces$hjust, pieces$vjust, pieces$rot + current.rotation(), .grid_pen())
}

.grid_hull.text <- function(x) {
  shapes <- .grid_text_shapes(.grid_text_pieces(x))
  if (length(shapes$lengths) > 1L) .grid_box_around(shapes) else shapes
}

.grid_has_one_label <- function(x) length(x$label) == 1L || is.call(x$label)

ascentDetails.text <- function(x) {
  if (.grid_has_one_label(x)) unit(calcStringMetric(x$label)$ascent, "inches") else heightDetails(x)
}

descentDetails.text <- function(x) unit(if (.grid_has_one_label(x)) calcStringMetric(x$label)$descent else 0, "inches")
