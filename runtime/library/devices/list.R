# The list of open devices, and what can be asked of the current one.

#' The name of the current device.
.Device <- "null device"

#' The names of the devices, by their numbers.
.Devices <- pairlist("null device")

.named_devices <- function(numbers) structure(as.integer(numbers), names = .gd_names()[numbers])

#' The number of the current device, which is 1 if none is open.
dev.cur <- function() .named_devices(.gd_current())

#' The numbers of the open devices.
dev.list <- function() if (.gd_is_open()) .named_devices(which(nzchar(.gd_names()))[-1L]) else NULL

.device_number <- function(which) {
  if (length(which) == 0L) stop(simpleError("argument must have positive length", sys.call(-1L)))
  if (is.na(which[[1L]])) stop(simpleError("NA argument is invalid", sys.call(-1L)))
  as.integer(which[[1L]])
}

#' The open device after another, or else the first.
dev.next <- function(which = dev.cur()) {
  which <- .device_number(which)
  open <- dev.list()
  .named_devices(c(open[open > which], open, 1L)[[1L]])
}

#' The open device before another, or else the last.
dev.prev <- function(which = dev.cur()) {
  which <- .device_number(which)
  open <- rev(dev.list())
  .named_devices(c(open[open < which], open, 1L)[[1L]])
}

#' Makes a device the current one. The number 1 opens a new one.
dev.set <- function(which = dev.next()) {
  which <- .device_number(which)
  if (which != 1L && !which %in% dev.list()) which <- dev.next(which)
  if (which == 1L) .gd_open_default() else .gd_select(which)
  dev.cur()
}

#' Completes the file of a device and closes it.
dev.off <- function(which = dev.cur()) {
  if (which == 1) stop("cannot shut down device 1 (the null device)")
  .gd_close(as.integer(which))
  dev.cur()
}

#' Closes every device.
graphics.off <- function() {
  while (.gd_is_open()) dev.off()
  invisible()
}

.default_device <- function() {
  device <- getOption("device")
  if (identical(device, "pdf")) device <- Sys.getenv("R_DEFAULT_DEVICE", "pdf")
  if (is.function(device)) return(device)
  if (!is.character(device)) stop("no active or default device", call. = FALSE)
  switch(
    device,
    pdf = pdf, png = png, jpeg = jpeg, tiff = tiff, bmp = bmp, svg = svg, postscript = postscript,
    cairo_pdf = cairo_pdf, cairo_ps = cairo_ps, get(device, globalenv(), mode = "function")
  )
}

.gd_open_default <- function() .default_device()()

#' Opens a device of the default kind, with those of the arguments that it knows. No file is overwritten.
dev.new <- function(..., noRStudioGD = FALSE) {
  device <- .default_device()
  given <- list(...)
  given <- given[names(given) %in% names(formals(device))]
  extension <- if (identical(device, pdf)) "pdf" else if (identical(device, postscript)) "ps"
  if (!is.null(extension) && is.null(given[["file"]]) && file.exists(paste0("Rplots.", extension))) {
    free <- Find(Negate(file.exists), paste0("Rplots", 1:999, ".", extension))
    if (is.null(free)) stop("no suitable unused file name for ", if (extension == "pdf") "pdf()" else "postscript()")
    message(sprintf('dev.new(): using %s(file="%s")', if (extension == "pdf") "pdf" else "postscript", free))
    given$file <- free
  }
  is_sized <- !is.null(given[["width"]]) && !is.null(given[["height"]])
  if (is_sized && is.null(given[["units"]]) && is.null(given[["res"]]) && "res" %in% names(formals(device))) {
    given[c("units", "res")] <- list("in", 72)
  }
  do.call(device, given)
}

#' The width and height of the current device.
dev.size <- function(units = c("in", "cm", "px")) {
  units <- match.arg(units)
  info <- .gd_info()
  switch(units, `in` = info$size, cm = info$size * 2.54, px = round(info$size * info$res, 9L))
}

#' Devices that write files have nothing to hold back, so their level of holding is always 0.
dev.hold <- function(level = 1L) {
  .gd_state()
  invisible(0L)
}

#' Gives the level of holding, which is always 0.
dev.flush <- function(level = 1L) dev.hold(level)

#' Whether to ask before a new page. As under `Rscript`, nobody is asked.
devAskNewPage <- function(ask = NULL) {
  state <- .gd_state()
  former <- if (is.null(state$ask)) isTRUE(getOption("device.ask.default")) else state$ask
  if (is.null(ask)) return(former)
  if (is.na(as.logical(ask)[1L])) stop("invalid 'ask' argument")
  state$ask <- as.logical(ask)[[1L]]
  invisible(former)
}

.screen_devices <- list2env(list(names = c("X11", "X11cairo", "quartz", "windows", "JavaGD", "CairoWin", "CairoX11")))

#' The names of the devices that draw on a screen, to which `name` is added.
deviceIsInteractive <- function(name = NULL) {
  if (length(name) == 0L) return(.screen_devices$names)
  if (!is.character(name)) stop("'name' must be a character vector")
  invisible(assign("names", c(.screen_devices$names, name), envir = .screen_devices))
}

#' Whether the current device draws on a screen, which none does.
dev.interactive <- function(orNone = FALSE) interactive() && names(dev.cur()) %in% deviceIsInteractive()

#' What the current device can draw. Every device can draw all that grid has.
dev.capabilities <- function(what = NULL) {
  .gd_state()
  operators <- .gd_operators()
  all <- list(
    semiTransparency = TRUE, transparentBackground = "semi", rasterImage = "yes", capture = FALSE, locator = FALSE,
    events = character(), patterns = c("LinearGradient", "RadialGradient", "TilingPattern"), clippingPaths = TRUE,
    masks = c("alpha", "luminance"), compositing = c(operators[-(1:14)], operators[1:14]), transformations = TRUE,
    paths = TRUE
  )
  if (is.null(what)) all else all[charmatch(what, names(all), 0L)]
}

#' Warns and gives `NULL`, as it does in R for every device that writes files.
dev.capture <- function(native = FALSE) {
  .gd_state()
  warning("raster capture is not available for this device")
  NULL
}

#' The versions of the libraries that R draws with. All are empty, as raot uses none of them.
grSoftVersion <- function() c(cairo = "", cairoFT = "", pango = "", libpng = "", jpeg = "", libtiff = "")

#' Turns an object with a class into text, and leaves an expression as it is.
as.graphicsAnnot <- function(x) if (is.language(x) || !is.object(x)) x else as.character(x)

# What `draw` draws is kept, and not shown.
.gd_capture <- function(draw) {
  .gd_begin_capture()
  on.exit(.gd_end_capture())
  draw()
  on.exit()
  .gd_end_capture()
}
