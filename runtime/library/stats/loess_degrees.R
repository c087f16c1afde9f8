# The approximate degrees of freedom of a loess fit, by the interpolation formula of Cleveland and Grosse (1991).
#
# Each is `n - trace * exp(a z^b (1 - z)^c exp(h(z)))`, where `z` runs from 0 for a fit that interpolates to 1 for a
# single polynomial. The constants are fitted to what GNU R reports, which they give to nine digits.

# `log(a)`, `b` and `c` of each of the two, for one to four predictors, and for linear and then quadratic fits.
.loess_exponents <- c(
  0, 0.380266, 0.5886043, -0.0423821249, 0.2254512, 0.2914126,
  0.361045549, 0.3346498, 0.6271053, 0.596110257, 0.251723, 0.389897,
  0.56744284, 0.3484836, 0.6687687, 0.93946603, 0.2969113, 0.474013,
  0.757581429, 0.4076457, 0.7207693, 1.1793993, 0.3629838, 0.5348889,
  -0.611779889, 0.3091323, 0.4401023, -0.358823266, 0.2822574, 0.2369957,
  -0.0108306793, 0.3580278, 0.5555741, 0.274830547, 0.2981154, 0.3623232,
  0.29026067, 0.4171278, 0.6293196, 0.61725208, 0.3501989, 0.4371032,
  0.453158909, 0.469907, 0.6674802, 0.857183818, 0.4291632, 0.493037
)

# `h`, which is cubic between the knots.
.loess_correction <- function(z) {
  knots <- c(0, 0.1204, 0.2017, 0.2815, 0.3705, 0.4536, 0.5591, 0.7132, 0.8751, 1)
  values <- -c(
    1.282362225, 1.117670834, 1.187325834, 1.245403834, 1.267195834, 1.277647834, 1.271864834, 1.234113834,
    1.173305834, 1.22054448
  )
  slopes <- c(4.191779105, -0.7978, -0.7286, -0.4457, -0.3495, 0.032813, 0.1611, 0.335, -0.041032, -0.7421848381)
  ends <- findInterval(z, knots, all.inside = TRUE) + 0:1
  width <- diff(knots[ends])
  u <- (z - knots[[ends[[1L]]]]) / width
  sum(values[ends] * c((1 - u)^2 * (1 + 2 * u), u^2 * (3 - 2 * u)), slopes[ends] * width * u * (u - 1) * c(u - 1, u))
}

# The trace of the smoother, and the two degrees of freedom. A local constant counts as a local line.
.approximate_traces <- function(smoother, predictors, settings) {
  count <- ncol(smoother$local)
  degree <- max(settings$degree, 1L)
  dropped <- sum(settings$drop.square)
  terms <- choose(predictors + degree, degree) - dropped
  trace <- if (is.null(smoother$blend)) {
    sum(diag(smoother$local))
  } else if (settings$trace.hat == "exact") {
    sum(smoother$blend * t(smoother$local))
  } else {
    terms * max(1, (1.05 + 0.13 * predictors - 0.08125 * predictors^2) / settings$span)
  }
  # A fit that interpolates leaves no degree of freedom, whatever the rounding.
  if (abs(trace - count) < 1e-12 * count) return(c(count, 0, 0))
  if (trace < terms || trace > count) warning("Chernobyl! trL", if (trace < terms) "<k " else ">n ", signif(trace, 5L))
  deltas <- .approximate_deltas(trace, count, terms, predictors, degree)
  if (dropped == 0L) return(c(trace, deltas))
  # Without some squares, the fit lies between the quadratic and the linear one.
  linear_share <- dropped / choose(predictors + 1L, 2L)
  c(trace, (1 - linear_share) * deltas + linear_share * .approximate_deltas(trace, count, terms, predictors, 1L))
}

.approximate_deltas <- function(trace, count, terms, predictors, degree) {
  least <- sqrt(terms / count)
  z <- min(1, max(0, (sqrt(terms / trace) - least) / (1 - least), na.rm = TRUE))
  powers <- matrix(.loess_exponents[6L * (4L * (degree - 1L) + predictors - 1L) + 1:6], 3L)
  count - trace * exp(exp(powers[1L, ] + .loess_correction(z)) * z^powers[2L, ] * (1 - z)^powers[3L, ])
}
