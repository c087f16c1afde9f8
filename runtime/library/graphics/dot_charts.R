# Dot charts.

#' Draws Cleveland's dot chart.
dotchart <- function(x, labels = NULL, groups = NULL, gdata = NULL, offset = 1 / 8, ann = par("ann"),
                     xaxt = par("xaxt"), frame.plot = TRUE, log = "", cex = par("cex"), pt.cex = cex, pch = 21,
                     gpch = 21, bg = par("bg"), color = par("fg"), gcolor = par("fg"), lcolor = "gray",
                     xlim = range(x[is.finite(x)]), main = NULL, xlab = NULL, ylab = NULL, ...) {
  before <- par("mai", "mar", "mgp", "cex", "yaxs")
  on.exit(par(before))
  par(cex = cex, yaxs = "i")
  if (!is.numeric(x)) stop("'x' must be a numeric vector or matrix")
  count <- length(x)
  if (is.matrix(x)) {
    labels <- rep_len(labels %||% rownames(x) %||% as.character(seq_len(nrow(x))), count)
    groups <- groups %||% col(x, as.factor = TRUE)
  } else {
    labels <- labels %||% names(x)
    if (!is.vector(x)) warning("'x' is neither a vector nor a matrix: using as.numeric(x)")
  }
  plot.new()
  widest <- function(texts) max(0, strwidth(texts, "inches"), na.rm = TRUE)
  label_width <- widest(labels)
  indent <- if (is.null(levels(groups))) 0 else offset
  group_width <- max(label_width + indent, widest(levels(groups))) + 1 / 16
  needed <- before$mai[[4L]] + max(group_width, label_width + indent + 1 / 16 + if (is.null(ylab)) 0 else offset)
  is_widened <- (!is.null(labels) || !is.null(levels(groups))) && needed > before$mai[[2L]]
  if (is_widened) par(mai = replace(before$mai, 2L, needed))
  # The first group is on top, and two lines lie between groups.
  rank <- if (is.null(groups)) rep(1L, count) else as.integer(factor(groups))
  rising <- order(rank, decreasing = TRUE)
  y <- seq_len(count) + 2 * cumsum(c(0, diff(rank[rising]) != 0))
  plot.window(xlim, c(0, max(y) + if (is.null(groups)) 1 else 2), log = log)
  each <- function(values) if (length(values) > 0L) rep_len(values, count)[rising]
  write <- function(texts, width, at, col) {
    mtext(texts, side = 2, line = width / par("csi"), at = at, adj = 0, col = col, las = 2, cex = cex, ...)
  }
  if (!is.null(labels)) write(labels[rising], label_width + 0.1, y, each(color))
  abline(h = y, lty = "dotted", col = each(lcolor))
  points(as.double(x)[rising], y, pch = each(pch), col = each(color), bg = each(bg), cex = each(pt.cex / cex))
  if (!is.null(levels(groups))) {
    headings <- vapply(split(y, rank[rising]), max, 0) + 1
    write(levels(factor(groups)), group_width, headings, gcolor)
    if (!is.null(gdata)) {
      abline(h = headings, lty = "dotted")
      points(gdata, headings, pch = gpch, col = gcolor, bg = bg, cex = pt.cex / cex, ...)
    }
  }
  axis(1, xaxt = xaxt)
  if (frame.plot) box()
  if (ann) {
    title(main = main, xlab = xlab, ...)
    if (is_widened) par(mgp = replace(before$mgp, 1L, max(before$mgp[[1L]], par("mar")[[2L]] - 1.5)))
    title(ylab = ylab, ...)
  }
  invisible()
}
