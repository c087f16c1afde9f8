# Conditioning plots.

#' Intervals that overlap and hold equally many values, by Cleveland's equal count algorithm.
co.intervals <- function(x, number = 6, overlap = 0.5) {
  x <- sort(x[!is.na(x)])
  size <- length(x) / (number * (1 - overlap) + overlap)
  skipped <- (seq_len(number) - 1) * (1 - overlap) * size
  ends <- cbind(x[round(1 + skipped)], x[round(size + skipped)])
  steps <- diff(x)
  ends <- ends[!duplicated(ends), , drop = FALSE]
  ends + rep(c(-0.5, 0.5) * min(steps[steps > 0]), each = nrow(ends))
}

# The expressions for y, x, and the one or two variables that are given.
.conditioning_terms <- function(formula) {
  bare <- function(term) if (is.call(term) && identical(term[[1L]], as.name("("))) bare(term[[2L]]) else term
  is_call_of <- function(term, names) is.call(term) && length(term) == 3L && deparse1(term[[1L]]) %in% names
  formula <- bare(formula)
  right <- if (inherits(formula, "formula") && length(formula) == 3L) bare(formula[[3L]])
  if (!is_call_of(right, "|")) stop(simpleError("invalid conditioning formula", sys.call(sys.parent())))
  given <- bare(right[[3L]])
  lapply(c(list(formula[[2L]], right[[2L]]), if (is_call_of(given, c("*", "+"))) as.list(given)[-1L] else given), bare)
}

# A conditioning variable as numbers, with the intervals for its panels and, for a factor, their names.
.shingle <- function(values, chosen, number, overlap) {
  if (is.character(values)) values <- factor(values)
  if (is.factor(values)) {
    codes <- if (is.character(chosen) || is.factor(chosen)) match(chosen, levels(values)) else chosen
    codes <- codes %||% seq_len(nlevels(values))
    intervals <- if (is.matrix(codes)) codes else cbind(codes - 0.5, codes + 0.5)
    return(list(values = as.integer(values), intervals = intervals, levels = levels(values)[rowMeans(intervals)]))
  }
  chosen <- chosen %||% co.intervals(unclass(values), number, overlap)
  if (!is.matrix(chosen) || ncol(chosen) != 2L) chosen <- cbind(as.double(chosen) - 0.5, as.double(chosen) + 0.5)
  list(values = values, intervals = chosen)
}

.is_in_shingle <- function(shingle, index) {
  unclass(shingle$values) >= shingle$intervals[index, 1L] & unclass(shingle$values) <= shingle$intervals[index, 2L]
}

