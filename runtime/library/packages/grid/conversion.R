# Units as inches in a viewport, and back. `axis` is 1 for x and 2 for y, and `place` a pushed viewport.

.grid_font_sizes <- function(gp, count) {
  size <- gp$fontsize
  if (length(size) == 1L && length(gp$cex) == 1L) size * gp$cex else rep_len(size, count) * rep_len(gp$cex, count)
}

.grid_line_heights <- function(gp, count) .grid_font_sizes(gp, count) * rep_len(gp$lineheight, count)

# For the units that need no data.
.unit_plain_inches <- function(amounts, code, axis, is_location, place, gp) {
  switch(code + 1L,
    amounts * place$size[[axis]],
    amounts / 2.54,
    amounts,
    amounts * .grid_line_heights(gp, length(amounts)) / 72,
    {
      scale <- place$scales[[axis]]
      (if (is_location) amounts - scale[[1L]] else amounts) / (scale[[2L]] - scale[[1L]]) * place$size[[axis]]
    },
    numeric(length(amounts)),
    amounts * min(place$size),
    amounts / 2.54 / 10,
    amounts / 72.27,
    amounts * 12 / 72.27,
    amounts / 72,
    amounts / 1157 * 1238 / 72.27,
    amounts * 12 / 1157 * 1238 / 72.27,
    amounts / 65536 / 72.27
  ) %||% switch(.unit_names_of(code),
    char = , mychar = amounts * .grid_font_sizes(gp, length(amounts)) / 72,
    mylines = amounts * .grid_line_heights(gp, length(amounts)) / 72,
    stop("invalid unit or unit not yet implemented")
  )
}

# Gives `c(inches, 0)`, or `c(share, 1)` for a part that is made of "null" units alone, as a layout must know.
.unit_part_size <- function(part, axis, is_location, place, gp) {
  code <- part[[3L]] %||% stop("the unit has a gap where no length was assigned")
  if (code == 5L) return(c(part[[1L]], 1))
  if (code < 14L || code == 18L || code > 24L && code < 200L) {
    return(c(.unit_plain_inches(part[[1L]], code, axis, is_location, place, gp), 0))
  }
  if (code <= 17L) return(c(part[[1L]] * .grid_text_extents(part[[2L]][1L], gp)[[code - 13L]], 0))
  if (code <= 20L) return(c(.grid_edge_inches(part[[2L]], part[[1L]], place)[[code - 18L]], 0))
  if (code <= 24L) return(.grid_grob_size(part[[2L]], code) * c(part[[1L]], 1))
  operands <- .unit_parts(part[[2L]])
  sizes <- is_share <- numeric(length(operands))
  for (i in seq_along(operands)) {
    size <- .unit_part_size(operands[[i]], axis, is_location, place, gp)
    sizes[[i]] <- size[[1L]]
    is_share[[i]] <- size[[2L]]
  }
  are_shares <- all(is_share == 1)
  if (!are_shares) sizes[is_share == 1] <- 0
  c(part[[1L]] * switch(code - 200L, sum(sizes), min(sizes), max(sizes)), are_shares)
}

.grid_has_one_font <- function(gp) {
  length(gp$fontsize) + length(gp$cex) + length(gp$lineheight) + length(gp$font) + length(gp$fontfamily) == 5L
}

# `count` lengths in inches. The fonts of `gp` recycle along them.
.unit_inches <- function(x, axis, is_location, place, gp, count = length(x)) {
  if (!inherits(x, "unit")) stop("Not a unit object")
  if (!is.list(x)) {
    code <- attr(x, "unit")
    attributes(x) <- NULL
    return(.unit_plain_inches(if (length(x) == count) x else rep_len(x, count), code, axis, is_location, place, gp))
  }
  has_one_font <- .grid_has_one_font(gp)
  parts <- if (has_one_font) unclass(x) else rep_len(unclass(x), count)
  inches <- numeric(length(parts))
  for (i in seq_along(parts)) {
    size <- .unit_part_size(parts[[i]], axis, is_location, place, if (has_one_font) gp else .grid_gpar_at(gp, i))
    if (size[[2L]] == 0) inches[[i]] <- size[[1L]]
  }
  if (length(inches) == count) inches else rep_len(inches, count)
}

# Locations and lengths in the current viewport.
.grid_locations <- function(x, axis, count = length(x)) {
  state <- .grid_state()
  .unit_inches(x, axis, TRUE, state$here, state$gp, count)
}

.grid_lengths <- function(x, axis, count = length(x)) {
  state <- .grid_state()
  .unit_inches(x, axis, FALSE, state$here, state$gp, count)
}

# For lengths without a direction, such as a radius.
.grid_lesser_lengths <- function(x, count = length(x)) {
  pmin(abs(.grid_lengths(x, 1L, count)), abs(.grid_lengths(x, 2L, count)))
}

.grid_xy <- function(x, y, count = max(length(x), length(y))) {
  list(x = .grid_locations(x, 1L, count), y = .grid_locations(y, 2L, count))
}

