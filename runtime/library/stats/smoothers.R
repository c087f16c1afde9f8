# Scatter plot smoothers.

#' Cleveland's robust locally weighted regression.
lowess <- function(x, y = NULL, f = 2 / 3, iter = 3L, delta = 0.01 * diff(range(x))) {
  points <- xy.coords(x, y, setLab = FALSE)
  if (!is.finite(f) || f <= 0) stop("'f' must be finite and > 0")
  if (!is.finite(iter) || iter < 0) stop("'iter' must be finite and >= 0")
  rising <- order(points$x)
  x <- points$x[rising]
  if (!is.finite(delta) || delta < 0) stop("'delta' must be finite and > 0")
  list(x = x, y = .lowess(x, points$y[rising], f, iter, delta))
}

#' The Nadaraya-Watson kernel regression estimate.
ksmooth <- function(x, y, kernel = c("box", "normal"), bandwidth = 0.5, range.x = range(x),
                    n.points = max(100L, length(x)), x.points) {
  if (missing(y) || is.null(y)) stop("numeric y must be supplied.\nFor density estimation use density()")
  kernel <- match.arg(kernel)
  at <- if (missing(x.points)) seq.int(range.x[[1L]], range.x[[2L]], length.out = n.points) else sort(x.points)
  rising <- order(x)
  list(x = as.double(at), y = .kernel_regression(x[rising], y[rising], at, kernel == "normal", bandwidth))
}

#' Running medians of odd width.
#' Differs from R: `print.level` is refused. R is wrong near the start with `na.action = "na.omit"`, where it gives
#' values that it has not set.
runmed <- function(x, k, endrule = c("median", "keep", "constant"), algorithm = NULL,
                   na.action = c("+Big_alternate", "-Big_alternate", "na.omit", "fail"), print.level = 0) {
  endrule <- match.arg(endrule)
  na.action <- match.arg(na.action)
  if (!is.null(algorithm)) match.arg(algorithm, c("Stuetzle", "Turlach"))
  if (print.level > 0) stop("raot does not support 'print.level' in runmed()")
  x <- as.double(x)
  k <- as.integer(k)
  if (is.na(k) || k < 0L) stop("'k' must be positive")
  if (k %% 2L == 0L) warning("'k' must be odd!  Changing 'k' to ", k <- k + 1L)
  if (length(x) == 0L) return(structure(x, k = 1L))
  if (k > length(x)) warning("'k' is bigger than 'n'!  Changing 'k' to ", k <- 1L + 2L * ((length(x) - 1L) %/% 2L))
  absent <- is.na(x)
  if (any(absent) && na.action == "fail") stop("runmed(x, .., na.action=\"na.fail\"): have NAs in x")
  big <- 8.8888888888e300
  filled <- x
  filled[absent] <- rep_len(if (na.action == "+Big_alternate") c(big, -big) else c(-big, big), sum(absent))
  used <- if (na.action == "na.omit") !absent else rep(TRUE, length(x))
  smooth <- x
  smooth[used] <- .medians_with_ends(filled[used], k, endrule == "constant")
  restored <- which(absent & abs(smooth) == big)
  smooth[restored] <- x[restored]
  structure(if (endrule == "median") smoothEnds(smooth, k) else smooth, k = k)
}

.medians_with_ends <- function(x, k, repeats_ends) {
  medians <- .running_medians(x, k)
  half <- k %/% 2L
  if (length(medians) == 0L) return(x)
  if (repeats_ends) return(c(rep(medians[[1L]], half), medians, rep(medians[[length(medians)]], half)))
  x[half + seq_along(medians)] <- medians
  x
}

