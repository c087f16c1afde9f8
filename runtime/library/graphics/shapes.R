# Filled shapes: rectangles, polygons, paths, X-splines and images.

# TRUE stands for `when_true`, and FALSE for no border.
.border_colour <- function(border, p, when_true = p$fg) {
  if (length(border) == 0L) return(p$fg)
  if (!is.logical(border) || anyNA(border)) border else if (all(border)) when_true else if (any(border)) border else NA
}

#' Draws rectangles, which may be filled or hatched.
rect <- function(xleft, ybottom, xright, ytop, density = NULL, angle = 45, col = NA, border = NULL, lty = par("lty"),
                 lwd = par("lwd"), ...) {
  if (is.numeric(density) && !all(is.na(density) | density < 0) && !is.null(angle)) {
    outline <- function(...) c(rbind(..., NA, deparse.level = 0L))
    edges <- lapply(list(xleft, ybottom, xright, ytop), as.double)
    if (min(lengths(edges)) == 0L) stop("invalid rectangle specification")
    edges <- lapply(edges, rep_len, max(lengths(edges)))
    x <- outline(edges[[1L]], edges[[3L]], edges[[3L]], edges[[1L]])
    y <- outline(edges[[2L]], edges[[2L]], edges[[4L]], edges[[4L]])
    return(polygon(x, y, density, angle, border, col, lty, lwd = lwd[1L], ...))
  }
  p <- .start_drawing(list(...))
  corners <- .corner_inches(p, xleft, ybottom, xright, ytop)
  pen <- .pen_for(length(corners$x0), p, .border_colour(border, p), lty, lwd, col)
  .gd_rects(corners$x0, corners$y0, corners$x1, corners$y1, pen)
  invisible()
}

#' Draws polygons, which may be filled or hatched. A missing coordinate ends one and starts the next.
polygon <- function(x, y = NULL, density = NULL, angle = 45, border = NULL, col = NA, lty = par("lty"), ...,
                    fillOddEven = FALSE) {
  xy <- xy.coords(x, y, setLab = FALSE)
  p <- .start_drawing(list(...))
  x <- .x_inches(p, xy$x)
  y <- .y_inches(p, xy$y)
  if (!is.numeric(density) || all(is.na(density) | density < 0) || is.null(angle)) {
    .gd_polygons(x, y, .pen(p, .border_colour(border, p), lty, fill = col))
    return(invisible())
  }
  if (length(col) == 0L || all(is.na(col))) col <- p$fg
  rings <- .finite_runs(x, y)
  style <- list(density = density, angle = angle, col = col, lty = .or_default(lty, p$lty))
  style <- lapply(style, rep_len, length(rings))
  is_hatched <- !is.na(style$density) & style$density >= 0
  if (p$xlog || p$ylog) {
    warning("cannot hatch with logarithmic scale active")
  } else {
    for (i in which(is_hatched & style$density > 0)) {
      strokes <- .hatch_lines(p, x[rings[[i]]], y[rings[[i]]], style$density[[i]], style$angle[[i]], fillOddEven)
      .gd_segments(strokes$x0, strokes$y0, strokes$x1, strokes$y1, .pen(p, style$col[i], style$lty[i]))
    }
  }
  .gd_polygons(x, y, .pen(p, .border_colour(border %||% TRUE, p, col), lty, fill = replace(style$col, is_hatched, NA)))
  invisible()
}

# The positions in each run of finite points.
.finite_runs <- function(x, y) {
  is_known <- is.finite(x) & is.finite(y)
  unname(split(which(is_known), cumsum(!is_known)[is_known]))
}

