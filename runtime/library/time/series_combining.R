# Aligning, differencing and aggregating time series.

.series_titles <- function(given, expressions) {
  titles <- if (is.null(given)) character(length(expressions)) else given
  titles[titles == ""] <- vapply(expressions[titles == ""], function(written) deparse(written)[1L], "")
  titles
}

# The time base that covers all of the series, or only what they share. NULL when they share nothing.
.joint_time_base <- function(series, union) {
  bases <- vapply(series, tsp, numeric(3L), USE.NAMES = FALSE)
  frequency <- mean(bases[3L, ])
  if (any(abs(bases[3L, ] - frequency) > .series_tolerance())) {
    stop("not all series have the same frequency")
  }
  lags <- (bases[1L, ] - bases[1L, 1L]) * frequency
  if (any(abs(lags - round(lags)) > .series_tolerance() * frequency)) {
    stop("not all series have the same phase")
  }
  limits <- if (union) c(min(bases[1L, ]), max(bases[2L, ])) else c(max(bases[1L, ]), min(bases[2L, ]))
  if (limits[1L] <= limits[2L] + .series_tolerance()) c(limits, frequency)
}

.align_series <- function(series, titles, union, dframe) {
  present <- !vapply(series, is.null, NA)
  series <- series[present]
  titles <- titles[present]
  if (length(series) <= 1L) {
    return(if (length(series) == 0L) NULL else if (dframe) as.data.frame(series[[1L]]) else series[[1L]])
  }
  timed <- !vapply(series, function(one) is.null(tsp(one)), NA)
  if (!any(timed)) stop("no time series supplied")
  base <- .joint_time_base(series[timed], union)
  if (is.null(base)) {
    warning("non-intersecting series")
    return(NULL)
  }
  size <- round((base[2L] - base[1L]) * base[3L]) + 1
  blocks <- lapply(seq_along(series), function(k) {
    one <- series[[k]]
    if (!timed[k] && NROW(one) != size && NROW(one) != 1L) stop("non-time series not of the correct length")
    rows <- pmin(seq_len(size), NROW(one))
    if (timed[k]) rows <- seq_len(size) + round((base[1L] - tsp(one)[1L]) * base[3L])
    block <- matrix(unclass(one), NROW(one))[replace(rows, rows < 1 | rows > NROW(one), NA), , drop = FALSE]
    own <- if (ncol(block) == 1L || is.null(colnames(one))) seq_len(ncol(block)) else colnames(one)
    colnames(block) <- if (ncol(block) == 1L) titles[k] else paste(titles[k], own, sep = ".")
    block
  })
  if (dframe) {
    columns <- lapply(blocks, function(block) ts(drop(block), start = base[1L], frequency = base[3L]))
    return(as.data.frame(structure(columns, names = titles)))
  }
  ts(do.call(cbind, blocks), start = base[1L], frequency = base[3L])
}

#' Binds time series over all the time that any of them covers.
ts.union <- function(..., dframe = FALSE) {
  .align_series(list(...), .series_titles(names(list(...)), as.list(substitute(list(...)))[-1L]), TRUE, dframe)
}

#' Binds time series over the time that all of them cover.
ts.intersect <- function(..., dframe = FALSE) {
  .align_series(list(...), .series_titles(names(list(...)), as.list(substitute(list(...)))[-1L]), FALSE, dframe)
}

cbind.ts <- function(..., deparse.level = 1) {
  if (deparse.level != 1) stop("argument 'deparse.level != 1' is not used (yet)")
  .align_series(list(...), .series_titles(names(list(...)), as.list(substitute(list(...)))[-1L]), TRUE, FALSE)
}

Ops.ts <- function(e1, e2) {
  if (!missing(e2) && is.ts(e1) && is.ts(e2)) {
    if (NCOL(e1) != NCOL(e2) && NCOL(e1) != 1L && NCOL(e2) != 1L) stop("non-conformable arrays")
    titles <- c(deparse(substitute(e1))[1L], deparse(substitute(e2))[1L])
    both <- suppressWarnings(.align_series(list(e1, e2), titles, FALSE, FALSE))
    if (is.null(both)) stop("non-intersecting series")
    left <- seq_len(NCOL(e1))
    e1 <- both[, left]
    e2 <- both[, -left]
    return(.operate_on_series(.Generic, e1, e2))
  }
  NextMethod(.Generic)
}

