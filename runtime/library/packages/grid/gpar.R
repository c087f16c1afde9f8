# Graphical settings: checking them, inheriting them, and handing them to the device.

.grid_gpar_names <- c(
  "fill", "col", "lty", "lwd", "cex", "fontsize", "lineheight", "font", "fontfamily", "alpha", "lineend", "linejoin",
  "linemitre", "lex"
)

.grid_font_faces <- c(
  plain = 1L, bold = 2L, italic = 3L, oblique = 3L, bold.italic = 4L, symbol = 5L, cyrillic = 5L,
  cyrillic.oblique = 6L, EUC = 7L
)

.grid_font_of_face <- function(face) {
  if (is.numeric(face)) return(as.integer(face))
  font <- .grid_font_faces[as.character(face)]
  if (anyNA(font)) stop("invalid fontface ", as.character(face)[is.na(font)][[1L]])
  font
}

# NULL if all are missing, which leaves the setting to be inherited.
.grid_without_missing <- function(value, name) {
  if (!anyNA(value)) return(value)
  if (!all(is.na(value))) stop(gettextf("mixture of missing and non-missing values for %s", name))
  NULL
}

.grid_checked_setting <- function(value, name) {
  if (length(value) == 0L) stop(gettextf("'gpar' element '%s' must not be length 0", name))
  switch(name,
    fontsize = , lineheight = , cex = .grid_without_missing(as.numeric(value), name),
    fontfamily = .grid_without_missing(as.character(value), name),
    lwd = , lex = as.numeric(value),
    font = as.integer(value),
    alpha = if (any(value < 0 | value > 1)) stop("invalid 'alpha' value") else as.numeric(value),
    linemitre = if (any(value < 1)) stop("invalid 'linemitre' value") else as.numeric(value),
    fill = {
      if (is.list(value) && !inherits(value, "GridPattern") && !all(vapply(value, inherits, NA, "GridPattern"))) {
        stop("'fill' gpar list components must all be patterns")
      }
      value
    },
    value
  )
}

#' Graphical settings, such as `col` and `fontface`.
gpar <- function(...) {
  settings <- list(...)
  given <- names(settings)
  for (name in given[given %in% .grid_gpar_names]) {
    value <- settings[[name]]
    settings[[name]] <- if (!is.null(value)) .grid_checked_setting(value, name)
  }
  if (any(given == "gamma")) {
    warning("'gamma' 'gpar' element is defunct")
    settings[["gamma"]] <- NULL
  }
  if (any(given == "fontface")) {
    if (!is.null(settings[["font"]])) stop("must specify only one of 'font' and 'fontface'")
    face <- settings[["fontface"]]
    settings[["fontface"]] <- NULL
    if (!is.null(face)) settings[["font"]] <- .grid_font_of_face(.grid_checked_setting(face, "fontface"))
  }
  oldClass(settings) <- "gpar"
  settings
}

print.gpar <- function(x, ...) {
  print(unclass(x), ...)
  invisible(x)
}

`[.gpar` <- function(x, index, ...) {
  if (length(x) == 0L) return(gpar())
  is_pattern <- vapply(x, inherits, NA, "GridPattern")
  count <- max(1L, lengths(unclass(x))[!is_pattern])
  choose <- function(value) if (inherits(value, "GridPattern")) value else rep(value, length.out = count)[index]
  structure(lapply(unclass(x), choose), class = "gpar")
}

#' The graphical settings that are in force.
get.gpar <- function(names = NULL) {
  if (!all(names %in% .grid_gpar_names)) stop("must specify only valid 'gpar' names")
  structure(.grid_state()$gp[names %||% .grid_gpar_names], class = "gpar")
}

.grid_default_gpar <- function(info) {
  list(
    fill = info$bg, col = info$fg, lty = "solid", lwd = 1, cex = 1, fontsize = info$pointsize, lineheight = 1.2,
    font = 1L, fontfamily = "", alpha = 1, lineend = "round", linejoin = "round", linemitre = 10, lex = 1
  )
}

.grid_recycled_product <- function(first, second) {
  count <- max(length(first), length(second))
  if (count == 1L) first * second else rep_len(first, count) * rep_len(second, count)
}

.grid_inherit_gpar <- function(settings, gp) {
  for (name in names(gp)) {
    value <- .subset2(gp, name)
    if (length(value) == 0L || is.null(settings[[name]])) next
    is_cumulative <- name == "cex" || name == "alpha" || name == "lex"
    settings[[name]] <- if (is_cumulative) .grid_recycled_product(settings[[name]], value) else value
  }
  settings
}

# The settings of the item at a position. A single pattern is a list with names, and is not taken apart.
.grid_gpar_at <- function(settings, position) {
  for (i in which(lengths(settings) > 1L)) {
    value <- settings[[i]]
    if (!is.list(value) || is.null(names(value))) settings[[i]] <- value[(position - 1L) %% length(value) + 1L]
  }
  settings
}

.grid_device_font <- function(gp) {
  list(fontsize = gp$fontsize, cex = gp$cex, lineheight = gp$lineheight, fontface = gp$font, fontfamily = gp$fontfamily)
}

# Readies the device for drawing in the current viewport, and gives the settings as it takes them.
# `boxes` are the bounds of the shapes to be filled. Only a pattern forces them.
.grid_pen <- function(boxes = NULL) {
  state <- .grid_state()
  gp <- state$gp
  fill <- if (is.list(gp$fill)) .grid_paint(gp$fill, boxes) else gp$fill
  .grid_apply_clip(state)
  list(
    col = gp$col, fill = fill, alpha = gp$alpha, lwd = .grid_recycled_product(gp$lwd, gp$lex), lty = gp$lty,
    lend = gp$lineend, ljoin = gp$linejoin, lmitre = gp$linemitre, fontsize = gp$fontsize, cex = gp$cex,
    lineheight = gp$lineheight, fontface = gp$font, fontfamily = gp$fontfamily
  )
}
