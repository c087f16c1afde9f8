# Printing time series.

.shows_as_calendar <- function(x) frequency(x) %in% c(4, 12) && length(start(x)) == 2L

.season_names <- function(frequency, quarter_prefix) {
  if (frequency == 12) month.abb else paste0(if (frequency == 4) quarter_prefix else "p", seq_len(frequency))
}

# One row per period and one column per season.
.calendar_grid <- function(text, first, frequency) {
  seasons <- .season_names(frequency, "Qtr")
  if (first[2L] - 1 + length(text) <= frequency) {
    return(matrix(text, 1L, dimnames = list(first[1L], seasons[first[2L] - 1 + seq_along(text)])))
  }
  text <- c(character(first[2L] - 1), text)
  periods <- ceiling(length(text) / frequency)
  cells <- c(text, character(periods * frequency - length(text)))
  matrix(cells, periods, byrow = TRUE, dimnames = list(first[1L] + seq_len(periods) - 1, seasons))
}

#' A time series as the vector or matrix that `print` shows.
.preformat.ts <- function(x, calendar, ...) {
  if (missing(calendar)) calendar <- .shows_as_calendar(x)
  times <- as.vector(time(x))
  values <- x
  tsp(values) <- NULL
  attr(values, "na.action") <- NULL
  if (NCOL(x) > 1L) {
    periods <- format(floor(times + .series_tolerance()))
    seasons <- if (calendar && frequency(x) > 1) .season_names(frequency(x), "Q")[cycle(x)]
    rownames(values) <- if (is.null(seasons)) {
      format(times)
    } else if (frequency(x) == 12) {
      paste(seasons, periods)
    } else {
      paste(periods, seasons)
    }
  } else if (calendar && frequency(x) > 1) {
    values <- .calendar_grid(format(as.vector(values), ...), start(x), frequency(x))
  } else if (calendar) {
    values <- structure(as.vector(values), names = times)
  }
  values
}

print.ts <- function(x, calendar, digits = NULL, ...) {
  if (is.null(tsp(x))) {
    print(unclass(x), digits = digits, ...)
    return(invisible(x))
  }
  if (missing(calendar)) calendar <- .shows_as_calendar(x)
  if (!calendar) {
    shown <- function(time) if (frequency(x) == 1) format(time) else deparse(time)
    limits <- if (frequency(x) > 1) list(start(x), end(x)) else as.list(tsp(x))
    cat("Time Series:\nStart = ", shown(limits[[1L]]), " \nEnd = ", shown(limits[[2L]]), " \nFrequency = ",
      deparse(frequency(x)), " \n",
      sep = ""
    )
  }
  print(.preformat.ts(x, calendar, digits = digits, ...), digits = digits, quote = FALSE, right = TRUE, ...)
  invisible(x)
}
