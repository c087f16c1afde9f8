# Mosaic plots. The page is 1000 units wide and high, and 200 wider with a key.

#' Draws a contingency table as tiles whose areas are its counts.
mosaicplot <- function(x, ...) UseMethod("mosaicplot")

mosaicplot.formula <- function(formula, data = NULL, ..., main = deparse1(substitute(data)), subset,
                               na.action = stats::na.omit) {
  force(main)
  if (inherits(data, c("ftable", "table")) || length(dim(data)) > 2L) {
    counts <- as.table(data)
    variables <- attr(terms.formula(formula, allowDotAsName = TRUE), "term.labels")
    if (!"." %in% variables) counts <- marginSums(counts, match(variables, names(dimnames(counts))))
  } else {
    counts <- do.call(table, as.list(.frame_of_formula(formula, data, match.call(), parent.frame(), na.action)))
  }
  mosaicplot(counts, main = main, ...)
}

mosaicplot.default <- function(x, main = deparse1(substitute(x)), sub = NULL, xlab = NULL, ylab = NULL, sort = NULL,
                               off = NULL, dir = NULL, color = NULL, shade = FALSE, margin = NULL, cex.axis = 0.66,
                               las = par("las"), border = NULL, type = c("pearson", "deviance", "FT"), ...) {
  force(main)
  x <- if (is.data.frame(x)) data.matrix(x) else if (inherits(x, "ftable")) as.table(x) else as.array(x)
  rank <- length(dim(x))
  if (any(dim(x) == 0L)) stop("'x' must not have 0 dimensionality")
  if (anyNA(x)) stop("missing values in contingency table")
  chkDots(...)
  cuts <- if (isTRUE(shade)) c(2, 4) else if (!isFALSE(shade)) base::sort(shade)
  if (any(cuts <= 0) || length(cuts) > 5L) stop("invalid 'shade' specification")
  classes <- if (!is.null(cuts)) .residual_classes(x, margin %||% as.list(seq_len(rank)), match.arg(type), cuts)
  gaps <- rep_len(off %||% if (rank == 2L) 2 * (dim(x) - 1) else 10, rank)
  gaps <- gaps * min(1, 50 / max(gaps)) / 100
  is_across <- (if (length(dir) == rank) dir else rep_len(c("v", "h"), rank)) == "v"
  if (!is.null(sort)) {
    if (length(sort) != rank) stop("length of 'sort' does not conform to 'dim(x)'")
    x <- aperm(x, sort)
    if (!is.null(classes)) classes <- aperm(classes, sort)
    gaps <- gaps[sort]
    is_across <- is_across[sort]
  }
  labels <- lapply(seq_len(rank), function(k) dimnames(x)[[k]] %||% paste(k, seq_len(dim(x)[[k]]), sep = "."))
  if (is.null(classes)) {
    count <- dim(x)[[rank]]
    color <- if (isTRUE(color)) gray.colors(count) else if (isFALSE(color)) 0 else color %||% "grey"
    look <- list(col = rep_len(color, count)[slice.index(x, rank)], lty = rep(1L, length(x)))
  } else {
    look <- lapply(.residual_looks(cuts), `[`, c(classes))
  }

  plot.new()
  before <- par(usr = c(1, if (is.null(cuts)) 1000 else 1200, 1, 1000), mgp = c(1, 1, 0), las = las)
  on.exit(par(before))
  if (!is.null(cuts)) .draw_residual_key(cuts, cex.axis, border)
  variables <- names(dimnames(x))
  title(main, sub = sub, xlab = xlab %||% variables[is_across][1L], ylab = ylab %||% variables[!is_across][1L])
  is_turned <- c(las %in% 1:2, las %in% 2:3)
  label_room <- function(is_chosen) max(0, strwidth(unlist(.at_most(labels[is_chosen], 2L)), cex = cex.axis))
  room <- 30 + 20 * cex.axis / 0.66 + is_turned * c(label_room(!is_across), label_room(is_across))
  plan <- list(
    extents = dim(x), gaps = gaps, is_across = is_across, labels = labels, cex = cex.axis, is_turned = is_turned,
    counts = as.double(x), look = look, border = border
  )
  .draw_tiles(plan, seq_along(x), 1L, c(room[[1L]], 950, 5, 1000 - room[[2L]]), c(TRUE, TRUE))
  invisible()
}

