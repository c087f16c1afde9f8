# What the graphics package knows about a device, and how a drawing function gets at it.
#
# The state is an environment. Its `par` is a list with the graphical parameters and the regions that follow from
# them, so a drawing function changes a copy and has nothing to restore.

.initial_pars <- function(device) {
  list(
    xlog = FALSE, ylog = FALSE, adj = 0.5, ann = TRUE, bg = .colour_name(device$bg), bty = "o", cex = 1, cex.axis = 1,
    cex.lab = 1, cex.main = 1.2, cex.sub = 1, cin = device$cin, col = .colour_name(device$fg), col.axis = "black",
    col.lab = "black", col.main = "black", col.sub = "black", cra = device$cra, crt = 0, din = device$size, err = 0L,
    family = "", fg = .colour_name(device$fg), font = 1L, font.axis = 1L, font.lab = 1L, font.main = 2L,
    font.sub = 1L, lab = c(5L, 5L, 7L), las = 0L, lend = "round", lheight = 1, ljoin = "round", lmitre = 10,
    lty = "solid", lwd = 1, mar = c(5.1, 4.1, 4.1, 2.1), mex = 1, mgp = c(3, 1, 0), mkh = 0.001, new = FALSE,
    oma = c(0, 0, 0, 0), pch = 1L, ps = as.integer(device$pointsize), pty = "m", smo = 1, srt = 0, tck = NA_real_,
    tcl = -0.5, usr = c(0, 1, 0, 1), xaxp = c(0, 1, 5), xaxs = "r", xaxt = "s", xpd = FALSE, yaxp = c(0, 1, 5),
    yaxs = "r", yaxt = "s", ylbias = device$line_bias,
    mapped_usr = c(0, 1, 0, 1),
    # Each region can be given in several ways. The way that was used last rules the others.
    outer_from = "oma", figure_from = "layout", margins_from = "mar", plot_from = "margins"
  )
}

.graphics <- function() {
  device <- .gd_state()
  if (is.null(device$graphics)) {
    state <- new.env(parent = emptyenv())
    state$par <- .initial_pars(.gd_info())
    state$has_plot <- FALSE
    state$is_valid <- FALSE
    .use_layout(state, .even_layout(1L, 1L, TRUE))
    device$graphics <- state
  }
  device$graphics
}

.require_plot <- function(state, call) {
  if (!state$has_plot) stop(simpleError("plot.new has not been called yet", call))
  if (!state$is_valid) stop(simpleError("invalid graphics state", call))
}

# Arguments of high-level functions that travel in `...` and mean nothing to a low-level one.
.passing_arguments <- c("", "asp", "main", "sub", "xlab", "xlim", "ylab", "ylim", "ann")

.lasting_pars <- c(
  "ask", "fig", "fin", "lheight", "mai", "mar", "mex", "mfcol", "mfrow", "mfg", "new", "oma", "omd", "omi", "pin",
  "plt", "ps", "pty", "usr", "xlog", "ylog", "ylbias"
)

# The parameters `p` with those that were given in a call.
.with_inline_pars <- function(p, given, call) {
  for (i in seq_along(names(given))) {
    name <- names(given)[[i]]
    value <- given[[i]]
    if (length(value) == 0L || name %in% .passing_arguments || name %in% .lasting_pars) next
    complaint <- .why_not_settable(name)
    if (!is.null(complaint)) {
      warning(simpleWarning(complaint, call))
    } else {
      # Of a vector that was meant for points or lines, anything else takes the first.
      if (name %in% c("bg", "cex", "col", "lty", "lwd", "pch")) value <- value[1L]
      value <- .checked_par(name, value, p, call)
      # Sizes in a call are relative to par("cex"), which only par() changes.
      if (name != "cex") p <- .with_par(p, name, value)
    }
  }
  p
}

# Begins a low-level drawing, and gives its parameters. `least_xpd` widens the region that it is clipped to.
.start_drawing <- function(given, least_xpd = FALSE, call = sys.call(sys.parent())) {
  force(given)
  state <- .graphics()
  .require_plot(state, call)
  p <- .with_inline_pars(state$par, given, call)
  state$par$new <- FALSE
  .clip_to(state, if (is.na(least_xpd) || is.na(p$xpd)) NA else p$xpd || least_xpd)
  p
}

# The edges, in inches, of the region that `xpd` stands for.
.region_of_xpd <- function(p, xpd) {
  if (is.na(xpd)) c(0, p$din[[1L]], 0, p$din[[2L]]) else if (xpd) p$figure_edges else p$plot_edges
}

.reset_clip <- function(state, xpd = state$par$xpd) {
  state$clipped_for <- xpd
  state$clip_edges <- .region_of_xpd(state$par, xpd)
}

# The region stays while `xpd` does, so that one set by clip() lasts. grid may have changed the device's since.
.clip_to <- function(state, xpd) {
  if (!identical(xpd, state$clipped_for)) .reset_clip(state, xpd)
  edges <- state$clip_edges
  .gd_clip(edges[[1L]], edges[[3L]], edges[[2L]], edges[[4L]])
}

#' Restricts drawing to a rectangle in user coordinates.
clip <- function(x1, x2, y1, y2) {
  state <- .graphics()
  .require_plot(state, sys.call())
  edges <- c(x1 = as.double(x1)[1L], x2 = as.double(x2)[1L], y1 = as.double(y1)[1L], y2 = as.double(y2)[1L])
  for (name in names(edges)) if (!is.finite(edges[[name]])) stop(sprintf("invalid '%s' argument", name))
  state$clipped_for <- state$par$xpd
  state$clip_edges <- unname(c(.x_inches(state$par, edges[1:2]), .y_inches(state$par, edges[3:4])))
  invisible()
}

.or_default <- function(value, default) if (length(value) == 0L) default else value

# `value`, with `default` where it is missing.
.fill_missing <- function(value, default) {
  if (length(value) == 0L) return(default)
  if (is.factor(value)) value <- as.integer(value)
  if (anyNA(value)) value[is.na(value)] <- default
  value
}

# How the device is to draw lines and shapes.
.pen <- function(p, col = p$col, lty = NULL, lwd = NULL, fill = NA) {
  lwd <- as.double(.or_default(lwd, p$lwd))
  lwd[lwd < 0] <- NA
  if (!is.character(lty) && anyNA(lty)) stop("invalid line type", call. = FALSE)
  list(
    col = .or_default(col, NA), fill = .or_default(fill, NA), zero = p$bg, lty = .or_default(lty, p$lty), lwd = lwd,
    lend = p$lend, ljoin = p$ljoin, lmitre = p$lmitre
  )
}

# How the device is to draw text. `cex` is absolute.
.lettering <- function(p, cex = p$cex, col = p$col, font = p$font) {
  list(
    col = col, zero = p$bg, cex = cex, fontsize = p$ps, lineheight = p$lheight, fontface = font, fontfamily = p$family
  )
}
