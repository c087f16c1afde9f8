# The approximate inverse of a monotone natural spline.

#' Pieces of polynomials with the values and the slopes that the inverse of a spline has at its knots.
backSpline <- function(object) UseMethod("backSpline")

backSpline.nbSpline <- function(object) backSpline(polySpline(object))

backSpline.npolySpline <- function(object) {
  values <- object$knots
  knots <- object$coefficients[, 1L]
  widths <- diff(knots)
  if (!all(widths > 0) && !all(widths < 0)) stop("spline must be monotone")
  slopes <- 1 / object$coefficients[, 2L]
  secants <- diff(values) / widths
  count <- length(widths)
  before <- slopes[-(count + 1L)]
  after <- slopes[-1L]
  # An outer piece is a parabola with its neighbour's slope where that is surely monotone, and else a line.
  is_bent <- sign(widths[[1L]]) * (secants[c(1L, count)] - c(after[[1L]], before[[count]])) > 0
  if (!is_bent[[1L]]) after[[1L]] <- secants[[1L]]
  if (!is_bent[[2L]]) before[[count]] <- secants[[count]]
  before[[1L]] <- 2 * secants[[1L]] - after[[1L]]
  squares <- c(secants[[1L]] - before[[1L]], (3 * secants - 2 * before - after)[-c(1L, count)],
               secants[[count]] - before[[count]]) / widths
  cubes <- replace((before + after - 2 * secants) / widths^2, c(1L, count), 0)
  coefficients <- cbind(values, c(before, NA), c(squares, NA), c(cubes, NA), deparse.level = 0L)
  rising <- order(knots)
  formula <- attr(object, "formula")
  if (!is.null(formula)) formula[2:3] <- formula[3:2]
  structure(
    list(knots = knots[rising], coefficients = coefficients[rising, ]),
    formula = formula, class = c("polySpline", "spline")
  )
}
