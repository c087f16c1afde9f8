# Instants in time, stored as seconds since 1970.

#' Marks seconds since 1970 as instants.
.POSIXct <- function(xx, tz = NULL, cl = c("POSIXct", "POSIXt")) {
  class(xx) <- cl
  attr(xx, "tzone") <- tz
  xx
}

.like_instant <- function(seconds, x) .POSIXct(`attr<-`(seconds, "tzone", NULL), attr(x, "tzone"), oldClass(x))

# The seconds of any kind of time, with names but without a zone.
.bare_seconds <- function(x) {
  seconds <- unclass(as.POSIXct(x))
  attr(seconds, "tzone") <- NULL
  seconds
}

#' The current time.
Sys.time <- function() .POSIXct(.seconds_now())

#' The current time as text.
date <- function() {
  now <- as.POSIXlt(Sys.time())
  day <- c("Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat")[[now$wday + 1L]]
  paste(day, month.abb[[now$mon + 1L]], format(now, "%e %H:%M:%S %Y"))
}

#' The name of the current time zone.
Sys.timezone <- function(location = TRUE) {
  if (!location) warning("'location = FALSE' is defunct and ignored")
  .current_zone_name()
}

#' Where R keeps the zone that it has found. raot looks it up each time, but packages reset this variable.
.sys.timezone <- NA_character_

#' The names of the known time zones.
OlsonNames <- function(tzdir = NULL) {
  if (!is.null(tzdir)) stop("raot does not support OlsonNames(tzdir = ); set the environment variable TZDIR")
  sort(.zone_names())
}

#' The instants after each leap second, as announced by the IERS.
.leap.seconds <- ISOdate(
  c(
    1972, 1973:1980, 1981:1983, 1985, 1988, 1990, 1991, 1992:1994, 1996, 1997, 1999, 2006, 2009, 2012, 2015, 2017
  ),
  c(7, rep(1, 8), 7, 7, 7, 7, 1, 1, 1, 7, 7, 7, 1, 7, 1, 1, 1, 7, 7, 1), 1, 0
)

#' Converts to instants.
#' Differs from R: R leaves open a clock reading that occurs twice, and its choice depends on earlier calls. Here it is
#' always the first. One that the clocks skip, which is left open too, may differ by an hour.
as.POSIXct <- function(x, tz = "", ...) UseMethod("as.POSIXct")

as.POSIXct.default <- function(x, tz = "", ...) {
  if (inherits(x, "POSIXct")) {
    x
  } else if (is.character(x) || is.factor(x)) {
    as.POSIXct.POSIXlt(as.POSIXlt(x, tz, ...), tz)
  } else if (is.null(x) || (is.logical(x) && all(is.na(x)))) {
    .POSIXct(as.numeric(x), tz)
  } else {
    stop(.unknown_conversion(substitute(x), "POSIXct"))
  }
}

as.POSIXct.Date <- function(x, ...) .POSIXct(unclass(x) * 86400)

as.POSIXct.numeric <- function(x, tz = "", origin, ...) {
  if (!missing(origin)) {
    start <- if (is.numeric(origin)) origin else unclass(as.POSIXct(origin, tz = "GMT", ...))
    return(.POSIXct(start + x, tz))
  }
  if (any(is.finite(x))) stop("'origin' must be supplied")
  .POSIXct(as.numeric(x), tz)
}

as.POSIXct.POSIXlt <- function(x, tz = "", ...) {
  if ((missing(tz) || is.null(tz)) && !is.null(attr(x, "tzone"))) tz <- attr(x, "tzone")[1L]
  .POSIXct(.fields_to_seconds(x, tz), tz)
}

#' Makes instants from their parts.
ISOdatetime <- function(year, month, day, hour, min, sec, tz = "") {
  text <- paste(year, month, day, hour, min, sec)
  if (any(lengths(list(year, month, day, hour, min, sec)) == 0L)) text <- character()
  as.POSIXct(strptime(text, "%Y %m %d %H %M %OS", tz = tz), tz = tz)
}

#' Makes instants from their parts, at noon GMT by default.
ISOdate <- function(year, month, day, hour = 12, min = 0, sec = 0, tz = "GMT") {
  ISOdatetime(year, month, day, hour, min, sec, tz)
}

format.POSIXct <- function(x, format = "", tz = "", usetz = FALSE, ...) {
  if (!inherits(x, "POSIXct")) stop("wrong class")
  fields <- if (missing(tz)) as.POSIXlt.POSIXct(x) else as.POSIXlt.POSIXct(x, tz)
  format.POSIXlt(fields, format, usetz, ...)
}

as.character.POSIXt <- function(x, ...) format(x, ...)

print.POSIXct <- function(x, tz = "", usetz = TRUE, max = NULL, ...) {
  own_zone <- missing(tz)
  as_text <- function(times) if (own_zone) format(times, usetz = usetz) else format(times, tz = tz, usetz = usetz)
  .print_times(x, max, as_text, ...)
}

# The one zone that the arguments name, if any.
.common_zone <- function(times) {
  zones <- unique(unlist(lapply(times, function(time) attr(time, "tzone")[1L])))
  zones <- zones[zones != ""]
  if (length(zones) > 1L) warning(simpleWarning("'tzone' attributes are inconsistent", quote(check_tzones(e1, e2))))
  if (length(zones) > 0L) zones[1L]
}

