# Linear, constant and spline interpolation.

#' Finds x and y coordinates in vectors, a matrix, a list, a series, complex numbers or a formula.
xy.coords <- function(x, y = NULL, xlab = NULL, ylab = NULL, log = NULL, recycle = FALSE, setLab = TRUE) {
  if (is.null(y) && is.null(ylab)) ylab <- xlab
  points <- if (is.null(y)) .coordinates_within(x, ylab) else list(x = x, y = y, xlab = xlab, ylab = ylab)
  if (is.null(y) && !setLab) points[c("xlab", "ylab")] <- list(xlab, ylab)
  points$x <- as.double(points$x)
  points$y <- as.double(points$y)
  if (length(points$x) != length(points$y)) {
    if (!recycle) stop("'x' and 'y' lengths differ")
    points[1:2] <- lapply(points[1:2], rep_len, max(lengths(points[1:2])))
  }
  for (axis in c("x", "y")) {
    hidden <- if (any(strsplit(c(log, "")[[1L]], "")[[1L]] == axis)) which(points[[axis]] <= 0)
    if (length(hidden) > 0L) {
      warning(length(hidden), " ", axis, " value", if (length(hidden) > 1L) "s", " <= 0 omitted from logarithmic plot")
      points[[axis]][hidden] <- NA
    }
  }
  points
}

.coordinates_within <- function(x, label) {
  points <- function(x, y, labels) list(x = x, y = y, xlab = labels[[1L]], ylab = labels[[2L]])
  if (is.language(x)) {
    if (!inherits(x, "formula") || length(x) != 3L) stop("invalid first argument")
    sides <- list(x[[3L]], x[[2L]])
    points(eval(sides[[1L]], environment(x)), eval(sides[[2L]], environment(x)), lapply(sides, deparse))
  } else if (inherits(x, "ts")) {
    times <- attr(x, "tsp")
    points(seq(times[[1L]], times[[2L]], length.out = NROW(x)), unclass(x)[seq_len(NROW(x))], list("Time", label))
  } else if (is.complex(x)) {
    points(Re(x), Im(x), paste0(c("Re(", "Im("), label, ")"))
  } else if (NCOL(x) > 1L) {
    points(x[, 1L], x[, 2L], if (is.null(colnames(x))) paste0(label, c("[,1]", "[,2]")) else colnames(x))
  } else if (is.list(x) && !is.data.frame(x)) {
    if (!all(c("x", "y") %in% names(x))) stop("'x' is a list, but does not have components 'x' and 'y'")
    points(x[["x"]], x[["y"]], paste0(label, c("$x", "$y")))
  } else {
    points(seq_len(NROW(x)), if (is.data.frame(x)) x[[1L]] else x, list("Index", label))
  }
}

# The points in order of `x`, with one `y` for each distinct `x` unless `ties` is "ordered".
.distinct_points <- function(x, y, ties, warns, na.rm = TRUE) {
  points <- xy.coords(x, y, setLab = FALSE)
  x <- points$x
  y <- points$y
  if (anyNA(x) || anyNA(y)) {
    if (!na.rm && anyNA(x)) stop("approx(x,y, .., na.rm=FALSE): NA values in x are not allowed")
    kept <- !na.rm | !(is.na(x) | is.na(y))
    x <- x[kept]
    y <- y[kept]
  }
  if (identical(ties, "ordered") || !is.unsorted(x, strictly = TRUE)) return(list(x = x, y = y))
  rising <- order(x)
  x <- x[rising]
  y <- y[rising]
  is_first <- !duplicated(x)
  if (all(is_first)) return(list(x = x, y = y))
  if (warns) warning("collapsing to unique 'x' values")
  combine <- match.fun(if (is.list(ties)) ties[[2L]] else ties)
  list(x = x[is_first], y = as.double(unlist(lapply(split(y, cumsum(is_first)), combine), use.names = FALSE)))
}

# An interpolating function, whose environment holds just what R's does.
.interpolator <- function(x, y, method, yleft, yright, f, na.rm) {
  list(x, y, method, yleft, yright, f, na.rm)
  function(v) .interpolate(v, x, y, yleft, yright, if (method == 1L) NA else f)
}

.approximation <- function(points, method, yleft, yright, rule, f, na.rm) {
  method <- pmatch(method, c("linear", "constant"))
  if (is.na(method)) stop("invalid interpolation method")
  if (!is.numeric(rule) || !length(rule) %in% 1:2) stop("'rule' must be one or two numbers")
  known <- sum(!is.na(points$y))
  if (known < 2L && method == 1L) stop("need at least two non-NA values to interpolate")
  if (known == 0L) stop("zero non-NA points")
  if (method == 2L && !isTRUE(f >= 0 && f <= 1)) stop("approx(): invalid f value")
  ends <- points$y[c(1L, length(points$y))]
  ends[rule == 1] <- NA
  if (is.null(yleft)) yleft <- ends[[1L]]
  if (is.null(yright)) yright <- ends[[2L]]
  .interpolator(points$x, points$y, method, yleft, yright, f, na.rm)
}

#' Makes a function that interpolates linearly or by steps.
approxfun <- function(x, y = NULL, method = "linear", yleft, yright, rule = 1, f = 0, ties = mean, na.rm = TRUE) {
  points <- .distinct_points(x, y, ties, missing(ties), na.rm)
  .approximation(points, method, if (!missing(yleft)) yleft, if (!missing(yright)) yright, rule, f, na.rm)
}

