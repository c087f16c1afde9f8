# Box plots.

#' The five numbers and the outliers of each group, and their box plots.
boxplot <- function(x, ...) UseMethod("boxplot")

boxplot.default <- function(x, ..., range = 1.5, width = NULL, varwidth = FALSE, notch = FALSE, outline = TRUE, names,
                            plot = TRUE, border = par("fg"), col = "lightgray", log = "",
                            pars = list(boxwex = 0.8, staplewex = 0.5, outwex = 0.5), ann = !add, horizontal = FALSE,
                            add = FALSE, at = NULL) {
  # Named arguments are about the drawing.
  is_group <- if (is.null(...names())) rep(TRUE, ...length()) else !nzchar(...names())
  groups <- if (is.list(x)) as.list(x) else c(list(x), list(...)[is_group])
  if (length(groups) == 0L) stop("invalid first argument")
  labels <- if (missing(names)) attr(groups, "names") %||% as.character(seq_along(groups)) else names
  boxes <- .box_summaries(unname(groups), range)
  boxes$names <- labels
  if (plot) {
    given <- list(...)[!is_group]
    if (is.null(pars$boxfill) && is.null(given$boxfill)) pars$boxfill <- col
    pars[base::names(given)] <- given
    bxp(
      boxes, notch = notch, width = width, varwidth = varwidth, outline = outline, log = log, border = border,
      pars = pars, frame.plot = given[["frame.plot"]] %||% given[["frame"]] %||% pars[["axes"]] %||% TRUE,
      horizontal = horizontal, ann = ann, add = add, at = at, show.names = given[["show.names"]],
      notch.frac = given[["notch.frac"]] %||% 0.5
    )
    return(invisible(boxes))
  }
  boxes
}

.box_summaries <- function(groups, range) {
  boxes <- lapply(groups, function(group) boxplot.stats(unclass(group), range))
  part <- function(name) lapply(boxes, `[[`, name)
  summaries <- list(
    stats = matrix(as.double(unlist(part("stats"))), 5L), n = as.double(unlist(part("n"))),
    conf = matrix(unlist(part("conf")), 2L), out = c(numeric(), unlist(part("out"))),
    group = as.double(rep(seq_along(boxes), lengths(part("out"))))
  )
  classes <- unique(lapply(groups, oldClass))
  if (length(classes) == 1L && !is.factor(groups[[1L]])) {
    for (name in c("stats", "conf", "out")) oldClass(summaries[[name]]) <- classes[[1L]]
  }
  summaries
}

boxplot.matrix <- function(x, use.cols = TRUE, ...) {
  groups <- split(c(x), if (use.cols) col(x) else row(x))
  invisible(boxplot.default(setNames(groups, dimnames(x)[[1L + use.cols]] %||% names(groups)), ...))
}

boxplot.formula <- function(formula, data = NULL, ..., subset, na.action = NULL, xlab = mklab(y_var = horizontal),
                            ylab = mklab(y_var = !horizontal), add = FALSE, ann = !add, horizontal = FALSE,
                            drop = FALSE, sep = ".", lex.order = FALSE) {
  if (missing(formula) || length(formula) != 3L) stop("'formula' missing or incorrect")
  frame <- .frame_of_formula(formula, data, match.call(), parent.frame(), na.action)
  mklab <- function(y_var) if (y_var) names(frame)[[1L]] else paste(names(frame)[-1L], collapse = " : ")
  groups <- split(frame[[1L]], frame[-1L], drop = drop, sep = sep, lex.order = lex.order)
  boxplot.default(groups, xlab = xlab, ylab = ylab, add = add, ann = ann, horizontal = horizontal, ...)
}

#' Draws box plots from their summaries, and gives their places.
bxp <- function(z, notch = FALSE, width = NULL, varwidth = FALSE, outline = TRUE, notch.frac = 0.5, log = "",
                border = par("fg"), pars = NULL, frame.plot = axes, horizontal = FALSE, ann = TRUE, add = FALSE,
                at = NULL, show.names = NULL, ...) {
  pars <- as.list(pars)
  given <- list(...)
  given <- given[nzchar(names(given))]
  pars[names(given)] <- given
  count <- if (is.list(z)) ncol(z$stats)
  if (length(count) == 0L || count == 0L) stop("invalid first argument")
  at <- at %||% seq_len(count)
  if (length(at) != count) stop(sprintf("'at' must have same length as 'z$n', i.e. %d", count))
  if (!is.null(width) && (length(width) != count || anyNA(width) || any(width <= 0))) stop("invalid boxplot widths")
  if (length(z$out) > 0L && length(z$group) != length(z$out)) z$group <- integer(length(z$out))
  if (!outline) z$out <- z$group <- numeric()
  if (!add) {
    values <- pars[["ylim"]] %||% .finite_range(c(unclass(z$stats), unclass(z$out), if (notch) unclass(z$conf)))
    places <- pars[["xlim"]] %||% (range(at) + c(-0.5, 0.5))
    plot.new()
    if (horizontal) plot.window(values, places, log, xaxs = pars[["yaxs"]])
    if (!horizontal) plot.window(places, values, log, yaxs = pars[["yaxs"]])
  }
  is_log <- par(if (horizontal) "ylog" else "xlog")
  spacing <- if (count > 1L) quantile(diff(sort(if (is_log) base::log(at) else as.double(at))), 0.1) else 1
  width <- width %||% if (varwidth) sqrt(z$n)
  relative <- if (!is.null(width)) width / max(width) else if (count > 1L) 1 else 0.5
  look <- .box_look(pars, .or_default(border, par("fg")), count)
  look$half_width <- rep_len((pars[["boxwex"]] %||% (0.8 * spacing)) * relative / 2, count)
  .draw_boxes(z, as.double(at), look, if (notch) notch.frac, is_log, horizontal)
  if (notch && any(z$stats[2L, ] > z$conf[1L, ] | z$conf[2L, ] > z$stats[4L, ], na.rm = TRUE)) {
    warning("some notches went outside hinges ('box'): maybe set notch=FALSE")
  }
  axes <- pars[["axes"]] %||% TRUE
  if (axes) {
    for_axes <- c("xaxt", "yaxt", "xaxp", "yaxp", "gap.axis", "las", "cex.axis", "col.axis", "format")
    for_axes <- pars[names(pars) %in% for_axes]
    if (show.names %||% (count > 1L)) do.call(axis, c(list(1 + horizontal, at = at, labels = z$names), for_axes))
    do.call(Axis, c(list(z$stats, side = 2 - horizontal), for_axes))
  }
  for_titles <- c("main", "cex.main", "col.main", "sub", "cex.sub", "col.sub", "xlab", "ylab", "cex.lab", "col.lab")
  if (ann) do.call(title, pars[names(pars) %in% for_titles], quote = TRUE)
  if (frame.plot) box()
  invisible(at)
}

