# Plots of clusterings and of principal components.

plot.hclust <- function(x, labels = NULL, hang = 0.1, check = TRUE, axes = TRUE, frame.plot = FALSE, ann = TRUE,
                        main = "Cluster Dendrogram", sub = NULL, xlab = NULL, ylab = "Height", ...) {
  merges <- x$merge
  count <- NROW(merges) + 1L
  is_whole <- is.matrix(merges) && length(x$height) == count - 1L && length(x$order) == count
  if (!is_whole || (check && !identical(sort(as.integer(merges)), c(-count:-1, seq_len(count - 2L))))) {
    stop("invalid dendrogram")
  }
  if (count < 3L) stop("invalid dendrogram input")
  labels <- if (isFALSE(labels)) character(count) else as.character(labels %||% x$labels %||% seq_len(count))
  if (length(labels) != count) stop("invalid dendrogram input")
  plot.new()
  .draw_merges(merges, x$height, x$order, labels, hang, ...)
  if (axes) axis(2, at = pretty(range(x$height)), ...)
  if (frame.plot) box(...)
  if (ann) {
    if (!is.null(x$call)) sub <- sub %||% paste0(deparse(x$call[[1L]]), " (*, \"", x$method, "\")")
    title(main = main, sub = sub, xlab = xlab %||% if (!is.null(x$call)) deparse(x$call[[2L]]), ylab = ylab, ...)
  }
  invisible()
}

.draw_merges <- function(merges, heights, order, tags, hang, ..., cex = 1, col = par("col"), lty = par("lty"),
                         lwd = par("lwd"), font = par("font")) {
  count <- length(order)
  places <- c(order(order), numeric(count - 1L))
  nodes <- ifelse(merges < 0, -merges, count + merges)
  for (step in seq_len(count - 1L)) places[[count + step]] <- mean(places[nodes[step, ]])
  joins <- rep(heights, 2L)[match(seq_len(count), nodes)]
  span <- if (hang < 0) max(heights) else diff(range(heights))
  ends <- if (hang < 0) numeric(count) else joins - hang * span
  # There is room for the label that reaches lowest.
  gap <- strwidth("m", "inches", cex = cex, font = font)
  shares <- (strwidth(tags, "inches", cex = cex, font = font) + gap) / par("pin")[[2L]]
  share <- shares[[which.max(shares * span - ends)]]
  plot.window(c(1, count), max(heights) - c(span * (1 + max(hang, 0)) / (1 - share), 0))
  levels <- c(ends, heights)
  corners <- function(values, ...) c(rbind(values[nodes[, 1L]], ..., values[nodes[, 2L]], NA))
  lines.default(corners(places, places[nodes[, 1L]], places[nodes[, 2L]]), corners(levels, heights, heights),
                col = col, lty = lty, lwd = lwd, xpd = TRUE)
  text(places[seq_len(count)], ends - yinch(gap), tags, adj = c(1, 0.3), srt = 90, cex = cex, col = col, font = font,
       xpd = TRUE)
}

#' Draws boxes around the clusters of a drawn tree, and gives their members.
rect.hclust <- function(tree, k = NULL, which = NULL, x = NULL, h = NULL, border = 2, cluster = NULL) {
  if (length(h) > 1L || length(k) > 1L) stop("'k' and 'h' must be a scalar")
  if (is.null(h) == is.null(k)) stop("specify exactly one of 'k' and 'h'")
  heights <- rev(tree$height)
  k <- k %||% max(base::which(heights < h)[[1L]], 2L)
  if (k < 2L || k > length(heights)) stop(sprintf("k must be between 2 and %d", length(heights)))
  cluster <- cluster %||% cutree(tree, k = k)
  runs <- rle(unname(cluster[tree$order]))
  borders <- c(0, cumsum(runs$lengths))
  if (!is.null(x) && !is.null(which)) stop("specify exactly one of 'which' and 'x'")
  which <- which %||% if (is.null(x)) seq_len(k) else findInterval(x, borders, left.open = TRUE)
  if (any(which > k)) stop(sprintf("all elements of 'which' must be between 1 and %d", k))
  rect(borders[which] + 0.66, par("usr")[[3L]], borders[which + 1L] + 0.33, mean(heights[k - 1:0]), border = border)
  invisible(lapply(runs$values[which], function(group) base::which(cluster == group)))
}

