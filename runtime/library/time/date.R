# Calendar dates: conversion, formatting, arithmetic and vector methods.

#' Marks day numbers as dates.
.Date <- function(xx, cl = "Date") {
  class(xx) <- cl
  xx
}

#' Today's date in the current time zone.
Sys.Date <- function() as.Date.POSIXlt(as.POSIXlt.POSIXct(Sys.time()))

#' Converts to dates.
as.Date <- function(x, ...) UseMethod("as.Date")

.unknown_conversion <- function(expression, target) {
  sprintf("do not know how to convert '%s' to class %s", deparse(expression)[1L], dQuote(target))
}

as.Date.default <- function(x, ...) {
  if (inherits(x, "Date")) {
    return(x)
  }
  if (!is.null(x) && !(is.logical(x) && all(is.na(x)))) stop(.unknown_conversion(substitute(x), "Date"))
  .Date(as.numeric(x))
}

as.Date.character <- function(x, format, tryFormats = c("%Y-%m-%d", "%Y/%m/%d"), optional = FALSE, ...) {
  if (missing(format)) {
    sample <- x[match(TRUE, !is.na(x) & x != "")]
    fits <- is.na(sample) | !is.na(.fields_to_days(.parse_time(sample, tryFormats, "GMT")))
    if (!any(fits) && !optional) {
      # Programs print this error whole, so it names the call that it names in R.
      stop(simpleError("character string is not in a standard unambiguous format", call("charToDate", quote(x))))
    }
    if (!any(fits)) x[] <- NA
    format <- tryFormats[max(1L, which(fits)[1L], na.rm = TRUE)]
  }
  as.Date.POSIXlt(strptime(x, format, tz = "GMT"))
}

as.Date.factor <- function(x, ...) as.Date(as.character(x), ...)

as.Date.numeric <- function(x, origin, ...) {
  if (!missing(origin)) {
    return(as.Date(origin, ...) + x)
  }
  if (any(is.finite(x))) stop("'origin' must be supplied")
  .Date(as.numeric(x))
}

as.Date.POSIXct <- function(x, tz = "UTC", ...) {
  if (tz != "UTC") {
    return(as.Date.POSIXlt(as.POSIXlt(x, tz = tz)))
  }
  days <- floor(unclass(x) / 86400)
  attr(days, "tzone") <- NULL
  .Date(days)
}

as.Date.POSIXlt <- function(x, ...) .Date(.fields_to_days(x))

format.Date <- function(x, ...) {
  text <- if (...length() <= 1L) .format_days(x, ...)
  if (is.null(text)) format.POSIXlt(if (is.character(x)) as.POSIXlt(x) else as.POSIXlt.Date(x), ...) else text
}

as.character.Date <- function(x, ...) format(x, ...)

.print_times <- function(x, max, as_text, ...) {
  if (is.null(max)) max <- getOption("max.print", 9999L)
  if (length(x) == 0L) {
    cat(class(x)[1L], "of length 0\n")
  } else if (length(x) > max) {
    print(as_text(x[seq_len(max)]), max = max + 1L, ...)
    cat(" [ reached 'max' / getOption(\"max.print\") -- omitted", length(x) - max, "entries ]\n")
  } else {
    print(as_text(x), max = max, ...)
  }
  invisible(x)
}

print.Date <- function(x, max = NULL, ...) .print_times(x, max, format, ...)

# Plain numbers as they are, and a time difference as a count of `units`.
.offset_in <- function(x, units) {
  if (!inherits(x, "difftime")) {
    return(unclass(x))
  }
  count <- .rescale_duration(x, units)
  as.vector(if (units == "days") round(count) else count)
}

`+.Date` <- function(e1, e2) {
  if (missing(e2)) {
    return(e1)
  }
  moved <- .moved_days(e1, e2, 1)
  if (!is.null(moved)) return(moved)
  if (inherits(e1, "Date") && inherits(e2, "Date")) stop("binary + is not defined for \"Date\" objects")
  .Date(.offset_in(e1, "days") + .offset_in(e2, "days"))
}

`-.Date` <- function(e1, e2) {
  if (!inherits(e1, "Date")) stop("can only subtract from \"Date\" objects")
  if (missing(e2)) stop("unary - is not defined for \"Date\" objects")
  moved <- .moved_days(e1, e2, -1)
  if (!is.null(moved)) return(moved)
  if (inherits(e2, "Date")) {
    # By way of seconds, so that fractions of a day round as they do in `difftime`.
    return(.difftime((86400 * unclass(e1) - 86400 * unclass(e2)) / 86400, "days"))
  }
  if (is.object(e2) && !inherits(e2, "difftime")) stop("can only subtract numbers from \"Date\" objects")
  .Date(unclass(e1) - .offset_in(e2, "days"))
}

Ops.Date <- function(e1, e2) {
  if (missing(e2)) stop(sprintf("unary %s not defined for \"Date\" objects", .Generic))
  if (!.is_comparison(.Generic)) stop(sprintf("%s not defined for \"Date\" objects", .Generic))
  left <- unclass(if (is.character(e1)) as.Date(e1) else e1)
  right <- unclass(if (is.character(e2)) as.Date(e2) else e2)
  .compare(.Generic, left, right)
}

Math.Date <- function(x, ...) stop(sprintf("%s not defined for \"Date\" objects", .Generic))