# The style of each part of each box. One that is not given follows the general one, such as `lty` for `boxlty`.
.box_look <- function(pars, border, count) {
  general <- function(name) pars[[name]] %||% par(name)
  lty <- general("lty")
  lwd <- general("lwd")
  look <- list(
    boxlty = lty, boxlwd = lwd, boxcol = border, boxfill = par("bg"), medlty = lty, medlwd = 3 * lwd, medpch = NA,
    medcex = general("cex"), medcol = border, medbg = general("bg"), whisklty = pars[["lty"]] %||% "dashed",
    whisklwd = lwd, whiskcol = border, staplelty = lty, staplelwd = lwd, staplecol = border, staplewex = 0.5,
    outlty = "blank", outlwd = lwd, outpch = general("pch"), outcex = general("cex"), outcol = border,
    outbg = general("bg"), outwex = 0.5
  )
  for (name in names(look)) look[[name]] <- rep_len(.or_default(pars[[name]], look[[name]]), count)
  look
}

# `notch` is the share of the width that is left at the median, or NULL.
.draw_boxes <- function(z, at, look, notch, is_log, horizontal) {
  stats <- unclass(z$stats)
  outliers <- split(unclass(z$out), factor(z$group, seq_along(at)))
  for (i in which(colSums(is.na(stats)) == 0L)) {
    style <- lapply(look, `[`, i)
    # Places across the box are given from -1 to 1.
    across <- function(share) {
      if (is_log) at[[i]] * exp(share * style$half_width) else at[[i]] + share * style$half_width
    }
    shape <- function(draw, share, values, ...) {
      share <- rep_len(share, length(values))
      if (horizontal) draw(values, across(share), ...) else draw(across(share), values, ...)
    }
    strokes <- function(part, share0, value0, share1, value1, ...) {
      ends <- list(across(share0), value0, across(share1), value1)[if (horizontal) c(2L, 1L, 4L, 3L) else 1:4]
      pen <- style[paste0(part, c("col", "lty", "lwd"))]
      segments(ends[[1L]], ends[[2L]], ends[[3L]], ends[[4L]], pen[[1L]], pen[[2L]], pen[[3L]], ...)
    }
    five <- stats[, i]
    side <- c(five[[2L]], if (!is.null(notch)) c(z$conf[1L, i], five[[3L]], z$conf[2L, i]), five[[4L]])
    shares <- if (is.null(notch)) c(1, 1) else c(1, 1, notch, 1, 1)
    shape(polygon, c(shares, -shares), c(side, rev(side)), col = style$boxfill, border = NA)
    strokes("med", -(notch %||% 1), five[[3L]], notch %||% 1, five[[3L]], lend = 1)
    shape(points, 0, five[[3L]], pch = style$medpch, cex = style$medcex, col = style$medcol, bg = style$medbg)
    strokes("whisk", 0, five[c(1L, 5L)], 0, five[c(2L, 4L)])
    strokes("staple", -style$staplewex, five[c(1L, 5L)], style$staplewex, five[c(1L, 5L)])
    shape(
      polygon, c(-shares[[1L]], shares, -shares[-length(shares)]), c(side[[1L]], side, rev(side[-1L])),
      border = style$boxcol, lty = style$boxlty, lwd = style$boxlwd
    )
    out <- outliers[[i]]
    if (length(out) == 0L) next
    strokes("out", -style$outwex, out, style$outwex, out)
    shape(
      points, 0, out, pch = style$outpch, cex = style$outcex, col = style$outcol, bg = style$outbg, lwd = style$outlwd
    )
    if (any(is.infinite(out))) {
      infinite <- unique(out[is.infinite(out)])
      wording <- if (length(infinite) > 1L) "Outliers (%s) in boxplot %d are" else "Outlier (%s) in boxplot %d is"
      warning(sprintf(wording, toString(infinite), i), " not drawn", call. = FALSE)
    }
  }
}
