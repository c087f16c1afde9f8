# Surfaces in perspective. Points are rows, which a matrix of homogeneous coordinates multiplies from the right.

#' Draws a surface in perspective, and gives the viewing matrix.
persp <- function(x, ...) UseMethod("persp")

persp.default <- function(x = seq(0, 1, length.out = nrow(z)), y = seq(0, 1, length.out = ncol(z)), z, xlim = range(x),
                          ylim = range(y), zlim = range(z, na.rm = TRUE), xlab = NULL, ylab = NULL, zlab = NULL,
                          main = NULL, sub = NULL, theta = 0, phi = 15, r = sqrt(3), d = 1, scale = TRUE, expand = 1,
                          col = "white", border = NULL, ltheta = -135, lphi = 0, shade = NA, box = TRUE, axes = TRUE,
                          nticks = 5, ticktype = "simple", ...) {
  labels <- c(
    as.character(xlab %||% if (missing(x)) "X" else deparse1(substitute(x)))[1L],
    as.character(ylab %||% if (missing(y)) "Y" else deparse1(substitute(y)))[1L],
    as.character(zlab %||% if (missing(z)) "Z" else deparse1(substitute(z)))[1L]
  )
  surface <- .checked_surface(if (!missing(x)) x, if (!missing(y)) y, if (!missing(z)) z)
  x <- surface$x <- as.double(surface$x)
  y <- surface$y <- as.double(surface$y)
  z <- surface$z
  limits <- list(x = as.double(xlim), y = as.double(ylim), z = as.double(zlim))
  for (name in names(limits)) {
    ends <- limits[[name]]
    if (length(ends) != 2L || !all(is.finite(ends)) || diff(ends) <= 0) stop(sprintf("invalid '%s' limits", name))
  }
  is_beyond <- function(values, ends) any(values < ends[[1L]] | values > ends[[2L]], na.rm = TRUE)
  if (box && any(mapply(is_beyond, surface, limits))) warning("surface extends beyond the box")
  if (!all(is.finite(c(theta, phi, r, d))) || d < 0 || r < 0) stop("invalid viewing parameters")
  if (!is.finite(expand) || expand < 0) stop("invalid 'expand' value")
  ticktype <- pmatch(ticktype, c("simple", "detailed"))
  if (is.na(ticktype)) stop("invalid 'ticktype' value")
  limits <- do.call(cbind, limits)
  half <- (limits[2L, ] - limits[1L, ]) / 2
  stretch <- c(1, 1, expand) / if (scale) half else max(half)
  view <- .viewing_matrix(colMeans(limits), stretch, theta, phi, r, d)

  plot.new()
  corners <- .projected(.box_points(limits, .cube_corners), view)
  plot.window(range(corners[, 1L], 0), range(corners[, 2L], 0), asp = 1)
  p <- .start_drawing(list(...))
  scene <- list(p = p, view = view, limits = limits)
  is_behind <- .are_edges_behind(corners)
  if (box) .draw_box_edges(scene, .cube_edges[is_behind, , drop = FALSE], "solid")
  if (box && axes) .draw_box_axes(scene, corners, labels, nticks, ticktype == 2L)
  is_lit <- all(is.finite(c(ltheta, lphi, shade)))
  light <- if (is_lit) list(from = .unit_towards(ltheta, lphi), power = if (shade > 0) shade else 1, stretch = stretch)
  .draw_facets(scene, surface, col, .or_default(border, par("fg")), light)
  if (box) .draw_box_edges(scene, .cube_edges[!is_behind, , drop = FALSE], "dotted")
  .run_plot_hooks("persp")
  if (!is.null(main) || !is.null(sub)) title(main = main, sub = sub, ...)
  invisible(view)
}

.unit_towards <- function(azimuth, height) {
  c(sinpi(azimuth / 180) * cospi(height / 180), -cospi(azimuth / 180) * cospi(height / 180), sinpi(height / 180))
}

