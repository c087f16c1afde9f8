# Association plots.

#' Draws Cohen and Friendly's association plot of a two-way table.
assocplot <- function(x, col = c("black", "red"), space = 0.3, main = NULL, xlab = NULL, ylab = NULL) {
  if (length(dim(x)) != 2L) stop("'x' must be a 2-d contingency table")
  if (anyNA(x) || any(x < 0)) stop("all entries of 'x' must be nonnegative and finite")
  if (sum(x) == 0) stop("at least one entry of 'x' must be positive")
  if (length(col) != 2L) stop("incorrect 'col': must be length 2")
  # The first column goes on top.
  x <- x[, rev(seq_len(ncol(x))), drop = FALSE]
  widths <- sqrt(outer(rowSums(x), colSums(x)) / sum(x))
  residuals <- unclass(x - widths^2) / widths
  tracks <- function(sizes) {
    gap <- space * mean(sizes)
    list(starts = cumsum(sizes + gap) - sizes - gap / 2, limits = c(0, sum(sizes + gap)))
  }
  widest <- apply(widths, 1L, max)
  across <- tracks(widest)
  up <- tracks(apply(residuals, 2L, max) - apply(residuals, 2L, min))
  middles <- across$starts + widest / 2
  baselines <- up$starts - apply(residuals, 2L, min)
  plot.new()
  plot.window(across$limits, up$limits)
  base <- rep(baselines, each = nrow(x))
  rect(middles - widths / 2, base, middles + widths / 2, base + residuals, col = col[1L + (residuals <= 0)])
  axis(1, at = middles, labels = rownames(x), tick = FALSE)
  axis(2, at = baselines, labels = colnames(x), tick = FALSE)
  abline(h = baselines, lty = 2)
  title(main = main, xlab = xlab %||% names(dimnames(x))[1L], ylab = ylab %||% names(dimnames(x))[2L])
}
