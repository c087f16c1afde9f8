# R's own `pdf` and `postscript`, with their papers, defaults and lists of fonts.

.paper_defaults <- list(
  pdf = list(
    width = 7, height = 7, onefile = TRUE, family = "Helvetica", title = "R Graphics Output", fonts = NULL,
    version = "1.4", paper = "special", encoding = "default", bg = "transparent", fg = "black", pointsize = 12,
    pagecentre = TRUE, colormodel = "srgb", useDingbats = FALSE, useKerning = TRUE, fillOddEven = FALSE, compress = TRUE
  ),
  postscript = list(
    onefile = TRUE, family = "Helvetica", title = "R Graphics Output", fonts = NULL, encoding = "default",
    bg = "transparent", fg = "black", width = 0, height = 0, horizontal = TRUE, pointsize = 12, paper = "default",
    pagecentre = TRUE, print.it = FALSE, command = "default", colormodel = "srgb", useKerning = TRUE,
    fillOddEven = FALSE
  )
)

.paper_options <- list2env(.paper_defaults)

#' Checks new values against a list of options, and gives the list with those that fit.
check.options <- function(new, name.opt, reset = FALSE, assign.opt = FALSE, envir = .GlobalEnv,
                          check.attributes = c("mode", "length"), override.check = FALSE) {
  if (length(new) != length(names(new))) stop(sprintf("invalid arguments in '%s' (need named args)", name.opt))
  if (reset) {
    if (!exists(name.opt, envir = envir, inherits = FALSE)) {
      stop(sprintf("cannot reset non-existent '%s'", name.opt))
    }
    if (length(find(name.opt)) < 2L) stop(sprintf("cannot reset '%s': it exists only once in search()", name.opt))
    rm(list = name.opt, envir = envir)
  }
  options <- get(name.opt, envir = envir)
  places <- pmatch(names(new), names(options))
  if (anyNA(places)) {
    unknown <- paste(sQuote(names(new)[is.na(places)]), collapse = ", ")
    stop(sprintf("invalid argument name%s %s in '%s'", if (sum(is.na(places)) > 1L) "s" else "", unknown, name.opt))
  }
  overrides <- rep_len(override.check, length(new))
  for (index in seq_along(new)) {
    former <- options[[places[[index]]]]
    differs <- function(measure) !is.null(former) && any(match.fun(measure)(former) != match.fun(measure)(new[[index]]))
    misfits <- Filter(differs, check.attributes)
    for (measure in misfits) {
      changed <- sQuote(sprintf("%s(%s)", measure, names(options)[[places[[index]]]]))
      warning(changed, " differs between new and previous", if (!overrides[[index]]) "\n\t ==> NOT changing it")
    }
    if (length(misfits) == 0L || overrides[[index]]) options[places[[index]]] <- new[index]
  }
  if (assign.opt) assign(name.opt, options, envir = envir)
  options
}

.change_paper_options <- function(device, new, reset, override.check = FALSE) {
  former <- .paper_options[[device]]
  if (reset) assign(device, .paper_defaults[[device]], envir = .paper_options)
  check.options(new, device, assign.opt = TRUE, envir = .paper_options, override.check = override.check)
  if (reset || length(new) > 0L) invisible(former) else former
}

#' The defaults of `pdf`, which named arguments change.
pdf.options <- function(..., reset = FALSE) .change_paper_options("pdf", list(...), reset)

#' The defaults of `postscript`, which named arguments change.
ps.options <- function(..., reset = FALSE, override.check = FALSE) {
  .change_paper_options("postscript", list(...), reset, override.check)
}

#' Makes `postscript` write encapsulated figures.
setEPS <- function(...) {
  wanted <- list(onefile = FALSE, horizontal = FALSE, paper = "special", width = 7, height = 7)
  do.call(ps.options, modifyList(wanted, list(...)))
}

#' Makes `postscript` write pages for a printer.
setPS <- function(...) {
  wanted <- list(onefile = TRUE, horizontal = TRUE, paper = "default", width = 0, height = 0)
  do.call(ps.options, modifyList(wanted, list(...)))
}

# In inches.
.paper_size <- function(paper, device) {
  if (tolower(paper) == "default") paper <- getOption("papersize", "a4")
  switch(
    tolower(paper),
    a4 = c(21, 29.7) / 2.54, a4r = c(29.7, 21) / 2.54, letter = , us = c(8.5, 11), usr = c(11, 8.5),
    legal = c(8.5, 14), executive = c(7.25, 10.5),
    stop(sprintf("invalid paper type '%s' (%s)", paper, device), call. = FALSE)
  )
}

# A drawing that does not fit takes all of the paper but a quarter of an inch on each side.
.laid_on_paper <- function(settings) {
  if (settings$paper == "special") return(settings)
  sheet <- .paper_size(settings$paper, settings$name)
  if (isTRUE(settings$horizontal)) sheet <- rev(sheet)
  size <- c(settings$width, settings$height)
  size <- ifelse(size < 0.1 | size > sheet - 0.5, sheet - 0.5, size)
  offset <- if (settings$pagecentre) (sheet - size) / 2 else c(0, 0)
  replace(settings, c("width", "height", "sheet", "offset"), list(size[[1L]], size[[2L]], sheet, offset))
}

