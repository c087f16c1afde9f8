# Tukey's smoothers by medians of three (Exploratory Data Analysis, 1977).
#
# Each step gives a list of the smoother values, `y`, and of a count of the passes that changed them.

.middle_of_three <- function(a, b, c) pmax(pmin(a, b), pmin(pmax(a, b), c))

.medians_of_three <- function(y) {
  inner <- seq_len(max(0L, length(y) - 2L)) + 1L
  replace(y, inner, .middle_of_three(y[inner - 1L], y[inner], y[inner + 1L]))
}

# Where the line through two values, of which `near` is the nearer, is two steps on.
.line_beyond <- function(near, far) 3 * near - 2 * far

.with_tukey_ends <- function(y) {
  n <- length(y)
  if (n < 3L) return(y)
  y[[1L]] <- .middle_of_three(y[[1L]], y[[2L]], .line_beyond(y[[2L]], y[[3L]]))
  y[[n]] <- .middle_of_three(y[[n]], y[[n - 1L]], .line_beyond(y[[n - 1L]], y[[n - 2L]]))
  y
}

.repeated_medians <- function(y, smooths_ends) {
  passes <- 0L
  while (any((smoother <- .medians_of_three(y)) != y)) {
    y <- smoother
    passes <- passes + 1L
  }
  if (smooths_ends) smoother <- .with_tukey_ends(y)
  list(y = smoother, passes = max(passes, any(smoother != y)))
}

# Treats each half of a peak or a valley of two equal values as the end of a sequence.
.split_flats <- function(x, splits_ends) {
  n <- length(x)
  y <- x
  changed <- FALSE
  if (n < 5L) return(list(y = y, passes = 0L))
  is_flat <- function(i) x[i] == x[i + 1L] & (x[i - 1L] - x[i]) * (x[i + 2L] - x[i]) > 0
  split <- function(at, outwards) {
    beyond <- .line_beyond(x[[at + outwards]], x[[at + 2L * outwards]])
    y[[at]] <<- .middle_of_three(x[[at]], x[[at + outwards]], beyond)
    # As in R, a half that lies on the line cancels the report of earlier changes.
    if (y[[at]] != x[[at]] || beyond == x[[at]]) changed <<- y[[at]] != x[[at]]
  }
  split_end <- function(end, inwards) {
    y[[end + inwards]] <<- x[[end]]
    split(end + 2L * inwards, inwards)
    changed <<- TRUE
  }
  if (splits_ends && is_flat(2L)) split_end(1L, 1L)
  inner <- seq_len(n - 5L) + 2L
  for (i in inner[is_flat(inner)]) {
    split(i, -1L)
    split(i + 1L, 1L)
  }
  if (splits_ends && is_flat(n - 2L)) split_end(n, -1L)
  list(y = y, passes = as.integer(changed))
}

.split_until_settled <- function(start, smooths_ends, splits_ends) {
  y <- start$y
  passes <- start$passes
  repeat {
    passes <- passes + 1L
    split <- .split_flats(y, splits_ends)
    smoother <- .repeated_medians(split$y, smooths_ends)
    y <- smoother$y
    if (split$passes + smoother$passes == 0L || passes > length(y)) return(list(y = y, passes = passes))
  }
}

.tukey_smoother <- function(x, kind, smooths_ends, splits_ends) {
  if (kind == "S") return(.split_flats(x, splits_ends))
  if (kind == "3") {
    y <- if (smooths_ends) .with_tukey_ends(.medians_of_three(x)) else .medians_of_three(x)
    return(list(y = y, passes = as.integer(any(y != x))))
  }
  start <- .repeated_medians(x, smooths_ends)
  if (kind == "3R") return(start)
  if (kind == "3RSR") return(.split_until_settled(start, smooths_ends, splits_ends))
  split <- .split_flats(start$y, splits_ends)
  if (split$passes == 0L) return(start)
  if (kind == "3RSS") return(list(y = .split_flats(split$y, splits_ends)$y, passes = start$passes + 1L))
  last <- .repeated_medians(split$y, smooths_ends)
  list(y = last$y, passes = start$passes + 1L + last$passes)
}

#' Tukey's running medians of three, with the splitting of flat peaks and valleys.
#' Differs from R: R is wrong for `kind = "3"` and three values, where its end rule reads one that it has not set.
smooth <- function(x, kind = c("3RS3R", "3RSS", "3RSR", "3R", "3", "S"), twiceit = FALSE,
                   endrule = c("Tukey", "copy"), do.ends = FALSE) {
  if (!is.numeric(x)) stop("attempt to smooth non-numeric values")
  if (anyNA(x)) stop("attempt to smooth NA values")
  kind <- match.arg(kind)
  endrule <- match.arg(endrule)
  is_tukey <- endrule == "Tukey"
  # In R's compound smoothers, the two arguments about ends act, and are recorded, in this crossed way.
  is_compound <- startsWith(kind, "3RS")
  splits_ends <- if (is_compound) !is_tukey && !do.ends else do.ends
  if (is_compound) endrule <- if (is_tukey == do.ends) "Tukey" else "copy"
  smoothed <- function(values) .tukey_smoother(values, kind, is_tukey, splits_ends)
  fit <- smoothed(as.double(x))
  if (twiceit) {
    rough <- smoothed(as.double(x) - fit$y)
    fit <- list(y = fit$y + rough$y, passes = fit$passes + rough$passes)
  }
  structure(
    if (is.ts(x)) ts(fit$y, start = start(x), frequency = frequency(x)) else fit$y, kind = kind, twiced = twiceit,
    iter = if (kind != "S") fit$passes, changed = if (kind == "S") fit$passes > 0L,
    endrule = if (kind != "S") endrule, call = match.call(), class = c("tukeysmooth", if (is.ts(x)) "ts")
  )
}

.smoothing_passes <- function(x) {
  if (attr(x, "kind") != "S") return(sprintf(" used %d iterations", attr(x, "iter")))
  paste0(if (!attr(x, "changed")) "NOT", " changed")
}

print.tukeysmooth <- function(x, ...) {
  cat(attr(x, "kind"), "Tukey smoother resulting from ", deparse(attr(x, "call")), "\n")
  cat(if (attr(x, "twiced")) " __twiced__ ", .smoothing_passes(x), "\n", sep = "")
  values <- as.vector(x)
  print(if (is.ts(x)) structure(values, tsp = tsp(x), class = "ts") else values, ...)
  invisible(x)
}

summary.tukeysmooth <- function(object, ...) {
  cat(attr(object, "kind"), "Tukey smoother resulting from\n", deparse(attr(object, "call")), ";  n =", length(object),
      "\n")
  indent <- if (isFALSE(attr(object, "changed"))) " "
  cat(if (attr(object, "twiced")) " __twiced__ ", indent, .smoothing_passes(object), "\n", sep = "")
  summary(as.vector(object), ...)
}
