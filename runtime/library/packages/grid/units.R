# Lengths for graphics, laid out as in R, because installed packages hold saved ones.
# A simple unit is a double vector with one code. Any other is a list of parts, each `list(amount, data, code)`.

.unit_codes <- c(
  npc = 0L, cm = 1L, inches = 2L, lines = 3L, native = 4L, null = 5L, snpc = 6L, mm = 7L, points = 8L, picas = 9L,
  bigpts = 10L, dida = 11L, cicero = 12L, scaledpts = 13L, strwidth = 14L, strheight = 15L, strascent = 16L,
  strdescent = 17L, char = 18L, grobx = 19L, groby = 20L, grobwidth = 21L, grobheight = 22L, grobascent = 23L,
  grobdescent = 24L, mylines = 103L, mychar = 104L, mystrwidth = 105L, mystrheight = 106L, sum = 201L, min = 202L,
  max = 203L, pt = 8L, "in" = 2L, inch = 2L, line = 3L, centimeter = 1L, centimetre = 1L, centimeters = 1L,
  centimetres = 1L, millimeter = 7L, millimetre = 7L, millimeters = 7L, millimetres = 7L, point = 8L
)

.unit_code_numbers <- unname(.unit_codes)

.unit_code_names <- names(.unit_codes)

.unit_codes_of <- function(units) {
  codes <- .unit_code_numbers[match(units, .unit_code_names)]
  if (anyNA(codes)) stop("Invalid unit")
  codes
}

.unit_names_of <- function(codes) .unit_code_names[match(codes, .unit_code_numbers)]

.unit_is_of_string <- function(code) code >= 14L && code <= 17L

.unit_is_of_grob <- function(code) code >= 19L && code <= 24L

.unit_simple <- function(amounts, code) {
  attr(amounts, "unit") <- code
  oldClass(amounts) <- c("simpleUnit", "unit", "unit_v2")
  amounts
}

.unit_of_parts <- function(parts) {
  oldClass(parts) <- c("unit", "unit_v2")
  parts
}

.unit_amounts <- function(x) {
  if (is.list(x)) return(vapply(unclass(x), function(part) part[[1L]], 0, USE.NAMES = FALSE))
  attributes(x) <- NULL
  x
}

.unit_parts <- function(x) {
  if (!inherits(x, "unit")) stop("object is not coercible to a unit")
  if (is.list(x)) return(unclass(x))
  code <- attr(x, "unit")
  attributes(x) <- NULL
  if (length(x) == 1L) list(list(x, NULL, code)) else lapply(x, list, NULL, code)
}

.unit_from <- function(x, units) if (inherits(x, "unit")) x else unit(x, units)

.unit_checked_data <- function(data, code) {
  if (.unit_is_of_string(code)) {
    if (!is.character(data) && !is.language(data)) stop("no string supplied for 'strwidth/height' unit")
    return(data)
  }
  if (!.unit_is_of_grob(code)) {
    if (!is.null(data)) stop("non-NULL value for 'data' supplied for plain unit")
    return(NULL)
  }
  if (is.character(data)) data <- gPath(data)
  if (!inherits(data, c("grob", "gPath"))) stop("no 'grob' supplied for 'grobwidth/height' unit")
  if (inherits(data, "gPath") && data$n > 1L) stop("'gPath' must have depth 1 in 'grobwidth/height' units")
  data
}

#' Lengths, each with a unit, and with the string or graphical object that some units measure.
unit <- function(x, units, data = NULL) {
  x <- as.numeric(x)
  units <- as.character(units)
  if (length(x) == 0L || length(units) == 0L) stop("'x' and 'units' must have length > 0")
  codes <- .unit_codes_of(units)
  if (any(codes > 200L)) stop("Invalid unit")
  if (length(codes) == 1L && (codes < 14L || codes == 18L || codes > 24L)) return(.unit_simple(x, codes))
  count <- max(length(x), length(codes))
  if (is.language(data)) data <- as.expression(data)
  if (typeof(data) != "list" || inherits(data, c("grob", "gPath"))) data <- list(data)
  if (length(data) > 1L && length(data) < count) {
    stop("data must be either NULL, have length 1, or match the length of the final unit vector")
  }
  x <- rep_len(x, count)
  codes <- rep_len(codes, count)
  .unit_of_parts(lapply(seq_len(count), function(i) {
    datum <- if (length(data) > 0L) .subset2(data, min(i, length(data)))
    list(x[[i]], .unit_checked_data(datum, codes[[i]]), codes[[i]])
  }))
}

#' Tests whether an object is a unit.
is.unit <- function(x) inherits(x, "unit")

