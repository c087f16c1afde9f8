# Which values each graphical parameter takes, and the form in which it keeps them.

.par_names <- c(
  "xlog", "ylog", "adj", "ann", "ask", "bg", "bty", "cex", "cex.axis", "cex.lab", "cex.main", "cex.sub", "cin", "col",
  "col.axis", "col.lab", "col.main", "col.sub", "cra", "crt", "csi", "cxy", "din", "err", "family", "fg", "fig", "fin",
  "font", "font.axis", "font.lab", "font.main", "font.sub", "lab", "las", "lend", "lheight", "ljoin", "lmitre", "lty",
  "lwd", "mai", "mar", "mex", "mfcol", "mfg", "mfrow", "mgp", "mkh", "new", "oma", "omd", "omi", "page", "pch", "pin",
  "plt", "ps", "pty", "smo", "srt", "tck", "tcl", "usr", "xaxp", "xaxs", "xaxt", "xpd", "yaxp", "yaxs", "yaxt", "ylbias"
)

.read_only_pars <- c("cin", "cra", "csi", "cxy", "din", "page")

.par_lengths <- c(
  fig = 4L, fin = 2L, lab = 3L, mai = 4L, mar = 4L, mfcol = 2L, mfrow = 2L, mgp = 3L, oma = 4L, omd = 4L, omi = 4L,
  pin = 2L, plt = 4L, usr = 4L, xaxp = 3L, yaxp = 3L
)

# Those of which only the first letter counts.
.par_letters <- c(bty = "oOlL7cC[]uUn", pty = "ms", xaxs = "sedir", yaxs = "sedir", xaxt = "sltn", yaxt = "sltn")

.why_not_settable <- function(name) {
  if (name %in% .read_only_pars) return(sprintf("graphical parameter \"%s\" cannot be set", name))
  if (name %in% c("gamma", "tmag", "type")) return(sprintf("graphical parameter \"%s\" is obsolete", name))
  if (!name %in% .par_names) sprintf("\"%s\" is not a graphical parameter", name)
}

.checked_par <- function(name, value, p, call) {
  fail <- function(wording) stop(simpleError(sprintf(wording, name), call))
  size <- if (name %in% names(.par_lengths)) .par_lengths[[name]] else 1L
  is_letter <- name %in% names(.par_letters)
  if (length(value) != size && (!is_letter || name == "bty")) fail("graphical parameter \"%s\" has the wrong length")
  kept <- if (is_letter) .par_letter(value, .par_letters[[name]]) else .par_value(name, unname(value), p)
  if (is.null(kept)) fail("invalid value specified for graphical parameter \"%s\"")
  kept
}

.par_letter <- function(value, allowed) {
  letter <- if (is.character(value) && length(value) > 0L) substr(value[[1L]], 1L, 1L)
  if (isTRUE(letter %in% strsplit(allowed, "")[[1L]])) letter
}

# NULL for a value that is out of range.
.par_value <- function(name, value, p) {
  numbers <- function(holds, x = as.double(value)) if (all(is.finite(x)) && all(holds(x))) x
  integers <- function(holds) numbers(holds, as.integer(value))
  switch(name,
    xlog = , ylog = if (!is.na(as.logical(value))) as.logical(value),
    ann = , new = !isFALSE(as.logical(value)),
    ask = isTRUE(as.logical(value)),
    xpd = as.integer(value) != 0L,
    bg = , fg = , col = , col.axis = , col.lab = , col.main = , col.sub = .colour_name(value, p$bg),
    adj = , omd = numbers(function(x) x >= 0 & x <= 1),
    cex = , cex.axis = , cex.lab = , cex.main = , cex.sub = , lheight = , mex = , mkh = numbers(function(x) x > 0),
    lwd = , mai = , mar = , oma = , omi = , fin = , pin = , smo = numbers(function(x) x >= 0),
    lmitre = numbers(function(x) x >= 1),
    crt = , srt = , mgp = numbers(is.finite),
    tck = , tcl = , ylbias = as.double(value),
    fig = , plt = numbers(function(x) c(x >= 0, x <= 1, x[c(1L, 3L)] < x[c(2L, 4L)])),
    usr = numbers(function(x) x[c(1L, 3L)] != x[c(2L, 4L)]),
    xaxp = , yaxp = .par_ticks(numbers(is.finite), p[[if (name == "xaxp") "xlog" else "ylog"]]),
    font = , font.axis = , font.lab = , font.main = , font.sub = , mfcol = , mfrow = integers(function(x) x > 0L),
    lab = integers(function(x) x >= c(1L, 1L, 0L)),
    las = integers(function(x) x %in% 0:3),
    err = integers(function(x) x %in% -1:0),
    ps = integers(function(x) x >= 0L),
    family = .par_family(value),
    lend = .line_style(value, c("round", "butt", "square"), "invalid line end"),
    ljoin = .line_style(value, c("round", "mitre", "bevel"), "invalid line join"),
    lty = .line_type_name(value),
    pch = .par_symbol(value)
  )
}

.par_ticks <- function(ticks, is_log) {
  if (is.null(ticks)) return(NULL)
  count <- ticks[[3L]] <- trunc(ticks[[3L]])
  if (if (is_log) count != 0 && count <= 4 else count > 0) ticks
}

.par_family <- function(value) {
  value <- as.character(value)
  if (nchar(value, "bytes") > 200L) {
    stop("graphical parameter 'family' has a maximum length of 200 bytes", call. = FALSE)
  }
  value
}

.par_symbol <- function(value) {
  code <- if (is.character(value) || is.numeric(value)) .symbol_codes(value)
  if (length(code) == 0L || is.na(code)) NULL else if (code >= 32L && code <= 127L) intToUtf8(code) else code
}

# A number beyond the last style starts again at the second.
.line_style <- function(value, styles, complaint) {
  if (is.character(value) && value %in% styles) return(value)
  if (!is.numeric(value) || !is.finite(value) || value < 0) stop(complaint, call. = FALSE)
  styles[[if (value < 1) 1L else (trunc(value) - 1) %% (length(styles) - 1L) + 2L]]
}

.line_type_name <- function(value) {
  dashes <- c(dashed = "44", dotted = "13", dotdash = "1343", longdash = "73", twodash = "2262")
  types <- c("blank", "solid", names(dashes))
  if (is.factor(value)) value <- as.integer(value)
  if (!is.character(value) || value %in% types) return(.line_style(value, types, "invalid line type"))
  if (!nchar(value) %in% c(2L, 4L, 6L, 8L)) {
    stop("invalid line type: must be length 2, 4, 6 or 8", call. = FALSE)
  }
  digits <- strtoi(strsplit(value, "")[[1L]], 16L)
  if (anyNA(digits)) stop("invalid hex digit in 'color' or 'lty'", call. = FALSE)
  if (any(digits == 0L)) stop("invalid line type: zeroes are not allowed", call. = FALSE)
  if (value %in% dashes) names(dashes)[dashes == value] else toupper(value)
}

# The first name of a colour, or else its code.
.colour_name <- function(colour, zero = "transparent") {
  if (is.factor(colour)) colour <- as.integer(colour)
  if (colour %in% c("0", "FALSE")) zero else .colour_labels(colour)
}

# Ticks have one length, which is given either by `tck` or by `tcl`.
.with_par <- function(p, name, value) {
  p[[name]] <- value
  if (name == "tck") p$tcl <- if (is.finite(value)) NA_real_ else if (is.finite(p$tcl)) p$tcl else -0.5
  if (name == "tcl") p$tck <- if (is.finite(value)) NA_real_ else if (is.finite(p$tck)) p$tck else -0.01
  p
}
