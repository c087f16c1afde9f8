# Natural cubic splines through given points, as B-splines or as pieces of polynomials.

#' Pairs of inputs and values.
xyVector <- function(x, y) {
  if (length(x) != length(y)) stop("lengths of 'x' and 'y' must be the same")
  structure(list(x = as.vector(x), y = as.vector(y)), class = "xyVector")
}

#' The values of such pairs.
asVector <- function(object) UseMethod("asVector")

asVector.xyVector <- function(object) object$y

as.data.frame.xyVector <- function(x, ...) data.frame(x = x$x, y = x$y)

#' The natural spline through some points.
#' Differs from R: `period` is refused, as R ignores it. `periodicSpline` makes such a spline.
interpSpline <- function(obj1, obj2, bSpline = FALSE, period = NULL, ord = 4L, na.action = na.fail, sparse = FALSE) {
  UseMethod("interpSpline")
}

interpSpline.default <- function(obj1, obj2, bSpline = FALSE, period = NULL, ord = 4L, na.action = na.fail,
                                 sparse = FALSE) {
  if (!is.null(period)) stop("raot does not support periodic splines in interpSpline(); use periodicSpline()")
  if (ord != 4L) stop("currently only 'ord = 4' is implemented")
  points <- na.action(data.frame(x = as.numeric(obj1), y = as.numeric(obj2)))
  points <- points[order(points$x), ]
  x <- points$x
  if (anyDuplicated(x)) stop("values of 'x' must be distinct")
  n <- length(x)
  if (n < ord) stop("must have at least 'ord'=4 points")
  # The outer knots repeat the spacing at each end. `sparse` would change only how the equations are stored.
  knots <- c(x[1:3] + x[[1L]] - x[[4L]], x, x[n - 2:0] + x[[n]] - x[[n - 3L]])
  conditions <- splineDesign(knots, c(x[[1L]], x, x[[n]]), derivs = c(2L, integer(n), 2L))
  spline <- structure(
    list(knots = knots, coefficients = solve(conditions, c(0, points$y, 0)), order = 4L),
    formula = eval(call("~", substitute(obj2), substitute(obj1))), class = c("nbSpline", "bSpline", "spline")
  )
  if (bSpline) return(spline)
  pieces <- polySpline(spline)
  pieces$coefficients[, 1L] <- points$y
  pieces$coefficients[c(1L, n), 3L] <- 0
  pieces
}

interpSpline.formula <- function(obj1, obj2, bSpline = FALSE, period = NULL, ord = 4L, na.action = na.fail,
                                 sparse = FALSE) {
  if (length(obj1) != 3L) stop("'formula' must be of the form \"y ~ x\"")
  data <- if (!missing(obj2)) as.data.frame(obj2)
  side <- function(position) eval(obj1[[position]], data, environment(obj1))
  structure(interpSpline.default(side(3L), side(2L), bSpline, period, ord, na.action, sparse), formula = obj1)
}

#' The knots of a spline.
splineKnots <- function(object) UseMethod("splineKnots")

splineKnots.spline <- function(object) object$knots

#' The number of coefficients of each piece of a spline.
splineOrder <- function(object) UseMethod("splineOrder")

splineOrder.bSpline <- function(object) object$order

splineOrder.polySpline <- function(object) ncol(object$coefficients)

.inner_knots <- function(object) object$knots[object$order:(length(object$knots) - object$order + 1L)]

#' A spline as pieces of polynomials.
polySpline <- function(object, ...) UseMethod("polySpline")

#' The same.
as.polySpline <- function(object, ...) polySpline(object, ...)

polySpline.polySpline <- function(object, ...) object

polySpline.nbSpline <- function(object, ...) {
  structure(.taylor_pieces(object), formula = attr(object, "formula"), class = c("npolySpline", "polySpline", "spline"))
}

.taylor_pieces <- function(object) {
  knots <- .inner_knots(object)
  taylor <- function(k) splineDesign(object$knots, knots, object$order, k) %*% object$coefficients / factorial(k)
  coefficients <- vapply(seq_len(object$order) - 1L, taylor, knots)
  coefficients[length(knots), object$order] <- 0
  list(knots = knots, coefficients = coefficients)
}

predict.npolySpline <- function(object, x, nseg = 50, deriv = 0, ...) {
  knots <- object$knots
  if (missing(x)) x <- seq.int(knots[[1L]], knots[[length(knots)]], length.out = nseg + 1)
  piece <- pmax(findInterval(x, knots), 1L)
  coefficients <- object$coefficients[piece, , drop = FALSE]
  # Beyond its knots, a natural spline is a straight line.
  coefficients[which(x < knots[[1L]] | x > knots[[length(knots)]]), -(1:2)] <- 0
  xyVector(x, .polynomial_values(coefficients, x - knots[piece], deriv))
}

predict.polySpline <- function(object, x, nseg = 50, deriv = 0, ...) {
  knots <- object$knots
  if (missing(x)) x <- seq.int(knots[[1L]], knots[[length(knots)]], length.out = nseg + 1)
  piece <- .bincode(x, knots, include.lowest = TRUE)
  xyVector(x, .polynomial_values(object$coefficients[piece, , drop = FALSE], x - knots[piece], deriv))
}

# Each row of coefficients is a polynomial for one of the offsets.
.polynomial_values <- function(coefficients, offsets, deriv) {
  powers <- seq_len(ncol(coefficients)) - 1L
  powers <- powers[powers >= deriv]
  terms <- coefficients[, powers + 1L, drop = FALSE] * outer(offsets, powers - deriv, `^`)
  terms %*% (factorial(powers) / factorial(powers - deriv))
}

predict.nbSpline <- function(object, x, nseg = 50, deriv = 0, ...) predict(polySpline(object), x, nseg, deriv)

print.polySpline <- function(x, ...) {
  cat("polynomial representation of spline for ", deparse(attr(x, "formula")), "\n", sep = "")
  terms <- seq_len(splineOrder(x))
  titles <- c("constant", "linear", "quadratic", "cubic", paste0(3L + terms, "th"))[terms]
  print(structure(x$coefficients, dimnames = list(format(x$knots), titles)), ...)
  invisible(x)
}

print.bSpline <- function(x, ...) {
  cat("bSpline representation of spline for ", deparse(attr(x, "formula")), "\n", sep = "")
  print(structure(c(rep(NA, x$order), x$coefficients), names = format(x$knots, digits = 5L)), ...)
  invisible(x)
}
