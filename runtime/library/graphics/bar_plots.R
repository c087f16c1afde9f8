# Bar plots.

#' Draws bars, stacked or side by side, and gives their middles.
barplot <- function(height, ...) UseMethod("barplot")

barplot.default <- function(height, width = 1, space = NULL, names.arg = NULL, legend.text = NULL, beside = FALSE,
                            horiz = FALSE, density = NULL, angle = 45, col = NULL, border = par("fg"), main = NULL,
                            sub = NULL, xlab = NULL, ylab = NULL, xlim = NULL, ylim = NULL, xpd = TRUE, log = "",
                            axes = TRUE, axisnames = TRUE, cex.axis = par("cex.axis"), cex.names = par("cex.axis"),
                            inside = TRUE, plot = TRUE, axis.lty = 0, offset = 0, add = FALSE,
                            ann = !add && par("ann"), args.legend = NULL, ...) {
  if (!missing(inside)) warning("argument 'inside' is not used (yet)", call. = FALSE)
  is_grouped <- is.matrix(height)
  if (!is_grouped && !is.vector(height) && length(dim(height)) != 1L) stop("'height' must be a vector or a matrix")
  if (is.character(height)) stop("non-numeric argument to binary operator")
  space <- (space %||% if (is_grouped && beside) c(0, 1) else 0.2) * mean(width)
  if (axisnames) names.arg <- names.arg %||% if (is_grouped) colnames(height) else names(height)
  if (!is_grouped) {
    height <- cbind(height)
    beside <- TRUE
  }
  if (is.logical(legend.text)) legend.text <- if (legend.text) rownames(height)
  if (is_grouped && beside && length(space) == 2L) {
    space <- rep(c(space[[2L]], rep(space[[1L]], nrow(height) - 1L)), ncol(height))
  }
  width <- rep_len(width, if (beside) nrow(height) else ncol(height))
  offset <- rep_len(as.vector(offset), length(width))
  right <- cumsum(space + if (beside) rep(width, ncol(height)) else width)
  middles <- right - width / 2
  if (beside) middles <- matrix(middles, ncol = ncol(height))

  is_log <- grepl(if (horiz) "x" else "y", log, fixed = TRUE)
  limits <- if (horiz) list(places = ylim, values = xlim) else list(places = xlim, values = ylim)
  for (name in c("x", "y")[c(any(xlim <= 0), any(ylim <= 0))]) {
    if (grepl(name, log, fixed = TRUE)) stop(sprintf("log scale error: '%slim' <= 0", name))
  }
  if (is_log && any(height + offset <= 0, na.rm = TRUE)) {
    stop("log scale error: at least one 'height + offset' value <= 0")
  }
  if (plot) {
    base <- if (!is_log) 0 else limits$values[1L] %||% (0.9 * min(height, na.rm = TRUE))
    bars <- .bar_extents(unclass(height), base, offset, beside, is_log)
    limits$places <- limits$places %||% c(min(right - width), max(right))
    limits$values <- limits$values %||% bars$limits
    before <- par(setNames(list("i", xpd), c(if (horiz) "xaxs" else "yaxs", "xpd")))
    on.exit(par(before))
    if (!add) {
      plot.new()
      plot.window(limits[[1L + horiz]], limits[[2L - horiz]], log = log, ...)
    }
    col <- col %||% if (is_grouped) gray.colors(nrow(height)) else "grey"
    # Each stack starts its colours anew.
    stack <- if (beside) 1L else nrow(height)
    each <- function(values) if (beside || length(values) == 0L) values else rep_len(values, stack)
    edges <- list(rep(right - width, each = stack), bars$from, rep(right, each = stack), bars$to)
    if (horiz) edges <- edges[c(2L, 1L, 4L, 3L)]
    rect(edges[[1L]], edges[[2L]], edges[[3L]], edges[[4L]], each(density), each(angle), each(col), each(border))
    if (axisnames && !is.null(names.arg)) {
      if (!length(names.arg) %in% c(length(middles), ncol(height))) stop("incorrect number of names")
      at <- if (length(names.arg) == length(middles)) middles else colMeans(as.matrix(middles))
      axis(1 + horiz, at = at, labels = names.arg, lty = axis.lty, cex.axis = cex.names, ...)
    }
    if (!is.null(legend.text)) .legend_of_bars(legend.text, col, density, angle, horiz == beside, args.legend)
    if (ann) title(main = main, sub = sub, xlab = xlab, ylab = ylab, ...)
    if (axes) axis(2 - horiz, cex.axis = cex.axis, ...)
    return(invisible(middles))
  }
  middles
}

# Where each bar starts and ends, and the limits that hold them with a little room at the base.
.bar_extents <- function(height, base, offset, beside, is_log) {
  if (beside) {
    ends <- c(height)
    bars <- list(from = base + offset, to = ends + offset)
  } else {
    ends <- rbind(base, matrix(apply(height, 2L, cumsum), nrow(height)))
    offset <- rep(offset, each = nrow(ends))
    bars <- list(from = c((ends + offset)[-nrow(ends), ]), to = c((ends + offset)[-1L, ]))
  }
  bars$limits <- range(offset + ends * if (is_log) 0.9 else -0.01, offset + ends, na.rm = TRUE)
  bars
}

# `is_reversed` is for bars that go upwards, since a legend is read downwards.
.legend_of_bars <- function(labels, col, density, angle, is_reversed, arguments) {
  entries <- list(legend = labels, fill = rep_len(col, length(labels)), density = density, angle = angle)
  if (is_reversed) entries <- lapply(entries, rev)
  p <- .graphics()$par
  corner <- p$plot_edges[c(2L, 4L)] - 0.1
  usual <- c(list(x = .from_inches(p, 1L, corner[[1L]]), y = .from_inches(p, 2L, corner[[2L]]), xjust = 1), entries)
  usual[names(arguments)] <- arguments
  do.call(legend, usual, quote = TRUE)
}

barplot.formula <- function(formula, data, subset, na.action, horiz = FALSE, xlab = NULL, ylab = NULL, ...) {
  if (missing(formula) || length(formula) != 3L) stop("'formula' missing or incorrect")
  if (missing(na.action)) na.action <- getOption("na.action")
  frame <- .frame_of_formula(formula, if (!missing(data)) data, match.call(), parent.frame(), na.action)
  if (anyDuplicated(frame[-1L])) stop("duplicated categorical values - try another formula or subset")
  response <- frame[[1L]]
  if (!ncol(frame) %in% 2:(3L - is.matrix(response))) stop("formula must specify one or two categorical variables")
  if (is.matrix(response)) {
    height <- t(response)
    colnames(height) <- as.character(frame[[2L]])
  } else {
    height <- tapply(response, frame[-1L], sum)
    if (ncol(frame) == 2L) height <- c(height)
  }
  labels <- list(names(frame)[[ncol(frame)]], if (!is.matrix(response)) names(frame)[[1L]])
  if (horiz) labels <- rev(labels)
  barplot.default(height, horiz = horiz, xlab = xlab %||% labels[[1L]], ylab = ylab %||% labels[[2L]], ...)
}