# The parts inside a polygon of parallel lines, one of which goes through the origin of the user coordinates.
.hatch_lines <- function(p, x, y, density, angle, is_odd_even) {
  along <- c(cospi(angle %% 180 / 180), sinpi(angle %% 180 / 180))
  origin <- c(.x_inches(p, 0), .y_inches(p, 0))
  # Lines lie at the whole numbers.
  level_of <- function(x, y) ((y - origin[[2L]]) * along[[1L]] - (x - origin[[1L]]) * along[[2L]]) * density
  level <- level_of(x, y)
  on_page <- range(level_of(c(0, 0, 1, 1) * p$din[[1L]], c(0, 1, 0, 1) * p$din[[2L]]))
  following <- c(seq_along(x)[-1L], 1L)
  first <- ceiling(pmax(pmin(level, level[following]), on_page[[1L]]))
  counts <- pmax(ceiling(pmin(pmax(level, level[following]), on_page[[2L]])) - first, 0)
  if (sum(counts) > 1e7) stop("'density' is too large: it would take over five million lines", call. = FALSE)
  from <- rep(seq_along(x), counts)
  to <- following[from]
  line <- first[from] + sequence(counts) - 1
  share <- (line - level[from]) / (level[to] - level[from])
  x <- x[from] + share * (x[to] - x[from])
  y <- y[from] + share * (y[to] - y[from])
  met <- order(line, x * along[[1L]] + y * along[[2L]])
  winding <- cumsum(sign(level[to] - level[from])[met])
  entering <- which(if (is_odd_even) winding %% 2 != 0 else winding != 0)
  list(x0 = x[met[entering]], y0 = y[met[entering]], x1 = x[met[entering + 1L]], y1 = y[met[entering + 1L]])
}

#' Draws a shape of several rings, which missing coordinates separate.
polypath <- function(x, y = NULL, border = NULL, col = NA, lty = par("lty"), rule = "winding", ...) {
  xy <- xy.coords(x, y, setLab = FALSE)
  if (!isTRUE(rule %in% c("winding", "evenodd"))) stop("Invalid fill rule for graphics path")
  p <- .start_drawing(list(...))
  rings <- .finite_runs(xy$x, xy$y)
  x <- .x_inches(p, xy$x[unlist(rings)])
  y <- .y_inches(p, xy$y[unlist(rings)])
  if (!all(is.finite(x + y))) stop("invalid 'x' or 'y' (must be finite)")
  .gd_path(x, y, .pen_for(1L, p, .border_colour(border, p), lty, fill = col), lengths(rings), rule == "evenodd")
  invisible()
}

#' Draws an X-spline, or gives its points.
xspline <- function(x, y = NULL, shape = 0, open = TRUE, repEnds = TRUE, draw = TRUE, border = par("fg"), col = NA,
                    ...) {
  xy <- xy.coords(x, y, setLab = FALSE)
  shape <- rep_len(as.double(shape), length(xy$x))
  if (open) shape[c(1L, length(shape))] <- 0
  p <- .start_drawing(list(...))
  path <- .gd_xspline(.x_inches(p, xy$x), .y_inches(p, xy$y), shape, open, repEnds)
  if (!draw) return(invisible(list(x = .from_inches(p, 1L, path$x), y = .from_inches(p, 2L, path$y))))
  pen <- .pen_for(1L, p, .or_default(border, p$fg), fill = col)
  if (open) .gd_lines(path$x, path$y, pen) else .gd_polygons(path$x, path$y, pen)
  invisible()
}

#' Draws an image into one or more rectangles.
rasterImage <- function(image, xleft, ybottom, xright, ytop, angle = 0, interpolate = TRUE, ...) {
  if (!inherits(image, "nativeRaster")) image <- as.raster(image)
  if (length(image) == 0L) stop("Empty raster")
  p <- .start_drawing(list(...))
  at <- .corner_inches(p, xleft, ybottom, xright, ytop)
  angle <- rep_len(as.double(angle), length(at$x0))
  interpolate <- rep_len(as.logical(interpolate), length(at$x0))
  for (i in which(is.finite(at$x0 + at$y0 + at$x1 + at$y1))) {
    .gd_raster(image, at$x0[i], at$y0[i], at$x1[i] - at$x0[i], at$y1[i] - at$y0[i], angle[i], interpolate[i])
  }
  invisible()
}
