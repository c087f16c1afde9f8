# Step functions and empirical distribution functions.

#' Makes a step function.
stepfun <- function(x, y, f = as.numeric(right), ties = "ordered", right = FALSE) {
  if (is.unsorted(x)) stop("stepfun: 'x' must be ordered increasingly")
  if (length(x) == 0L) stop("'x' must have length >= 1")
  last <- length(x) + 1L
  if (length(y) != last) stop("'y' must be one longer than 'x'")
  at_knots <- if (right) y[-last] else y[-1L]
  steps <- approxfun(x, at_knots, "constant", yleft = y[[1L]], yright = y[[last]], f = f, ties = ties)
  structure(steps, class = c("stepfun", "function"), call = sys.call())
}

#' Whether `x` is a step function.
is.stepfun <- function(x) is.function(x) && inherits(x, "stepfun")

#' Converts to a step function.
as.stepfun <- function(x, ...) UseMethod("as.stepfun")

as.stepfun.default <- function(x, ...) {
  if (!is.stepfun(x)) stop("no 'as.stepfun' method available for 'x'")
  x
}

#' Where a step function jumps.
knots <- function(Fn, ...) UseMethod("knots")

knots.stepfun <- function(Fn, ...) environment(Fn)$x

#' The empirical distribution function.
ecdf <- function(x) {
  if (is.character(x)) stop("raot does not support ecdf() of text; use as.numeric()")
  sorted <- sort(x)
  count <- length(sorted)
  if (count == 0L) stop("'x' must have 1 or more non-missing values")
  last_of_ties <- which(c(sorted[-1L] != sorted[-count], TRUE), useNames = FALSE)
  steps <- .interpolator(as.double(unique(sorted)), last_of_ties / count, 2L, 0, 1, 0, TRUE)
  assign("nobs", count, envir = environment(steps))
  structure(steps, class = c("ecdf", "stepfun", "function"), call = sys.call())
}

quantile.ecdf <- function(x, ...) {
  steps <- environment(x)
  quantile(rep(steps$x, diff(c(0, round(steps$nobs * steps$y)))), ...)
}

# The first three and last two values.
.print_ends <- function(label, values, digits) {
  count <- length(values)
  shown <- function(positions) paste(formatC(values[positions], digits = digits), collapse = ", ")
  last <- if (count > 3L) c(", ", if (count > 5L) " ..., ", shown(max(4L, count - 1L):count))
  cat(label, " = ", shown(seq_len(min(3L, count))), last, "\n", sep = "")
}

.print_knots <- function(title, x, digits, ...) {
  cat(title, "\nCall: ", sep = "")
  print(attr(x, "call"), ...)
  .print_ends(paste0(" x[1:", length(knots(x)), "]"), knots(x), digits)
}

print.stepfun <- function(x, digits = getOption("digits") - 2L, ...) {
  .print_knots("Step function", x, digits, ...)
  levels <- c(environment(x)$yleft, environment(x)$y)
  .print_ends(paste(length(levels), "plateau levels"), levels, digits)
  invisible(x)
}

print.ecdf <- function(x, digits = getOption("digits") - 2L, ...) {
  .print_knots("Empirical CDF ", x, digits, ...)
  invisible(x)
}

summary.stepfun <- function(object, ...) {
  steps <- environment(object)
  count <- length(steps$x)
  is_short <- count <= 6L
  show <- function(values) print(if (is_short) values else summary(values, ...))
  ending <- if (is_short) "at\n" else "with summary\n"
  cat("Step function with continuity 'f'=", format(steps$f), ", ", count, "knots", ending)
  show(steps$x)
  cat(if (is_short) "  " else "\n", "and\t", count + 1L, " plateau levels (y) ", ending, sep = "")
  show(c(steps$yleft, steps$y))
  invisible()
}

summary.ecdf <- function(object, ...) {
  header <- paste("Empirical CDF:\t ", length(knots(object)), "unique values with summary\n")
  structure(summary(knots(object), ...), header = header, class = "summary.ecdf")
}

print.summary.ecdf <- function(x, ...) {
  cat(attr(x, "header"))
  print(structure(x, header = NULL, class = c("summaryDefault", "table")), ...)
  invisible(x)
}
