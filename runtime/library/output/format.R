# The generic `format`, and the other functions that turn values into text of a common layout.

#' Formats a value for display with the method for its class.
format <- function(x, ...) UseMethod("format")

format.default <- function(x, trim = FALSE, digits = NULL, nsmall = 0L, justify = c("left", "right", "centre", "none"),
                           width = NULL, na.encode = TRUE, scientific = NA, big.mark = "", big.interval = 3L,
                           small.mark = "", small.interval = 5L, decimal.mark = getOption("OutDec"),
                           zero.print = NULL, drop0trailing = FALSE, ...) {
  if (is.list(x)) {
    trim <- missing(trim) || trim
    cells <- vapply(unclass(x), function(element) {
      parts <- format.default(
        unlist(element), trim, digits, nsmall, justify, width, na.encode, scientific, big.mark, big.interval,
        small.mark, small.interval, decimal.mark, zero.print, drop0trailing
      )
      paste(parts, collapse = ", ")
    }, "")
    return(cells)
  }
  if (is.null(x) || !is.atomic(x)) return(.format_opaque(x))
  text <- .format_atomic(x, trim, digits, nsmall, justify, width, na.encode, scientific, decimal.mark)
  plain <- !nzchar(big.mark) && !nzchar(small.mark) && is.null(zero.print) && !drop0trailing
  if (plain || is.character(x) || is.raw(x)) return(text)
  .mark_numbers(
    text, big.mark, big.interval, small.mark, small.interval, decimal.mark, decimal.mark,
    if (trim) "individual" else "common", zero.print, FALSE, drop0trailing, is.complex(x)
  )
}

.format_opaque <- function(x) {
  if (is.environment(x)) return(.address_label(x))
  if (typeof(x) == "S4") {
    slots <- length(attributes(x)) - 1L
    origin <- sprintf("%s [package %s]", sQuote(class(x)[1L]), dQuote(attr(class(x), "package")))
    return(sprintf("<S4 class %s with %d slot%s>", origin, slots, if (slots == 1L) "" else "s"))
  }
  deparse(x, backtick = TRUE)
}

format.factor <- function(x, ...) {
  labels <- as.character(x)
  dim(labels) <- dim(x)
  dimnames(labels) <- dimnames(x)
  if (is.null(dim(x))) names(labels) <- names(x)
  format(labels, ...)
}

format.AsIs <- function(x, width = 12, ...) {
  if (is.character(x) || (is.atomic(x) && is.matrix(x))) return(format.default(x, ...))
  if (is.null(width)) width <- 12L
  elements <- .without_class(x, "AsIs")
  cells <- vapply(elements, function(element) toString(element, width = width, ...)[[1L]], "", USE.NAMES = FALSE)
  dim(cells) <- dim(x)
  dimnames(cells) <- dimnames(x)
  format.default(cells, justify = "right")
}

#' Joins the elements of a vector with commas.
toString <- function(x, ...) UseMethod("toString")

toString.default <- function(x, width = NULL, ...) {
  text <- paste(x, collapse = ", ")
  if (is.null(width) || width == 0 || nchar(text, "width") <= width) return(text)
  paste0(strtrim(text, max(6, width) - 4), "....")
}

#' Puts marks between groups of digits, and changes how zeros and the decimal point look.
prettyNum <- function(x, big.mark = "", big.interval = 3L, small.mark = "", small.interval = 5L,
                      decimal.mark = getOption("OutDec"), input.d.mark = decimal.mark,
                      preserve.width = c("common", "individual", "none"), zero.print = NULL, replace.zero = FALSE,
                      drop0trailing = FALSE, is.cmplx = NA, ...) {
  if (!is.character(x)) {
    text <- vapply(x, function(number) {
      format(
        number, ..., big.mark = big.mark, big.interval = big.interval, small.mark = small.mark,
        small.interval = small.interval, decimal.mark = decimal.mark, zero.print = zero.print,
        drop0trailing = drop0trailing
      )
    }, "")
    return(text)
  }
  .mark_numbers(
    x, big.mark, big.interval, small.mark, small.interval, decimal.mark, input.d.mark, preserve.width,
    zero.print, replace.zero, drop0trailing, is.cmplx
  )
}

