# The numbers of box plots for several groups.

#' The five numbers and the outliers of each group.
#' Differs from R: raot does not draw, so `plot` must be `FALSE`.
boxplot <- function(x, ...) UseMethod("boxplot")

boxplot.default <- function(x, ..., range = 1.5, names, plot = TRUE) {
  if (plot) .refuse_to_draw("boxplot", "plot")
  # Named arguments are about the drawing.
  is_group <- if (is.null(...names())) rep(TRUE, ...length()) else !nzchar(...names())
  groups <- if (is.list(x)) as.list(x) else c(list(x), list(...)[is_group])
  if (length(groups) == 0L) stop("invalid first argument")
  labels <- if (missing(names)) attr(groups, "names") %||% as.character(seq_along(groups)) else names
  boxes <- lapply(unname(groups), function(group) boxplot.stats(unclass(group), range))
  part <- function(name) lapply(boxes, `[[`, name)
  list(
    stats = matrix(as.double(unlist(part("stats"))), 5L), n = as.double(unlist(part("n"))),
    conf = matrix(unlist(part("conf")), 2L), out = c(numeric(), unlist(part("out"))),
    group = as.double(rep(seq_along(boxes), lengths(part("out")))), names = labels
  )
}

boxplot.matrix <- function(x, use.cols = TRUE, ...) {
  groups <- split(c(x), if (use.cols) col(x) else row(x))
  boxplot.default(setNames(groups, dimnames(x)[[1L + use.cols]] %||% names(groups)), ...)
}

boxplot.formula <- function(formula, data = NULL, ..., subset, na.action = NULL, drop = FALSE, sep = ".",
                            lex.order = FALSE) {
  if (length(formula) != 3L) stop("'formula' missing or incorrect")
  written <- match.call()
  frame <- .model_frame(formula, data, written$subset, na.action, NULL, FALSE, NULL, parent.frame())
  boxplot.default(split(frame[[1L]], frame[-1L], drop = drop, sep = sep, lex.order = lex.order), ...)
}
