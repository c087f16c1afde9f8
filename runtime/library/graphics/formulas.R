# Plots, points, lines and text that are given by a formula.

# The model frame for a method that was called as `written`.
.frame_of_formula <- function(formula, data, written, caller, na.action = NULL, drop_levels = FALSE) {
  if (is.matrix(data)) data <- as.data.frame(data)
  .model_frame(formula, data, written[["subset"]], na.action, NULL, drop_levels, NULL, caller)
}

# The `frame` of a formula, and the other `arguments`: evaluated in the data and, if as long as those, subsetted too.
.formula_inputs <- function(formula, data, written, dots, caller) {
  if (is.matrix(data)) data <- as.data.frame(data)
  arguments <- lapply(dots, eval, data, caller)
  # A formula without data looks where it was written.
  source <- if (!is.null(written[["data"]])) data
  if (!is.null(written[["subset"]])) {
    rows <- nrow(.frame_of_formula(formula, source, NULL, caller))
    chosen <- eval(written[["subset"]], data, caller)
    arguments <- lapply(arguments, function(values) if (length(values) == rows) values[chosen] else values)
  }
  for (name in intersect(names(arguments), c("main", "sub", "xlab"))) {
    if (is.language(arguments[[name]])) arguments[[name]] <- as.expression(arguments[[name]])
  }
  list(frame = .frame_of_formula(formula, source, written, caller), arguments = arguments)
}

# Calls a drawing function with the data under the names `x` and `y`, so that no call holds or deparses them.
.draw_with <- function(name, data, arguments, caller) {
  eval(as.call(c(name, lapply(names(data), as.name), arguments)), data, caller)
}

#' Draws the response of a formula against each of its terms.
plot.formula <- function(formula, data = parent.frame(), ..., subset, ylab = varnames[response],
                         ask = dev.interactive()) {
  caller <- parent.frame()
  written <- match.call(expand.dots = FALSE)
  inputs <- .formula_inputs(formula, data, written, as.list(written[["..."]]), caller)
  frame <- inputs$frame
  arguments <- inputs$arguments
  varnames <- names(frame)
  response <- attr(attr(frame, "terms"), "response")
  if (response == 0L) {
    if (!missing(ylab)) arguments["ylab"] <- list(if (is.language(ylab)) as.expression(ylab) else ylab)
    .draw_with(plot.data.frame, list(x = frame), arguments, caller)
    return(invisible())
  }
  if (length(varnames) > 2L) {
    before <- devAskNewPage(ask)
    on.exit(devAskNewPage(before))
  }
  y <- frame[[response]]
  # The class of the response chooses the method, if it has one.
  methods <- lapply(oldClass(y), getS3method, f = "plot", optional = TRUE, envir = caller)
  draw <- c(Filter(Negate(is.null), methods), plot)[[1L]]
  with_labels <- function(xlab, ylab) {
    labels <- if (isTRUE(arguments[["horizontal"]])) list(xlab = ylab, ylab = xlab) else list(xlab = xlab, ylab = ylab)
    c(lapply(labels, function(label) if (is.language(label)) as.expression(label) else label), arguments[-given_xlab])
  }
  given_xlab <- match("xlab", names(arguments), length(arguments) + 1L)
  if (length(varnames) == 1L) .draw_with(plot, list(y = y), with_labels(arguments[["xlab"]] %||% "Index", ylab), caller)
  for (name in varnames[-response]) {
    .draw_with(draw, list(x = frame[[name]], y = y), with_labels(arguments[["xlab"]] %||% name, ylab), caller)
  }
  invisible()
}

.add_by_formula <- function(draw, formula, data, written, caller) {
  fail <- function(wording) stop(simpleError(wording, written))
  inputs <- .formula_inputs(formula, data, written, as.list(written[["..."]]), caller)
  if (attr(attr(inputs$frame, "terms"), "response") == 0L) fail("must have a response variable")
  if (ncol(inputs$frame) > 2L) fail("cannot handle more than one 'x' coordinate")
  coordinates <- setNames(rev(as.list(inputs$frame)), c("x", "y")[seq_along(inputs$frame)])
  .draw_with(draw, coordinates, inputs$arguments, caller)
}

lines.formula <- function(formula, data = parent.frame(), ..., subset) {
  .add_by_formula(lines, formula, data, match.call(expand.dots = FALSE), parent.frame())
}

points.formula <- function(formula, data = parent.frame(), ..., subset) {
  .add_by_formula(points, formula, data, match.call(expand.dots = FALSE), parent.frame())
}

text.formula <- function(formula, data = parent.frame(), ..., subset) {
  .add_by_formula(text, formula, data, match.call(expand.dots = FALSE), parent.frame())
}