#' Formats each number by itself, with a conversion of C's `printf`.
#' Differs from R: R is wrong with `format = "fg"` for a negative number that rounds to a power of ten: it drops the
#' sign or writes an exponent.
formatC <- function(x, digits = NULL, width = NULL, format = NULL, flag = "", mode = NULL, big.mark = "",
                    big.interval = 3L, small.mark = "", small.interval = 5L, decimal.mark = getOption("OutDec"),
                    preserve.width = "individual", zero.print = NULL, replace.zero = TRUE, drop0trailing = FALSE) {
  x <- unclass(x)
  if (length(x) == 0L) return(character())
  kept <- attributes(x)
  if (is.null(mode)) mode <- storage.mode(x)
  if (identical(format, "s") && mode != "character") {
    warning("coercing argument to \"character\" for format=\"s\"")
    mode <- "character"
    kept <- NULL
  }
  if (mode == "double" && !is.numeric(x)) x <- as.double(x)
  if (mode == "character") {
    flags <- utf8ToInt(paste(flag, collapse = ""))
    justify <- if (utf8ToInt("-") %in% flags || isTRUE(width < 0)) "left" else "right"
    text <- format.default(as.character(x), width = if (!is.null(width)) abs(width), justify = justify)
  } else {
    if (is.null(format)) format <- if (mode == "integer") "d" else "g"
    if (format == "d") x <- as.integer(x)
    text <- .format_each(x, digits, width, format, flag)
    if (nzchar(big.mark) || nzchar(small.mark) || decimal.mark != "." || !is.null(zero.print) || drop0trailing) {
      text <- .mark_numbers(
        text, big.mark, big.interval, small.mark, small.interval, decimal.mark, ".", preserve.width,
        zero.print, replace.zero, drop0trailing, FALSE
      )
    }
  }
  attributes(text) <- kept
  text
}

#' Formats p-values, showing those below `eps` as a bound.
format.pval <- function(pv, digits = max(1L, getOption("digits") - 2L), eps = .Machine$double.eps,
                        na.form = "NA", ...) {
  text <- rep(na.form, length(pv))
  tiny <- !is.na(pv) & pv < eps
  shown <- !is.na(pv) & !tiny
  power <- floor(log10(ifelse(shown & pv > 0, pv, 1e-50)))
  fixed <- power >= -3 | (power == -4 & digits > 1)
  for (group in list(shown & fixed, shown & !fixed)) {
    if (any(group)) text[group] <- format(pv[group], digits = digits, ...)
  }
  if (any(tiny)) {
    digits <- max(1L, digits - 2L)
    spaced <- digits > 1L
    if (any(shown)) {
      room <- max(nchar(text[shown], "width"))
      if (digits > 1L && digits + 6L > room) digits <- max(1L, room - 7L)
      spaced <- digits > 1L || room > 6L
    }
    text[tiny] <- paste0(if (spaced) "< " else "<", format(eps, digits = digits))
  }
  text
}

#' `sprintf` for messages. raot has no translations, so `domain` and `trim` select nothing.
gettextf <- function(fmt, ..., domain = NULL, trim = TRUE) sprintf(fmt, ...)

.format.zeros <- function(x, zero.print, nx = suppressWarnings(as.numeric(x)), replace = FALSE,
                          warn.non.fitting = TRUE) {
  zero <- which(nx == 0)
  rewrite <- function() .mark_numbers(x[zero], "", 3L, "", 5L, ".", ".", "none", zero.print, replace, FALSE, FALSE)
  x[zero] <- if (warn.non.fitting) rewrite() else suppressWarnings(rewrite())
  x
}