.leaf_count <- function(node) attr(node, "x.member") %||% attr(node, "members") %||% 1L

plot.dendrogram <- function(x, type = c("rectangle", "triangle"), center = FALSE,
                            edge.root = is.leaf(x) || !is.null(attr(x, "edgetext")), nodePar = NULL, edgePar = list(),
                            leaflab = c("perpendicular", "textlike", "none"), dLeaf = NULL, xlab = "", ylab = "",
                            xaxt = "n", yaxt = "s", horiz = FALSE, frame.plot = FALSE, xlim, ylim, ...) {
  height <- attr(x, "height")
  if (isTRUE(edge.root)) edge.root <- 0.0625 * if (is.leaf(x)) 1 else height
  limits <- list(c(0.5, .leaf_count(x) + 0.5) + center * c(-0.5, 0.5), c(0, height + edge.root))
  if (horiz) limits <- list(rev(limits[[2L]]), limits[[1L]])
  plot.default(0, type = "n", xlim = if (missing(xlim)) limits[[1L]] else xlim,
               ylim = if (missing(ylim)) limits[[2L]] else ylim, xlab = xlab, ylab = ylab,
               xaxt = if (horiz) yaxt else xaxt, yaxt = if (horiz) xaxt else yaxt, frame.plot = frame.plot, ...)
  style <- list(
    is_square = match.arg(type) == "rectangle", leaflab = match.arg(leaflab), horiz = horiz, nodes = nodePar,
    edges = edgePar, gap = dLeaf %||% (0.75 * if (horiz) strwidth("w") else strheight("x"))
  )
  place_of <- function(node, first) first + if (center) (.leaf_count(node) - 1) / 2 else attr(node, "midpoint") %||% 0
  if (edge.root > 0) {
    root <- c(place_of(x, 1), height)
    .draw_edge(`attr<-`(x, "edgetext", NULL), root + c(0, edge.root), root, style)
    if (horiz) root <- rev(root)
    if (!is.null(attr(x, "edgetext"))) text(root[[1L]], root[[2L]], attr(x, "edgetext"))
  }
  # A stack stands in for recursion, since trees can be as deep as they have leaves.
  waiting <- list(list(node = x, first = 1))
  depth <- 1L
  while (depth > 0L) {
    node <- waiting[[depth]]$node
    first <- waiting[[depth]]$first
    depth <- depth - 1L
    here <- c(place_of(node, first), attr(node, "height"))
    for (child in if (!is.leaf(node)) unclass(node)) {
      .draw_edge(child, here, c(place_of(child, first), attr(child, "height") %||% 0), style)
      depth <- depth + 1L
      waiting[[depth]] <- list(node = child, first = first)
      first <- first + .leaf_count(child)
    }
    .draw_node(node, here, style)
  }
  invisible()
}

# A parameter has one value for inner nodes and one for leaves.
.tree_parameters <- function(given, node) {
  function(name, default) {
    values <- given[[name]] %||% default
    values[[if (is.leaf(node)) min(2L, length(values)) else 1L]]
  }
}

.draw_edge <- function(child, from, to, style) {
  given <- .tree_parameters(attr(child, "edgePar") %||% style$edges, child)
  path <- rbind(from, if (style$is_square) c(to[[1L]], from[[2L]]), to)
  if (style$horiz) path <- path[, 2:1]
  last <- nrow(path)
  segments(path[-last, 1L], path[-last, 2L], path[-1L, 1L], path[-1L, 2L], col = given("col", par("col")),
           lty = given("lty", par("lty")), lwd = given("lwd", par("lwd")))
  label <- attr(child, "edgetext")
  if (is.null(label)) return()
  label <- as.graphicsAnnot(label)
  middle <- colMeans(path[last - 0:1, ])
  size <- given("t.cex", 1)
  half <- strwidth(label, cex = size) / 2
  tip <- half + sign(half) * abs(strwidth("x", cex = size)) * 0.83
  polygon(middle[[1L]] + c(-half, -tip, -half, half, tip, half),
          middle[[2L]] + c(-1, 0, 1, 1, 0, -1) * strheight(label, cex = size), col = given("p.col", "white"),
          border = given("p.border", par("fg")), lwd = given("p.lwd", given("lwd", 1)),
          lty = given("p.lty", given("lty", 1)))
  text(middle[[1L]], middle[[2L]], label, cex = size, col = given("t.col", given("col", par("col"))),
       font = given("t.font", par("font")))
}