Summary.Date <- function(..., na.rm = FALSE, finite = FALSE) {
  if (!.Generic %in% c("max", "min", "range")) stop(sprintf("%s not defined for \"Date\" objects", .Generic))
  # Only `range` joins its arguments as dates first, and so takes text and times.
  days <- if (.Generic == "range") unclass(c.Date(...)) else unlist(lapply(list(...), unclass))
  .Date(.extreme(.Generic, if (finite) days[is.finite(days)] else days, na.rm), oldClass(..1))
}

`[.Date` <- function(x, ..., drop = TRUE) .Date(.subset(x, ..., drop = drop), oldClass(x))

`[[.Date` <- function(x, ..., drop = TRUE) .Date(.subset2(x, ...), oldClass(x))

`[<-.Date` <- function(x, ..., value) {
  if (length(value) == 0L) {
    return(x)
  }
  days <- unclass(x)
  days[...] <- unclass(as.Date(value))
  .Date(days, oldClass(x))
}

`length<-.Date` <- function(x, value) .Date(`length<-`(unclass(x), value), oldClass(x))

c.Date <- function(..., recursive = FALSE) {
  parts <- list(...)
  joined <- .joined_days(parts)
  if (is.null(joined)) .Date(unlist(lapply(parts, function(part) unclass(as.Date(part))))) else joined
}

rep.Date <- function(x, ...) .Date(rep(unclass(x), ...), oldClass(x))

as.list.Date <- function(x, ...) .single_days(x) %||% lapply(unclass(x), .Date, oldClass(x))

mean.Date <- function(x, ...) .Date(mean(unclass(x), ...))

weighted.mean.Date <- function(x, w, ...) .Date(weighted.mean(unclass(x), w, ...))

is.numeric.Date <- function(x) FALSE

xtfrm.Date <- function(x) as.numeric(x)

split.Date <- function(x, f, drop = FALSE, ...) {
  lapply(split.default(unclass(x), f, drop = drop, ...), .Date, oldClass(x))
}

.time_differences <- function(x, lag, differences, units_of_none) {
  if (lag * differences >= length(x)) {
    return(.difftime(numeric(), units_of_none))
  }
  for (pass in seq_len(differences)) x <- x[-seq_len(lag)] - x[seq_len(length(x) - lag)]
  x
}

diff.Date <- function(x, lag = 1L, differences = 1L, ...) {
  .check_lag(lag, differences)
  .time_differences(x, lag, differences, "days")
}

round.Date <- function(x, ...) .Date(round(unclass(x), ...), oldClass(x))

trunc.Date <- function(x, units = c("secs", "mins", "hours", "days", "months", "years"), ...) {
  units <- match.arg(units)
  if (units %in% c("months", "years")) as.Date(trunc.POSIXt(x, units)) else .Date(floor(unclass(x)), oldClass(x))
}

# The quartiles and mean of times, with the count of missing ones as an attribute.
.summarise_times <- function(object, digits, ...) {
  figures <- unclass(summary.default(as.numeric(object), digits = digits, ...))
  absent <- names(figures) == "NA's"
  structure(figures[!absent],
    tzone = if (any(nzchar(attr(object, "tzone")))) attr(object, "tzone"),
    class = c("summaryDefault", "table", oldClass(object)), NAs = if (any(absent)) as.integer(figures[absent])
  )
}

summary.Date <- function(object, digits = 12L, ...) .summarise_times(object, digits, ...)

#' The names of the days of the week.
weekdays <- function(x, abbreviate) UseMethod("weekdays")

weekdays.Date <- function(x, abbreviate = FALSE) {
  words <- .words_for_days(x, abbreviate, FALSE)
  if (is.null(words)) format(x, ifelse(abbreviate, "%a", "%A")) else words
}

weekdays.POSIXt <- function(x, abbreviate = FALSE) format(x, ifelse(abbreviate, "%a", "%A"))

#' The names of the months.
months <- function(x, abbreviate) UseMethod("months")

months.Date <- function(x, abbreviate = FALSE) {
  words <- .words_for_days(x, abbreviate, TRUE)
  if (is.null(words)) format(x, ifelse(abbreviate, "%b", "%B")) else words
}

months.POSIXt <- function(x, abbreviate = FALSE) format(x, ifelse(abbreviate, "%b", "%B"))

#' The quarters of the year, as `"Q1"` to `"Q4"`.
quarters <- function(x, abbreviate) UseMethod("quarters")

quarters.Date <- function(x, ...) paste0("Q", as.POSIXlt(x)$mon %/% 3L + 1L)

quarters.POSIXt <- function(x, ...) paste0("Q", as.POSIXlt(x)$mon %/% 3L + 1L)

#' The number of days since an origin.
julian <- function(x, ...) UseMethod("julian")

julian.Date <- function(x, origin = as.Date("1970-01-01"), ...) {
  if (length(origin) != 1L) stop("'origin' must be of length one")
  structure(unclass(x) - unclass(origin), origin = origin)
}

julian.POSIXt <- function(x, origin = as.POSIXct("1970-01-01", tz = "GMT"), ...) {
  origin <- as.POSIXct(origin)
  if (length(origin) != 1L) stop("'origin' must be of length one")
  structure(difftime(x, origin, units = "days"), origin = origin)
}
