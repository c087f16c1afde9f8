# Axes with their ticks and labels.

#' Where an axis has its ticks by default.
axTicks <- function(side, axp = NULL, usr = NULL, log = NULL, nintLog = NULL) {
  direction <- .direction_of_side(side)
  axp <- axp %||% par(c("xaxp", "yaxp")[[direction]])
  if (!is.numeric(axp) || length(axp) != 3L) stop("invalid 'axp'")
  log <- log %||% par(c("xlog", "ylog")[[direction]])
  if (!log || axp[[3L]] <= 0) return(seq.int(axp[[1L]], axp[[2L]], length.out = 1L + abs(axp[[3L]])))
  if (!axp[[3L]] %in% 1:3) stop("invalid positive 'axp[3]'")
  usr <- usr %||% par("usr")[.ends_of(direction)]
  if (!is.numeric(usr) || length(usr) != 2L) stop("invalid 'usr'")
  nintLog <- nintLog %||% par("lab")[[direction]]
  if (is.finite(nintLog)) return(axisTicks(usr, TRUE, axp, nintLog))
  powers <- round(log10(range(axp[1:2])))
  ticks <- c(outer(list(1, c(1, 5), c(1, 2, 5))[[axp[[3L]]]], 10^seq.int(powers[[1L]] - 1, powers[[2L]])))
  sort(ticks[log10(ticks) >= min(usr) & log10(ticks) <= max(usr)], decreasing = usr[[1L]] > usr[[2L]])
}

#' Adds an axis to a side of the plot, and gives the places of its ticks.
axis <- function(side, at = NULL, labels = TRUE, tick = TRUE, line = NA, pos = NA, outer = FALSE, font = NA,
                 lty = "solid", lwd = 1, lwd.ticks = lwd, col = NULL, col.ticks = NULL, hadj = NA, padj = NA,
                 gap.axis = NA, ...) {
  side <- as.integer(side)[1L]
  if (!side %in% 1:4) stop(sprintf("invalid axis number %d", side))
  p <- .start_drawing(list(...), least_xpd = NA)
  direction <- .direction_of_side(side)
  is_labelled <- !is.logical(labels) || length(labels) == 0L || isTRUE(labels[[1L]])
  labels <- if (!is.logical(labels) && !is.null(labels)) .as_labels(labels)
  if (is.null(at)) {
    if (length(labels) > 0L) stop("'labels' is supplied and not 'at'")
    axp <- if (direction == 1L) p$xaxp else p$yaxp
    at <- .axis_ticks(axp, .user_limits(p, direction), .is_log(p, direction), p$lab[[direction]])
  }
  at <- as.double(at)
  if (length(labels) > 0L && length(labels) != length(at)) {
    stop(sprintf("'at' and 'labels' lengths differ, %d != %d", length(at), length(labels)))
  }
  if (length(at) == 0L) return(invisible())
  rising <- order(at)
  shown <- rising[is.finite(at[rising])]
  if (length(shown) == 0L) stop("no locations are finite")
  if ((if (direction == 1L) p$xaxt else p$yaxt) == "n") return(invisible())

  place <- .place_axis(p, side, at[shown], as.double(line)[1L], as.double(pos)[1L], isTRUE(as.logical(outer)[1L]))
  if (!isFALSE(as.logical(tick)[1L])) {
    col <- .or_default(col, p$fg)
    tick_pen <- .pen_for(1L, p, col.ticks %||% col, lty, lwd.ticks)
    .draw_axis_lines(p, side, place, .pen_for(1L, p, col, lty, lwd), tick_pen)
  }
  if (is_labelled) {
    labels <- if (length(labels) > 0L) labels[shown] else format(at[shown], digits = 7L, trim = TRUE)
    style <- .lettering(p, p$cex * p$cex.axis, p$col.axis, .fill_missing(font, p$font.axis)[[1L]])
    padj <- rep_len(as.double(.or_default(padj, NA)), length(shown))
    .draw_tick_labels(p, side, place, labels, as.double(hadj)[1L], padj, as.double(gap.axis)[1L], style)
  }
  invisible(at[rising])
}