.draw_node <- function(node, place, style) {
  chosen <- attr(node, "nodePar") %||% style$nodes
  given <- .tree_parameters(chosen, node)
  turned <- function(place) if (style$horiz) rev(place) else place
  if (!is.null(chosen)) {
    points(turned(place)[[1L]], turned(place)[[2L]], pch = given("pch", 1:2), cex = given("cex", 1),
           col = given("col", par("col")), bg = given("bg", par("bg")))
  }
  if (!is.leaf(node) || style$leaflab == "none" || is.null(attr(node, "label"))) return()
  label <- attr(node, "label")
  size <- given("lab.cex", 1)
  write <- function(at, ...) {
    text(at[[1L]], at[[2L]], label, cex = size, col = given("lab.col", par("col")),
         font = given("lab.font", par("font")), xpd = TRUE, ...)
  }
  if (style$leaflab == "textlike") {
    middle <- turned(place + c(0, style$gap))
    half <- c(strwidth(label, cex = size) / 2, 0.75 * strheight(label, cex = size))
    rect(middle[[1L]] - half[[1L]], middle[[2L]] - half[[2L]], middle[[1L]] + half[[1L]], middle[[2L]] + half[[2L]],
         col = given("p.col", "white"), border = NA)
    write(middle)
  } else if (style$horiz) {
    write(turned(place + c(0, style$gap)), adj = c(0, 0.5))
  } else {
    write(place - c(0, style$gap), adj = 1, srt = 90)
  }
}

# The tree for the rows of `x`, or `NULL` for none.
.heatmap_tree <- function(x, wanted, distfun, hclustfun, reorderfun, na.rm) {
  if (identical(wanted, NA)) return(NULL)
  if (inherits(wanted, "dendrogram")) return(wanted)
  tree <- as.dendrogram(hclustfun(distfun(x)))
  if (isFALSE(wanted)) tree else reorderfun(tree, wanted %||% rowMeans(x, na.rm = na.rm))
}

.standardised_rows <- function(x, na.rm) (x - rowMeans(x, na.rm = na.rm)) / apply(x, 1L, sd, na.rm = na.rm)

.lay_out_heatmap <- function(has_trees, has_strips, has_title, verbose) {
  widths <- c(if (has_trees[[1L]]) 1 else 0.05, if (has_strips[[1L]]) 0.2, 4)
  heights <- c((if (has_trees[[2L]]) 1 else 0.05) + 0.2 * has_title, if (has_strips[[2L]]) 0.2, 4)
  cells <- matrix(0, length(heights), length(widths))
  last <- dim(cells)
  filled <- rbind(if (has_strips[[1L]]) c(last[[1L]], 2L), if (has_strips[[2L]]) c(2L, last[[2L]]), last,
                  c(last[[1L]], 1L), c(1L, last[[2L]]))
  cells[filled] <- seq_len(nrow(filled))
  if (verbose) {
    cat("layout: widths = ", widths, ", heights = ", heights, "; lmat=\n")
    print(cells)
  }
  layout(cells, widths, heights, respect = TRUE)
}

