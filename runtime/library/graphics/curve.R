# Graphs of functions.

#' Draws a function, or an expression in `x`, and gives its points.
curve <- function(expr, from = NULL, to = NULL, n = 101, add = FALSE, type = "l", xname = "x", xlab = xname,
                  ylab = NULL, log = NULL, xlim = NULL, ...) {
  written <- substitute(expr)
  if (is.name(written)) {
    written <- call(as.character(written), as.name(xname))
  } else if (!(is.call(written) || is.expression(written)) || !xname %in% all.vars(written)) {
    stop(sprintf("'expr' must be a function, or a call or an expression containing '%s'", xname))
  }
  caller <- parent.frame()
  heights <- function(x) eval(written, setNames(list(x), xname), caller)
  .draw_curve(
    .heights = heights, from = from, to = to, n = n, add = add, type = type, xlab = xlab,
    ylab = ylab %||% deparse(written), log = log, xlim = xlim, ...
  )
}

.draw_curve <- function(..., .heights, from, to, n = 101, add = FALSE, type = "l", xname = "x", xlab = xname, ylab,
                        log = NULL, xlim) {
  if (!.gd_is_open() && !isFALSE(add)) {
    if (!is.na(add)) warning("'add' will be ignored as there is no existing plot", call. = FALSE)
    add <- FALSE
  }
  follows_plot <- !isFALSE(add)
  usual <- xlim %||% if (follows_plot) .data_limits(.graphics()$par) else c(0, 1)
  from <- from %||% usual[[1L]]
  to <- to %||% usual[[2L]]
  log <- if (length(log) > 0L) paste(log, collapse = "") else if (follows_plot && par("xlog")) "x" else ""
  if (grepl("x", log, fixed = TRUE)) {
    if (from <= 0 || to <= 0) stop("'from' and 'to' must be > 0 with log=\"x\"", call. = FALSE)
    x <- exp(seq.int(base::log(from), base::log(to), length.out = n))
  } else {
    x <- seq.int(from, to, length.out = n)
  }
  y <- .heights(x)
  if (length(y) != length(x)) stop("'expr' did not evaluate to an object of length 'n'", call. = FALSE)
  if (isTRUE(add)) {
    lines(x = x, y = y, type = type, ...)
  } else {
    plot(x = x, y = y, type = type, xlab = xlab, ylab = ylab, xlim = xlim, log = log, ...)
  }
  invisible(list(x = x, y = y))
}

# The range across for which the current plot was made.
.data_limits <- function(p) {
  limits <- p$usr[1:2]
  if (p$xaxs == "r") limits <- limits + c(1, -1) * diff(limits) / 27
  if (p$xlog) 10^limits else limits
}

#' Draws a function, and gives its points.
plot.function <- function(x, y = 0, to = 1, from = y, xlim = NULL, ylab = NULL, ...) {
  name <- deparse(substitute(x))[[1L]]
  has_start <- !missing(y) || !missing(from)
  if (!is.null(xlim) && !has_start) from <- xlim[[1L]]
  if (!is.null(xlim) && missing(to)) to <- xlim[[2L]]
  .draw_curve(.heights = x, from = from, to = to, xlim = xlim, ylab = ylab %||% name, ...)
}