.viewing_matrix <- function(centre, stretch, theta, phi, r, d) {
  shift <- function(by) rbind(cbind(diag(3L), 0), c(by, 1))
  turn <- function(plane, degrees) {
    angle <- degrees * pi / 180
    rotation <- diag(4L)
    rotation[plane, plane] <- c(cos(angle), -sin(angle), sin(angle), cos(angle))
    rotation
  }
  perspective <- diag(4L)
  perspective[3L, 4L] <- -1 / d
  steps <- list(
    shift(-centre), diag(c(stretch, 1)), turn(2:3, -90), turn(c(3L, 1L), -theta), turn(2:3, phi),
    shift(c(0, 0, -r - d)), perspective
  )
  unname(Reduce(`%*%`, steps))
}

.projected <- function(points, view) {
  seen <- cbind(points, 1) %*% view
  seen[, 1:2, drop = FALSE] / seen[, 4L]
}

# Places in the box, which go from 0 to 1, as points of the data.
.box_points <- function(limits, places) t(limits[1L, ] + t(places) * (limits[2L, ] - limits[1L, ]))

.places_in_inches <- function(scene, places) {
  seen <- .projected(.box_points(scene$limits, places), scene$view)
  list(x = .x_inches(scene$p, seen[, 1L]), y = .y_inches(scene$p, seen[, 2L]))
}

.cube_corners <- cbind(rep(0:1, 4L), rep(0:1, each = 2L, times = 2L), rep(0:1, each = 4L))

# The corners of each face, anticlockwise as seen from outside.
.cube_faces <- rbind(
  c(1L, 3L, 4L, 2L), c(5L, 6L, 8L, 7L), c(1L, 2L, 6L, 5L), c(3L, 7L, 8L, 4L), c(1L, 5L, 7L, 3L), c(2L, 4L, 8L, 6L)
)

.cube_edges <- cbind(c(1L, 3L, 5L, 7L, 1L, 2L, 5L, 6L, 1:4), c(2L, 4L, 6L, 8L, 3L, 4L, 7L, 8L, 5:8))

# An edge is behind the surface if one of its faces is turned away.
.are_edges_behind <- function(corners) {
  step <- function(k) corners[.cube_faces[, k + 1L], ] - corners[.cube_faces[, k], ]
  away <- .cube_faces[step(1L)[, 1L] * step(2L)[, 2L] < step(1L)[, 2L] * step(2L)[, 1L], , drop = FALSE]
  apply(.cube_edges, 1L, function(edge) any(rowSums(away == edge[[1L]] | away == edge[[2L]]) == 2L))
}

.draw_box_edges <- function(scene, edges, lty) {
  at <- .places_in_inches(scene, .cube_corners)
  .gd_segments(at$x[edges[, 1L]], at$y[edges[, 1L]], at$x[edges[, 2L]], at$y[edges[, 2L]], .pen(scene$p, lty = lty))
}

# The x and y axes meet at the lowest corner of the floor, and the z axis rises from its leftmost.
.draw_box_axes <- function(scene, corners, labels, nticks, is_detailed) {
  feet <- c(rep(which.min(corners[1:4, 2L]), 2L), which.min(corners[1:4, 1L]))
  .clip_to(.graphics(), if (is.na(scene$p$xpd)) NA else TRUE)
  on.exit(.clip_to(.graphics(), scene$p$xpd))
  for (direction in 1:3) {
    .draw_box_axis(scene, direction, .cube_corners[feet[[direction]], ], labels[[direction]], nticks, is_detailed)
  }
}

