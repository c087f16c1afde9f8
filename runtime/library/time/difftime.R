# Lengths of time with a unit.

.seconds_per <- c(secs = 1, mins = 60, hours = 3600, days = 86400, weeks = 604800)

#' Marks numbers as lengths of time.
.difftime <- function(xx, units, cl = "difftime") {
  class(xx) <- cl
  attr(xx, "units") <- units
  xx
}

.like_duration <- function(counts, x) .difftime(`attr<-`(counts, "units", NULL), attr(x, "units"), oldClass(x))

# The plain numbers that express a duration in other units.
.rescale_duration <- function(x, units) {
  counts <- unclass(x)
  attr(counts, "units") <- NULL
  if (units == attr(x, "units")) counts else counts * (.seconds_per[[attr(x, "units")]] / .seconds_per[[units]])
}

#' The time between two instants.
difftime <- function(time1, time2, tz, units = c("auto", "secs", "mins", "hours", "days", "weeks")) {
  units <- match.arg(units)
  if (!missing(tz)) {
    time1 <- as.POSIXct(time1, tz = tz)
    time2 <- as.POSIXct(time2, tz = tz)
  }
  seconds <- .bare_seconds(time1) - .bare_seconds(time2)
  if (units == "auto") {
    shortest <- min(abs(seconds), Inf, na.rm = TRUE)
    units <- if (is.finite(shortest)) names(.seconds_per)[max(1L, which(shortest >= .seconds_per[1:4]))] else "secs"
  }
  .difftime(seconds / .seconds_per[[units]], units)
}

#' Converts numbers or clock readings to lengths of time.
as.difftime <- function(tim, format = "%X", units = "auto", tz = "UTC") {
  if (inherits(tim, "difftime")) {
    return(tim)
  }
  if (is.character(tim)) {
    return(difftime(strptime(tim, format, tz = tz), strptime("0:0:0", "%X", tz = tz), units = units))
  }
  if (!is.numeric(tim)) stop("'tim' is not character or numeric")
  if (units == "auto") stop("need explicit units for numeric conversion")
  if (!units %in% names(.seconds_per)) stop("invalid units specified")
  .difftime(tim, units)
}

#' The unit of a length of time.
units <- function(x) UseMethod("units")

#' Changes the unit of a length of time.
`units<-` <- function(x, value) UseMethod("units<-")

units.difftime <- function(x) attr(x, "units")

`units<-.difftime` <- function(x, value) {
  if (!value %in% names(.seconds_per)) stop("invalid units specified")
  if (identical(value, attr(x, "units"))) return(x)
  structure(.rescale_duration(x, value), units = value, class = oldClass(x))
}

as.double.difftime <- function(x, units = "auto", ...) {
  if (units != "auto") units(x) <- units
  as.vector(unclass(x), "double")
}

format.difftime <- function(x, ...) if (length(x) == 0L) character() else paste(format(unclass(x), ...), units(x))

print.difftime <- function(x, digits = getOption("digits"), ...) {
  counts <- .rescale_duration(x, units(x))
  if (is.array(x) || length(x) > 1L) {
    cat("Time differences in ", units(x), "\n", sep = "")
    print(counts, digits = digits, ...)
  } else {
    cat("Time difference of ", format(counts, digits = digits), " ", units(x), "\n", sep = "")
  }
  invisible(x)
}

# The unit in which to combine durations: their own if they agree, else seconds.
.common_units <- function(parts) {
  units <- unique(unlist(lapply(parts, function(part) if (inherits(part, "difftime")) attr(part, "units"))))
  if (length(units) == 1L) units else "secs"
}

.counts_in <- function(x, units) if (inherits(x, "difftime")) .rescale_duration(x, units) else unclass(x)

Ops.difftime <- function(e1, e2) {
  if (missing(e2)) {
    if (.Generic == "!") stop("unary '!' not defined for \"difftime\" objects")
    return(if (.Generic == "-") .like_duration(-unclass(e1), e1) else e1)
  }
  units <- .common_units(list(e1, e2))
  if (.is_comparison(.Generic)) {
    return(.compare(.Generic, .counts_in(e1, units), .counts_in(e2, units)))
  }
  switch(.Generic,
    "+" = .difftime(.counts_in(e1, units) + .counts_in(e2, units), units),
    "-" = .difftime(.counts_in(e1, units) - .counts_in(e2, units), units),
    stop(sprintf("'%s' not defined for \"difftime\" objects", .Generic))
  )
}

`*.difftime` <- function(e1, e2) {
  if (inherits(e1, "difftime") && inherits(e2, "difftime")) stop("both arguments of * cannot be \"difftime\" objects")
  .difftime(unclass(e1) * unclass(e2), .common_units(list(e1, e2)))
}

`/.difftime` <- function(e1, e2) {
  if (inherits(e2, "difftime")) stop("second argument of / cannot be a \"difftime\" object")
  .difftime(unclass(e1) / e2, attr(e1, "units"))
}

Math.difftime <- function(x, ...) {
  if (!.Generic %in% c("abs", "sign", "floor", "ceiling", "trunc", "round", "signif")) {
    stop(sprintf("'%s' not defined for \"difftime\" objects", .Generic))
  }
  .difftime(NextMethod(), attr(x, "units"))
}

Summary.difftime <- function(..., na.rm = FALSE, finite = FALSE) {
  if (!.Generic %in% c("max", "min", "range", "sum")) {
    stop(sprintf("'%s' not defined for \"difftime\" objects", .Generic))
  }
  joined <- c.difftime(...)
  counts <- as.double(joined)
  if (finite) counts <- counts[is.finite(counts)]
  .difftime(if (.Generic == "sum") sum(counts, na.rm = na.rm) else .extreme(.Generic, counts, na.rm), units(joined))
}

`[.difftime` <- function(x, ..., drop = TRUE) .like_duration(.subset(x, ..., drop = drop), x)

`[<-.difftime` <- function(x, i, value) {
  counts <- unclass(x)
  counts[i] <- .counts_in(value, units(x))
  .like_duration(counts, x)
}

`length<-.difftime` <- function(x, value) .like_duration(`length<-`(unclass(x), value), x)

c.difftime <- function(..., recursive = FALSE) {
  parts <- list(...)
  units <- .common_units(parts)
  parts <- lapply(parts, function(part) if (is.character(part)) as.difftime(part) else part)
  .difftime(unlist(lapply(parts, .counts_in, units)), units)
}

rep.difftime <- function(x, ...) .like_duration(rep(unclass(x), ...), x)

as.list.difftime <- function(x, ...) lapply(unclass(x), .like_duration, x)

mean.difftime <- function(x, ...) .difftime(mean(unclass(x), ...), units(x))

weighted.mean.difftime <- function(x, w, ...) .difftime(weighted.mean(unclass(x), w, ...), units(x))

diff.difftime <- function(x, ...) .like_duration(diff(unclass(x), ...), x)

is.numeric.difftime <- function(x) FALSE

xtfrm.difftime <- function(x) as.numeric(x)
