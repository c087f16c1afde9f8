# Fourfold displays.

#' Draws Friendly's fourfold display of 2 by 2 tables.
fourfoldplot <- function(x, color = c("#99CCFF", "#6699CC"), conf.level = 0.95,
                         std = c("margins", "ind.max", "all.max"), margin = c(1, 2), space = 0.2, main = NULL,
                         mfrow = NULL, mfcol = NULL) {
  if (!is.array(x)) stop("'x' must be an array")
  if (!length(dim(x)) %in% 2:3) stop("'x' must be 2- or 3-dimensional")
  if (any(dim(x)[1:2] != 2L)) stop("table for each stratum must be 2 by 2")
  if (length(conf.level) != 1L || !is.finite(conf.level) || conf.level < 0 || conf.level >= 1) {
    stop("'conf.level' must be a single number between 0 and 1")
  }
  std <- match.arg(std)
  if (std == "margins" && !(length(margin) %in% 1:2 && all(margin %in% 1:2))) stop("incorrect 'margin' specification")
  count <- length(x) %/% 4L
  labels <- .fourfold_labels(x, count)
  x <- array(x, c(2L, 2L, count))
  rows <- (mfrow %||% mfcol %||% ceiling(sqrt(count)))[[1L]]
  columns <- (mfrow %||% mfcol)[2L] %||% ceiling(count / rows)
  if (rows * columns < count) stop("incorrect geometry specification")

  before <- par(mar = c(0, 0, if (is.null(main)) 0 else 2.5, 0))
  on.exit(par(before))
  heading <- if (count > 1L) 1.25 * space else 0
  pitch <- 2 + 3 * space + c(0, heading)
  size <- c(columns, rows) * pitch - space
  plot.new()
  plot.window(c(0, size[[1L]]), c(0, size[[2L]]), asp = 1)
  cex <- space / (2 * strheight("Ag"))
  inset <- 0.95 - max(strwidth(as.character(x), cex = cex)) / 2
  standardised <- function(table) .standardised_fourfold(table, std, margin, max(x))
  for (k in seq_len(count)) {
    place <- (if (is.null(mfrow)) rev(arrayInd(k, c(rows, columns))) else c(arrayInd(k, c(columns, rows)))) - 1L
    left <- -1 - space - place[[1L]] * pitch[[1L]]
    top <- 1 + space + heading + place[[2L]] * pitch[[2L]]
    plot.window(left + c(0, size[[1L]]), top - c(size[[2L]], 0), asp = 1)
    out <- 1 + space / 2
    text(0, out, labels[[1L]][[1L]], adj = c(0.5, 0.3), cex = cex)
    text(-out, 0, labels[[2L]][[1L]], adj = c(0.5, 0.3), cex = cex, srt = 90)
    text(0, -out, labels[[1L]][[2L]], adj = c(0.5, 0.7), cex = cex)
    text(out, 0, labels[[2L]][[2L]], adj = c(0.5, 0.7), cex = cex, srt = 90)
    if (count > 1L) text(0, 1 + space + heading / 2, labels[[3L]][[k]], cex = 1.25 * cex)
    table <- x[, , k]
    .draw_quadrants(standardised(table), color[1L + xor(.odds_ratio(table) > 1, c(FALSE, TRUE, TRUE, FALSE))])
    text(c(-1, -1, 1, 1) * inset, c(1, -1, 1, -1) * (1 - space / 2), as.character(table), cex = cex)
    if (conf.level > 0) {
      reach <- qnorm((1 + conf.level) / 2) * sqrt(sum(1 / .without_zeros(table)))
      for (odds in .odds_ratio(table) * exp(c(-reach, reach))) {
        .draw_quadrants(standardised(.with_odds(table, odds)), NA)
      }
    }
    .draw_fourfold_frame()
  }
  if (!is.null(main)) mtext(main, cex = 1.5, adj = 0.5)
  invisible()
}

.fourfold_labels <- function(x, count) {
  variables <- c(names(dimnames(x)), "", "", "")[1:3]
  variables[!nzchar(variables)] <- c("Row", "Col", "Strata")[!nzchar(variables)]
  levels <- c(dimnames(x), list(NULL, NULL, NULL))
  lapply(1:3, function(k) paste0(variables[[k]], ": ", levels[[k]] %||% LETTERS[seq_len(c(2L, 2L, count)[[k]])]))
}

.without_zeros <- function(table) table + 0.5 * any(table == 0)

.odds_ratio <- function(table) {
  table <- .without_zeros(table)
  table[[1L]] / table[[2L]] * table[[4L]] / table[[3L]]
}

.standardised_fourfold <- function(table, std, margin, largest) {
  if (std != "margins") return(table / if (std == "ind.max") max(table) else largest)
  if (length(margin) == 1L) return(proportions(table, margin))
  root <- sqrt(.odds_ratio(table))
  matrix(c(root, 1, 1, root) / (1 + root), 2L)
}

# The table with the same margins and another odds ratio. Its first cell solves a quadratic equation.
.with_odds <- function(table, odds) {
  row <- sum(table[1L, ])
  column <- sum(table[, 1L])
  total <- sum(table)
  linear <- total + (odds - 1) * (row + column)
  first <- 2 * odds * row * column / (linear + sqrt(linear^2 - 4 * (odds - 1) * odds * row * column))
  matrix(c(first, column - first, row - first, total - row - column + first), 2L)
}

.draw_quadrants <- function(areas, col) {
  angles <- outer(c(seq.int(0, 0.5, length.out = 500L), 0, NA), c(0.5, 1, 0, 1.5), `+`)
  radii <- outer(c(rep(1, 500L), 0, NA), sqrt(c(areas)))
  polygon(c(radii * cospi(angles)), c(radii * sinpi(angles)), col = col)
}

.draw_fourfold_frame <- function() {
  rect(-1, -1, 1, 1)
  ticks <- -9:9 / 10
  reach <- rep_len(c(0.01, 0.02), length(ticks))
  segments(c(-1, ticks), c(0, -reach), c(1, ticks), c(0, reach))
  segments(c(0, -reach), c(-1, ticks), c(0, reach), c(1, ticks))
}
