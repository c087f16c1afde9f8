# Strip charts.

#' Draws the values of each group along a line.
stripchart <- function(x, ...) UseMethod("stripchart")

stripchart.data.frame <- function(x, group.names = names(x), ...) stripchart(as.list(x), group.names = group.names, ...)

stripchart.formula <- function(x, data = NULL, dlab = NULL, ..., subset, na.action = NULL) {
  if (length(x) != 3L) stop("formula missing or incorrect")
  frame <- .frame_of_formula(x, data, match.call(), parent.frame(), na.action)
  stripchart(split(frame[[1L]], frame[-1L]), dlab = dlab %||% names(frame)[[1L]], ...)
}

stripchart.default <- function(x, method = "overplot", jitter = 0.1, offset = 1 / 3, vertical = FALSE, group.names,
                               add = FALSE, at = NULL, xlim = NULL, ylim = NULL, ylab = NULL, xlab = NULL, dlab = "",
                               glab = "", log = "", pch = 0, col = par("fg"), cex = par("cex"), axes = TRUE,
                               frame.plot = axes, ...) {
  methods <- c("overplot", "jitter", "stack")
  method <- methods[pmatch(method, methods)[1L]]
  if (is.na(method)) stop("invalid plotting method")
  groups <- if (is.list(x)) x else if (is.numeric(unclass(x))) list(x)
  count <- length(groups)
  if (count == 0L) stop("invalid first argument")
  if (missing(group.names)) group.names <- names(groups) %||% seq_len(count)
  at <- at %||% seq_len(count)
  if (length(at) != count) stop(sprintf("'at' must have length equal to the number %d of groups", count))
  if (!add) {
    room <- switch(method,
      overplot = 0,
      jitter = c(-1, 1) * jitter * if (count == 1L) 5 else 2,
      stack = if (count == 1L) c(-1, 1) else c(0, 0.5)
    )
    limits <- list(range(unlist(groups, use.names = FALSE), na.rm = TRUE), c(1, count) + room)
    labels <- list(dlab, glab)
    plot.new()
    plot.window(xlim %||% limits[[1L + vertical]], ylim %||% limits[[2L - vertical]], log, ...)
    if (frame.plot) box()
    if (axes) {
      .axis_of_plot(groups[[1L]], side = 1 + vertical, ...)
      if (count > 1L) .axis_of_plot(side = 2 - vertical, at = at, labels = group.names, ...)
    }
    .title_of_plot(xlab = xlab %||% labels[[1L + vertical]], ylab = ylab %||% labels[[2L - vertical]], ...)
  }
  step <- offset * cex[1L] * (par("cin") * xyinch(warn.log = FALSE))[[2L - vertical]]
  for (i in seq_len(count)) {
    its <- function(values) values[(i - 1L) %% length(values) + 1L]
    values <- as.double(groups[[i]])
    if (method == "stack") values <- sort(values)
    places <- at[[i]] + switch(method,
      overplot = numeric(length(values)),
      jitter = runif(length(values), -jitter, jitter),
      stack = step * (sequence(rle(values)$lengths) - 1)
    )
    xy <- if (vertical) list(x = places, y = values) else list(x = values, y = places)
    points(xy, col = its(col), pch = its(pch), cex = cex, ...)
  }
}