# An axis goes from its first tick to its last, also where it is only an arrow.
.draw_box_axis <- function(scene, direction, foot, label, nticks, is_detailed) {
  p <- scene$p
  ends <- unname(scene$limits[, direction])
  round_ends <- .axisPars(ends, FALSE, nticks - 1)
  ticks <- .axis_ticks(c(round_ends$axp, round_ends$n), ends, FALSE, nticks - 1)
  # Points on the axis, moved away from the box by some lengths of a tick.
  beside <- function(values, lengths) {
    places <- matrix(foot + 0.03 * lengths * (2 * foot - 1), length(values), 3L, byrow = TRUE)
    places[, direction] <- .rescale_between(values, ends, 0:1)
    .places_in_inches(scene, places)
  }
  middle <- beside(mean(round_ends$axp), if (is_detailed) 3.5 else 2)
  edge <- lapply(beside(ends, 0), diff)
  angle <- if (edge$x == 0) 90 * sign(edge$y) else atan(edge$y / edge$x) * 180 / pi
  .gd_text(middle$x, middle$y, label, 0.5, 0.5, angle, .lettering(p, p$cex * p$cex.lab, p$col, p$font.lab))
  if (is_detailed) {
    at <- lapply(0:2, beside, values = ticks)
    .gd_segments(at[[1L]]$x, at[[1L]]$y, at[[2L]]$x, at[[2L]]$y, .pen(p))
    style <- .lettering(p, p$cex * p$cex.axis, p$col, p$font.axis)
    .gd_text(at[[3L]]$x, at[[3L]]$y, format(ticks, digits = 7L, trim = TRUE), 0.5, 0.5, 0, style)
  } else {
    line <- beside(round_ends$axp, 1)
    head <- .arrow_heads(line$x[[1L]], line$y[[1L]], line$x[[2L]], line$y[[2L]], 0.1, 10)
    .gd_lines(c(line$x, head$x), c(line$y, head$y), .pen(p), 2:3)
  }
}

# The farthest facets are painted first.
.draw_facets <- function(scene, surface, col, border, light) {
  across <- length(surface$x)
  nodes <- cbind(surface$x, rep(surface$y, each = across), as.double(surface$z))
  first <- c(outer(seq_len(across - 1L), (seq_len(length(surface$y) - 1L) - 1L) * across, `+`))
  facets <- rbind(first, first + 1L, first + across + 1L, first + across, deparse.level = 0L)
  col <- rep_len(.or_default(col, NA), length(first))
  if (!is.null(light)) col <- .shaded(col, nodes, facets, light)
  floor <- (nodes[facets[1L, ], 1:2, drop = FALSE] + nodes[facets[3L, ], 1:2, drop = FALSE]) / 2
  painted <- order(cbind(floor, 0, 1) %*% scene$view[, 4L], decreasing = TRUE)
  is_known <- matrix(is.finite(nodes[facets, 3L]), 4L)
  painted <- painted[colSums(is_known)[painted] > 2L]
  if (length(painted) == 0L) return()
  seen <- .projected(nodes, scene$view)[facets[, painted][is_known[, painted]], , drop = FALSE]
  pen <- .pen(scene$p, rep_len(border, length(first))[painted], fill = col[painted])
  corners <- as.integer(colSums(is_known)[painted])
  .gd_polygons(.x_inches(scene$p, seen[, 1L]), .y_inches(scene$p, seen[, 2L]), pen, corners)
}

.shaded <- function(col, nodes, facets, light) {
  nodes <- t(t(nodes) * light$stretch)
  diagonal <- function(from, to) nodes[facets[to, ], , drop = FALSE] - nodes[facets[from, ], , drop = FALSE]
  u <- diagonal(1L, 3L)
  v <- diagonal(2L, 4L)
  following <- c(2L, 3L, 1L)
  normal <- (u * v[, following, drop = FALSE] - u[, following, drop = FALSE] * v)[, following, drop = FALSE]
  brightness <- ((1 + drop(normal %*% light$from) / sqrt(rowSums(normal^2))) / 2)^light$power
  channels <- col2rgb(col, alpha = TRUE)
  is_known <- is.finite(brightness)
  dimmed <- floor(t(channels[1:3, , drop = FALSE]) * ifelse(is_known, pmin(brightness, 1), 0))
  rgb(dimmed, alpha = channels[4L, ] * is_known, maxColorValue = 255)
}
