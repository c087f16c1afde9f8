# The k-d tree of `loess`, and the interpolation between its vertices, after Cleveland and Grosse (1991).
#
# A box is a matrix with a column for each predictor, and a row for each of its two ends.

# Halves boxes until none has more than `most` points, or R would have no room for more. The result is laid out as in
# R's saved fits: for each cell, level by level, `a` is the predictor along which it is cut, or 0, and `xi` is where.
# Only the first `cuttable` predictors are cut.
.loess_tree <- function(x, most, cuttable) {
  with_margin <- function(ends) ends + c(-0.005, 0.005) * max(diff(ends), 1e-10 * abs(ends) + 1e-30)
  box <- unname(apply(x, 2L, function(column) with_margin(range(column))))
  cells <- list(list(rows = seq_len(nrow(x)), box = box))
  tree <- list(parameter = NULL, a = integer(), xi = numeric(), vert = c(t(box)))
  vertices <- .point_keys(.corners_of_box(box))
  corners <- length(vertices)
  room <- max(200L, nrow(x))
  while (length(tree$a) < length(cells)) {
    cell <- cells[[length(tree$a) + 1L]]
    full <- c(ncmax = length(cells) + 2L, nvmax = length(vertices) + corners / 2L) > room
    cut <- if (!any(full) && length(cell$rows) > most) .loess_cut(x, cell, cuttable)
    tree$a <- c(tree$a, cut$along %||% 0L)
    tree$xi <- c(tree$xi, cut$at %||% 0)
    if (is.null(cut)) next
    halves <- .halves_of_box(cell$box, cut$along, cut$at)
    cells <- c(cells, Map(list, rows = cut$rows, box = halves))
    vertices <- union(vertices, .point_keys(.corners_of_box(halves[[1L]])))
  }
  for (limit in names(which(full))) warning("k-d tree limited by memory; ", limit, "= ", room, call. = FALSE)
  tree$parameter <- c(
    d = ncol(x), n = nrow(x), vc = corners, nc = length(cells), nv = length(vertices),
    liv = 49L + (corners + 3L) * room, lv = 49L + (2L * ncol(x) + 2L) * room
  )
  tree
}

# Cuts the widest predictor at its median, or at the nearest place to it that parts no equal values.
.loess_cut <- function(x, cell, cuttable) {
  along <- which.max(vapply(seq_len(cuttable), function(j) diff(range(x[cell$rows, j])), 0))
  rows <- cell$rows[order(x[cell$rows, along])]
  sorted <- x[rows, along]
  count <- length(rows)
  middle <- (count + 1L) %/% 2L
  near <- middle + c(0L, rbind(seq_len(count), -seq_len(count)))
  near <- near[cumsum(near >= count | near < 1L) == 0]
  middle <- c(near[sorted[near] != sorted[near + 1L]], middle)[[1L]]
  if (sorted[[middle]] %in% cell$box[, along]) return(NULL)
  list(along = along, at = sorted[[middle]], rows = list(rows[seq_len(middle)], rows[-seq_len(middle)]))
}

.halves_of_box <- function(box, along, at) list(replace(box, 2L * along, at), replace(box, 2L * along - 1L, at))

# One row for each corner, the first predictor changing fastest.
.corners_of_box <- function(box) {
  corners <- seq_len(2^ncol(box)) - 1L
  vapply(seq_len(ncol(box)), function(j) box[corners %/% 2^(j - 1L) %% 2L + 1L, j], numeric(length(corners)))
}

# The vertices of a tree, in the order in which its cuts make them, and the boxes that are not cut.
.loess_mesh <- function(tree) {
  if (is.null(tree[["vert"]]) && is.null(tree[["vertices"]])) return(NULL)
  # Files from raot 0.1.0 hold only the vertices of one predictor.
  if (!is.null(line <- tree[["vertices"]])) {
    return(list(vertices = matrix(line), leaves = lapply(seq_along(line[-1L]), function(i) matrix(line[i + 0:1]))))
  }
  boxes <- list(matrix(tree[["vert"]], 2L, byrow = TRUE))
  vertices <- list(.corners_of_box(boxes[[1L]]))
  for (cell in which(tree$a != 0L)) {
    halves <- .halves_of_box(boxes[[cell]], tree$a[[cell]], tree$xi[[cell]])
    boxes <- c(boxes, halves)
    # Those predictors change fastest that come after the one which is cut.
    corners <- .corners_of_box(halves[[1L]])
    earlier_part <- (seq_len(nrow(corners)) - 1L) %% 2^(tree$a[[cell]] - 1L)
    vertices <- c(vertices, list(corners[order(earlier_part), , drop = FALSE]))
  }
  vertices <- do.call(rbind, vertices)
  vertices <- vertices[!duplicated(.point_keys(vertices)), , drop = FALSE]
  list(vertices = vertices, leaves = boxes[tree$a[seq_along(boxes)] == 0L])
}

