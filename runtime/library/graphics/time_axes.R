# Axes of dates and times.

Axis.Date <- function(x = NULL, at = NULL, ..., side, labels = TRUE) {
  axis.Date(side = side, x = x, at = at, labels = labels, ...)
}

Axis.POSIXt <- function(x = NULL, at = NULL, ..., side, labels = TRUE) {
  axis.POSIXct(side = side, x = x, at = at, labels = labels, ...)
}

# The starts of round months or years, as text. `clock` has the ends of the axis first, and then the data.
.calendar_ticks <- function(clock, by_month) {
  if (!by_month) return(sprintf("%04d-01-01", 1900L + as.integer(pretty(clock$year))))
  months <- as.integer(pretty(clock$mon))
  years <- 1900L + clock$year[[1L]] + rep(0:1, each = length(months)) + months %/% 12L
  sprintf("%04d-%02d-01", years, months %% 12L + 1L)
}

# `labels` may be given for all of `at`, of which `is_kept` are in view.
.draw_time_axis <- function(.side, .at, .is_kept, .layout, .labels, ...) {
  ticks <- .at[.is_kept]
  labels <- if (is.null(.labels) || isTRUE(.labels)) {
    format(ticks, .layout)
  } else if (isFALSE(.labels)) {
    character(length(ticks))
  } else {
    .labels[.is_kept]
  }
  axis(.side, at = ticks, labels = labels, ...)
  invisible(if (length(ticks) > 0L) sort(ticks))
}

#' Adds an axis of dates.
axis.Date <- function(side, x, at, format, labels = TRUE, ...) {
  has_ticks <- !missing(at) && length(at) > 0L
  x <- as.Date(if (has_ticks) at else x)
  limits <- sort(par("usr")[.ends_of(.direction_of_side(side))])
  limits <- c(ceiling(limits[[1L]]), floor(limits[[2L]]))
  days <- diff(limits)
  layout <- if (days < 7) "%a" else if (days < 100) "%b %d" else if (days < 1.1 * 365) "%b" else "%Y"
  if (!has_ticks) {
    known <- .Date(c(limits, unclass(x)[is.finite(x)]))
    x <- if (days < 100) pretty(known) else as.Date(.calendar_ticks(as.POSIXlt(known), layout == "%b"), "%Y-%m-%d")
    x <- .Date(sort(unique(as.double(x))))
  }
  is_kept <- is.finite(x) & unclass(x) >= limits[[1L]] & unclass(x) <= limits[[2L]]
  .draw_time_axis(side, x, is_kept, if (missing(format)) layout else format, labels, ...)
}

#' Adds an axis of times.
axis.POSIXct <- function(side, x, at, format, labels = TRUE, ...) {
  has_ticks <- !missing(at) && length(at) > 0L
  x <- as.POSIXct(if (has_ticks) at else x)
  zone <- attr(x, "tzone")
  limits <- sort(par("usr")[.ends_of(.direction_of_side(side))])
  scale <- 1L + findInterval(diff(limits), c(66, 3960, 86400 * c(1.1, 2, 7, 50, 1.1 * 365)))
  layout <- c("%S", "%M:%S", "%H:%M", "%a %H:%M", "%a", "%b %d", "%b", "%Y")[[scale]]
  if (!has_ticks) {
    known <- c(limits, unclass(x)[is.finite(x)])
    if (scale <= 6L) {
      unit <- c(1, 60, 3600, 3600, 86400, 86400)[[scale]]
      x <- .POSIXct(pretty(known / unit) * unit, zone)
      if (unit == 86400) x <- as.POSIXct(round(x, "days"))
    } else {
      starts <- .calendar_ticks(as.POSIXlt(.POSIXct(known, zone)), scale == 7L)
      # As in R, years start in the session's zone.
      x <- as.POSIXct(starts, tz = c(if (scale == 7L) zone, "")[[1L]], format = "%Y-%m-%d")
    }
  }
  is_kept <- is.finite(x) & unclass(x) >= limits[[1L]] & unclass(x) <= limits[[2L]]
  .draw_time_axis(side, x, is_kept, if (missing(format)) layout else format, labels, ...)
}
