# Legends.
#
# The work is in the units of par("usr"), which are logarithms on a logarithmic axis, and in which a size is negative
# on a reversed one.

#' Adds a legend to a plot, and gives the places of its box and its text.
legend <- function(x, y = NULL, legend, fill = NULL, col = par("col"), border = "black", lty, lwd, pch, angle = 45,
                   density = NULL, bty = "o", bg = par("bg"), box.lwd = par("lwd"), box.lty = par("lty"),
                   box.col = par("fg"), pt.bg = NA, cex = 1, pt.cex = cex, pt.lwd = lwd, xjust = 0, yjust = 1,
                   x.intersp = 1, y.intersp = 1, adj = c(0, 0.5), text.width = NULL, text.col = par("col"),
                   text.font = NULL, merge = do.lines && has.pch, trace = FALSE, plot = TRUE, ncol = 1, horiz = FALSE,
                   title = NULL, inset = 0, xpd, title.col = text.col[1], title.adj = 0.5, title.cex = cex[1],
                   title.font = text.font[1], seg.len = 2) {
  if (missing(legend) && !missing(y) && !is.numeric(y)) {
    legend <- y
    y <- NULL
  }
  legend <- .as_labels(legend)
  if (is.character(legend)) legend[is.na(legend)] <- "NA"
  title <- .as_labels(title)
  count <- length(legend)
  if (length(title) > 1L) stop("invalid 'title'")
  if (count == 0L) stop("'legend' is of length 0")
  if (!all(is.na(text.width)) && (!is.numeric(text.width) || any(text.width < 0, na.rm = TRUE))) {
    stop("'text.width' must be numeric, >= 0")
  }
  if (!missing(xpd)) {
    before <- par(xpd = xpd)
    on.exit(par(before))
  }
  has_boxes <- !missing(fill) || !missing(density)
  do.lines <- !missing(lwd) || !missing(lty) && (is.character(lty) || any(lty > 0, na.rm = TRUE))
  if (missing(lty)) lty <- 1
  if (missing(lwd)) lwd <- par("lwd")
  if (missing(pch)) pch <- NULL
  has.pch <- length(pch) > 0L
  if (merge && !do.lines) warning("'merge = TRUE' has no effect when no line segments are drawn")
  if (horiz && ncol != 1) warning(sprintf("horizontal specification overrides: Number of columns := %d", count))
  each <- function(values) rep_len(values, count)

  state <- .graphics()
  .require_plot(state, sys.call())
  p <- state$par
  cex <- each(cex)
  glyph <- p$cex * p$cin * .units_per_inch(p)
  rows <- if (horiz) 1L else ceiling(count / ncol)
  row <- (seq_len(count) - 1L) %% rows + 1L
  column <- factor((seq_len(count) - 1L) %/% rows + 1L, seq_len(if (horiz) count else ncol))
  overlap <- if (do.lines && merge) 0.7 else 0
  line_room <- if (do.lines) each(seg.len) - overlap else 0
  sizes <- .legend_text_sizes(legend, cex, text.font)
  title_size <- .legend_text_sizes(title, title.cex, title.font)
  across <- .legend_columns(
    sizes$width, column, cex * glyph[[1L]], 1 + each(x.intersp) + 0.8 * has_boxes + line_room, text.width,
    title_size$width + 0.5 * title.cex[1L] * glyph[[1L]]
  )
  down <- .legend_rows(sizes$height, rows, cex * glyph[[2L]], y.intersp, title_size$height, title.cex[1L] * glyph[[2L]])
  frame <- .legend_frame(p, x, y, across$width, down$height, inset, xjust, yjust)
  report <- function(...) if (trace) cat(..., "\n")
  report(
    "  xchar=", .traced(cex * glyph[[1L]], ","), "; (yextra, ychar)=",
    paste0(.traced(down$leading, ","), ", ", .traced(down$pitches, ","))
  )

  em <- cex * glyph[[1L]]
  y <- frame$top - down$middles[row]
  box_x <- frame$left + across$starts[column] + em
  line_x <- box_x + has_boxes * 0.8 * max(cex) * glyph[[1L]] - overlap * em
  line_end <- line_x + do.lines * each(seg.len) * em
  text_x <- line_end + each(x.intersp) * em
  point_x <- if (merge) (line_x + line_end) / 2 else line_end
  lty <- each(.or_default(lty, 1))
  lwd <- each(.or_default(lwd, p$lwd))
  on <- which(!is.na(lty) & (is.character(lty) | lty > 0) & !is.na(lwd))
  pch <- if (has.pch) each(.legend_symbols(pch))
  if (trace && plot && bty != "n") {
    cat(do.call(sprintf, c("  rect2(%s,%s, w=%s, h=%s, ...)\n", lapply(unname(frame[c(3:4, 1:2)]), .traced))))
  }
  if (do.lines) {
    reach <- .traced((line_end - line_x)[on])
    report("  segments2(", .traced(line_x[on]), ",", .traced(y[on]), ", dx=", reach, ", dy=0, ...)")
  }
  marked <- which(!is.na(pch))
  if (has.pch) report("  points2(", .traced(point_x[marked]), ",", .traced(y[marked]), ", pch=", pch[marked], ", ...)")
  if (plot) {
    at_x <- function(x) if (p$xlog) 10^x else x
    at_y <- function(y) if (p$ylog) 10^y else y
    if (bty != "n") {
      rect(
        at_x(frame$left), at_y(frame$top), at_x(frame$left + frame$w), at_y(frame$top - frame$h),
        col = bg, border = box.col, lty = box.lty, lwd = box.lwd
      )
    }
    if (has_boxes) {
      half <- cex * glyph[[2L]] / 4
      rect(
        at_x(box_x), at_y(y + half), at_x(box_x + 0.8 * em), at_y(y - half),
        density = density, angle = angle, col = fill, border = border
      )
    }
    if (do.lines) {
      segments(at_x(line_x[on]), at_y(y[on]), at_x(line_end[on]), col = each(col)[on], lty = lty[on], lwd = lwd[on])
    }
    if (has.pch) points(at_x(point_x), at_y(y), pch = pch, col = col, bg = pt.bg, cex = pt.cex, lwd = pt.lwd)
    if (length(title) > 0L) {
      text(
        at_x(frame$left + title.adj[1L] * frame$w), at_y(frame$top - down$title_baseline), title,
        adj = c(title.adj[1L], 0), cex = title.cex, col = title.col, font = title.font
      )
    }
    text(at_x(text_x), at_y(y), legend, adj = adj, cex = cex, col = text.col, font = text.font)
  }
  invisible(list(rect = frame, text = list(x = text_x, y = y)))
}