.instant_or_offset <- function(x) if (inherits(x, "POSIXt")) unclass(as.POSIXct(x)) else .offset_in(x, "secs")

`+.POSIXt` <- function(e1, e2) {
  if (missing(e2)) {
    return(e1)
  }
  if (inherits(e1, "POSIXt") && inherits(e2, "POSIXt")) stop("binary '+' is not defined for \"POSIXt\" objects")
  .POSIXct(.instant_or_offset(e1) + .instant_or_offset(e2), .common_zone(list(e1, e2)))
}

`-.POSIXt` <- function(e1, e2) {
  if (!inherits(e1, "POSIXt")) stop("can only subtract from \"POSIXt\" objects")
  if (missing(e2)) stop("unary '-' is not defined for \"POSIXt\" objects")
  if (inherits(e2, "POSIXt")) {
    return(difftime(e1, e2))
  }
  if (is.object(e2) && !inherits(e2, "difftime")) stop("can only subtract numbers from \"POSIXt\" objects")
  e1 <- as.POSIXct(e1)
  .POSIXct(unclass(e1) - .offset_in(e2, "secs"), attr(e1, "tzone"))
}

Ops.POSIXt <- function(e1, e2) {
  if (missing(e2)) stop(sprintf("unary '%s' not defined for \"POSIXt\" objects", .Generic))
  if (!.is_comparison(.Generic)) stop(sprintf("'%s' not defined for \"POSIXt\" objects", .Generic))
  .common_zone(list(e1, e2))
  seconds <- function(side) if (is.character(side) || inherits(side, "POSIXt")) .bare_seconds(side) else unclass(side)
  .compare(.Generic, seconds(e1), seconds(e2))
}

Math.POSIXt <- function(x, ...) stop(sprintf("'%s' not defined for \"POSIXt\" objects", .Generic))

.extreme_instant <- function(generic, times, na.rm, finite) {
  if (!generic %in% c("max", "min", "range")) {
    stop(simpleError(sprintf("'%s' not defined for \"POSIXt\" objects", generic), sys.call(-1L)))
  }
  seconds <- unlist(lapply(times, if (generic == "range") .bare_seconds else .instant_or_offset))
  .POSIXct(.extreme(generic, if (finite) seconds[is.finite(seconds)] else seconds, na.rm), .common_zone(times))
}

Summary.POSIXct <- function(..., na.rm = FALSE, finite = FALSE) .extreme_instant(.Generic, list(...), na.rm, finite)

`[.POSIXct` <- function(x, ..., drop = TRUE) .like_instant(.subset(x, ..., drop = drop), x)

`[[.POSIXct` <- function(x, ..., drop = TRUE) .like_instant(.subset2(x, ...), x)

`[<-.POSIXct` <- function(x, ..., value) {
  if (length(value) == 0L) {
    return(x)
  }
  seconds <- unclass(x)
  seconds[...] <- .bare_seconds(value)
  .like_instant(seconds, x)
}

`length<-.POSIXct` <- function(x, value) .like_instant(`length<-`(unclass(x), value), x)

c.POSIXct <- function(..., recursive = FALSE) {
  parts <- Filter(Negate(is.null), list(...))
  zones <- unique(lapply(parts, function(part) attr(part, "tzone")[1L]))
  .POSIXct(unlist(lapply(parts, .bare_seconds)), if (length(zones) == 1L) zones[[1L]])
}

rep.POSIXct <- function(x, ...) .like_instant(rep(unclass(x), ...), x)

as.list.POSIXct <- function(x, ...) lapply(unclass(x), .like_instant, x)

mean.POSIXct <- function(x, ...) .POSIXct(mean(unclass(x), ...), attr(x, "tzone"))

weighted.mean.POSIXct <- function(x, w, ...) .POSIXct(weighted.mean(unclass(x), w, ...), attr(x, "tzone"))

quantile.POSIXt <- function(x, ...) .POSIXct(quantile(.bare_seconds(x), ...), attr(as.POSIXct(x), "tzone"))

is.numeric.POSIXt <- function(x) FALSE

xtfrm.POSIXct <- function(x) as.numeric(x)

split.POSIXct <- function(x, f, drop = FALSE, ...) {
  lapply(split.default(as.double(x), f, drop = drop, ...), .like_instant, x)
}

diff.POSIXt <- function(x, lag = 1L, differences = 1L, ...) {
  .check_lag(lag, differences)
  .time_differences(as.POSIXct(x), lag, differences, "secs")
}

summary.POSIXct <- function(object, digits = 15L, ...) .summarise_times(object, digits, ...)

all.equal.POSIXt <- function(target, current, ..., tolerance = 1e-3, scale, check.tzone = TRUE) {
  if (!inherits(target, "POSIXt")) {
    return("'target' is not a POSIXt")
  }
  if (!inherits(current, "POSIXt")) {
    return("'current' is not a POSIXt")
  }
  zones <- vapply(list(target, current), function(time) c(attr(time, "tzone"), "")[1L], "")
  problems <- if (check.tzone && zones[1L] != zones[2L]) {
    sprintf("'tzone' attributes are inconsistent ('%s' and '%s')", zones[1L], zones[2L])
  }
  verdict <- all.equal(.bare_seconds(target), .bare_seconds(current), ..., tolerance = tolerance, scale = 1)
  if (is.null(problems)) verdict else c(problems, if (!isTRUE(verdict)) verdict)
}
