# Histograms of dates and times.

.seconds_on_clock <- function(fields) 3600 * fields$hour + 60 * fields$min + fields$sec

# The starts of the units of time from the first of `x` to beyond the last.
.unit_breaks <- function(x, unit, start.on.monday, right, is_date) {
  first <- min(x, na.rm = TRUE)
  start <- .start_of_unit(first, unit, start.on.monday)
  # Days are 24 hours long here, even the one on which the clocks change.
  if (unit == "days") start <- first - .seconds_on_clock(as.POSIXlt(first))
  last <- max(x, na.rm = TRUE)
  if (unit %in% names(.seconds_per)) {
    width <- .seconds_per[[unit]]
    return(start + width * seq.int(0, max(is_date, ceiling((as.double(last) - as.double(start)) / width))))
  }
  # As in R, a time at the very end of a unit may add an empty cell, and the last break of times is not moved back.
  most_days <- c(months = 31, quarters = 93, years = 366)[[unit]]
  breaks <- seq.POSIXt(start, last + 86400 * most_days, by = unit)
  if (!right) return(breaks)
  earlier <- breaks - 86400
  if (is_date) earlier else c(earlier[-length(breaks)], breaks[length(breaks)])
}

.histogram_unit <- function(breaks, units) {
  unit <- if (is.character(breaks) && length(breaks) == 1L) units[pmatch(breaks, units)] else NA
  if (is.na(unit)) stop(simpleError("invalid specification of 'breaks'", sys.call(-1L)))
  unit
}

.count_times <- function(x, breaks, xlab, right, ...) {
  cells <- hist.default(as.double(x), as.double(breaks), plot = FALSE, right = right, warn.unused = FALSE, ...)
  cells$xname <- xlab
  cells$equidist <- TRUE
  cells
}

# The arguments after `...` have been used for counting, or are not for the axes.
.draw_time_histogram <- function(.cells, .time_axis, ..., freq, include.lowest, fuzz, axes = TRUE, add = FALSE) {
  plot.histogram(.cells, freq = freq, axes = FALSE, add = add, ...)
  draw_axes <- function(..., col, border, density, angle, labels, lty) {
    axis(2, ...)
    .time_axis(...)
  }
  if (axes && !add) draw_axes(...)
}

#' Counts dates in cells and draws them. Cells may be units such as `"weeks"` or `"months"`.
hist.Date <- function(x, breaks, ..., xlab = deparse1(substitute(x)), plot = TRUE, freq = FALSE,
                      start.on.monday = TRUE, format, right = TRUE) {
  if (missing(breaks)) stop("Must specify 'breaks' in hist(<Date>)")
  force(xlab)
  layout <- NULL
  if (!inherits(breaks, "Date") && !(is.numeric(breaks) && length(breaks) == 1L)) {
    unit <- .histogram_unit(breaks, .date_units)
    if (!unit %in% names(.seconds_per)) layout <- list(format = "%Y-%m-%d")
    breaks <- as.Date(.unit_breaks(.POSIXct(86400 * as.double(x), "UTC"), unit, start.on.monday, right, TRUE))
  }
  cells <- .count_times(x, breaks, xlab, right, ...)
  if (plot) {
    if (!missing(format)) layout <- list(format = format)
    time_axis <- function(...) do.call(axis.Date, c(list(1, at = .Date(cells$breaks), ...), layout))
    .draw_time_histogram(cells, time_axis, freq = freq, ...)
  }
  invisible(cells)
}

#' Counts times in cells and draws them. Cells may be units such as `"hours"` or `"months"`.
hist.POSIXt <- function(x, breaks, ..., xlab = deparse1(substitute(x)), plot = TRUE, freq = FALSE,
                        start.on.monday = TRUE, format, right = TRUE) {
  if (missing(breaks)) stop("Must specify 'breaks' in hist(<POSIXt>)")
  force(xlab)
  layout <- NULL
  if (!inherits(breaks, "POSIXt") && !(is.numeric(breaks) && length(breaks) == 1L)) {
    unit <- .histogram_unit(breaks, c("secs", "mins", "hours", .date_units))
    if (!unit %in% names(.seconds_per)) layout <- list(format = "%Y-%m-%d")
    breaks <- .unit_breaks(as.POSIXct(x), unit, start.on.monday, right, FALSE)
  }
  cells <- .count_times(x, breaks, xlab, right, ...)
  if (plot) {
    if (!missing(format)) layout <- list(format = format)
    at <- .POSIXct(cells$breaks, attr(x, "tzone"))
    time_axis <- function(...) do.call(axis.POSIXct, c(list(1, at = at, ...), layout))
    .draw_time_histogram(cells, time_axis, freq = freq, ...)
  }
  invisible(cells)
}