.unit_from_npc <- function(npc, code, is_location, scale) {
  if (code == 0L) npc else npc * (scale[[2L]] - scale[[1L]]) + if (is_location) scale[[1L]] else 0
}

.unit_from_inches <- function(inches, code, axis, is_location, place, gp) {
  if (code == 0L || code == 4L) {
    if (place$size[[axis]] < 1e-6) stop("Viewport has zero dimension(s)")
    return(.unit_from_npc(inches / place$size[[axis]], code, is_location, place$scales[[axis]]))
  }
  switch(.unit_names_of(code),
    cm = inches * 2.54,
    inches = inches,
    mm = inches * 2.54 * 10,
    points = inches * 72.27,
    picas = inches / 12 * 72.27,
    bigpts = inches * 72,
    dida = inches / 1238 * 1157 * 72.27,
    cicero = inches / 1238 * 1157 * 72.27 / 12,
    scaledpts = inches * 65536 * 72.27,
    lines = inches * 72 / .grid_line_heights(gp, length(inches)),
    char = inches * 72 / .grid_font_sizes(gp, length(inches)),
    stop("invalid unit or unit not yet implemented")
  )
}

#' Lengths or locations in another unit, as they are in the current viewport.
convertUnit <- function(x, unitTo, axisFrom = "x", typeFrom = "location", axisTo = axisFrom, typeTo = typeFrom,
                        valueOnly = FALSE) {
  axes <- match(c(axisFrom, axisTo), c("x", "y"))
  are_locations <- match(c(typeFrom, typeTo), c("location", "dimension")) == 1L
  if (anyNA(axes) || anyNA(are_locations)) stop("invalid 'axis' or 'type'")
  codes <- .unit_codes_of(as.character(unitTo))
  state <- .grid_state()
  place <- state$here
  # Between "npc" and "native", the size cancels, so it may be zero.
  if (axes[[1L]] == axes[[2L]] && place$size[[axes[[1L]]]] < 1e-6 && all(unitType(x) %in% c("npc", "native"))) {
    if (all(codes == 0L | codes == 4L)) place$size <- c(1, 1)
  }
  values <- .unit_inches(x, axes[[1L]], are_locations[[1L]], place, state$gp)
  inches <- values
  for (code in unique(codes)) {
    has_code <- rep_len(codes == code, length(values))
    values[has_code] <- .unit_from_inches(inches, code, axes[[2L]], are_locations[[2L]], place, state$gp)[has_code]
  }
  if (valueOnly) values else unit(values, unitTo)
}

#' Horizontal locations in another unit.
convertX <- function(x, unitTo, valueOnly = FALSE) convertUnit(x, unitTo, "x", "location", valueOnly = valueOnly)

#' Vertical locations in another unit.
convertY <- function(x, unitTo, valueOnly = FALSE) convertUnit(x, unitTo, "y", "location", valueOnly = valueOnly)

#' Widths in another unit.
convertWidth <- function(x, unitTo, valueOnly = FALSE) convertUnit(x, unitTo, "x", "dimension", valueOnly = valueOnly)

#' Heights in another unit.
convertHeight <- function(x, unitTo, valueOnly = FALSE) convertUnit(x, unitTo, "y", "dimension", valueOnly = valueOnly)

.grid_turn <- function(x, y, degrees) {
  list(x = x * cospi(degrees / 180) - y * sinpi(degrees / 180), y = x * sinpi(degrees / 180) + y * cospi(degrees / 180))
}

# From inches in a viewport to inches on the page.
.grid_on_page <- function(points, place = .grid_state()$here) {
  if (place$angle != 0) points <- .grid_turn(points$x, points$y, place$angle)
  list(x = points$x + place$origin[[1L]], y = points$y + place$origin[[2L]])
}

.grid_off_page <- function(points, place) {
  .grid_turn(points$x - place$origin[[1L]], points$y - place$origin[[2L]], -place$angle)
}

.grid_page_result <- function(inches, is_location, valueOnly, device) {
  if (device) {
    info <- .gd_info()
    if (info$y_down) inches[[2L]] <- is_location * info$size[[2L]] - inches[[2L]]
    inches <- lapply(inches, `*`, info$res)
  }
  if (valueOnly) inches else lapply(inches, unit, if (device) "native" else "inches")
}

#' Locations in the current viewport as locations on the page.
deviceLoc <- function(x, y, valueOnly = FALSE, device = FALSE) {
  .grid_page_result(.grid_on_page(.grid_xy(x, y)), TRUE, valueOnly, device)
}

#' Widths and heights in the current viewport as those on the page.
deviceDim <- function(w, h, valueOnly = FALSE, device = FALSE) {
  count <- max(length(w), length(h))
  turned <- .grid_turn(.grid_lengths(w, 1L, count), .grid_lengths(h, 2L, count), current.rotation())
  .grid_page_result(list(w = turned$x, h = turned$y), FALSE, valueOnly, device)
}
