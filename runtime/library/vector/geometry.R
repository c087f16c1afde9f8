# Ranges and outlines of points.

#' A range, widened by a fraction of its width.
extendrange <- function(x, r = range(x, na.rm = TRUE), f = 0.05) {
  if (!missing(r) && length(r) != 2L) stop("'r' must be a \"range\", hence of length 2")
  r + c(-1, 1) * rep_len(f, 2L) * diff(r)
}

#' The positions of the points on the convex hull, clockwise.
chull <- function(x, y = NULL) {
  points <- xy.coords(x, y, recycle = TRUE, setLab = FALSE)
  x <- points$x
  y <- points$y
  if (!all(is.finite(c(x, y)))) stop("finite coordinates are needed")
  sorted <- order(x, y)
  sorted <- sorted[!duplicated(cbind(x, y))[sorted]]
  if (length(sorted) < 2L) return(sorted)
  corners <- c(.right_turns(sorted, x, y)[-1L], .right_turns(rev(sorted), x, y)[-1L])
  # The list starts due east of the centre.
  corners[order(atan2(y[corners] - mean(y[corners]), mean(x[corners]) - x[corners]))]
}

# One half of the hull, by Andrew's monotone chain (1979).
.right_turns <- function(candidates, x, y) {
  chain <- integer(length(candidates))
  size <- 0L
  for (point in candidates) {
    while (size >= 2L) {
      from <- chain[size - 1L]
      via <- chain[size]
      if ((x[via] - x[from]) * (y[point] - y[from]) < (y[via] - y[from]) * (x[point] - x[from])) break
      size <- size - 1L
    }
    size <- size + 1L
    chain[size] <- point
  }
  chain[seq_len(size)]
}