# In inches: the ticks `along` the axis, its `reach`, and how far across its line and its labels are.
.place_axis <- function(p, side, at, line, pos, outer) {
  direction <- .direction_of_side(side)
  along <- .to_inches(p, direction, at)
  reach <- (if (isFALSE(p$xpd)) p$mapped_edges else .region_of_xpd(p, p$xpd))[.ends_of(direction)]
  tolerance <- 1.2e-7 * diff(reach)
  base <- if (is.finite(pos)) {
    .to_inches(p, 3L - direction, pos)
  } else {
    .margin_inches(p, side, if (is.finite(line)) line else p$mgp[[3L]], outer)
  }
  label_lines <- p$mgp[[2L]] - if (is.finite(pos) || is.finite(line)) 0 else p$mgp[[3L]]
  list(
    along = along, reach = reach, base = base, label_base = base + .outwards(side) * label_lines * p$margin_line,
    inside = which(along >= reach[[1L]] - tolerance & along <= reach[[2L]] + tolerance)
  )
}

.draw_axis_lines <- function(p, side, place, line_pen, tick_pen) {
  direction <- .direction_of_side(side)
  draw <- function(along0, across0, along1, across1, pen) {
    if (!isTRUE(pen$lwd > 0)) return()
    if (direction == 1L) .gd_segments(along0, across0, along1, across1, pen)
    if (direction == 2L) .gd_segments(across0, along0, across1, along1, pen)
  }
  # On a logarithmic axis, a tick at zero or below lies beyond the low end.
  ends <- .fill_missing(place$along[c(1L, length(place$along))], -Inf * diff(p$usr[.ends_of(direction)]))
  ends <- pmin(pmax(ends, place$reach[[1L]]), place$reach[[2L]])
  draw(ends[[1L]], place$base, ends[[2L]], place$base, line_pen)
  inwards <- if (!is.finite(p$tck)) {
    p$tcl * p$margin_line
  } else {
    p$tck * if (abs(p$tck) > 0.5) p$pin[[3L - direction]] else min(p$pin)
  }
  ticks <- place$along[place$inside]
  draw(ticks, place$base, ticks, place$base - .outwards(side) * inwards, tick_pen)
}

.draw_tick_labels <- function(p, side, place, labels, hadj, padj, gap, style) {
  shown <- place$inside[order(place$along[place$inside])]
  if (is.character(labels)) shown <- shown[!is.na(labels[shown])]
  if (length(shown) == 0L) return()
  if (is.character(labels)) {
    is_perpendicular <- .is_perpendicular(side, p$las)
    extent <- if (is_perpendicular) "height" else "width"
    sizes <- .gd_text_extents(c(if (is_perpendicular) "M" else "m", labels[shown]), style)[[extent]]
    if (is.na(gap)) gap <- if (is_perpendicular) 0.25 else 1
    shown <- shown[.are_apart(place$along[shown], sizes[-1L], gap * sizes[[1L]])]
  }
  if (!is.finite(hadj)) hadj <- .default_justification(side, p$las)
  .draw_margin_text(p, labels[shown], side, place$along[shown], place$label_base, p$las, hadj, padj[shown], style)
}

# Keeps each label that leaves `gap` after the last one kept.
.are_apart <- function(centres, sizes, gap) {
  is_kept <- logical(length(centres))
  taken <- -Inf
  for (i in seq_along(centres)) {
    is_kept[[i]] <- centres[[i]] - sizes[[i]] / 2 - taken >= gap
    if (is_kept[[i]]) taken <- centres[[i]] + sizes[[i]] / 2
  }
  is_kept
}

#' Adds an axis that suits the class of `x`, or else of `at`.
Axis <- function(x = NULL, at = NULL, ..., side, labels = NULL) {
  if (!is.null(x)) UseMethod("Axis", x)
  if (!is.null(at)) UseMethod("Axis", at)
  axis(side = side, at = at, labels = labels, ...)
}

Axis.default <- function(x = NULL, at = NULL, ..., side, labels = NULL) axis(side = side, at = at, labels = labels, ...)

#' Marks values along a side of the plot.
rug <- function(x, ticksize = 0.03, side = 1, lwd = 0.5, col = par("fg"), quiet = getOption("warn") < 0, ...) {
  x <- as.vector(x)
  x <- x[is.finite(x)]
  limits <- .user_limits(.graphics()$par, .direction_of_side(side))
  if (!quiet && any(x < min(limits) | x > max(limits))) warning("some values will be clipped")
  Axis(side = side, at = x, labels = FALSE, lwd = 0, lwd.ticks = lwd, col.ticks = col, tck = ticksize, ...)
}
