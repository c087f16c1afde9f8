# The devices that R has from cairo: those that make pixels, `svg`, `cairo_pdf` and `cairo_ps`.

# Errors name the call of the device.
.open_device <- function(open, settings, call) {
  file <- settings$filename
  if (!is.null(file) || settings$name != "pdf") {
    if (!is.character(file) || length(file) != 1L || is.na(file)) stop(simpleError("invalid 'filename' argument", call))
    if (startsWith(file, "|")) stop(simpleError("raot does not pipe a device's output to a command", call))
    settings$filename <- path.expand(file)
  }
  tryCatch(open(settings), error = function(problem) stop(simpleError(conditionMessage(problem), call)))
  invisible()
}

.antialiasing <- function(antialias = c("default", "none", "gray", "subpixel")) match.arg(antialias)

# `more` are the arguments that R passes on to `X11`, of which two concern files.
.open_bitmap <- function(name, filename, width, height, units, res, more, type, antialias, ...) {
  call <- sys.call(-1L)
  units <- match.arg(units, c("in", "px", "cm", "mm"))
  has_res <- length(res) > 0L && !is.na(res[[1L]])
  if (units != "px" && !has_res) stop(simpleError("'res' must be specified unless 'units = \"px\"'", call))
  if (type == "quartz") stop(simpleError("type = \"quartz\" is not available", call))
  unknown <- setdiff(if (is.null(names(more))) character(length(more)) else names(more), c("family", "symbolfamily"))
  if (length(unknown)) stop(simpleError(sprintf("invalid argument name %s in '%s()'", sQuote(unknown[1L]), name), call))
  pixels <- switch(units, `in` = res, cm = res / 2.54, mm = res / 25.4, px = 1)
  settings <- list(
    name = name, filename = filename, width = pixels * width, height = pixels * height, res = if (has_res) res,
    antialias = .antialiasing(antialias), ...
  )
  .open_device(.gd_open_bitmap, c(settings, more), call)
}

#' Opens a device that writes each page to a PNG file. Every `type` draws as `"cairo"` does.
png <- function(filename = "Rplot%03d.png", width = 480, height = 480, units = "px", pointsize = 12, bg = "white",
                res = NA, ..., type = c("cairo", "cairo-png", "Xlib", "quartz"), antialias) {
  .open_bitmap("png", filename, width, height, units, res, list(...), match.arg(type),
               if (!missing(antialias)) antialias, pointsize = pointsize, bg = bg)
}

#' Opens a device that writes each page to a JPEG file.
jpeg <- function(filename = "Rplot%03d.jpeg", width = 480, height = 480, units = "px", pointsize = 12, quality = 75,
                 bg = "white", res = NA, ..., type = c("cairo", "Xlib", "quartz"), antialias) {
  .open_bitmap("jpeg", filename, width, height, units, res, list(...), match.arg(type),
               if (!missing(antialias)) antialias, pointsize = pointsize, bg = bg, quality = quality)
}

#' Opens a device that writes each page to a TIFF file. `compression = "jpeg"` is an error.
tiff <- function(filename = "Rplot%03d.tiff", width = 480, height = 480, units = "px", pointsize = 12,
                 compression = c("none", "rle", "lzw", "jpeg", "zip", "lzw+p", "zip+p"), bg = "white", res = NA, ...,
                 type = c("cairo", "Xlib", "quartz"), antialias) {
  .open_bitmap("tiff", filename, width, height, units, res, list(...), match.arg(type),
               if (!missing(antialias)) antialias, pointsize = pointsize, bg = bg, compression = match.arg(compression))
}

#' Opens a device that writes each page to a BMP file.
bmp <- function(filename = "Rplot%03d.bmp", width = 480, height = 480, units = "px", pointsize = 12, bg = "white",
                res = NA, ..., type = c("cairo", "Xlib", "quartz"), antialias) {
  .open_bitmap("bmp", filename, width, height, units, res, list(...), match.arg(type),
               if (!missing(antialias)) antialias, pointsize = pointsize, bg = bg)
}

# The arguments that the three devices below have in common are read from the frame of the one that calls.
.open_outlines <- function(open, name, antialias, symbolfamily, ...) {
  shared <- mget(c("filename", "width", "height", "pointsize", "onefile", "family", "bg"), envir = parent.frame())
  settings <- c(list(name = name, antialias = antialias, symbolfamily = symbolfamily, ...), shared)
  .open_device(open, settings, sys.call(-1L))
}

#' Opens a device that writes SVG files, in which text stays text.
#' Differs from R: with `onefile = TRUE` the pages lie one below the other, as viewers know no pages.
svg <- function(filename = if (onefile) "Rplots.svg" else "Rplot%03d.svg", width = 7, height = 7, pointsize = 12,
                onefile = FALSE, family = "sans", bg = "white", antialias = c("default", "none", "gray", "subpixel"),
                symbolfamily) {
  .open_outlines(.gd_open_svg, "svg", match.arg(antialias), if (!missing(symbolfamily)) symbolfamily)
}

#' Opens a device that writes PDF files, and measures text as `svg` does.
cairo_pdf <- function(filename = if (onefile) "Rplots.pdf" else "Rplot%03d.pdf", width = 7, height = 7, pointsize = 12,
                      onefile = FALSE, family = "sans", bg = "white",
                      antialias = c("default", "none", "gray", "subpixel"), fallback_resolution = 300, symbolfamily) {
  .open_outlines(.gd_open_pdf, "cairo_pdf", match.arg(antialias), if (!missing(symbolfamily)) symbolfamily,
                 fallback_resolution = fallback_resolution)
}

#' Opens a device that writes PostScript files, and measures text as `svg` does.
cairo_ps <- function(filename = if (onefile) "Rplots.ps" else "Rplot%03d.ps", width = 7, height = 7, pointsize = 12,
                     onefile = FALSE, family = "sans", bg = "white",
                     antialias = c("default", "none", "gray", "subpixel"), fallback_resolution = 300, symbolfamily) {
  .open_outlines(.gd_open_postscript, "cairo_ps", match.arg(antialias), if (!missing(symbolfamily)) symbolfamily,
                 fallback_resolution = fallback_resolution)
}

#' Names a family for `symbolfamily`. Its signs are always looked up by their usual codes in Unicode.
cairoSymbolFont <- function(family, usePUA = TRUE) structure(family, usePUA = usePUA, class = "CairoSymbolFont")
