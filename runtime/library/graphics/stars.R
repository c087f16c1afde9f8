# Star plots and segment diagrams.

#' Draws each row of a matrix as a star or as segments, and gives their places.
stars <- function(x, full = TRUE, scale = TRUE, radius = TRUE, labels = dimnames(x)[[1L]], locations = NULL,
                  nrow = NULL, ncol = NULL, len = 1, key.loc = NULL, key.labels = dimnames(x)[[2L]], key.xpd = TRUE,
                  xlim = NULL, ylim = NULL, flip.labels = NULL, draw.segments = FALSE, col.segments = 1L:n.seg,
                  col.stars = NA, col.lines = NA, axes = FALSE, frame.plot = axes, main = NULL, sub = NULL, xlab = "",
                  ylab = "", cex = 0.8, lwd = 0.25, lty = par("lty"), xpd = FALSE,
                  mar = pmin(par("mar"), 1.1 + c(2 * axes + (xlab != ""), 2 * axes + (ylab != ""), 1, 0)), add = FALSE,
                  plot = TRUE, ...) {
  if (is.data.frame(x)) x <- data.matrix(x)
  if (!is.matrix(x)) stop("'x' must be a matrix or a data frame")
  if (!is.numeric(x)) stop("data in 'x' must be numeric")
  count <- dim(x)[[1L]]
  n.seg <- dim(x)[[2L]]
  if (is.null(locations)) {
    nrow <- nrow %||% ceiling(if (is.null(ncol)) sqrt(count) else count / ncol)
    ncol <- ncol %||% ceiling(count / nrow)
    if (nrow * ncol < count) stop("'nrow * ncol' is less than the number of observations")
    pitch <- if (is.null(labels)) 2.1 else 2.3
    locations <- expand.grid(pitch * seq_len(ncol), pitch * rev(seq_len(nrow)))[seq_len(count), , drop = FALSE]
    flip.labels <- flip.labels %||% (!is.null(labels) && ncol * mean(nchar(labels)) > 30)
  } else if (is.numeric(locations) && length(locations) == 2L) {
    locations <- matrix(locations, count, 2L, byrow = TRUE)
    if (!missing(labels) && count > 1L) warning("labels do not make sense for a single location")
    if (missing(labels)) labels <- NULL
  } else {
    if (is.data.frame(locations)) locations <- data.matrix(locations)
    if (!is.matrix(locations) || dim(locations)[[2L]] != 2L) stop("'locations' must be a 2-column matrix.")
    if (dim(locations)[[1L]] != count) stop("number of rows of 'locations' and 'x' must be equal.")
  }
  if (!plot) return(locations)

  before <- par(mar = mar, xpd = xpd)
  on.exit(par(before))
  rays <- x
  if (scale) rays[] <- apply(x, 2L, function(values) .rescale_between(values, range(values, na.rm = TRUE), 0:1))
  rays <- len * replace(rays, is.na(rays), 0)
  longest <- max(rays)
  across <- locations[, 1L]
  up <- locations[, 2L]
  if (!add) {
    plot.default(
      0, type = "n", ..., xlim = xlim %||% (range(across) + c(-longest, longest)),
      ylim = ylim %||% (range(up) + c(-longest, longest)), main = main, sub = sub, xlab = xlab, ylab = ylab, asp = 1,
      axes = axes
    )
  }
  # Angles are in half turns.
  step <- if (full) 2 / n.seg else 1 / (n.seg - !draw.segments)
  angles <- step * (seq_len(n.seg) - 1)
  draw <- function(x, y, rays, fill, outline) {
    if (draw.segments) return(.draw_sectors(x, y, rays, angles, step, col = col.segments, lwd = lwd, lty = lty))
    tips <- list(x = x + rays * cospi(angles), y = y + rays * sinpi(angles))
    polygon(tips, col = fill, lwd = lwd, lty = lty)
    polygon(tips, col = fill, border = outline, lwd = lwd, lty = lty)
    if (radius) segments(x, y, tips$x, tips$y, lwd = lwd, lty = lty)
  }
  for (i in seq_len(count)) draw(across[[i]], up[[i]], rays[i, ], col.stars[i], col.lines[i])
  if (!is.null(labels)) {
    stagger <- if (isTRUE(flip.labels)) cex * par("cxy")[[2L]] * (seq_len(count) %% 2L - 0.4 * full) else 0
    text(across, up - longest * (if (full) 1 else 0.1) - stagger, labels, cex = cex, adj = c(0.5, 1))
  }
  if (!is.null(key.loc)) {
    par(xpd = key.xpd)
    draw(key.loc[[1L]], key.loc[[2L]], rep(len, n.seg), NA, NA)
    .label_rays(key.loc, 1.1 * len, angles + draw.segments * step / 2, key.labels, cex)
  }
  if (frame.plot) box(...)
  invisible(locations)
}

.draw_sectors <- function(x, y, radii, starts, step, ...) {
  arc <- c(seq.int(0, step, by = 1 / 180), step)
  angles <- outer(c(0, arc, NA), starts, `+`)
  radii <- outer(c(0, rep(1, length(arc)), NA), radii)
  polygon(x + c(radii * cospi(angles)), y + c(radii * sinpi(angles)), ...)
}

# Each label leans away from the centre.
.label_rays <- function(centre, distance, angles, labels, cex) {
  for (k in seq_along(labels)) {
    direction <- c(cospi(angles[k]), sinpi(angles[k]))
    adj <- 0.5 - c(sign(round(direction[[1L]], 10L)) / 2, asin(direction[[2L]]) / pi)
    at <- centre + distance * direction
    text(at[[1L]], at[[2L]], labels[k], cex = cex, adj = adj)
  }
}