.operate_on_series <- function(operator, e1, e2) {
  shape <- if (NCOL(e1) >= NCOL(e2)) e1 else e2
  left <- as.vector(e1)
  right <- as.vector(e2)
  values <- switch(operator,
    "+" = left + right,
    "-" = left - right,
    "*" = left * right,
    "/" = left / right,
    "^" = left^right,
    "%%" = left %% right,
    "%/%" = left %/% right,
    "&" = left & right,
    "|" = left | right,
    .compare(operator, left, right)
  )
  attributes(values) <- attributes(shape)
  values
}

diff.ts <- function(x, lag = 1, differences = 1, ...) {
  if (lag < 1 || differences < 1) stop("bad value for 'lag' or 'differences'")
  if (lag * differences >= NROW(x)) {
    return(x[0L])
  }
  changes <- diff.default(.series_rows(x, seq_len(NROW(x))), lag, differences)
  ts(changes, end = tsp(x)[2L], frequency = tsp(x)[3L])
}

na.omit.ts <- function(object, ...) {
  complete <- which(rowSums(is.na(matrix(object, NROW(object)))) == 0)
  if (length(complete) == 0L) stop("all times contain an NA")
  if (any(diff(complete) != 1L)) stop("time series contains internal NAs")
  .series_stretch(object, complete)
}

.series_stretch <- function(object, complete) {
  if (length(complete) == NROW(object)) {
    return(object)
  }
  kept <- .series_rows(object, complete)
  attr(kept, "na.action") <- structure(seq_len(NROW(object))[-complete], class = "omit")
  attr(kept, "tsp") <- c(time(object)[range(complete)], frequency(object))
  class(kept) <- oldClass(object)
  kept
}

#' The longest stretch of a series without missing values.
na.contiguous <- function(object, ...) UseMethod("na.contiguous")

na.contiguous.default <- function(object, ...) {
  runs <- rle(rowSums(is.na(matrix(object, NROW(object)))) == 0)
  if (!any(runs$values)) stop("all times contain an NA")
  longest <- which.max(runs$lengths * runs$values)
  .series_stretch(object, sum(runs$lengths[seq_len(longest - 1L)]) + seq_len(runs$lengths[longest]))
}

aggregate.ts <- function(x, nfrequency = 1, FUN = sum, ndeltat = 1, ts.eps = getOption("ts.eps"), ...) {
  x <- as.ts(x)
  FUN <- match.fun(FUN)
  if (is.null(ts.eps)) ts.eps <- .series_tolerance()
  if (missing(nfrequency)) nfrequency <- 1 / ndeltat
  width <- frequency(x) / nfrequency
  if (abs(width - round(width)) > ts.eps || width < 1 - ts.eps) {
    stop(sprintf("cannot change frequency from %g to %g", frequency(x), nfrequency))
  }
  width <- round(width)
  if (width == 1) {
    return(x)
  }
  periods <- NROW(x) %/% width
  values <- apply(matrix(.series_rows(x, seq_len(periods * width)), width), 2L, FUN, ...)
  if (is.matrix(x)) values <- matrix(values, periods, dimnames = list(NULL, colnames(x)))
  ts(values, start = tsp(x)[1L], frequency = nfrequency)
}

#' Undoes `diff`.
diffinv <- function(x, ...) UseMethod("diffinv")

diffinv.default <- function(x, lag = 1, differences = 1, xi, ...) {
  if (lag < 1 || differences < 1) stop("bad value for 'lag' or 'differences'")
  if (missing(xi)) xi <- matrix(0, lag * differences, NCOL(x))
  if (NROW(xi) != lag * differences || NCOL(xi) != NCOL(x)) stop("incorrect dimensions for 'xi'")
  starts <- matrix(as.double(xi), lag * differences)
  changes <- matrix(as.double(x), NROW(x))
  if (differences > 1) changes <- diffinv.default(changes, lag, differences - 1, diff.default(starts, lag))
  sums <- rbind(starts[seq_len(lag), , drop = FALSE], changes)
  for (row in seq_len(nrow(changes))) sums[row + lag, ] <- sums[row, ] + changes[row, ]
  if (is.matrix(x)) sums else as.vector(sums)
}

diffinv.ts <- function(x, lag = 1, differences = 1, xi, ...) {
  ts(diffinv.default(x, lag, differences, xi), end = tsp(x)[2L], frequency = tsp(x)[3L])
}
