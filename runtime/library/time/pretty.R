# Round dates and times that cover a range.

# The distances between ticks, from short to long. Ticks are counted from the start of the `anchor` period.
.tick_steps <- function(span, sep) {
  day <- paste("%b", "%d", sep = sep)
  day_and_time <- paste("%b %d", "%H:%M", sep = sep)
  days_per <- c(DSTdays = 1, weeks = 7, halfmonths = 365.25 / 24, months = 365.25 / 12, years = 365.25)
  seconds_per <- c(secs = 1, mins = 60, hours = 3600, 86400 * days_per)
  steps <- function(counts, unit, anchor, format) {
    lapply(counts, function(count) {
      list(count = count, unit = unit, anchor = anchor, format = format, seconds = count * seconds_per[[unit]])
    })
  }
  c(
    steps(c(1, 2, 5, 10, 15), "secs", "mins", "%S"),
    steps(30, "secs", "mins", "%H:%M:%S"),
    steps(c(1, 2, 5, 10, 15, 30), "mins", "hours", "%H:%M"),
    steps(c(1, 3), "hours", "days", if (span > 86400) day_and_time else "%H:%M"),
    steps(c(6, 12), "hours", "days", day_and_time),
    steps(1:2, "DSTdays", "days", day),
    steps(1, "weeks", "weeks", day),
    steps(1, "halfmonths", "months", day),
    steps(c(1, 3), "months", "years", if (span > 365.25 * 86400) paste("%b", "%Y", sep = sep) else "%b"),
    steps(6, "months", "years", "%Y-%m"),
    steps(1, "years", "years", "%Y"),
    steps(c(2, 5, 10), "years", "decades", "%Y"),
    steps(c(20, 50, 100, 200, 500, 1000), "years", "centuries", "%Y")
  )
}

.start_of_anchor <- function(time, anchor) {
  years <- switch(anchor, decades = 10L, centuries = 100L)
  if (is.null(years)) return(.start_of_unit(time, anchor, start.on.monday = TRUE))
  fields <- trunc.POSIXt(time, "years")
  .shift_calendar(fields, "years", -(fields$year %% years))
}

# The ticks that lie `places` steps after `origin`.
.ticks_at <- function(origin, step, places) {
  if (step$unit %in% names(.seconds_per)) return(origin + places * step$seconds)
  fields <- as.POSIXlt(origin)
  if (step$unit != "halfmonths") return(.shift_calendar(fields, step$unit, as.integer(places * step$count)))
  fields$mday <- ifelse(places %% 2L == 0L, 1L, 15L)
  .shift_calendar(fields, "months", places %/% 2L)
}

# The fewest ticks that cover `ends`, padded to `min.n` intervals. An odd one goes after a range, but before an instant.
.covering_ticks <- function(ends, step, min.n = 0L, is_instant = FALSE) {
  origin <- .start_of_anchor(ends[1L], step$anchor)
  offsets <- (as.double(ends) - as.double(origin)) / step$seconds
  # The margin allows for months and days that are not of average length.
  places <- seq.int(floor(offsets[1L]) - 2L, ceiling(offsets[2L]) + 2L)
  ticks <- .ticks_at(origin, step, places)
  first <- max(places[ticks <= ends[1L]])
  last <- min(places[ticks >= ends[2L]])
  lacking <- max(0L, min.n - (last - first))
  before <- (lacking + is_instant) %/% 2L
  .ticks_at(origin, step, seq.int(first - before, last + lacking - before))
}

# Takes the step that should give the count nearest to `n`, or its neighbour if that really comes nearer.
.pretty_times <- function(ends, n, min.n, sep) {
  span <- diff(as.double(ends))
  steps <- .tick_steps(span, sep)
  labelled <- function(ticks, step) structure(ticks, labels = format(ticks, step$format))
  if (span == 0 && n >= 4) return(labelled(.covering_ticks(ends + c(-1, 1), steps[[1L]], n, TRUE), steps[[1L]]))
  if (span < 1) stop("raot does not support pretty() of times within one second, except of one time with n >= 4")
  misses <- abs(span / vapply(steps, `[[`, 0, "seconds") - n)
  nearest <- which.min(misses)
  ticks <- .covering_ticks(ends, steps[[nearest]], if (nearest == 1L) min.n else 0L)
  excess <- length(ticks) - 1L - n
  neighbour <- nearest + sign(excess)
  if (excess != 0L && neighbour %in% seq_along(steps)) {
    other <- .covering_ticks(ends, steps[[neighbour]])
    is_nearer <- abs(length(other) - 1L - n) < abs(excess)
    if (length(other) > min.n && (is_nearer || length(ticks) <= min.n)) return(labelled(other, steps[[neighbour]]))
  }
  labelled(ticks, steps[[nearest]])
}

.range_for_ticks <- function(x, n, min.n) {
  stopifnot(min.n <= n)
  if (all(is.na(x)) || any(is.infinite(x))) stop("'x' must have a finite range")
  range(x, na.rm = TRUE)
}

#' Round times that cover a range, with their `labels`.
#' Differs from R: times within one second are refused, except for one time with `n` of 4 or more.
pretty.POSIXt <- function(x, n = 5, min.n = n %/% 2, sep = " ", ...) {
  .pretty_times(.range_for_ticks(as.POSIXct(x), n, min.n), n, min.n, sep)
}

#' Round dates that cover a range, with their `labels`.
pretty.Date <- function(x, n = 5, min.n = n %/% 2, sep = " ", ...) {
  ends <- as.double(.range_for_ticks(x, n, min.n))
  if (diff(ends) < n) {
    lacking <- max(round(n - diff(ends)), min.n - diff(floor(ends)))
    first <- floor(ends[1L]) - lacking %/% 2
    days <- .Date(first + seq.int(0, diff(floor(ends)) + lacking))
    return(structure(days, labels = format(days, paste("%b", "%d", sep = sep))))
  }
  ticks <- .pretty_times(.POSIXct(86400 * ends, "UTC"), n, min.n, sep)
  structure(.Date(as.double(ticks) / 86400), labels = attr(ticks, "labels"))
}