#' Draws a matrix in colours, with its rows and columns in the order of their clusterings.
heatmap <- function(x, Rowv = NULL, Colv = if (symm) "Rowv" else NULL, distfun = dist, hclustfun = hclust,
                    reorderfun = function(d, w) reorder(d, w), add.expr, symm = FALSE, revC = identical(Colv, "Rowv"),
                    scale = c("row", "column", "none"), na.rm = TRUE, margins = c(5, 5), ColSideColors, RowSideColors,
                    cexRow = 0.2 + 1 / log10(nr), cexCol = 0.2 + 1 / log10(nc), labRow = NULL, labCol = NULL,
                    main = NULL, xlab = NULL, ylab = NULL, keep.dendro = FALSE, verbose = getOption("verbose"), ...) {
  scale <- if (symm && missing(scale)) "none" else match.arg(scale)
  if (length(dim(x)) != 2L || !is.numeric(x)) stop("'x' must be a numeric matrix")
  nr <- nrow(x)
  nc <- ncol(x)
  if (nr <= 1L || nc <= 1L) stop("'x' must have at least 2 rows and 2 columns")
  if (!is.numeric(margins) || length(margins) != 2L) stop("'margins' must be a numeric vector of length 2")
  has_strips <- c(!missing(RowSideColors), !missing(ColSideColors))
  if (has_strips[[1L]] && (!is.character(RowSideColors) || length(RowSideColors) != nr)) {
    stop("'RowSideColors' must be a character vector of length nrow(x)")
  }
  if (has_strips[[2L]] && (!is.character(ColSideColors) || length(ColSideColors) != nc)) {
    stop("'ColSideColors' must be a character vector of length ncol(x)")
  }
  if (identical(Colv, "Rowv") && nr != nc) stop("Colv = \"Rowv\" but nrow(x) != ncol(x)")
  tree_of <- function(x, wanted) .heatmap_tree(x, wanted, distfun, hclustfun, reorderfun, na.rm)
  row_tree <- tree_of(x, Rowv)
  column_tree <- if (identical(Colv, "Rowv")) row_tree else tree_of(if (symm) x else t(x), Colv)
  rows <- if (is.null(row_tree)) seq_len(nr) else order.dendrogram(row_tree)
  columns <- if (is.null(column_tree)) seq_len(nc) else order.dendrogram(column_tree)
  if (length(rows) != nr) stop("row dendrogram ordering gave index of wrong length")
  if (length(columns) != nc) stop("column dendrogram ordering gave index of wrong length")
  values <- switch(scale, row = .standardised_rows(x, na.rm), column = t(.standardised_rows(t(x), na.rm)), none = x)
  upwards <- if (revC) rev(rows) else rows

  former <- par(no.readonly = TRUE)
  on.exit(par(former))
  .lay_out_heatmap(c(!is.null(row_tree), !is.null(column_tree)), has_strips, !is.null(main), verbose)
  if (has_strips[[1L]]) {
    par(mar = c(margins[[1L]], 0, 0, 0.5))
    image(rbind(seq_len(nr)), col = RowSideColors[upwards], axes = FALSE)
  }
  if (has_strips[[2L]]) {
    par(mar = c(0.5, 0, 0, margins[[2L]]))
    image(cbind(seq_len(nc)), col = ColSideColors[columns], axes = FALSE)
  }
  par(mar = c(margins[[1L]], 0, 0, margins[[2L]]))
  image(seq_len(nc), seq_len(nr), t(values[upwards, columns]), xlim = 0.5 + c(0, nc), ylim = 0.5 + c(0, nr),
        axes = FALSE, xlab = "", ylab = "", ...)
  axis(1, seq_len(nc), (labCol %||% colnames(x) %||% seq_len(nc))[columns], FALSE, -0.5, las = 2, cex.axis = cexCol)
  axis(4, seq_len(nr), (labRow %||% rownames(x) %||% seq_len(nr))[upwards], FALSE, -0.5, las = 2, cex.axis = cexRow)
  if (!is.null(xlab)) mtext(xlab, side = 1, line = margins[[1L]] - 1.25)
  if (!is.null(ylab)) mtext(ylab, side = 4, line = margins[[2L]] - 1.25)
  if (!missing(add.expr)) add.expr
  par(mar = c(margins[[1L]], 0, 0, 0))
  if (revC && !is.null(row_tree)) row_tree <- rev(row_tree)
  if (is.null(row_tree)) plot.new() else plot(row_tree, horiz = TRUE, axes = FALSE, yaxs = "i", leaflab = "none")
  par(mar = c(0, 0, !is.null(main), margins[[2L]]))
  if (is.null(column_tree)) plot.new() else plot(column_tree, axes = FALSE, xaxs = "i", leaflab = "none")
  if (!is.null(main)) title(main, cex.main = 1.5 * former$cex.main, xpd = NA)
  trees <- list(Rowv = if (keep.dendro) row_tree, Colv = if (keep.dendro) column_tree)
  invisible(c(list(rowInd = rows, colInd = columns), trees))
}

#' Draws the variances of principal components.
screeplot <- function(x, ...) UseMethod("screeplot")

