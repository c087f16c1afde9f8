# Medians, quantiles and the summaries made of them.

#' The middle value.
median <- function(x, na.rm = FALSE, ...) UseMethod("median")

median.default <- function(x, na.rm = FALSE, ...) {
  if (is.numeric(x) && !is.object(x)) return(.median(x, na.rm))
  if (is.factor(x) || is.data.frame(x)) stop("need numeric data")
  x <- unname(x)
  absent <- is.na(x)
  count <- sum(!absent)
  if (count == 0L || (any(absent) && !na.rm)) return(x[NA_integer_][1L])
  middle <- sort(x[!absent])[unique(c(count + 1L, count + 2L) %/% 2L)]
  if (length(middle) == 1L) middle else mean(middle)
}

#' Sample quantiles, by any of the nine definitions of Hyndman and Fan.
quantile <- function(x, ...) UseMethod("quantile")

quantile.default <- function(x, probs = seq(0, 1, 0.25), na.rm = FALSE, names = TRUE, type = 7, digits = 7, ...) {
  if (length(type) != 1L || !type %in% 1:9) stop("'type' must be a whole number from 1 to 9")
  found <- if (type == 7) .usual_quantiles(x, probs)
  if (!is.null(found)) {
    if (names && length(probs) > 0L) names(found) <- .quantile_names(as.vector(probs), digits)
    return(found)
  }
  if (is.factor(x) && !is.ordered(x)) stop("(unordered) factors are not allowed")
  if (is.factor(x) && type != 1L && type != 3L) stop("'type' must be 1 or 3 for ordered factors")
  if (anyNA(x)) {
    if (!na.rm) stop("missing values and NaN's not allowed if 'na.rm' is FALSE")
    x <- x[!is.na(x)]
  }
  slack <- 100 * .Machine$double.eps
  if (any(probs < -slack | probs > 1 + slack, na.rm = TRUE)) stop("'probs' outside [0,1]")
  probs <- pmin(pmax(as.vector(probs), 0), 1)
  found <- .quantiles(if (is.null(x)) numeric() else x, probs, type)
  if (is.nan(sum(probs)) && is.double(found)) found[is.nan(probs)] <- NaN
  names(found) <- if (names && length(probs) > 0L) .quantile_names(probs, digits)
  found
}

.quantiles <- function(x, probs, type) {
  count <- length(x)
  place <- .quantile_places(count, probs, type)
  positions <- pmin(pmax(c(place$below, place$below + 1), 1), count)
  if (count == 0L) positions[] <- NA
  is_plain <- (is.numeric(x) || is.logical(x)) && !is.object(x)
  neighbours <- if (is_plain) .order_statistics(x, positions) else sort(x)[as.integer(positions)]
  found <- neighbours[seq_along(probs)]
  above <- neighbours[length(probs) + seq_along(probs)]
  if (type == 7L && (is.integer(found) || is.logical(found))) storage.mode(found) <- "double"
  weight <- place$weight
  whole <- which(weight == 1)
  found[whole] <- above[whole]
  between <- which(weight > 0 & weight < 1 & above != found)
  if (length(between) > 0L) {
    found[between] <- (1 - weight[between]) * found[between] + weight[between] * above[between]
  }
  found
}

# The order statistic at or below each quantile, and the weight of the next one.
.quantile_places <- function(count, probs, type) {
  fuzz <- if (type == 7L) 0 else 4 * .Machine$double.eps
  if (type <= 3L) {
    position <- count * probs - (type == 3L) / 2
    below <- floor(position + fuzz)
    on_the_step <- switch(type, 0, 0.5, below %% 2)
    return(list(below = below, weight = pmax(position > below, on_the_step)))
  }
  left <- c(0, 0.5, 0, 1, 1 / 3, 3 / 8)[[type - 3L]]
  right <- if (type == 4L) 1 else left
  position <- left + probs * (count + 1 - left - right)
  below <- floor(position + fuzz)
  list(below = below, weight = (position - below) * (abs(position - below) >= fuzz))
}

.quantile_names <- function(probs, digits) {
  percent <- 100 * probs
  text <- if (digits >= 3 && !anyNA(percent) && all(percent == round(percent))) {
    as.character(percent)
  } else if (length(percent) < 100L) {
    formatC(percent, format = "fg", width = 1, digits = digits)
  } else {
    format(percent, trim = TRUE, digits = digits)
  }
  labels <- paste0(text, "%")
  labels[is.na(percent)] <- ""
  labels
}

#' The interquartile range.
IQR <- function(x, na.rm = FALSE, type = 7) {
  quartiles <- quantile.default(as.numeric(x), c(0.25, 0.75), na.rm = na.rm, names = FALSE, type = type)
  quartiles[[2L]] - quartiles[[1L]]
}

#' The scaled median absolute deviation.
mad <- function(x, center = median(x), constant = 1.4826, na.rm = FALSE, low = FALSE, high = FALSE) {
  if (na.rm) x <- x[!is.na(x)]
  distances <- abs(x - center)
  if (!(low || high) || length(x) %% 2L == 1L) return(constant * median(distances))
  if (low && high) stop("'low' and 'high' cannot be both TRUE")
  constant * unname(sort(distances))[length(x) %/% 2L + high]
}

