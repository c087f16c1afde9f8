# Pie charts.

#' Draws a pie chart.
pie <- function(x, labels = names(x), edges = 200, radius = 0.8, clockwise = FALSE,
                init.angle = if (clockwise) 90 else 0, density = NULL, angle = 45, col = NULL, border = NULL,
                lty = NULL, main = NULL, ...) {
  if (!is.numeric(x) || any(is.na(x) | x < 0)) stop("'x' values must be positive.")
  labels <- .as_labels(labels %||% seq_along(x))
  turns <- c(0, cumsum(x) / sum(x))
  plot.new()
  size <- par("pin") / min(par("pin"))
  plot.window(c(-1, 1) * size[[1L]], c(-1, 1) * size[[2L]], "", asp = 1)
  pastels <- c("white", "lightblue", "mistyrose", "lightcyan", "lavender", "cornsilk")
  col <- col %||% if (is.null(density)) pastels else par("fg")
  on_rim <- function(turn) {
    direction <- (if (clockwise) -2 else 2) * pi * turn + init.angle * pi / 180
    list(x = radius * cos(direction), y = radius * sin(direction))
  }
  for (i in seq_along(x)) {
    its <- function(values) values[(i - 1L) %% length(values) + 1L]
    rim <- on_rim(seq.int(turns[[i]], turns[[i + 1L]], length.out = max(2, floor(edges * diff(turns[i + 0:1])))))
    polygon(c(rim$x, 0), c(rim$y, 0), its(density), its(angle), its(border), its(col), its(lty))
    label <- as.character(labels[i])
    if (is.na(label) || !nzchar(label)) next
    middle <- on_rim(mean(turns[i + 0:1]))
    lines(c(1, 1.05) * middle$x, c(1, 1.05) * middle$y)
    text(1.1 * middle$x, 1.1 * middle$y, labels[i], xpd = TRUE, adj = as.double(middle$x < 0), ...)
  }
  title(main = main, ...)
}