#' Smooths the ends of a vector by medians of shrinking width, and by Tukey's end-point rule.
smoothEnds <- function(y, k = 3) {
  if (k < 0 || k %% 2 == 0) stop("bandwidth 'k' must be >= 1 and odd!")
  count <- length(y)
  if (k == 1 || count < 3L) return(y)
  middle <- function(values) {
    known <- sort(values)
    if (length(values) == 3L && length(known) == 2L) mean(known) else known[(length(known) + 1L) %/% 2L][1L]
  }
  smooth <- y
  ends <- list(seq_len(count), rev(seq_len(count)))
  for (inwards in ends) {
    for (i in seq_len(min(k, count) %/% 2L)[-1L]) smooth[[inwards[[i]]]] <- middle(y[inwards[seq_len(2L * i - 1L)]])
  }
  for (inwards in ends) {
    next_two <- smooth[inwards[2:3]]
    extrapolated <- next_two[[1L]] - 2L * (next_two[[2L]] - next_two[[1L]])
    smooth[[inwards[[1L]]]] <- middle(c(y[[inwards[[1L]]]], next_two[[1L]], extrapolated))
  }
  smooth
}

#' Isotonic least squares regression.
isoreg <- function(x, y = NULL) {
  points <- xy.coords(x, y)
  if (anyNA(points$x) || anyNA(points$y)) stop("missing values not allowed")
  is_ordered <- !is.unsorted(points$x, strictly = TRUE)
  rising <- if (!is_ordered) order(points$x, -points$y)
  heights <- c(0, cumsum(if (is_ordered) points$y else points$y[rising]))
  corners <- .convex_minorant(heights)
  runs <- diff(c(0L, corners))
  fit <- list(
    x = points$x, y = points$y, yf = rep(diff(heights[c(1L, corners + 1L)]) / runs, runs), yc = heights,
    iKnots = corners, isOrd = is_ordered, ord = rising, call = match.call()
  )
  structure(fit, class = "isoreg")
}

fitted.isoreg <- function(object, ...) if (object$isOrd) object$yf else object$yf[order(object$ord)]

residuals.isoreg <- function(object, ...) object$y - fitted.isoreg(object)

as.stepfun.isoreg <- function(x, ...) {
  sorted <- if (x$isOrd) x$x else x$x[x$ord]
  structure(stepfun(sorted[x$iKnots], x$yf[c(x$iKnots, length(x$yf))], right = TRUE), call = x$call)
}

print.isoreg <- function(x, digits = getOption("digits"), ...) {
  described <- function(lead, value, ...) {
    lines <- capture.output(str(value, ...))
    replace(lines, 1L, paste0("  ", lead, lines[[1L]]))
  }
  writeLines(c(
    sprintf("Isotonic regression from %s,", paste(deparse(x$call), collapse = "")),
    sprintf("  with %d knots / breaks at obs.nr. %s ;", length(x$iKnots), paste(x$iKnots, collapse = " ")),
    if (x$isOrd) "  initially ordered 'x'" else described("(x,y) ordering:", x$ord),
    described("and further components ", unclass(x)[c("x", "y", "yf", "yc")], digits.d = max(digits - 4L, 3L))
  ))
  invisible(x)
}

#' Tukey's resistant line through the medians of the outer thirds.
line <- function(x, y = NULL, iter = 1) {
  points <- xy.coords(x, y, setLab = FALSE)
  known <- !is.na(points$x + points$y)
  x <- points$x[known]
  y <- points$y[known]
  if (length(x) < 2L) stop("insufficient observations")
  third <- function(share) mean(.order_statistics(x, 1 + c(1, -1) * floor(c(1, -1) * (length(x) - 1) * share)))
  rise <- function(values) median(values[x >= third(2 / 3)]) - median(values[x <= third(1 / 3)])
  slope <- 0
  for (round in seq_len(iter)) slope <- slope + rise(y - slope * x) / rise(x)
  intercept <- median(y - slope * x)
  fitted <- intercept + slope * x
  fit <- list(call = sys.call(), coefficients = c(intercept, slope), residuals = y - fitted, fitted.values = fitted)
  structure(fit, class = "tukeyline")
}

print.tukeyline <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  cat("\nCall:\n", paste(deparse(x$call), collapse = "\n"), "\n\nCoefficients:\n", sep = "")
  print(format(x$coefficients, digits = digits), print.gap = 2L, quote = FALSE)
  cat("\n")
  invisible(x)
}
