# Matrices of scatter plots.

#' Draws each column against each other.
pairs <- function(x, ...) UseMethod("pairs")

pairs.formula <- function(formula, data = NULL, ..., subset, na.action = stats::na.pass) {
  pairs(.frame_of_formula(formula, data, match.call(), parent.frame(), na.action), ...)
}

.paired_columns <- function(x) {
  columns <- if (is.matrix(x)) lapply(seq_len(ncol(x)), function(j) unname(x[, j])) else as.list(as.data.frame(x))
  if (is.matrix(x)) names(columns) <- colnames(x)
  lapply(columns, function(column) {
    if (is.character(column) && !is.matrix(x)) column <- factor(column)
    if (is.factor(column) || is.logical(column)) column <- as.numeric(column)
    if (!is.numeric(unclass(column))) stop("non-numeric argument to 'pairs'", call. = FALSE)
    if (inherits(column, "ts")) as.vector(column) else column
  })
}

pairs.default <- function(x, labels, panel = points, ..., horInd = 1:nc, verInd = 1:nc, lower.panel = panel,
                          upper.panel = panel, diag.panel = NULL, text.panel = textPanel,
                          label.pos = 0.5 + has.diag / 3, line.main = 3, cex.labels = NULL, font.labels = 1,
                          row1attop = TRUE, gap = 1, log = "", horOdd = !row1attop, verOdd = !row1attop) {
  textPanel <- function(x, y, txt, cex, font) text(x, y, txt, cex = cex, font = font)
  columns <- .paired_columns(x)
  nc <- length(columns)
  if (nc < 2L) stop("only one column in the argument to 'pairs'")
  if (!all(horInd >= 1L & horInd <= nc)) stop("invalid argument 'horInd'")
  if (!all(verInd >= 1L & verInd <= nc)) stop("invalid argument 'verInd'")
  if (missing(labels)) labels <- names(columns) %||% paste("var", seq_len(nc))
  has.diag <- !is.null(diag.panel)
  panels <- lapply(list(lower.panel, diag.panel, upper.panel), function(draw) if (!is.null(draw)) match.fun(draw))
  is_logged <- function(name) if (is.numeric(log)) seq_len(nc) %in% log else rep(grepl(name, log, fixed = TRUE), nc)
  given <- list(...)
  main <- given[["main"]]
  oma <- given[["oma"]] %||% c(4, 4, if (is.null(main)) 4 else 6, 4)
  before <- par(mfcol = c(length(horInd), length(verInd)), mar = rep(gap / 2, 4L), oma = oma)
  on.exit(par(before))
  start_panel <- function(..., main, oma, font.main, cex.main) plot(..., xlab = "", ylab = "", axes = FALSE, type = "n")
  fill_panel <- function(.draw, ..., main, oma, font.main, cex.main) .draw(...)
  add_axis <- function(..., main, oma, xpd, col, bg) Axis(..., xpd = NA)
  rows <- if (row1attop) horInd else rev(horInd)
  is_full <- !is.null(panels[[1L]]) && !is.null(panels[[3L]])
  for (across in seq_along(verInd)) {
    for (down in seq_along(rows)) {
      j <- verInd[[across]]
      i <- rows[[down]]
      log_axes <- paste(c("x", "y")[c(is_logged("x")[[j]], is_logged("y")[[i]])], collapse = "")
      start_panel(columns[[j]], columns[[i]], ..., log = log_axes)
      draw <- panels[[2L + sign(if (row1attop) j - i else i - j)]]
      if (is.null(draw) && i != j) next
      box()
      # Axes take turns on opposite sides.
      is_first_turn <- c(across %% 2L == horOdd, down %% 2L == verOdd)
      if (down == 1L && (is_first_turn[[1L]] || !is_full)) add_axis(columns[[j]], side = 3L, ...)
      if (down == length(rows) && (!is_first_turn[[1L]] || !is_full)) add_axis(columns[[j]], side = 1L, ...)
      if (across == 1L && (is_first_turn[[2L]] || !is_full)) add_axis(columns[[i]], side = 2L, ...)
      if (across == length(verInd) && (!is_first_turn[[2L]] || !is_full)) add_axis(columns[[i]], side = 4L, ...)
      figure <- par("mfg")
      if (i != j) fill_panel(draw, as.vector(columns[[j]]), as.vector(columns[[i]]), ...)
      if (i == j && has.diag) fill_panel(draw, as.vector(columns[[i]]), ...)
      if (i == j && !is.null(labels) && !is.null(text.panel)) {
        par(usr = c(0, 1, 0, 1))
        cex.labels <- cex.labels %||% max(0.8, min(2, 0.9 / max(strwidth(labels))))
        centre <- c(grconvertX(0.5, "npc"), grconvertY(label.pos, "npc"))
        text.panel(centre[[1L]], centre[[2L]], labels[i], cex = cex.labels, font = font.labels)
      }
      if (any(par("mfg") != figure)) stop("the 'panel' function made a new plot")
    }
  }
  if (!is.null(main)) {
    look <- function(name) given[[name]] %||% par(name)
    mtext(main, 3, line.main, outer = TRUE, at = 0.5, cex = look("cex.main"), font = look("font.main"))
  }
  invisible()
}
