# The coordinate systems of a plot. A direction is 1 for x and 2 for y.

.ends_of <- function(direction) 2L * direction - 1:0

.is_log <- function(p, direction) if (direction == 1L) p$xlog else p$ylog

.direction_of_side <- function(side) 2L - as.integer(side) %% 2L

.log_or_missing <- function(x) {
  x[x <= 0] <- NA
  log10(x)
}

# par("usr") for one direction, in the units of the data.
.user_limits <- function(p, direction) {
  limits <- p$usr[.ends_of(direction)]
  if (.is_log(p, direction)) 10^limits else limits
}

.rescale_between <- function(x, from, to) {
  # Halves, since the whole span of the doubles is no double.
  to[[1L]] + (x / 2 - from[[1L]] / 2) / (from[[2L]] / 2 - from[[1L]] / 2) * (to[[2L]] - to[[1L]])
}

.to_inches <- function(p, direction, x) {
  ends <- .ends_of(direction)
  x <- as.double(x)
  .rescale_between(if (.is_log(p, direction)) .log_or_missing(x) else x, p$mapped_usr[ends], p$mapped_edges[ends])
}

.from_inches <- function(p, direction, inches) {
  ends <- .ends_of(direction)
  x <- .rescale_between(inches, p$mapped_edges[ends], p$mapped_usr[ends])
  if (.is_log(p, direction)) 10^x else x
}

.x_inches <- function(p, x) .to_inches(p, 1L, x)

.y_inches <- function(p, y) .to_inches(p, 2L, y)

# The user units in an inch, across and up. They are negative on a reversed axis.
.units_per_inch <- function(p) .size_of(p$usr) / p$pin

# Where 0 and 1 of a coordinate system lie, in inches.
.unit_span <- function(p, direction, system) {
  ends <- .ends_of(direction)
  switch(system,
    device = {
      device <- .gd_info()
      if (direction == 2L && device$y_down) p$din[[2L]] - c(0, 1 / device$res) else c(0, 1 / device$res)
    },
    ndc = c(0, p$din[[direction]]),
    nic = p$inner_edges[ends],
    nfc = p$figure_edges[ends],
    npc = p$plot_edges[ends],
    inches = c(0, 1),
    lines = c(0, p$margin_line),
    chars = c(0, p$csi)
  )
}

.convert_coordinates <- function(x, direction, from, to) {
  call <- sys.call(sys.parent())
  systems <- c("device", "ndc", "nic", "nfc", "user", "inches", "lines", "chars", "npc")
  chosen <- c(from = systems[pmatch(from[1L], systems)], to = systems[pmatch(to[1L], systems)])
  if (anyNA(chosen)) stop(simpleError(sprintf("invalid '%s' argument", names(chosen)[is.na(chosen)][[1L]]), call))
  p <- .graphics()$par
  span <- function(system) .unit_span(p, direction, system)
  x <- as.double(x)
  inches <- if (chosen[[1L]] == "user") .to_inches(p, direction, x) else .rescale_between(x, 0:1, span(chosen[[1L]]))
  if (chosen[[2L]] == "user") .from_inches(p, direction, inches) else .rescale_between(inches, span(chosen[[2L]]), 0:1)
}

#' Converts horizontal positions between the coordinate systems of a plot.
grconvertX <- function(x, from = "user", to = "user") .convert_coordinates(x, 1L, from, to)

#' Converts vertical positions between the coordinate systems of a plot.
grconvertY <- function(y, from = "user", to = "user") .convert_coordinates(y, 2L, from, to)

#' Horizontal inches in user units.
xinch <- function(x = 1, warn.log = TRUE) {
  p <- .graphics()$par
  if (warn.log && p$xlog) warning("x log scale:  xinch() is nonsense")
  x * .units_per_inch(p)[[1L]]
}

#' Vertical inches in user units.
yinch <- function(y = 1, warn.log = TRUE) {
  p <- .graphics()$par
  if (warn.log && p$ylog) warning("y log scale:  yinch() is nonsense")
  y * .units_per_inch(p)[[2L]]
}

#' Inches in user units, across and up.
xyinch <- function(xy = 1, warn.log = TRUE) {
  p <- .graphics()$par
  if (warn.log && (p$xlog || p$ylog)) warning("log scale:  xyinch() is nonsense")
  xy * .units_per_inch(p)
}
