# Querying and setting graphical parameters.

#' Queries or sets the graphical parameters of the current device.
par <- function(..., no.readonly = FALSE) {
  given <- list(...)
  state <- .graphics()
  if (length(given) == 0L) {
    given <- as.list(if (no.readonly) setdiff(.par_names, .read_only_pars) else .par_names)
  } else if (is.null(names(given)) && all(vapply(given, is.character, NA))) {
    given <- as.list(unlist(given))
  }
  is_single <- length(given) == 1L && is.null(names(given))
  if (is_single && (is.list(given[[1L]]) || is.null(given[[1L]]))) {
    given <- given[[1L]]
    is_single <- FALSE
  }
  asked <- names(given) %||% character(length(given))
  before <- vector("list", length(given))
  for (i in seq_along(given)) {
    is_set <- nzchar(asked[[i]])
    if (!is_set && !(is.character(given[[i]]) && length(given[[i]]) > 0L)) {
      warning(sprintf("argument %d does not name a graphical parameter", i))
      next
    }
    if (!is_set) asked[[i]] <- given[[i]][[1L]]
    before[i] <- list(.query_par(state, asked[[i]]))
    complaint <- if (is_set || is.null(before[[i]])) .why_not_settable(asked[[i]])
    if (!is.null(complaint)) warning(complaint) else if (is_set) .set_par(state, asked[[i]], given[[i]], sys.call())
  }
  names(before) <- asked
  if (is_single) before[[1L]] else if (is.null(names(given))) before else invisible(before)
}

.query_par <- function(state, name) {
  p <- state$par
  switch(name,
    ask = devAskNewPage(),
    cxy = c(diff(.user_limits(p, 1L)), diff(.user_limits(p, 2L))) * p$cin / p$pin,
    mfcol = , mfrow = dim(state$layout$cells),
    mfg = c(.figure_span(state$layout, state$figure)[c(1L, 3L)], dim(state$layout$cells)),
    page = if (p$new) !state$has_plot else state$figure >= state$layout$count,
    if (name %in% .par_names) p[[name]]
  )
}

.set_par <- function(state, name, value, call) {
  if (name == "mfg") return(.go_to_figure(state, value, call))
  before <- state$par
  value <- .checked_par(name, value, before, call)
  if (name == "ask") return(devAskNewPage(value))
  if (name %in% c("mfrow", "mfcol")) return(.use_layout(state, .even_layout(value[[1L]], value[[2L]], name == "mfrow")))
  if (name == "new" && !state$has_plot) {
    if (value) warning(simpleWarning("calling par(new=TRUE) with no plot", call))
    return(NULL)
  }
  if (name == "mgp" && (value[[1L]] * value[[2L]] < 0 || value[[1L]] * value[[3L]] < 0)) {
    warning(simpleWarning("`mgp[1:3]' are of differing sign", call))
  }
  p <- .with_par(before, name, value)
  switch(name,
    bg = p$new <- FALSE,
    fg = p$col <- value,
    mar = , mai = p[c("margins_from", "plot_from")] <- list(name, "margins"),
    pty = p$plot_from <- "margins",
    pin = , plt = p$plot_from <- name,
    oma = , omi = , omd = {
      p$outer_from <- name
      state$figure <- state$layout$count
    },
    fig = , fin = {
      p$figure_from <- name
      state$layout <- .even_layout(1L, 1L, TRUE)
      state$figure <- 1L
    },
    usr = p <- .with_limits(.with_limits(p, 1L, value[1:2]), 2L, value[3:4]),
    xlog = , ylog = if (value != before[[name]]) {
      ends <- if (name == "xlog") 1:2 else 3:4
      p$usr[ends] <- if (value) .log_or_missing(p$usr[ends]) else 10^p$usr[ends]
    }
  )
  state$par <- p
  if (name %in% c("mar", "mai", "mex", "pin", "plt", "oma", "omi", "omd", "fig", "fin")) .arrange_regions(state)
}

.go_to_figure <- function(state, value, call) {
  fail <- function(wording) stop(simpleError(wording, call))
  if (!length(value) %in% c(2L, 4L)) fail("parameter \"mfg\" has the wrong length")
  value <- as.integer(value)
  if (anyNA(value) || any(value <= 0L)) fail("invalid value specified for graphical parameter \"mfg\"")
  cells <- state$layout$cells
  if (value[[1L]] > nrow(cells)) fail("parameter \"i\" in \"mfg\" is out of range")
  if (value[[2L]] > ncol(cells)) fail("parameter \"j\" in \"mfg\" is out of range")
  for (extent in c("nr", "nc")[which(value[3:4] != dim(cells))]) {
    warning(simpleWarning(sprintf("value of '%s' in \"mfg\" is wrong and will be ignored", extent), call))
  }
  figure <- cells[value[[1L]], value[[2L]]]
  state$figure <- if (figure == 0L) state$layout$count else figure
  state$par$new <- TRUE
  .arrange_regions(state)
  .reset_clip(state)
}