screeplot.default <- function(x, npcs = min(10, length(x$sdev)), type = c("barplot", "lines"),
                              main = deparse1(substitute(x)), ...) {
  variances <- x$sdev[seq_len(npcs)]^2
  if (match.arg(type) == "barplot") {
    barplot(variances, main = main, ylab = "Variances", ...)
  } else {
    plot.default(seq_len(npcs), variances, type = "b", axes = FALSE, main = main, xlab = "", ylab = "Variances", ...)
    axis(2)
    axis(1, at = seq_len(npcs), labels = names(variances))
  }
  invisible()
}

plot.prcomp <- function(x, main = deparse1(substitute(x)), ...) screeplot.default(x, main = main, ...)

plot.princomp <- function(x, main = deparse1(substitute(x)), ...) screeplot.default(x, main = main, ...)

#' Draws observations and variables together, in two components.
biplot <- function(x, ...) UseMethod("biplot")

biplot.default <- function(x, y, var.axes = TRUE, col, cex = rep(par("cex"), 2), xlabs = NULL, ylabs = NULL, expand = 1,
                           xlim = NULL, ylim = NULL, arrow.len = 0.1, main = NULL, sub = NULL, xlab = NULL, ylab = NULL,
                           ...) {
  if (missing(col)) col <- match(par("col"), palette(), 1L) + 0:1
  col <- rep_len(col, 2L)
  cex <- rep_len(cex, 2L)
  reach <- function(values) c(-abs(min(values, na.rm = TRUE)), abs(max(values, na.rm = TRUE)))
  spans <- list(reach(x[, 1L]), reach(x[, 2L]))
  if (is.null(xlim) && is.null(ylim)) spans <- rep(list(range(spans)), 2L)
  xlim <- xlim %||% spans[[1L]]
  ylim <- ylim %||% spans[[2L]]
  ratio <- max(reach(y[, 1L]) / spans[[1L]], reach(y[, 2L]) / spans[[2L]]) / expand
  former <- par(c(list(pty = "s"), if (!is.null(main)) list(mar = par("mar") + c(0, 0, 1, 0))))
  on.exit(par(former))
  plot.default(x, type = "n", xlim = xlim, ylim = ylim, col = col[[1L]], xlab = xlab, ylab = ylab, sub = sub,
               main = main, ...)
  text(x, labels = as.character(xlabs %||% rownames(x) %||% seq_len(nrow(x))), cex = cex[[1L]], col = col[[1L]], ...)
  par(new = TRUE)
  plot.default(y, axes = FALSE, type = "n", xlim = xlim * ratio, ylim = ylim * ratio, xlab = "", ylab = "", ...)
  for (side in 3:4) axis(side, col = col[[2L]], ...)
  box(col = col[[1L]])
  names <- as.character(ylabs %||% rownames(y) %||% paste("Var", seq_len(nrow(y))))
  text(y, labels = names, cex = cex[[2L]], col = col[[2L]], ...)
  if (var.axes) arrows(0, 0, 0.8 * y[, 1L], 0.8 * y[, 2L], col = col[[2L]], length = arrow.len)
  invisible()
}

.biplot_components <- function(scores, loadings, spreads, count, choices, scale, pc.biplot, ...) {
  if (length(choices) != 2L) stop("length of choices must be 2", call. = FALSE)
  if (length(scores) == 0L) stop("the object has no scores", call. = FALSE)
  if (scale < 0 || scale > 1) warning("'scale' is outside [0, 1]", call. = FALSE)
  weights <- (spreads[choices] * sqrt(count))^scale / if (pc.biplot) sqrt(count) else 1
  biplot.default(t(t(scores[, choices]) / weights), t(t(loadings[, choices]) * weights), ...)
}

biplot.prcomp <- function(x, choices = 1L:2L, scale = 1, pc.biplot = FALSE, ...) {
  .biplot_components(x$x, x$rotation, x$sdev, NROW(x$x), choices, scale, pc.biplot, ...)
}

biplot.princomp <- function(x, choices = 1L:2L, scale = 1, pc.biplot = FALSE, ...) {
  .biplot_components(x$scores, unclass(x$loadings), x$sdev, x$n.obs %||% 1, choices, scale, pc.biplot, ...)
}