#' Interpolates linearly or by steps.
approx <- function(x, y = NULL, xout, method = "linear", n = 50, yleft, yright, rule = 1, f = 0, ties = mean,
                   na.rm = TRUE) {
  points <- .distinct_points(x, y, ties, missing(ties), na.rm)
  curve <- .approximation(points, method, if (!missing(yleft)) yleft, if (!missing(yright)) yright, rule, f, na.rm)
  if (missing(xout)) {
    if (n <= 0) stop("'approx' requires n >= 1")
    ends <- range(points$x[!is.na(points$y)])
    xout <- seq.int(ends[[1L]], ends[[2L]], length.out = n)
  }
  list(x = xout, y = curve(xout))
}

.cubic_pieces <- function(points, method) {
  x <- points$x
  y <- points$y
  if (length(x) == 0L) stop("zero non-NA points")
  if (method == "periodic" && y[[1L]] != y[[length(y)]]) {
    warning("spline: first and last y values differ - using y[1] for both")
    y[[length(y)]] <- y[[1L]]
  }
  if (method != "hyman") return(c(list(x = x, y = y, method = method), .spline_coefficients(x, y, method)))
  if (is.unsorted(y) && is.unsorted(-y)) stop("'y' must be increasing or decreasing")
  # Hyman (1983) keeps a cubic monotone by holding each slope within three times the secants beside it.
  secants <- diff(y) / diff(x)
  before <- c(secants[1L], secants)
  after <- c(secants, secants[length(secants)])
  slopes <- .spline_coefficients(x, y, "fmm")$b
  direction <- ifelse(ifelse(before * after > 0, after, slopes) >= 0, 1, -1)
  .hermite_pieces(x, y, direction * pmin(pmax(0, direction * slopes), 3 * pmin(abs(before), abs(after))))
}

# The cubics with the given slopes. The last one continues beyond the last point.
.hermite_pieces <- function(x, y, slopes) {
  last <- length(x)
  widths <- diff(x)
  secants <- diff(y) / widths
  from <- slopes[-last]
  to <- slopes[-1L]
  cubic <- (from + to - 2 * secants) / widths^2
  square <- c((3 * secants - 2 * from - to) / widths, ((from + 2 * to - 3 * secants) / widths)[last - 1L])
  list(x = x, y = y, method = "fmm", b = slopes, c = square, d = c(cubic, cubic[last - 1L]))
}

.cubic_values <- function(pieces, at, deriv) {
  .spline_values(at, pieces$x, pieces$y, pieces$b, pieces$c, pieces$d, pieces$method, deriv)
}

#' Interpolates by a cubic spline.
spline <- function(x, y = NULL, n = 3 * length(x), method = "fmm", xmin = min(x), xmax = max(x), xout, ties = mean) {
  methods <- c("periodic", "natural", "fmm", "hyman")
  method <- methods[pmatch(method, methods)]
  if (is.na(method)) stop("invalid interpolation method")
  pieces <- .distinct_points(x, y, ties, missing(ties))
  pieces <- .cubic_pieces(pieces, method)
  x <- pieces$x
  at <- as.double(if (missing(xout)) seq.int(xmin, xmax, length.out = n) else xout)
  if (length(at) == 0L) stop("'spline' requires n >= 1")
  list(x = at, y = .cubic_values(pieces, at, 0L))
}

#' Makes a function that interpolates by a cubic spline.
splinefun <- function(x, y = NULL, method = c("fmm", "periodic", "natural", "monoH.FC", "hyman"), ties = mean) {
  method <- match.arg(method)
  points <- .distinct_points(x, y, ties, missing(ties))
  if (method == "monoH.FC") return(splinefunH(points$x, points$y, .monotone_slopes(diff(points$y) / diff(points$x))))
  .spline_function(.cubic_pieces(points, method))
}

.spline_function <- function(z) {
  force(z)
  function(x, deriv = 0L) {
    if (deriv < 0 || deriv >= 4) stop("'deriv' must be between 0 and 3")
    .cubic_values(z, x, deriv)
  }
}

# Fritsch and Carlson (1980): mean secants, shrunk wherever a piece would not be monotone.
.monotone_slopes <- function(secants) {
  if (length(secants) == 0L) stop("n must be at least two")
  slopes <- (c(secants[[1L]], secants) + c(secants, secants[[length(secants)]])) / 2
  for (k in seq_along(secants)) {
    ends <- c(k, k + 1L)
    ratios <- slopes[ends] / secants[[k]]
    excess <- ratios + sum(ratios) - 3
    if (secants[[k]] == 0) {
      slopes[ends] <- 0
    } else if (all(excess > 0) && ratios[[1L]] * sum(excess) < excess[[1L]]^2) {
      slopes[ends] <- 3 * secants[[k]] / sqrt(sum(ratios^2)) * ratios
    }
  }
  slopes
}

#' Makes the Hermite interpolant with slopes `m`.
splinefunH <- function(x, y, m) {
  stopifnot(is.numeric(x), is.numeric(y), is.numeric(m), length(x) == length(y), length(x) == length(m))
  rising <- order(x)
  pieces <- .hermite_pieces(as.double(x[rising]), as.double(y[rising]), m[rising])
  tangents <- pieces
  tangents$c[] <- 0
  tangents$d[] <- 0
  function(x, deriv = 0, extrapol = c("linear", "cubic")) {
    if (deriv < 0 || deriv >= 4) stop("'deriv' must be between 0 and 3")
    values <- .cubic_values(pieces, x, deriv)
    outside <- if (match.arg(extrapol) == "linear") which(x < pieces$x[[1L]] | x >= pieces$x[[length(pieces$x)]])
    values[outside] <- .cubic_values(tangents, x[outside], deriv)
    values
  }
}