#' The name of the unit of each length.
unitType <- function(x, recurse = FALSE) {
  parts <- .unit_parts(x)
  types <- .unit_names_of(vapply(parts, function(part) part[[3L]], 0L))
  if (!recurse) return(types)
  Map(function(type, part) if (part[[3L]] > 200L) unitType(part[[2L]], TRUE) else type, types, parts)
}

as.double.unit <- function(x, ...) .unit_amounts(x)

as.vector.unit <- function(x, mode = "any") .unit_amounts(x)

.unit_text <- function(x, show) {
  describe <- function(part) {
    name <- .unit_names_of(part[[3L]])
    if (part[[3L]] < 200L) return(paste0(show(part[[1L]]), name))
    factor <- if (!identical(part[[1L]], 1)) paste0(show(part[[1L]]), "*")
    paste0(factor, name, "(", paste(.unit_text(part[[2L]], show), collapse = ", "), ")")
  }
  vapply(.unit_parts(x), describe, "")
}

format.unit <- function(x, digits = getOption("digits"), ...) {
  .unit_text(x, function(amount) format(amount, digits = digits, ...))
}

as.character.unit <- function(x, ...) .unit_text(x, as.character)

print.unit <- function(x, ...) {
  print(as.character(x), quote = FALSE, ...)
  invisible(x)
}

`[.unit` <- function(x, index, ..., top = TRUE) {
  if (is.numeric(index) && any(index > length(x), na.rm = TRUE)) stop("index out of bounds (\"unit\" subsetting)")
  chosen <- .subset(x, index)
  if (length(chosen) == 0L) stop("Cannot create zero-length unit vector (\"unit\" subsetting)")
  if (!is.list(x)) {
    attr(chosen, "unit") <- attr(x, "unit")
  } else if (any(lengths(chosen) == 0L)) {
    stop("index out of bounds (\"unit\" subsetting)")
  }
  oldClass(chosen) <- oldClass(x)
  chosen
}

`[[.unit` <- function(x, index, ...) {
  if (length(index) != 1L) stop("index must be of length 1")
  x[index]
}

`[<-.unit` <- function(x, i, value) {
  if (!inherits(value, "unit")) stop("object is not coercible to a unit")
  classes <- oldClass(x)
  if (!is.list(x) && !is.list(value) && attr(x, "unit") == attr(value, "unit")) {
    x <- unclass(x)
    x[i] <- .unit_amounts(value)
  } else {
    x <- .unit_parts(x)
    x[i] <- .unit_parts(value)
    classes <- classes[classes != "simpleUnit"]
  }
  oldClass(x) <- classes
  x
}

`[[<-.unit` <- function(x, i, value) {
  if (length(i) != 1L) stop("index must be of length 1")
  if (length(value) != 1L) stop("replacement must be of length 1")
  `[<-.unit`(x, i, value)
}

rep.unit <- function(x, times = 1, length.out = NA, each = 1, ...) {
  x[rep(seq_along(x), times = times, length.out = length.out, each = each)]
}

# The code that all of these units have, if they are simple, or else NULL.
.unit_shared_code <- function(units) {
  code <- attr(units[[1L]], "unit")
  for (x in units) {
    if (!inherits(x, "unit")) stop("object is not a unit")
    if (!is.null(code) && (is.list(x) || attr(x, "unit") != code)) code <- NULL
  }
  code
}

#' Joins units into one vector.
unit.c <- function(..., check = TRUE) {
  units <- list(...)
  if (length(units) == 0L) stop("'x' and 'units' must have length > 0")
  code <- .unit_shared_code(units)
  if (!is.null(code)) return(.unit_simple(unlist(units, use.names = FALSE), code))
  .unit_of_parts(unlist(lapply(units, .unit_parts), recursive = FALSE))
}

#' The old name of `rep` for units.
unit.rep <- function(x, ...) {
  warning("'unit.rep' has been deprecated in favour of a unit method for the generic rep function")
  rep(x, ...)
}

#' The old name of `length` for units.
unit.length <- function(unit) {
  warning("'unit.length' has been deprecated in favour of a unit method for the generic length function")
  length(unit)
}

.unit_of_strings <- function(string, units) {
  strings <- if (is.language(string)) as.expression(string) else as.character(string)
  unit(rep_len(1, length(strings)), units, lapply(seq_along(strings), function(i) strings[i]))
}

#' The widths of strings, as units.
stringWidth <- function(string) .unit_of_strings(string, "strwidth")

#' The heights of strings, as units.
stringHeight <- function(string) .unit_of_strings(string, "strheight")

#' How far strings rise above their baseline, as units.
stringAscent <- function(string) .unit_of_strings(string, "strascent")

#' How far strings reach below their baseline, as units.
stringDescent <- function(string) .unit_of_strings(string, "strdescent")