# The defaults of a device, and over them the arguments that its call has.
.paper_settings <- function(device, given) {
  settings <- .paper_options[[device]]
  given <- given[!vapply(given, is.null, NA)]
  settings[names(given)] <- given
  if (!is.character(settings$family) || length(settings$family) != 1L) stop("invalid 'family' argument", call. = FALSE)
  listed <- .font_lists[[device]][[settings$family]]
  if (!is.null(listed)) settings$family <- listed$family
  .laid_on_paper(c(settings, name = device))
}

#' Opens a device that writes PDF files, or that only measures if `file` is `NULL`.
#' Differs from R: the fonts are embedded and any character can be shown, so `encoding`, `fonts` and `useDingbats` have
#' nothing to change. A family other than Helvetica, Times and Courier is looked for among the system's.
pdf <- function(file = if (onefile) "Rplots.pdf" else "Rplot%03d.pdf", width, height, onefile, family, title, fonts,
                version, paper, encoding, bg, fg, pointsize, pagecentre, colormodel, useDingbats, useKerning,
                fillOddEven, compress) {
  given <- list(
    width = if (!missing(width)) width, height = if (!missing(height)) height,
    onefile = if (!missing(onefile)) onefile, family = if (!missing(family)) family,
    title = if (!missing(title)) title, version = if (!missing(version)) version, paper = if (!missing(paper)) paper,
    bg = if (!missing(bg)) bg, fg = if (!missing(fg)) fg, pointsize = if (!missing(pointsize)) pointsize,
    pagecentre = if (!missing(pagecentre)) pagecentre, colormodel = if (!missing(colormodel)) colormodel,
    useKerning = if (!missing(useKerning)) useKerning, fillOddEven = if (!missing(fillOddEven)) fillOddEven,
    compress = if (!missing(compress)) compress
  )
  settings <- .paper_settings("pdf", given)
  onefile <- settings$onefile
  .open_device(.gd_open_pdf, c(settings, list(filename = file)), sys.call())
}

#' Opens a device that writes PostScript files. Sending them to a printer is an error.
#' Differs from R: what is translucent is drawn, as an image, and so is any character, as an outline.
postscript <- function(file = if (onefile) "Rplots.ps" else "Rplot%03d.ps", onefile, family, title, fonts, encoding, bg,
                       fg, width, height, horizontal, pointsize, paper, pagecentre, print.it, command, colormodel,
                       useKerning, fillOddEven) {
  given <- list(
    onefile = if (!missing(onefile)) onefile, family = if (!missing(family)) family,
    title = if (!missing(title)) title, bg = if (!missing(bg)) bg, fg = if (!missing(fg)) fg,
    width = if (!missing(width)) width, height = if (!missing(height)) height,
    horizontal = if (!missing(horizontal)) horizontal, pointsize = if (!missing(pointsize)) pointsize,
    paper = if (!missing(paper)) paper, pagecentre = if (!missing(pagecentre)) pagecentre,
    print.it = if (!missing(print.it)) print.it, colormodel = if (!missing(colormodel)) colormodel,
    useKerning = if (!missing(useKerning)) useKerning, fillOddEven = if (!missing(fillOddEven)) fillOddEven
  )
  settings <- .paper_settings("postscript", given)
  onefile <- settings$onefile
  if (isTRUE(settings$print.it) || identical(file, "")) stop("raot does not send a device's output to a command")
  .open_device(.gd_open_postscript, c(settings, list(filename = file)), sys.call())
}

#' Describes a family for `pdfFonts` and `postscriptFonts`. The family is found by its name.
Type1Font <- function(family, metrics, encoding = "default") {
  if (!is.character(metrics) || length(metrics) < 4L) stop("invalid metric information in font specification")
  if (length(metrics) == 4L) metrics <- c(metrics, "Symbol.afm")
  structure(list(family = family, metrics = metrics, encoding = encoding), class = "Type1Font")
}

.standard_font <- function(family, plain = "", slanted = "Oblique") {
  Type1Font(family, paste0(family, c(plain, "-Bold", paste0(c("-", "-Bold"), slanted)), ".afm"))
}

.font_lists <- local({
  times <- .standard_font("Times", "-Roman", "Italic")
  helvetica <- .standard_font("Helvetica")
  courier <- .standard_font("Courier")
  fonts <- list(
    serif = times, sans = helvetica, mono = courier, Courier = courier, Helvetica = helvetica, Times = times
  )
  list2env(list(pdf = fonts, postscript = fonts))
})

.listed_fonts <- function(device, given) {
  fonts <- .font_lists[[device]]
  if (length(given) == 0L) return(fonts)
  if (is.null(names(given))) return(fonts[unlist(given)])
  if (!all(nzchar(names(given)))) stop("invalid arguments (need named args)", call. = FALSE)
  if (!all(vapply(given, inherits, NA, "Type1Font"))) stop("invalid font specification", call. = FALSE)
  assign(device, replace(fonts, names(given), given), envir = .font_lists)
}

#' The families that `pdf` knows by name, to which named arguments add.
#' Differs from R: it starts with Helvetica, Times and Courier alone.
pdfFonts <- function(...) .listed_fonts("pdf", list(...))

#' The same for `postscript`.
postscriptFonts <- function(...) .listed_fonts("postscript", list(...))