.traced <- function(x, separator = " ") paste(sprintf("%.4g", x), collapse = separator)

# One string may hold all the symbols.
.legend_symbols <- function(pch) {
  if (!is.character(pch) || is.na(pch[[1L]]) || nchar(pch[[1L]]) <= 1L) return(pch)
  if (length(pch) > 1L) warning("not using pch[2..] since pch[1L] has multiple chars", call. = FALSE)
  strsplit(pch[[1L]], "")[[1L]]
}

.legend_text_sizes <- function(labels, cex, font) {
  if (length(labels) == 0L) return(list(width = numeric(), height = numeric()))
  p <- .graphics()$par
  style <- lapply(.lettering(p, p$cex * cex, font = .font_numbers(font, p)), .at_most, length(labels))
  inches <- .gd_text_extents(labels, style)
  list(width = inches$width * .units_per_inch(p)[[1L]], height = inches$height * .units_per_inch(p)[[2L]])
}

# The whole width, and where each column starts. An entry takes `ems` of its character width `em` beside its text.
.legend_columns <- function(widths, column, em, ems, text.width, title_width) {
  by_column <- function(sizes) vapply(split(abs(sizes), column), function(own) max(own, 0), 0, USE.NAMES = FALSE)
  text.width <- rep_len(text.width %||% max(abs(widths)), nlevels(column))
  text.width[is.na(text.width)] <- by_column(widths)[is.na(text.width)]
  room <- by_column(em * ems)
  room[room == 0] <- room[[1L]]
  columns <- text.width + room
  width <- sum(columns) + max(abs(em)) / 2
  spare <- max(abs(title_width) - width, 0)
  lapply(list(width = width + spare, starts = spare / 2 + cumsum(columns) - columns), `*`, sign(em[[1L]]))
}

# The whole height, and how far below the top the rows and the title are. `line` is each entry's line of text.
.legend_rows <- function(heights, rows, line, y.intersp, title_height, title_line) {
  tallest <- max(abs(c(heights, line)))
  leading <- (rep_len(y.intersp, rows) - 1) * rep_len(abs(line), rows)
  baseline <- if (length(title_height) > 0L) max(abs(c(title_height, title_line))) else 0
  heading <- if (length(title_height) > 0L) baseline + (y.intersp[[1L]] - 1) * abs(title_line) else 0
  pitches <- tallest + leading
  depths <- list(
    height = heading + sum(pitches) + abs(line[[rows]]), middles = heading + cumsum(pitches) - leading / 2,
    title_baseline = baseline, leading = leading, pitches = pitches
  )
  lapply(depths, `*`, sign(line[[1L]]))
}

# The box, from a keyword, one point or two corners.
.legend_frame <- function(p, x, y, width, height, inset, xjust, yjust) {
  if (is.character(x)) {
    places <- c("bottomright", "bottom", "bottomleft", "left", "topleft", "top", "topright", "right", "center")
    place <- match(match.arg(x, places), places)
    share <- c(c(1, 0.5, 0, 0, 0, 0.5, 1, 1, 0.5)[[place]], c(0, 0, 0, 0.5, 1, 1, 1, 0.5, 0.5)[[place]])
    anchor <- p$usr[c(1L, 3L)] + (share + (1 - 2 * share) * rep_len(inset, 2L)) * .size_of(p$usr)
  } else {
    xy <- xy.coords(x, y, setLab = FALSE)
    if (!length(xy$x) %in% 1:2) stop(simpleError("invalid coordinate lengths", sys.call(sys.parent())))
    x <- if (p$xlog) log10(xy$x) else xy$x
    y <- if (p$ylog) log10(xy$y) else xy$y
    if (length(x) == 2L) return(list(w = abs(diff(x)), h = abs(diff(y)), left = min(x), top = max(y)))
    share <- c(xjust, yjust)
    anchor <- c(x, y)
  }
  corner <- anchor + (c(0, 1) - share) * c(width, height)
  list(w = width, h = height, left = corner[[1L]], top = corner[[2L]])
}
