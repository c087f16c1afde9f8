# Coordinates and arrangements for plots. Nothing here draws.

#' Finds x, y and z coordinates in vectors, a matrix, a list or a formula.
xyz.coords <- function(x, y = NULL, z = NULL, xlab = NULL, ylab = NULL, zlab = NULL, log = NULL, recycle = FALSE,
                       setLab = TRUE) {
  labels <- list(xlab, ylab, zlab)
  found <- if (is.null(y)) .space_within(x, labels) else if (is.null(z)) .space_beside(x, y, labels)
  values <- if (is.null(found)) list(x, y, z) else found$values
  if (!is.null(found) && setLab) labels <- as.list(found$labels)
  values <- lapply(values, as.double)
  if (length(unique(lengths(values))) > 1L) {
    if (!recycle) stop("'x', 'y' and 'z' lengths differ")
    values <- lapply(values, rep_len, max(lengths(values)))
  }
  names(values) <- c("x", "y", "z")
  for (axis in intersect(names(values), strsplit(c(log, "")[[1L]], "")[[1L]])) {
    hidden <- which(values[[axis]] <= 0)
    if (length(hidden) > 0L) {
      warning(length(hidden), " ", axis, " value", if (length(hidden) > 1L) "s", " <= 0 omitted from logarithmic plot")
      values[[axis]][hidden] <- NA
    }
  }
  c(values, `names<-`(labels, c("xlab", "ylab", "zlab")))
}

# `NULL` if `x` holds one coordinate alone.
.space_within <- function(x, labels) {
  if (is.language(x)) {
    if (!inherits(x, "formula") || length(x) != 3L || length(x[[3L]]) != 3L) {
      stop("invalid first argument [must be formula z ~ x + y]", call. = FALSE)
    }
    sides <- list(x[[3L]][[2L]], x[[3L]][[3L]], x[[2L]])
    list(values = lapply(sides, eval, environment(x)), labels = lapply(sides, deparse))
  } else if (NCOL(x) == 2L) {
    list(values = list(seq_len(nrow(x)), x[, 1L], x[, 2L]), labels = replace(labels, 1L, "Index"))
  } else if (NCOL(x) > 2L) {
    columns <- if (is.null(colnames(x))) paste0(labels[[1L]], "[,", 1:3, "]") else colnames(x)[1:3]
    list(values = list(x[, 1L], x[, 2L], x[, 3L]), labels = columns)
  } else if (is.matrix(x) || is.data.frame(x)) {
    stop("at least 2 columns needed", call. = FALSE)
  } else if (is.list(x)) {
    if (!all(c("x", "y", "z") %in% names(x))) {
      stop("'x' is a list, but does not have components 'x', 'y' and 'z'", call. = FALSE)
    }
    list(values = unname(x[c("x", "y", "z")]), labels = paste0(labels[[1L]], c("$x", "$y", "$z")))
  }
}

# Two vectors, of which one may be complex.
.space_beside <- function(x, y, labels) {
  parts <- function(label) as.list(paste0(c("Re(", "Im("), label, ")"))
  if (is.complex(x)) {
    list(values = list(Re(x), Im(x), y), labels = c(parts(labels[[1L]]), labels[2L]))
  } else if (is.complex(y)) {
    list(values = list(Re(y), Im(y), x), labels = c(parts(labels[[2L]]), labels[1L]))
  } else {
    list(values = list(seq_along(x), x, y), labels = replace(labels, 1L, "Index"))
  }
}

#' The distinct points, in order, and how often each occurs.
xyTable <- function(x, y = NULL, digits) {
  points <- xy.coords(x, y, setLab = FALSE)
  x <- if (missing(digits)) points$x else signif(points$x, digits)
  y <- if (missing(digits)) points$y else signif(points$y, digits)
  sorted <- order(x, y)
  changes <- function(values) diff(match(values, values)[sorted]) != 0L
  starts <- which(c(length(x) > 0L, changes(x) | changes(y)))
  list(x = x[sorted[starts]], y = y[sorted[starts]], number = diff(c(starts, length(x) + 1L)))
}

#' Projects points in space by a matrix such as `persp` gives.
trans3d <- function(x, y, z, pmat) {
  projected <- cbind(x, y, z, 1, deparse.level = 0L) %*% pmat
  list(x = projected[, 1L] / projected[, 4L], y = projected[, 2L] / projected[, 4L])
}

#' The lines along which a surface has the given heights.
contourLines <- function(x = seq(0, 1, length.out = nrow(z)), y = seq(0, 1, length.out = ncol(z)), z, nlevels = 10,
                         levels = pretty(range(z, na.rm = TRUE), nlevels)) {
  if (missing(z)) {
    if (missing(x)) stop("no 'z' matrix specified")
    z <- if (is.list(x)) x$z else x
    if (!is.list(x)) x <- seq(0, 1, length.out = nrow(z))
  }
  if (is.list(x)) {
    y <- x$y
    x <- x$x
  }
  if (!is.matrix(z) || any(dim(z) <= 1L)) stop("no proper 'z' matrix specified")
  if (!isTRUE(all(diff(x) > 0, diff(y) > 0))) stop("increasing 'x' and 'y' values expected")
  if (length(x) != nrow(z) || length(y) != ncol(z)) stop("dimensions of 'x', 'y' and 'z' do not match")
  heights <- z[is.finite(z)]
  if (length(heights) == 0L || min(heights) == max(heights)) {
    warning(if (length(heights) == 0L) "all z values are NA" else "all z values are equal")
    return(NULL)
  }
  .contour_lines(x, y, z, levels)
}

#' Rows and columns for so many plots on a page.
n2mfrow <- function(nr.plots, asp = 1) {
  columns <- if (asp == 1 && nr.plots <= 12) 1L + (nr.plots > 3) + (nr.plots > 6)
  if (!is.null(columns)) return(as.integer(c((nr.plots + columns - 1L) %/% columns, columns)))
  rows <- ceiling(sqrt(nr.plots / asp))
  c(rows, ceiling(nr.plots / rows))
}

#' Inches in centimetres.
cm <- function(x) 2.54 * x
