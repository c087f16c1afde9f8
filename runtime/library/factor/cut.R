# Dividing numbers into intervals.

#' Codes numbers by the interval they fall in.
cut <- function(x, ...) UseMethod("cut")

.equal_breaks <- function(x, count) {
  limits <- range(x, na.rm = TRUE)
  width <- limits[2L] - limits[1L]
  if (width == 0) {
    margin <- (if (limits[1L] == 0) 1 else abs(limits[1L])) / 1000
    return(seq.int(limits[1L] - margin, limits[2L] + margin, length.out = count + 1L))
  }
  breaks <- seq.int(limits[1L], limits[2L], length.out = count + 1L)
  breaks[c(1L, count + 1L)] <- limits + c(-width, width) / 1000
  breaks
}

.interval_labels <- function(breaks, digits, right, include.lowest) {
  count <- length(breaks) - 1L
  for (shown in digits:max(12L, digits)) {
    text <- formatC(breaks + 0, digits = shown, width = 1L)
    if (anyDuplicated(text) == 0L) {
      opening <- rep.int(if (right) "(" else "[", count)
      closing <- rep.int(if (right) "]" else ")", count)
      if (include.lowest) {
        opening[1L] <- "["
        closing[count] <- "]"
      }
      return(paste0(opening, text[seq_len(count)], ",", text[-1L], closing))
    }
  }
  paste0("Range_", seq_len(count))
}

cut.default <- function(x, breaks, labels = NULL, include.lowest = FALSE, right = TRUE, dig.lab = 3L,
                        ordered_result = FALSE, ...) {
  if (!is.numeric(x)) stop("'x' must be numeric")
  if (length(breaks) == 1L) {
    if (is.na(breaks) || breaks < 2L) stop("invalid number of intervals")
    breaks <- .equal_breaks(x, as.integer(breaks))
  } else {
    breaks <- sort.int(as.double(breaks))
  }
  if (anyDuplicated(breaks) > 0L) stop("'breaks' are not unique")
  codes <- .bincode(x, breaks, right, include.lowest)
  if (identical(labels, FALSE)) {
    return(codes)
  }
  if (is.null(labels)) labels <- .interval_labels(breaks, dig.lab, right, include.lowest)
  if (length(labels) != length(breaks) - 1L) stop("lengths of 'breaks' and 'labels' differ")
  factor(codes, seq_along(labels), labels, ordered = ordered_result)
}
