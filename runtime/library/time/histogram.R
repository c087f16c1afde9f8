# Histograms of dates and times, as numbers.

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

.histogram_of_times <- function(x, breaks, ..., xlab, plot, right) {
  cells <- hist.default(as.double(x), as.double(breaks), plot = plot, right = right, warn.unused = FALSE, ...)
  cells$xname <- xlab
  cells$equidist <- TRUE
  invisible(cells)
}

#' Counts dates in cells, such as `"weeks"` or `"months"`. `plot` must be `FALSE`.
hist.Date <- function(x, breaks, ..., xlab = deparse1(substitute(x)), plot = TRUE, freq = FALSE,
                      start.on.monday = TRUE, format, right = TRUE) {
  if (missing(breaks)) stop("Must specify 'breaks' in hist(<Date>)")
  if (!inherits(breaks, "Date") && !(is.numeric(breaks) && length(breaks) == 1L)) {
    unit <- .histogram_unit(breaks, .date_units)
    breaks <- as.Date(.unit_breaks(.POSIXct(86400 * as.double(x), "UTC"), unit, start.on.monday, right, TRUE))
  }
  .histogram_of_times(x, breaks, ..., xlab = xlab, plot = plot, right = right)
}

#' Counts times in cells, such as `"hours"` or `"months"`. `plot` must be `FALSE`.
hist.POSIXt <- function(x, breaks, ..., xlab = deparse1(substitute(x)), plot = TRUE, freq = FALSE,
                        start.on.monday = TRUE, format, right = TRUE) {
  if (missing(breaks)) stop("Must specify 'breaks' in hist(<POSIXt>)")
  if (!inherits(breaks, "POSIXt") && !(is.numeric(breaks) && length(breaks) == 1L)) {
    unit <- .histogram_unit(breaks, c("secs", "mins", "hours", .date_units))
    breaks <- .unit_breaks(as.POSIXct(x), unit, start.on.monday, right, FALSE)
  }
  .histogram_of_times(x, breaks, ..., xlab = xlab, plot = plot, right = right)
}
