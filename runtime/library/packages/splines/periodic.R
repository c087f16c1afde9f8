# Splines through given points that repeat with a period.

#' The periodic spline through the points of one period.
#' Differs from R: `knots` is refused.
periodicSpline <- function(obj1, obj2, knots, period = 2 * pi, ord = 4L) UseMethod("periodicSpline")

periodicSpline.default <- function(obj1, obj2, knots, period = 2 * pi, ord = 4L) {
  if (!missing(knots)) stop("raot does not support 'knots' in periodicSpline()")
  if (length(obj1) != length(obj2)) stop("lengths of 'x' and 'y' must match")
  rising <- order(as.numeric(obj1))
  x <- as.numeric(obj1)[rising]
  n <- length(x)
  if (anyDuplicated(x)) stop("values of 'x' must be distinct")
  if (ord < 2L) stop("'ord' must be >= 2")
  if (n < ord) stop("must have at least 'ord'=", ord, " points")
  if (x[[n]] - x[[1L]] >= period) stop("the range of 'x' values exceeds one period")
  knots <- c(x[(n - ord + 2L):n] - period, x, x[seq_len(ord)] + period)
  # The last basis functions are the first ones, a period later.
  repeated <- seq_len(ord - 1L)
  design <- splineDesign(knots, x, ord)
  design[, repeated] <- design[, repeated] + design[, n + repeated]
  coefficients <- qr.coef(qr(design[, seq_len(n)]), as.numeric(obj2)[rising])
  structure(
    list(knots = knots, coefficients = c(coefficients, coefficients[repeated]), order = ord, period = period),
    formula = eval(call("~", substitute(obj2), substitute(obj1))), class = c("pbSpline", "bSpline", "spline")
  )
}

periodicSpline.formula <- function(obj1, obj2, knots, period = 2 * pi, ord = 4L) {
  if (length(obj1) != 3L) stop("'formula' must be of the form \"y ~ x\"")
  data <- if (!missing(obj2)) as.data.frame(obj2)
  side <- function(position) eval(obj1[[position]], data, environment(obj1))
  structure(periodicSpline.default(side(3L), side(2L), knots, period, ord), formula = obj1)
}

polySpline.pbSpline <- function(object, ...) {
  structure(c(.taylor_pieces(object), period = object$period), formula = attr(object, "formula"),
            class = c("ppolySpline", "polySpline", "spline"))
}

predict.ppolySpline <- function(object, x, nseg = 50, deriv = 0, ...) {
  ends <- range(object$knots)
  if (missing(x)) x <- seq.int(ends[[1L]], ends[[2L]], length.out = nseg + 1)
  turns <- ifelse(x < ends[[1L]] | x > ends[[2L]], (x - ends[[1L]]) %/% object$period, 0)
  within <- pmin(pmax(x - turns * object$period, ends[[1L]]), ends[[2L]])
  xyVector(x, predict.npolySpline(object, within, deriv = deriv)$y)
}

predict.pbSpline <- function(object, x, nseg = 50, deriv = 0, ...) predict(polySpline(object), x, nseg, deriv)

print.ppolySpline <- function(x, ...) {
  cat("periodic ")
  print.polySpline(x, ...)
  cat("\nPeriod:", format(x$period), "\n")
  invisible(x)
}