# Adding zero takes the sign off a zero.
.point_keys <- function(points) {
  do.call(paste, lapply(seq_len(ncol(points)), function(j) sprintf("%a", points[, j] + 0)))
}

# The weights of the values at the two ends of an interval, and of the slopes there, in the cubic that joins them.
.hermite_weights <- function(x, from, to) {
  u <- (x - from) / (to - from)
  list(value = cbind((1 - u)^2 * (1 + 2 * u), u^2 * (3 - 2 * u)), slope = u * (u - 1) * cbind(u - 1, u) * (to - from))
}

# For each point, the weights of the value and the slopes at each vertex.
.loess_blend <- function(mesh, at) {
  parts <- ncol(at) + 1L
  blend <- matrix(0, nrow(at), parts * nrow(mesh$vertices))
  keys <- .point_keys(mesh$vertices)
  waiting <- seq_len(nrow(at))
  for (box in mesh$leaves) {
    points <- at[waiting, , drop = FALSE]
    is_inside <- rowSums(points <= .by_column(box[1L, ], points) | points > .by_column(box[2L, ], points)) == 0
    rows <- waiting[is_inside]
    waiting <- waiting[!is_inside]
    if (length(rows) == 0L) next
    points <- points[is_inside, , drop = FALSE]
    terms <- .corner_terms(box, points, match(.point_keys(.corners_of_box(box)), keys))
    # On a plane, the surface is made to meet its neighbours: it is two blends of opposite edges, less their overlap.
    if (ncol(at) == 2L) {
      overlap <- lapply(terms, function(term) replace(term, "weights", list(-term$weights)))
      terms <- c(overlap, .edge_terms(box, points, mesh$vertices, 1L), .edge_terms(box, points, mesh$vertices, 2L))
    }
    for (term in terms) {
      places <- cbind(rows, parts * (term$vertex - 1L) + rep(seq_len(parts), each = length(rows)))
      blend[places] <- blend[places] + term$weights
    }
  }
  blend
}

# A term is a vertex for each point, and the weights of its value and slopes. `factors` has the weights of values, and
# `slopes` those of slopes, along each predictor.
.blend_term <- function(vertex, factors, slopes) {
  with_slope <- function(j) Reduce(`*`, replace(factors, j, slopes[j]))
  list(vertex = vertex, weights = unlist(c(list(Reduce(`*`, factors)), lapply(seq_along(factors), with_slope))))
}

.corner_terms <- function(box, points, corners) {
  cubics <- lapply(seq_len(ncol(box)), function(j) .hermite_weights(points[, j], box[[1L, j]], box[[2L, j]]))
  ends <- .corners_of_box(row(box) + 0)
  lapply(seq_along(corners), function(k) {
    part <- function(name) Map(function(cubic, end) cubic[[name]][, end], cubics, ends[k, ])
    .blend_term(corners[[k]], part("value"), part("slope"))
  })
}

# The two edges that run along a predictor. Smaller neighbours may have put further vertices on them.
.edge_terms <- function(box, points, vertices, along) {
  across <- 3L - along
  between_edges <- .hermite_weights(points[, across], box[[1L, across]], box[[2L, across]])
  terms_of_edge <- function(side) {
    is_beside <- vertices[, along] >= box[[1L, along]] & vertices[, along] <= box[[2L, along]]
    on_edge <- which(is_beside & vertices[, across] == box[[side, across]])
    on_edge <- on_edge[order(vertices[on_edge, along])]
    stops <- vertices[on_edge, along]
    piece <- findInterval(points[, along], stops, all.inside = TRUE)
    on_piece <- .hermite_weights(points[, along], stops[piece], stops[piece + 1L])
    lapply(1:2, function(end) {
      part <- function(name) list(on_piece[[name]][, end], between_edges[[name]][, side])[c(along, across)]
      .blend_term(on_edge[piece + end - 1L], part("value"), part("slope"))
    })
  }
  c(terms_of_edge(1L), terms_of_edge(2L))
}
