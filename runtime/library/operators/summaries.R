# Summaries and elementwise functions that are generic or mostly delegate.

#' The arithmetic mean.
mean <- function(x, ...) UseMethod("mean")

#' Exclusive or.
xor <- function(x, y) (x & !y) | (!x & y)

#' Rounds so that numbers which are tiny beside the largest become zero.
zapsmall <- function(x, digits = getOption("digits")) {
  if (!is.numeric(digits)) stop("invalid 'digits'")
  if (all(is.na(x))) return(x)
  largest <- max(abs(x), na.rm = TRUE)
  round(x, if (largest > 0) max(0, digits - log10(unclass(largest))) else digits)
}

# `pmin` and `pmax` for objects and lists, through their own comparison and subscript methods.
.parallel_extreme <- function(arguments, largest, na.rm) {
  size <- if (any(lengths(arguments) == 0L)) 0L else max(lengths(arguments))
  if (any(size %% lengths(arguments) != 0L, na.rm = TRUE)) warning("an argument will be fractionally recycled")
  stretch <- function(x) if (length(x) == size) x else rep(x, length.out = size)
  best <- stretch(arguments[[1L]])
  for (rival in arguments[-1L]) {
    rival <- stretch(rival)
    wins <- as.vector(if (largest) rival > best else rival < best)
    undecided <- is.na(wins)
    wins[undecided] <- as.vector(if (na.rm) is.na(best) else is.na(rival))[undecided]
    if (inherits(best, "data.frame")) dim(wins) <- dim(best)
    best[wins] <- rival[wins]
  }
  mostattributes(best) <- attributes(arguments[[1L]])
  best
}

#' The logarithm, as `log` gives it.
logb <- function(x, base = exp(1)) if (missing(base)) log(x) else log(x, base)
