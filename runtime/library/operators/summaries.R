# Summaries and elementwise functions that are generic or mostly delegate.

#' The arithmetic mean.
mean <- function(x, ...) UseMethod("mean")

#' Exclusive or.
xor <- function(x, y) (x | y) & !(x & y)

#' Rounds so that numbers which are tiny beside the largest become zero.
zapsmall <- function(x, digits = getOption("digits")) {
  if (!is.numeric(digits)) stop("invalid 'digits'")
  if (all(is.na(x))) return(x)
  largest <- max(abs(x), na.rm = TRUE)
  round(x, if (largest > 0) max(0, digits - log10(unclass(largest))) else digits)
}

# `pmin` and `pmax` for objects and lists, through their own comparison and subscript methods.
# As in R, a number beside a data frame is recycled to one for each column, so cells past those become NA.
.parallel_extreme <- function(arguments, largest, na.rm) {
  size <- if (any(lengths(arguments) == 0L)) 0L else max(lengths(arguments))
  if (any(size %% lengths(arguments) != 0L, na.rm = TRUE)) warning("an argument will be fractionally recycled")
  stretch <- function(x) if (length(x) == size) x else rep(x, length.out = size)
  best <- stretch(arguments[[1L]])
  for (rival in arguments[-1L]) {
    rival <- stretch(rival)
    wins <- if (largest) best < rival else best > rival
    if (!is.data.frame(best) && !is.data.frame(rival)) wins <- as.vector(wins)
    undecided <- is.na(wins)
    wins[undecided] <- rep_len(if (na.rm) is.na(best) else is.na(rival), length(wins))[undecided]
    best[wins] <- rival[wins]
  }
  mostattributes(best) <- attributes(arguments[[1L]])
  best
}

#' The logarithm, as `log` gives it.
logb <- function(x, base = exp(1)) if (missing(base)) log(x) else log(x, base)
