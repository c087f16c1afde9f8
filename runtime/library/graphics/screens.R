# Split screens: regions of the page, each with its own graphical parameters.
#
# In the state, `screens` holds those parameters under the screens' numbers, and is NULL unless the page is split.

.screen_pars <- c(
  "xlog", "ylog", "adj", "bty", "cex", "col", "crt", "err", "font", "lab", "las", "lty", "lwd", "mar", "mex", "mfg",
  "mgp", "pch", "pty", "smo", "srt", "tck", "usr", "xaxp", "xaxs", "xaxt", "xpd", "yaxp", "yaxs", "yaxt", "fig"
)

.screen_numbers <- function(state) as.integer(names(state$screens))

.is_split <- function() .gd_is_open() && !is.null(.graphics()$screens)

.require_screen <- function(state, n) {
  if (!isTRUE(n %in% .screen_numbers(state))) stop(simpleError("invalid screen number", sys.call(sys.parent())))
}

.enter_screen <- function(state, n) {
  state$screen <- as.integer(n)
  par(state$screens[[as.character(n)]])
}

#' Splits the page, or a screen, into screens and gives their numbers.
split.screen <- function(figs, screen, erase = TRUE) {
  if (missing(figs)) return(if (.is_split()) .screen_numbers(.graphics()) else FALSE)
  if (is.matrix(figs)) {
    if (ncol(figs) != 4L) stop("'figs' must be a vector or a matrix with 4 columns")
  } else {
    if (length(figs) != 2L || anyNA(figs) || any(figs < 1)) stop("'figs' must specify at least one screen")
    even <- .even_layout(figs[[1L]], figs[[2L]], TRUE)
    figs <- t(vapply(seq_len(even$count), .figure_fractions, numeric(4L), arrangement = even, size = c(1, 1)))
  }
  state <- .graphics()
  if (is.null(state$screens)) {
    if (erase) plot.new()
    state$unsplit_pars <- par(c(.screen_pars, "omi"))
    par(omi = c(0, 0, 0, 0), fig = c(0, 1, 0, 1))
    parent <- par(.screen_pars)
  } else {
    if (missing(screen)) screen <- state$screen
    .require_screen(state, screen)
    state$screens[[as.character(state$screen)]] <- par(.screen_pars)
    if (erase) erase.screen(screen)
    parent <- state$screens[[as.character(screen)]]
  }
  numbers <- max(0L, .screen_numbers(state)) + seq_len(nrow(figs))
  for (i in seq_along(numbers)) {
    state$screens[as.character(numbers[[i]])] <- list(replace(parent, "fig", list(.part_of(parent$fig, figs[i, ]))))
  }
  .enter_screen(state, numbers[[1L]])
  numbers
}

#' Selects a screen, or gives the current one.
screen <- function(n = cur.screen, new = TRUE) {
  if (!.is_split()) return(FALSE)
  state <- .graphics()
  cur.screen <- state$screen
  if (missing(n) && missing(new)) return(cur.screen)
  .require_screen(state, n)
  state$screens[[as.character(cur.screen)]] <- par(.screen_pars)
  .enter_screen(state, n)
  if (new) erase.screen(n)
  invisible(state$screen)
}

#' Paints a screen, or for 0 the page, in the background colour.
erase.screen <- function(n = cur.screen) {
  if (!.is_split()) return(FALSE)
  state <- .graphics()
  cur.screen <- state$screen
  if (!isTRUE(n == 0)) .require_screen(state, n)
  edges <- .part_of(state$par$inner_edges, if (n == 0) c(0, 1, 0, 1) else state$screens[[as.character(n)]]$fig)
  .gd_clip()
  .gd_rects(edges[[1L]], edges[[3L]], edges[[2L]], edges[[4L]], .pen(state$par, NA, fill = state$par$bg))
  state$has_plot <- state$is_valid <- state$par$new <- TRUE
  invisible()
}

#' Forgets screens, and gives the numbers of those that are left.
close.screen <- function(n, all.screens = FALSE) {
  if (!.is_split()) return(FALSE)
  state <- .graphics()
  if (missing(n) && missing(all.screens)) return(.screen_numbers(state))
  if (all.screens || all(.screen_numbers(state) %in% n)) {
    par(state$unsplit_pars)
    par(mfrow = c(1, 1), new = FALSE)
    state$screens <- NULL
    return(invisible())
  }
  state$screens <- state$screens[!.screen_numbers(state) %in% n]
  left <- .screen_numbers(state)
  if (!state$screen %in% left) .enter_screen(state, c(left[left > state$screen], left)[[1L]])
  left
}