#' Draws `y` against `x` for each range of one or two other variables.
coplot <- function(formula, data, given.values, panel = points, rows, columns, show.given = TRUE, col = par("fg"),
                   pch = par("pch"), bar.bg = c(num = gray(0.8), fac = gray(0.95)),
                   xlab = c(x.name, paste("Given :", a.name)), ylab = c(y.name, paste("Given :", b.name)),
                   subscripts = FALSE, axlabels = function(f) abbreviate(levels(f)), number = 6, overlap = 0.5, xlim,
                   ylim, ...) {
  terms <- .conditioning_terms(formula)
  caller <- parent.frame()
  variables <- lapply(terms, eval, if (missing(data)) caller else data, caller)
  labels <- vapply(terms, deparse1, "")
  y.name <- labels[[1L]]
  x.name <- labels[[2L]]
  a.name <- labels[[3L]]
  b.name <- labels[4L]
  count <- length(variables[[1L]])
  if (any(lengths(variables) != count)) stop("incompatible variable lengths")
  if (any(number < 1)) stop("'number' must be integer >= 1")
  if (any(overlap >= 1)) stop("'overlap' must be < 1 (and typically >= 0).")
  has_two <- length(variables) == 4L
  chosen <- if (missing(given.values)) list(NULL) else if (is.list(given.values)) given.values else list(given.values)
  if (!missing(given.values) && length(chosen) != 1L + has_two) stop("invalid 'given.values'")
  each <- function(values) rep_len(values, 1L + has_two)
  shingles <- Map(.shingle, variables[-(1:2)], each(chosen), each(number), each(overlap))
  sizes <- vapply(shingles, function(shingle) nrow(shingle$intervals), 0L)
  if (has_two) {
    columns <- sizes[[1L]]
    rows <- sizes[[2L]]
  } else {
    if (missing(rows)) rows <- if (missing(columns)) ceiling(round(sqrt(sizes))) else ceiling(sizes / columns)
    if (missing(columns)) columns <- ceiling(sizes / rows)
    if (rows * columns < sizes) stop("rows * columns too small")
  }
  is_shown <- rep_len(show.given, 2L) & c(TRUE, has_two)
  is_factor <- c(!is.null(shingles[[1L]]$levels), !has_two || !is.null(shingles[[2L]]$levels))
  share <- c(columns, rows) / (c(columns, rows) + is_shown[2:1])
  mar <- if (has_two) rep(0, 4L) else c(0.5, 0, 0.5, 0)
  oma <- c(5, 6 - has_two, 5 - (is_factor & (is_shown | c(FALSE, !has_two))))
  before <- par(mfrow = c(rows, columns) + is_shown, oma = oma, mar = mar, xaxs = "r", yaxs = "r")
  on.exit(par(before))
  plot.new()

  plotted <- lapply(variables[2:1], function(values) if (is.character(values)) factor(values) else values)
  x <- if (is.factor(plotted[[1L]])) as.numeric(plotted[[1L]]) else plotted[[1L]]
  y <- if (is.factor(plotted[[2L]])) as.numeric(plotted[[2L]]) else plotted[[2L]]
  if (missing(xlim)) xlim <- .finite_range(x)
  if (missing(ylim)) ylim <- .finite_range(y)
  for (index in seq_len(prod(sizes))) {
    across <- (index - 1L) %% columns + 1L
    up <- (index - 1L) %/% columns + 1L
    is_inside <- .is_in_shingle(shingles[[1L]], if (has_two) across else index)
    if (has_two) is_inside <- is_inside & .is_in_shingle(shingles[[2L]], up)
    is_inside[is.na(is_inside)] <- FALSE
    par(mfg = c(rows + is_shown[[1L]] + 1L - up, across))
    plot.new()
    plot.window(xlim, ylim)
    if (any(is_inside)) {
      grid(lty = "solid")
      chosen_of <- function(values) rep_len(values, count)[is_inside]
      fill <- function(...) panel(x[is_inside], y[is_inside], ..., col = chosen_of(col), pch = chosen_of(pch))
      if (subscripts) fill(subscripts = is_inside, ...) else fill(...)
    }
    is_last <- c(index + columns > prod(sizes), across == columns || index == prod(sizes))
    is_first <- c(up, across) == 1L
    is_odd <- c(across, up + 1L) %% 2L == 1L
    has_axis <- c(is_first & !is_odd, is_last & is_odd)
    for (side in which(has_axis)) .conditioned_axis(side, plotted[[.direction_of_side(side)]], axlabels)
    box()
  }
  .label_margin(xlab[1L], 1L, line = 3.5, outer = TRUE, at = 0.5 * share[[1L]])
  .label_margin(ylab[1L], 2L, line = 3.5, outer = TRUE, at = 0.5 * share[[2L]])
  headings <- list(c(xlab, paste("Given :", a.name))[2L], c(ylab, paste("Given :", b.name))[2L])
  for (direction in seq_along(shingles)) {
    if (is_shown[[direction]]) {
      .draw_shingle(shingles[[direction]], direction, headings[[direction]], share, mar, bar.bg)
    } else {
      .label_margin(headings[[direction]], direction + 2L, line = 3.25, outer = TRUE, at = 0.5 * share[[direction]])
    }
  }
  incomplete <- which(Reduce(`|`, lapply(variables, is.na)))
  if (length(incomplete) == 0L) return(invisible())
  cat("\n Missing rows: ", toString(incomplete), " \n", sep = "")
  invisible(incomplete)
}

.label_margin <- function(...) mtext(..., font = par("font.lab"), cex = par("cex.lab"))

.conditioned_axis <- function(side, values, axlabels) {
  if (!is.factor(values)) return(Axis(values, side = side, xpd = NA))
  labels <- axlabels(values)
  axis(side, at = seq_along(labels), labels = labels, xpd = NA)
}

# The bars that show the intervals: above the panels for direction 1, and on their right for 2.
.draw_shingle <- function(shingle, direction, heading, share, mar, bar.bg) {
  is_factor <- !is.null(shingle$levels)
  mar[[direction]] <- mar[[direction]] + 4 - is_factor
  par(fig = if (direction == 1L) c(0, share[[1L]], share[[2L]], 1) else c(share[[1L]], 1, 0, share[[2L]]))
  par(mar = mar, new = TRUE)
  plot.new()
  turned <- function(...) list(...)[if (direction == 1L) 1:2 else 2:1]
  bars <- seq_len(nrow(shingle$intervals))
  span <- .finite_range(shingle$intervals)
  do.call(plot.window, turned(span + c(0.03, -0.03) * diff(span), c(0.5, length(bars) + 0.5)))
  corners <- c(turned(shingle$intervals[, 1L], bars - 0.3), turned(shingle$intervals[, 2L], bars + 0.3))
  do.call(rect, c(corners, col = bar.bg[[if (is_factor) "fac" else "num"]]))
  if (is_factor) {
    do.call(text, c(turned(rowMeans(shingle$intervals), bars), list(shingle$levels, srt = 90 * (direction - 1L))))
  } else {
    Axis(shingle$values, side = direction + 2L, xpd = NA)
    Axis(shingle$values, side = direction, labels = FALSE)
  }
  box()
  .label_margin(heading, direction + 2L, line = 3 - is_factor, at = mean(span))
}
