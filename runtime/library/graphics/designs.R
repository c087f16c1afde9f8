# The effects of the factors of a design.

#' Draws a summary of the response for each level of each factor.
plot.design <- function(x, y = NULL, fun = mean, data = NULL, ..., ylim = NULL, xlab = "Factors", ylab = NULL,
                        main = NULL, ask = NULL, xaxt = par("xaxt"), axes = TRUE, xtick = FALSE) {
  summary_name <- deparse1(substitute(fun))
  response_name <- deparse1(substitute(y))
  fun <- match.fun(fun)
  if (inherits(x, "formula")) {
    x <- .frame_of_formula(x, data, NULL, parent.frame(), na.omit)
  } else if (!is.data.frame(x)) {
    stop("'x' must be a dataframe or a formula")
  } else if (inherits(y, "formula")) {
    x <- .frame_of_formula(y, x, NULL, parent.frame(), na.omit)
    y <- NULL
  }
  is_factor <- vapply(x, is.factor, NA)
  y <- y %||% names(x)[vapply(x, is.numeric, NA)]
  responses <- if (is.character(y)) x[y] else setNames(list(y), response_name)
  if (length(responses) == 0L) stop("there must be at least one numeric variable!")
  if (!any(is_factor)) stop("all columns/components of 'x' must be factors")
  if (isTRUE(ask)) {
    before <- par(ask = TRUE)
    on.exit(par(before))
  }
  for (name in names(responses)) {
    response <- responses[[name]]
    if (!is.numeric(response)) stop("'y' must be a numeric vector")
    effects <- lapply(x[is_factor], function(levels) tapply(response, levels, fun))
    limits <- ylim %||% range(unlist(effects), na.rm = TRUE)
    plot(
      c(0, length(effects) + 1), limits, type = "n", axes = axes, xaxt = "n", xlab = xlab,
      ylab = ylab %||% paste(summary_name, "of", name), main = main, adj = 0.5, ...
    )
    .draw_effects(effects, fun(response), ...)
    if (axes && xaxt != "n") {
      mgp <- par("mgp") * c(1, xtick, 1)
      axis(1, at = seq_along(effects), names(effects), tick = xtick, xaxt = xaxt, mgp = mgp, ...)
    }
  }
}

.draw_effects <- function(.effects, .overall, ...) {
  segments(0.5, .overall, length(.effects) + 0.5, .overall, ...)
  for (i in seq_along(.effects)) {
    values <- .effects[[i]]
    segments(i, min(values, na.rm = TRUE), i, max(values, na.rm = TRUE), ...)
    segments(i - 0.05, values, i + 0.05, values, ...)
    text(i - 0.1, as.vector(values), names(values), adj = 1, ...)
  }
}