#' Tukey's minimum, hinges, median and maximum.
fivenum <- function(x, na.rm = TRUE) {
  if ((anyNA(x) && !na.rm) || all(is.na(x))) return(rep(NA, 5L))
  sorted <- sort(x)
  middle <- (length(sorted) + 1) / 2
  hinge <- (floor(middle) + 1) / 2
  depths <- c(1, hinge, middle, 2 * middle - hinge, length(sorted))
  0.5 * (sorted[floor(depths)] + sorted[ceiling(depths)])
}

#' The numbers behind a box plot.
boxplot.stats <- function(x, coef = 1.5, do.conf = TRUE, do.out = TRUE) {
  if (coef < 0) stop("'coef' must not be negative")
  x <- x[!is.na(x)]
  box <- fivenum(x)
  height <- box[[4L]] - box[[2L]]
  is_far <- if (is.na(height)) !is.finite(x) else x < box[[2L]] - coef * height | x > box[[4L]] + coef * height
  is_far <- is_far & coef > 0
  if (any(is_far, na.rm = TRUE)) box[c(1L, 5L)] <- range(x[!is_far], na.rm = TRUE)
  list(
    stats = box, n = length(x), conf = if (do.conf) box[[3L]] + c(-1.58, 1.58) * height / sqrt(length(x)),
    out = if (do.out && coef > 0) x[is_far] else numeric()
  )
}

#' Tukey's additive fit of a two-way table by medians.
medpolish <- function(x, eps = 0.01, maxiter = 10L, trace.iter = TRUE, na.rm = FALSE) {
  left <- as.matrix(x)
  effects <- list(numeric(nrow(left)), numeric(ncol(left)))
  overall <- 0
  previous <- 0
  for (iteration in seq_len(maxiter)) {
    for (margin in 1:2) {
      medians <- apply(left, margin, median, na.rm = na.rm)
      left <- left - if (margin == 1L) medians else rep(medians, each = nrow(left))
      effects[[margin]] <- effects[[margin]] + medians
      common <- median(effects[[3L - margin]], na.rm = na.rm)
      effects[[3L - margin]] <- effects[[3L - margin]] - common
      overall <- overall + common
    }
    size <- sum(abs(left), na.rm = na.rm)
    has_converged <- size == 0 || abs(size - previous) < eps * size
    if (trace.iter) cat(if (has_converged) "Final" else iteration, ": ", size, "\n", sep = "")
    if (has_converged) break
    previous <- size
  }
  if (!has_converged) {
    warning("medpolish() did not converge in ", maxiter, if (maxiter == 1) " iteration" else " iterations")
  }
  fit <- list(overall = overall, row = effects[[1L]], col = effects[[2L]], residuals = left)
  structure(c(fit, name = deparse1(substitute(x))), class = "medpolish")
}

print.medpolish <- function(x, digits = getOption("digits"), ...) {
  cat("\nMedian Polish Results (Dataset: \"", x$name, "\")\n\nOverall: ", x$overall, "\n", sep = "")
  parts <- list(`Row Effects` = x$row, `Column Effects` = x$col, Residuals = x$residuals)
  for (title in names(parts)) {
    cat("\n", title, ":\n", sep = "")
    print(parts[[title]], digits = if (title == "Residuals") max(2L, digits - 2L) else digits, ...)
  }
  cat("\n")
  invisible(x)
}

#' Evenly spread probabilities for quantile plots.
ppoints <- function(n, a = if (n <= 10) 3 / 8 else 1 / 2) {
  if (length(n) > 1L) n <- length(n)
  if (n > 0) (seq_len(n) - a) / (n + 1 - 2 * a) else numeric()
}

#' The points of a normal quantile plot.
qqnorm <- function(y, ...) UseMethod("qqnorm")

qqnorm.default <- function(y, ylim, main = "Normal Q-Q Plot", xlab = "Theoretical Quantiles",
                           ylab = "Sample Quantiles", plot.it = TRUE, datax = FALSE, ...) {
  known <- which(!is.na(y))
  if (length(known) == 0L) stop("y is empty or has only NAs")
  expected <- as.numeric(y)
  expected[known[order(y[known])]] <- qnorm(ppoints(length(known)))
  if (plot.it) {
    limits <- if (missing(ylim)) range(y[known]) else ylim
    if (datax) {
      plot.default(y, expected, main = main, xlab = ylab, ylab = xlab, xlim = limits, ...)
    } else {
      plot.default(expected, y, main = main, xlab = xlab, ylab = ylab, ylim = limits, ...)
    }
  }
  invisible(if (datax) list(x = y, y = expected) else list(x = expected, y = y))
}

#' The points of a quantile plot of two samples.
qqplot <- function(x, y, plot.it = TRUE, xlab = deparse1(substitute(x)), ylab = deparse1(substitute(y)), ...) {
  samples <- list(x = sort(x), y = sort(y))
  count <- min(lengths(samples))
  samples <- lapply(samples, function(v) if (length(v) > count) approx(seq_along(v), v, n = count)$y else v)
  if (plot.it) plot.default(samples$x, samples$y, xlab = xlab, ylab = ylab, ...)
  invisible(samples)
}
