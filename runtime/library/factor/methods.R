# Subscripts, conversions and operators for factors.

.like_factor <- function(codes, x) {
  attr(codes, "contrasts") <- attr(x, "contrasts")
  attr(codes, "levels") <- attr(x, "levels")
  class(codes) <- oldClass(x)
  codes
}

`[.factor` <- function(x, ..., drop = FALSE) {
  part <- .like_factor(.subset(x, ...), x)
  if (drop) droplevels.factor(part) else part
}

`[[.factor` <- function(x, ...) .like_factor(.subset2(x, ...), x)

.codes_of_levels <- function(x, value, call) {
  if (is.factor(value)) value <- levels(value)[value]
  codes <- match(value, levels(x))
  if (any(is.na(codes) & !is.na(value))) warning(simpleWarning("invalid factor level, NA generated", call))
  codes
}

`[<-.factor` <- function(x, ..., value) {
  codes <- .codes_of_levels(x, value, sys.call())
  kind <- oldClass(x)
  x <- unclass(x)
  x[...] <- codes
  class(x) <- kind
  x
}

`[[<-.factor` <- function(x, ..., value) {
  codes <- .codes_of_levels(x, value, sys.call())
  kind <- oldClass(x)
  x <- unclass(x)
  x[[...]] <- codes
  class(x) <- kind
  x
}

`length<-.factor` <- function(x, value) {
  codes <- unclass(x)
  length(codes) <- value
  structure(codes, levels = levels(x), class = oldClass(x))
}

`is.na<-.factor` <- function(x, value) {
  kind <- oldClass(x)
  x <- unclass(x)
  x[value] <- NA
  class(x) <- kind
  x
}

rep.factor <- function(x, ...) {
  codes <- .factor_codes(x)
  names(codes) <- names(x)
  structure(rep(codes, ...), class = oldClass(x), levels = levels(x))
}

c.factor <- function(..., recursive = TRUE) {
  parts <- list(...)
  parts <- parts[!vapply(parts, is.null, NA)]
  joined <- unlist(parts, recursive = recursive)
  alike <- function(part) is.ordered(part) && identical(levels(part), levels(parts[[1L]]))
  if (is.factor(joined) && all(vapply(parts, alike, NA))) class(joined) <- c("ordered", "factor")
  joined
}

as.character.factor <- function(x, ...) as.character(attr(x, "levels"))[x]

as.logical.factor <- function(x, ...) as.logical(levels(x))[.factor_codes(x)]

as.list.factor <- function(x, ...) {
  elements <- lapply(.factor_codes(x), .like_factor, x)
  names(elements) <- names(x)
  elements
}

as.vector.factor <- function(x, mode = "any") {
  if (mode == "list") {
    lapply(seq_along(x), function(i) x[i])
  } else if (mode %in% c("any", "character", "logical")) {
    as.vector(as.character.factor(x), mode)
  } else {
    as.vector(.factor_codes(x), mode)
  }
}

xtfrm.factor <- function(x) as.integer(x)

Math.factor <- function(x, ...) stop(sprintf("%s not meaningful for factors", sQuote(.Generic)))

Summary.factor <- function(..., na.rm) stop(sprintf("%s not meaningful for factors", sQuote(.Generic)))

.compare <- function(operator, left, right) {
  switch(operator,
    "==" = left == right,
    "!=" = left != right,
    "<" = left < right,
    "<=" = left <= right,
    ">" = left > right,
    ">=" = left >= right
  )
}

.is_comparison <- function(operator) operator %in% c("==", "!=", "<", "<=", ">", ">=")

.meaningless_operation <- function(message, size, call) {
  warning(simpleWarning(message, call))
  rep.int(NA, size)
}

# A level that is NA compares like any other text, so it gets a stand-in.
.comparable_text <- function(x) {
  if (!is.factor(x)) {
    return(x)
  }
  text <- levels(x)
  text[is.na(text)] <- "  NA "
  text[.factor_codes(x)]
}

.compare_levels <- function(operator, e1, e2, call) {
  if (is.factor(e1) && is.factor(e2) && !setequal(levels(e1), levels(e2))) {
    stop(simpleError("level sets of factors are different", call))
  }
  if (is.factor(e1) && is.character(e2) && length(e2) == 1L && !anyNA(levels(e1))) {
    return(.compare(operator, levels(e1), as.vector(e2))[e1])
  }
  .compare(operator, .comparable_text(e1), .comparable_text(e2))
}

Ops.factor <- function(e1, e2) {
  if (.Generic == "==" || .Generic == "!=") {
    return(.compare_levels(.Generic, e1, e2, sys.call()))
  }
  size <- max(length(e1), if (!missing(e2)) length(e2))
  .meaningless_operation(sprintf("%s not meaningful for factors", sQuote(.Generic)), size, sys.call())
}

Ops.ordered <- function(e1, e2) {
  if (!.is_comparison(.Generic)) {
    size <- max(length(e1), if (!missing(e2)) length(e2))
    return(.meaningless_operation(sprintf("'%s' is not meaningful for ordered factors", .Generic), size, sys.call()))
  }
  if (.Generic == "==" || .Generic == "!=") {
    return(.compare_levels(.Generic, e1, e2, sys.call()))
  }
  if (is.ordered(e1) && is.ordered(e2) && !identical(levels(e1), levels(e2))) {
    stop("level sets of factors are different")
  }
  scale <- levels(if (is.ordered(e1)) e1 else e2)
  position <- function(side) if (is.ordered(side)) .factor_codes(side) else match(side, scale)
  .compare(.Generic, position(e1), position(e2))
}

.extreme <- function(generic, values, na.rm) {
  switch(generic,
    max = max(values, na.rm = na.rm),
    min = min(values, na.rm = na.rm),
    range = range(values, na.rm = na.rm)
  )
}

Summary.ordered <- function(..., na.rm = FALSE) {
  if (!.Generic %in% c("max", "min", "range")) stop(sprintf("'%s' not defined for ordered factors", .Generic))
  parts <- list(...)
  scale <- levels(parts[[1L]])
  for (part in parts) {
    if (!is.ordered(part) || !identical(levels(part), scale)) {
      stop(sprintf(
        "'%s' is only meaningful for ordered factors if all arguments have the same level sets", .Generic
      ))
    }
  }
  codes <- .extreme(.Generic, unlist(lapply(parts, .factor_codes)), na.rm)
  factor(scale[codes], levels = scale, ordered = TRUE)
}
