# Rules for the number of cells of a histogram.

#' Sturges' number of histogram cells.
nclass.Sturges <- function(x) ceiling(log2(length(x)) + 1)

.cells_of_width <- function(x, width) if (width > 0) max(1, ceiling((max(x) - min(x)) / width)) else 1L

#' Scott's number of histogram cells.
nclass.scott <- function(x) .cells_of_width(x, 3.5 * sd(x) * length(x)^(-1 / 3))

#' Freedman and Diaconis' number of histogram cells. Where the quartiles are equal it takes wider quantiles.
nclass.FD <- function(x, digits = 5) {
  rounded <- signif(x, digits)
  spread <- 2 * IQR(rounded)
  for (tail in 2^-(3:9)) {
    if (spread == 0) spread <- diff(quantile(rounded, c(tail, 1 - tail), names = FALSE)) / (1 - 2 * tail)
  }
  if (spread == 0) spread <- 3.5 * sd(x)
  .cells_of_width(x, spread * length(x)^(-1 / 3))
}
