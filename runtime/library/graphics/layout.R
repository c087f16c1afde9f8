# Several figures on a page.
#
# A layout has `cells`, a matrix of the numbers of figures, and the `widths` and `heights` of its tracks. A track's
# size is in centimetres where `is_absolute` says so. `respect` marks the cells whose two units must be equally long.

.even_layout <- function(rows, columns, by_row) {
  tracks <- function(count) list(size = rep(1, count), is_absolute = logical(count))
  list(
    cells = matrix(seq_len(rows * columns), rows, columns, by_row), count = rows * columns,
    widths = tracks(columns), heights = tracks(rows), respect = matrix(FALSE, rows, columns)
  )
}

.use_layout <- function(state, arrangement) {
  extents <- dim(arrangement$cells)
  state$layout <- arrangement
  state$figure <- arrangement$count
  state$par$cex <- if (any(extents > 2L)) 0.66 else if (all(extents == 2L)) 0.83 else 1
  state$par$mex <- 1
  state$par$figure_from <- "layout"
  .arrange_regions(state)
}

# The first and last row of a figure, and its first and last column.
.figure_span <- function(arrangement, figure) {
  cells <- which(arrangement$cells == figure) - 1L
  rows <- nrow(arrangement$cells)
  c(range(cells %% rows), range(cells %/% rows)) + 1L
}

# The edges of a figure as fractions of the inner region, whose size is in inches.
.figure_fractions <- function(arrangement, figure, size) {
  spare <- function(tracks, extent) extent - sum(tracks$size[tracks$is_absolute]) / 2.54
  unit <- function(tracks, extent) spare(tracks, extent) / sum(tracks$size[!tracks$is_absolute])
  common_unit <- min(unit(arrangement$widths, size[[1L]]), unit(arrangement$heights, size[[2L]]), Inf, na.rm = TRUE)
  boundaries <- function(tracks, is_respected, extent) {
    is_free <- !tracks$is_absolute & !is_respected
    if (all(is_free)) return(cumsum(c(0, tracks$size)) / sum(tracks$size))
    inches <- tracks$size * ifelse(tracks$is_absolute, 1 / 2.54, common_unit)
    inches[is_free] <- (extent - sum(inches[!is_free])) * tracks$size[is_free] / sum(tracks$size[is_free])
    0.5 + (cumsum(c(0, inches)) - sum(inches) / 2) / extent
  }
  across <- boundaries(arrangement$widths, colSums(arrangement$respect) > 0, size[[1L]])
  up <- rev(boundaries(lapply(arrangement$heights, rev), rev(rowSums(arrangement$respect) > 0), size[[2L]]))
  span <- .figure_span(arrangement, figure)
  c(across[span[3:4] + 0:1], up[span[2:1] + 1:0])
}

# Sizes that are not given are 1.
.layout_tracks <- function(sizes, count) {
  is_absolute <- is.character(sizes) & grepl("cm", sizes, fixed = TRUE)
  sizes <- as.double(if (is.character(sizes)) sub("cm", "", sizes, fixed = TRUE) else sizes)
  list(size = c(sizes, rep(1, count))[seq_len(count)], is_absolute = c(is_absolute, logical(count))[seq_len(count)])
}

#' Divides the page into figures, by a matrix of their numbers.
layout <- function(mat, widths = rep.int(1, ncol(mat)), heights = rep.int(1, nrow(mat)), respect = FALSE) {
  storage.mode(mat) <- "integer"
  mat <- as.matrix(mat)
  count <- max(mat)
  if (is.na(count) || count < 1L || count > length(mat) || !all(seq_len(count) %in% mat)) {
    stop(sprintf("layout matrix must contain at least one reference\nto each of the values {1 ... %d}\n", count))
  }
  if (nrow(mat) > 200L) stop("too many rows in layout, limit 200")
  if (ncol(mat) > 200L) stop("too many columns in layout, limit 200")
  if (length(mat) > 10007L) stop("too many cells in layout, limit 10007")
  if (!is.logical(respect) && !identical(dim(as.matrix(respect)), dim(mat))) {
    stop("'respect' must be logical or matrix with same dimension as 'mat'")
  }
  .use_layout(.graphics(), list(
    cells = unname(mat), count = count, widths = .layout_tracks(widths, ncol(mat)),
    heights = .layout_tracks(heights, nrow(mat)), respect = matrix(respect != 0, nrow(mat), ncol(mat))
  ))
  invisible(count)
}

#' Outlines and numbers the next `n` figures.
layout.show <- function(n = 1) {
  before <- par(mar = rep(0, 4L))
  on.exit(par(before))
  for (figure in seq_len(n)) {
    plot.new()
    box()
    text(0.5, 0.5, figure)
  }
}

#' A size in centimetres, for `layout`.
lcm <- function(x) paste(x, "cm")