# Divides `edges` among the `cells` by one variable. `is_outermost` says whether they touch the left and the top.
.draw_tiles <- function(plan, cells, level, edges, is_outermost) {
  count <- plan$extents[[level]]
  is_across <- plan$is_across[[level]]
  parts <- split(cells, rep_len(seq_len(count), length(cells)))
  totals <- vapply(parts, function(part) sum(plan$counts[part]), 0)
  span <- if (is_across) edges[1:2] else edges[4:3]
  gap <- if (count > 1L) plan$gaps[[level]] * diff(span) / (count - 1L) else 0
  sizes <- (diff(span) - gap * (count - 1L)) * totals / max(sum(totals), .Machine$double.xmin)
  ends <- span[[1L]] + cumsum(sizes + gap) - gap
  tier <- sum(plan$is_across[seq_len(level)] == is_across)
  if (tier <= 2L && is_outermost[[1L + is_across]]) .label_tiles(plan, level, tier, ends - sizes / 2)
  for (k in seq_len(count)) {
    tile <- replace(edges, if (is_across) 1:2 else 4:3, ends[[k]] - c(sizes[[k]], 0))
    if (totals[[k]] == 0) {
      dashes <- function(ends, from) ends[[1L]] + (from + c(0, 0.4, 0.8)) * diff(ends)
      segments(dashes(tile[1:2], 0), dashes(tile[3:4], 0), dashes(tile[1:2], 0.2), dashes(tile[3:4], 0.2))
    } else if (level < length(plan$extents)) {
      .draw_tiles(plan, parts[[k]], level + 1L, tile, is_outermost & (k == 1L | c(!is_across, is_across)))
    } else {
      cell <- parts[[k]]
      polygon(
        tile[c(1L, 2L, 2L, 1L)], tile[c(3L, 3L, 4L, 4L)],
        col = plan$look$col[cell], lty = plan$look$lty[cell], border = plan$border
      )
    }
  }
}

.label_tiles <- function(plan, level, tier, middles) {
  scale <- plan$cex / 0.66
  draw <- function(...) text(..., labels = plan$labels[[level]], cex = plan$cex, xpd = NA)
  if (plan$is_across[[level]]) {
    is_turned <- plan$is_turned[[2L]]
    draw(middles, 1000 - c(12.66, 35)[[tier]] * scale, adj = if (is_turned) 1 else 0.5, srt = 90 * is_turned)
  } else {
    is_turned <- plan$is_turned[[1L]]
    draw(c(15, 35)[[tier]] * scale, middles, adj = if (is_turned) 0 else 0.5, srt = 90 * !is_turned)
  }
}

# For each cell, the class of its residual from a log-linear model, counted from the most negative.
.residual_classes <- function(x, margin, type, cuts) {
  expected <- loglin(x, margin, fit = TRUE, print = FALSE)$fit
  residuals <- switch(type,
    pearson = (x - expected) / sqrt(expected),
    deviance = sign(x - expected) * sqrt(pmax(2 * (ifelse(x > 0, x * log(x / expected), 0) - (x - expected)), 0)),
    FT = sqrt(x) + sqrt(x + 1) - sqrt(4 * expected + 1)
  )
  array(findInterval(residuals, c(-rev(cuts), 0, cuts), left.open = TRUE) + 1L, dim(x))
}

.residual_looks <- function(cuts) {
  strengths <- seq.int(0, 1, length.out = length(cuts) + 1L)
  list(col = c(hsv(0, rev(strengths)), hsv(4 / 6, strengths)), lty = rep(2:1, each = length(strengths)))
}

.draw_residual_key <- function(cuts, cex, border) {
  heading <- "Standardized\nResiduals:"
  size <- par("pin")
  heading_cex <- min(1, size / c(12 * strheight(heading, "inches"), 3 * strwidth(heading, "inches")))
  text(1100, 0, heading, adj = c(0, 0.25), cex = heading_cex, srt = 90)
  look <- .residual_looks(cuts)
  count <- length(look$col)
  pitch <- 950 * (0.95 - strwidth(heading, "inches", heading_cex) / size[[2L]]) / count
  tops <- 950 - pitch * (count - seq_len(count))
  rect(1050, tops - 0.8 * pitch, 1120, tops, col = look$col, lty = look$lty, border = border)
  bounds <- round(c(-rev(cuts), 0, cuts), 2L)
  ranges <- paste0(c("<", paste0(bounds[-(count - 1L)], ":"), ">"), bounds[c(seq_along(bounds), count - 1L)])
  text(1150, tops - 0.4 * pitch, ranges, cex = cex, srt = 90, xpd = NA)
}
