# Rows and columns, whose "null" units share what the other lengths leave.

#' A division of a viewport into rows and columns.
grid.layout <- function(nrow = 1, ncol = 1, widths = unit(rep_len(1, ncol), "null"),
                        heights = unit(rep_len(1, nrow), "null"), default.units = "null", respect = FALSE,
                        just = "centre") {
  widths <- .unit_from(widths, default.units)
  heights <- .unit_from(heights, default.units)
  counts <- c(as.integer(nrow), as.integer(ncol))
  respected <- matrix(0L, counts[[1L]], counts[[2L]])
  if (is.matrix(respect)) {
    if (any(dim(respect) != counts)) stop("'respect' must be logical or an 'nrow' by 'ncol' matrix")
    respected[] <- as.integer(respect)
    respect <- 2
  }
  layout <- list(
    nrow = counts[[1L]], ncol = counts[[2L]], widths = widths, heights = heights, respect = respect,
    valid.respect = as.integer(respect), respect.mat = respected, just = just, valid.just = valid.just(just)
  )
  oldClass(layout) <- "layout"
  layout
}

dim.layout <- function(x) c(x$nrow, x$ncol)

#' The widths of a layout's columns.
layout.widths <- function(lay) lay$widths

#' The heights of a layout's rows.
layout.heights <- function(lay) lay$heights

# The rows or columns, with `sizes` in inches or, where `is_share`, in "null" units.
.grid_tracks <- function(lengths, count, axis, place) {
  parts <- rep_len(.unit_parts(lengths), count)
  gp <- .grid_gpar_at(place$gp, 1L)
  sizes <- numeric(count)
  is_share <- logical(count)
  for (i in seq_len(count)) {
    size <- .unit_part_size(parts[[i]], axis, FALSE, place, gp)
    sizes[[i]] <- size[[1L]]
    is_share[[i]] <- size[[2L]] == 1
  }
  room <- place$size[[axis]] - sum(sizes[!is_share])
  list(sizes = sizes, is_share = is_share, shares = sum(sizes[is_share]), room = room)
}

# The inches of one "null" unit where it must be the same in both directions.
.grid_respected_share <- function(columns, rows) {
  is_width_scarce <- isTRUE(rows$room * columns$shares > rows$shares * columns$room)
  scarce <- if (isTRUE(rows$shares == 0) || is_width_scarce && columns$shares != 0) columns else rows
  scarce$room / scarce$shares
}

.grid_share_out <- function(tracks, is_respected, respected_share) {
  sizes <- tracks$sizes
  fixed <- tracks$is_share & is_respected
  if (any(fixed)) sizes[fixed] <- sizes[fixed] * respected_share
  free <- tracks$is_share & !is_respected
  shares <- sum(sizes[free])
  sizes[free] <- if (isTRUE(shares > 0)) max(tracks$room - sum(sizes[fixed]), 0) * sizes[free] / shares else 0
  sizes
}

# The widths and heights in inches.
.grid_solve_layout <- function(layout, place) {
  columns <- .grid_tracks(layout$widths, layout$ncol, 1L, place)
  rows <- .grid_tracks(layout$heights, layout$nrow, 2L, place)
  respect <- layout$valid.respect
  share <- .grid_respected_share(columns, rows)
  is_respected <- function(sums) if (respect == 2L) sums(layout$respect.mat != 0L) > 0 else respect == 1L
  list(
    widths = .grid_share_out(columns, is_respected(colSums), share),
    heights = .grid_share_out(rows, is_respected(rowSums), share)
  )
}

# The left, bottom, width and height of some cells, in inches.
.grid_cell_region <- function(place, rows, columns) {
  widths <- place$cells$widths
  heights <- place$cells$heights
  if (is.null(rows)) rows <- c(1L, length(heights))
  if (is.null(columns)) columns <- c(1L, length(widths))
  if (rows[[1L]] < 1L || rows[[2L]] > length(heights)) stop("invalid 'layout.pos.row'")
  if (columns[[1L]] < 1L || columns[[2L]] > length(widths)) stop("invalid 'layout.pos.col'")
  corner <- place$vp$layout$valid.just * (place$size - c(sum(widths), sum(heights)))
  c(
    corner[[1L]] + sum(widths[seq_len(columns[[1L]] - 1L)]), corner[[2L]] + sum(heights[-seq_len(rows[[2L]])]),
    sum(widths[columns[[1L]]:columns[[2L]]]), sum(heights[rows[[1L]]:rows[[2L]]])
  )
}
