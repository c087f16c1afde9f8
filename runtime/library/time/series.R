# Regular time series: making them, their time base, subscripts and windows.

.series_tolerance <- function() getOption("ts.eps", 1e-5)

# A time given either as a number or as a period and a position within it.
.series_time <- function(time, frequency) if (length(time) > 1L) time[1L] + (time[2L] - 1) / frequency else time

#' Makes a time series.
ts <- function(data = NA, start = 1, end = numeric(), frequency = 1, deltat = 1, ts.eps = getOption("ts.eps"),
               class = if (nseries > 1) c("mts", "ts", "matrix") else "ts",
               names = if (!is.null(dimnames(data))) colnames(data) else paste("Series", seq(nseries))) {
  if (is.data.frame(data)) data <- data.matrix(data)
  nseries <- NCOL(data)
  size <- NROW(data)
  if (size == 0L) stop("'ts' object must have one or more observations")
  if (is.matrix(data)) dimnames(data) <- list(NULL, names)
  if (missing(frequency)) frequency <- 1 / deltat
  if (is.null(ts.eps)) ts.eps <- .series_tolerance()
  if (frequency > 1 && abs(frequency - round(frequency)) < ts.eps) frequency <- round(frequency)
  first <- .series_time(start, frequency)
  last <- if (missing(end)) first + (size - 1) / frequency else .series_time(end, frequency)
  if (missing(start) && !missing(end)) first <- last - (size - 1) / frequency
  if (first > last) stop("'start' cannot be after 'end'")
  steps <- (last - first) * frequency
  if (abs(steps - round(steps)) > ts.eps * max(steps, 1)) stop("'end' must be a whole number of cycles after 'start'")
  if (round(steps) + 1 != size) data <- .series_rows(data, rep_len(seq_len(size), round(steps) + 1))
  attr(data, "tsp") <- c(first, last, frequency)
  if (!is.null(class) && class[[1L]] != "none") attr(data, "class") <- class
  data
}

.series_rows <- function(x, rows) if (is.matrix(x)) x[rows, , drop = FALSE] else x[rows]

#' The start, end and frequency of a time series.
tsp <- function(x) attr(x, "tsp")

#' Sets or removes the start, end and frequency of a time series.
`tsp<-` <- function(x, value) {
  attr(x, "tsp") <- value
  if (is.null(value) && inherits(x, "ts")) oldClass(x) <- setdiff(oldClass(x), c("ts", "mts", "matrix"))
  x
}

#' Gives an object a time base if it has none.
hasTsp <- function(x) {
  if (is.null(tsp(x))) attr(x, "tsp") <- c(1, NROW(x), 1)
  x
}

#' Tests for a time series.
is.ts <- function(x) inherits(x, "ts") && length(x) > 0L

#' Tests for a time series with several columns.
is.mts <- function(x) inherits(x, "mts")

#' Converts to a time series.
as.ts <- function(x, ...) UseMethod("as.ts")

as.ts.default <- function(x, ...) {
  base <- tsp(x)
  if (is.ts(x)) x else if (is.null(base)) ts(x) else ts(x, base[1L], base[2L], base[3L])
}

.period_and_position <- function(time, frequency, tolerance) {
  if (is.null(tolerance)) tolerance <- .series_tolerance()
  aligned <- abs(time * frequency - round(time * frequency)) < tolerance * frequency
  if (!aligned || abs(frequency - round(frequency)) >= tolerance) {
    return(time)
  }
  period <- floor(time + tolerance)
  c(period, round((time - period) * frequency) + 1)
}

#' The time of the first observation.
start <- function(x, ...) UseMethod("start")

start.default <- function(x, ts.eps = getOption("ts.eps"), ...) {
  base <- tsp(hasTsp(x))
  .period_and_position(base[1L], base[3L], ts.eps)
}

#' The time of the last observation.
end <- function(x, ...) UseMethod("end")

end.default <- function(x, ts.eps = getOption("ts.eps"), ...) {
  base <- tsp(hasTsp(x))
  .period_and_position(base[2L], base[3L], ts.eps)
}

#' The number of observations per unit of time.
frequency <- function(x, ...) UseMethod("frequency")

frequency.default <- function(x, ...) tsp(hasTsp(x))[3L]

#' The time between observations.
deltat <- function(x, ...) UseMethod("deltat")

deltat.default <- function(x, ...) 1 / tsp(hasTsp(x))[3L]

#' The time of each observation.
time <- function(x, ...) UseMethod("time")

time.default <- function(x, offset = 0, ...) {
  base <- tsp(hasTsp(x))
  structure(seq.int(base[1L], base[2L], length.out = NROW(x)) + offset / base[3L], tsp = base)
}

time.ts <- function(x, ...) as.ts(time.default(x, ...))

