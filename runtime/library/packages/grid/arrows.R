# Arrow heads at the ends of lines.

#' A description of arrow heads.
arrow <- function(angle = 30, length = unit(0.25, "inches"), ends = "last", type = "open") {
  if (!is.unit(length)) stop("'length' must be a 'unit' object")
  ends <- match(ends, c("first", "last", "both"))
  type <- match(type, c("open", "closed"))
  if (anyNA(c(ends, type)) || base::length(ends) == 0L || base::length(type) == 0L) {
    stop("invalid 'ends' or 'type' argument")
  }
  structure(list(angle = as.numeric(angle), length = length, ends = ends, type = type), class = "arrow")
}

length.arrow <- function(x) max(vapply(unclass(x), length, 0L))

rep.arrow <- function(x, ...) x[rep(seq_len(length(x)), ...)]

`[.arrow` <- function(x, index, ...) {
  structure(lapply(unclass(x), function(values) rep(values, length.out = length(x))[index]), class = "arrow")
}

str.arrow <- function(object, ...) str(unclass(object), ...)

.grid_check_arrow <- function(x) {
  if (!is.null(x$arrow) && !inherits(x$arrow, "arrow")) stop("invalid 'arrow' argument")
  x
}

# `x` and `y` are the tip and then the point before it.
.grid_draw_arrow_head <- function(x, y, angle, size, is_closed, pen) {
  if (!all(is.finite(c(x, y)))) return(invisible())
  sides <- atan2(y[[2L]] - y[[1L]], x[[2L]] - x[[1L]]) + c(angle, 0, -angle) * pi / 180
  draw <- if (is_closed) .gd_polygons else .gd_lines
  draw(x[[1L]] + c(size, 0, size) * cos(sides), y[[1L]] + c(size, 0, size) * sin(sides), pen)
}

# Draws lines through points on the page, `lengths` of them for each line.
.grid_draw_lines <- function(points, lengths, arrow) {
  pen <- .grid_pen()
  if (is.null(arrow)) return(.gd_lines(points$x, points$y, pen, lengths))
  count <- length(lengths)
  sizes <- .grid_lesser_lengths(arrow$length, count)
  angles <- rep_len(arrow$angle, count)
  ends <- rep_len(arrow$ends, count)
  are_closed <- rep_len(arrow$type == 2L, count)
  lasts <- cumsum(lengths)
  for (i in which(lengths > 1L)) {
    line <- (lasts[[i]] - lengths[[i]] + 1L):lasts[[i]]
    line_pen <- .grid_gpar_at(pen, i)
    .gd_lines(points$x[line], points$y[line], line_pen)
    for (end in list(line[1:2], lasts[[i]] - 0:1)[c(ends[[i]] != 2L, ends[[i]] != 1L)]) {
      .grid_draw_arrow_head(points$x[end], points$y[end], angles[[i]], sizes[[i]], are_closed[[i]], line_pen)
    }
  }
}
