# Copies of a page. As in R, a device that writes files keeps its page only after `dev.control("enable")`.

#' Starts or stops keeping the current device's page for `dev.copy` and `recordPlot`.
dev.control <- function(displaylist = c("inhibit", "enable")) {
  if (!.gd_is_open()) stop("dev.control() called without an open graphics device")
  if (missing(displaylist)) stop("argument is missing with no default")
  assign("recorded", NULL, envir = .gd_state())
  .gd_keep_page(match.arg(displaylist) == "enable")
}

#' Evaluates an expression among the variables of a list.
recordGraphics <- function(expr, list, env) {
  .gd_state()
  invisible(eval(substitute(expr), list, env))
}

# The state's own environments are copied too, each once. They have no parent, unlike the program's.
.copied_state <- function(x, copies = hashtab()) {
  if (is.object(x)) {
    x
  } else if (is.environment(x)) {
    if (nzchar(environmentName(x)) || !identical(parent.env(x), emptyenv())) return(x)
    if (!is.null(copies[[x]])) return(copies[[x]])
    copy <- copies[[x]] <- new.env(parent = emptyenv())
    list2env(lapply(as.list.environment(x, all.names = TRUE), .copied_state, copies), copy)
  } else if (typeof(x) == "list") {
    `attributes<-`(lapply(x, .copied_state, copies), attributes(x))
  } else {
    x
  }
}

# knitr takes a plot for the last one if the two are identical, and for an addition to it if their first parts start
# alike. So that part has an entry, in the form of R's, for each stage at which the page was recorded.
.recorded_parts <- function(page) {
  state <- .gd_state()
  last <- state$recorded
  if (identical(c(last[[3L]]), c(page))) return(last)
  earlier <- if (identical(last[[3L]][1L], page[1L])) last[[1L]]
  state$recorded <- NULL
  state$recorded <- list(c(earlier, list(list(NULL, list(list(name = "marks"), c(page))))), .copied_state(state), page)
  state$recorded
}

.device_measures <- function() .gd_info()[c("size", "res", "pointsize", "y_down")]

#' The page of the current device, for `replayPlot`.
#' Differs from R: it lasts only as long as the process.
recordPlot <- function(load = NULL, attach = NULL) {
  if (!.gd_is_open()) stop("no current device to record from")
  page <- .gd_kept_page()
  parts <- if (is.null(page)) vector("list", 3L) else .recorded_parts(page)
  structure(parts, measures = .device_measures(), load = as.character(load), attach = as.character(attach),
            class = "recordedplot")
}

#' Draws a recorded page on the current device.
#' Differs from R: on a device with other measures the drawing is not laid out again. It is stretched, with its letters
#' and lines as they were, and adding to the plot is an error.
replayPlot <- function(x, reloadPkgs = FALSE) {
  if (!inherits(x, "recordedplot")) stop("argument is not of class \"recordedplot\"")
  if (is.null(x[[1L]])) return(invisible())
  .gd_replay(x[[3L]])
  state <- .gd_state()
  rm(list = names(state), envir = state)
  if (identical(attr(x, "measures"), .device_measures())) list2env(as.list(.copied_state(x[[2L]])), state)
  invisible()
}

print.recordedplot <- function(x, ...) {
  replayPlot(x)
  invisible(x)
}

#' Draws the current page on another device, which becomes the current one.
dev.copy <- function(device, ..., which = dev.next()) {
  if (!missing(which) && !missing(device)) stop("cannot supply 'which' and 'device' at the same time")
  if (!.gd_is_open()) stop("cannot copy from the null device")
  page <- recordPlot()
  if (missing(device)) {
    if (which == 1) stop("cannot copy to the null device")
    if (which == dev.cur()) stop("cannot copy device to itself")
    dev.set(which)
  } else {
    if (!is.function(device)) stop("'device' should be a function")
    device(...)
  }
  replayPlot(page)
  dev.cur()
}

# The sides that are not given keep the page's shape.
.copy_to_file <- function(device, given, defaults) {
  if (!.gd_is_open()) stop(simpleError("no device to print from", sys.call(-1L)))
  if (!names(dev.cur()) %in% deviceIsInteractive() && is.null(.gd_kept_page())) {
    stop(simpleError("can only print from a screen device", sys.call(-1L)))
  }
  size <- dev.size(if ("res" %in% names(formals(device)) && is.null(given$units)) "px" else "in")
  scale <- c(given$width / size[[1L]], given$height / size[[2L]], 1)[[1L]]
  defaults[c("width", "height")] <- as.list(scale * size)
  current <- dev.cur()
  do.call(dev.copy, c(list(device), given, defaults[!names(defaults) %in% names(given)]))
  dev.off()
  dev.set(current)
}

#' Copies the current page to a new device, and closes that.
dev.print <- function(device = postscript, ...) .copy_to_file(device, list(...), list())

#' Copies the current page to a PDF file.
dev.copy2pdf <- function(..., out.type = "pdf") {
  device <- switch(out.type, pdf = pdf, cairo = cairo_pdf, stop("unknown 'out.type'"))
  .copy_to_file(device, list(...), list(file = "Rplot.pdf"))
}

#' Copies the current page to an encapsulated PostScript file.
dev.copy2eps <- function(...) {
  .copy_to_file(postscript, list(...), list(file = "Rplot.eps", onefile = FALSE, horizontal = FALSE, paper = "special"))
}