#' The position of each observation in its cycle.
cycle <- function(x, ...) UseMethod("cycle")

cycle.default <- function(x, ...) {
  base <- tsp(hasTsp(x))
  structure((seq_len(NROW(x)) + round(base[1L] %% 1 * base[3L]) - 1) %% base[3L] + 1, tsp = base)
}

cycle.ts <- function(x, ...) as.ts(cycle.default(x, ...))

#' Shifts the time base back by `k` observations.
lag <- function(x, ...) UseMethod("lag")

lag.default <- function(x, k = 1, ...) {
  if (k != round(k)) warning("'k' is not an integer")
  base <- tsp(hasTsp(x))
  attr(x, "tsp") <- base - round(k) / base[3L] * c(1, 1, 0)
  x
}

`[.ts` <- function(x, i, j, drop = TRUE) {
  part <- NextMethod("[")
  if (missing(i) && length(part) > 0L) ts(part, start = tsp(x)[1L], frequency = tsp(x)[3L]) else part
}

`[<-.ts` <- function(x, i, j, value) {
  changed <- NextMethod("[<-")
  if (NROW(changed) != NROW(x)) stop("only replacement of elements is allowed")
  changed
}

t.ts <- function(x) {
  tsp(x) <- NULL
  t(x)
}

#' The part of a time series between two times.
window <- function(x, ...) UseMethod("window")

# The observations that a window covers, which may lie outside the series, and the window's time base.
.window_span <- function(base, start, end, frequency, deltat, extend, tolerance, call) {
  complain <- function(message) warning(simpleWarning(message, call))
  if (!is.null(frequency) && !is.null(deltat) && abs(frequency * deltat - 1) > tolerance) {
    stop(simpleError("'frequency' and 'deltat' are both not NULL and are inconsistent", call))
  }
  stride <- base[3L] / c(frequency, 1 / deltat, base[3L])[1L]
  if (stride < 1 - tolerance || abs(stride - round(stride)) > tolerance) {
    complain("'frequency' not changed")
    stride <- 1
  }
  if (length(start) > 2L) stop(simpleError("bad value for 'start'", call))
  if (length(end) > 2L) stop(simpleError("bad value for 'end'", call))
  position <- function(time, usual) (c(.series_time(time, base[3L]), usual)[1L] - base[1L]) * base[3L]
  limits <- c(position(start, base[1L]), position(end, base[2L]))
  last <- round((base[2L] - base[1L]) * base[3L])
  if (!extend && limits[1L] < -tolerance) {
    complain("'start' value not changed")
    limits[1L] <- 0
  }
  if (!extend && limits[2L] > last + tolerance) {
    complain("'end' value not changed")
    limits[2L] <- last
  }
  if (limits[1L] > limits[2L] + tolerance) stop(simpleError("'start' cannot be after 'end'", call))
  offsets <- seq.int(ceiling(limits[1L] - tolerance), floor(limits[2L] + tolerance), by = round(stride))
  list(rows = offsets + 1, base = c(base[1L] + range(offsets) / base[3L], base[3L] / round(stride)))
}

window.default <- function(x, start = NULL, end = NULL, frequency = NULL, deltat = NULL, extend = FALSE,
                           ts.eps = getOption("ts.eps"), ...) {
  if (is.null(ts.eps)) ts.eps <- .series_tolerance()
  span <- .window_span(tsp(hasTsp(x)), start, end, frequency, deltat, extend, ts.eps, sys.call())
  rows <- replace(span$rows, span$rows < 1 | span$rows > NROW(x), NA)
  structure(.series_rows(x, rows), tsp = span$base)
}

window.ts <- function(x, ...) as.ts(window.default(x, ...))

#' Replaces the part of a time series between two times.
`window<-` <- function(x, ..., value) UseMethod("window<-")

`window<-.ts` <- function(x, start = NULL, end = NULL, frequency = NULL, deltat = NULL, ..., value) {
  base <- tsp(x)
  tolerance <- .series_tolerance()
  span <- .window_span(base, start, end, frequency, deltat, TRUE, tolerance, sys.call())
  rows <- span$rows
  if (min(rows) < 1 || max(rows) > NROW(x)) {
    warning("extending time series when replacing values", call. = FALSE)
    x <- window(x, min(base[1L], span$base[1L]), max(base[2L], span$base[2L]), extend = TRUE)
    rows <- rows + max(0, 1 - min(rows))
  }
  cells <- length(rows) * NCOL(x)
  if (length(value) == 0L) stop("no replacement values supplied")
  if (length(value) > cells) stop("too many replacement values supplied")
  if (cells %% length(value) != 0L) stop("number of values supplied is not a sub-multiple of the number to be replaced")
  if (is.matrix(x)) x[rows, ] <- value else x[rows] <- value
  x
}
