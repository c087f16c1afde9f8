# Sums, multiples and extremes of units. What cannot be worked out without a viewport stays a nested part.

Ops.unit <- function(e1, e2) {
  switch(.Generic,
    "+" = if (missing(e2)) e1 else .unit_plus(e1, e2),
    "-" = if (missing(e2)) .unit_times(e1, -1) else .unit_plus(e1, .unit_times(e2, -1)),
    "*" = if (inherits(e1, "unit")) .unit_times(e1, e2) else .unit_times(e2, e1),
    "/" = if (inherits(e2, "unit")) stop("can't divide with a unit") else .unit_times(e1, e2, `/`),
    stop(gettextf("operator '%s' not meaningful for units", .Generic))
  )
}

.unit_times <- function(x, factor, operator = `*`) {
  if (!inherits(x, "unit")) stop("object is not coercible to a unit")
  if (inherits(factor, "unit")) stop("only one operand may be a unit")
  if (!is.numeric(factor)) stop("non-unit operand must be numeric")
  amounts <- operator(.unit_amounts(x), as.vector(factor))
  if (!is.list(x)) return(.unit_simple(amounts, attr(x, "unit")))
  parts <- rep_len(unclass(x), length(amounts))
  for (i in seq_along(parts)) parts[[i]][[1L]] <- amounts[[i]]
  .unit_of_parts(parts)
}

# What a part adds to a sum, minimum or maximum: one of the same kind is opened.
.unit_operands <- function(part, code) {
  if (part[[3L]] != code) return(list(part))
  if (identical(part[[1L]], 1)) return(unclass(part[[2L]]))
  # A negative factor would turn the least operand into the greatest.
  if (code != 201L && !isTRUE(part[[1L]] >= 0)) list(part) else unclass(.unit_times(part[[2L]], part[[1L]]))
}

.unit_part_plus <- function(first, second) {
  if (first[[3L]] == second[[3L]] && identical(first[[2L]], second[[2L]])) {
    return(list(first[[1L]] + second[[1L]], first[[2L]], first[[3L]]))
  }
  list(1, .unit_of_parts(c(.unit_operands(first, 201L), .unit_operands(second, 201L))), 201L)
}

.unit_plus <- function(e1, e2) {
  code <- attr(e1, "unit")
  if (!is.null(code) && identical(code, attr(e2, "unit"))) {
    return(.unit_simple(.unit_amounts(e1) + .unit_amounts(e2), code))
  }
  first <- .unit_parts(e1)
  second <- .unit_parts(e2)
  count <- max(length(first), length(second))
  sums <- rep_len(first, count)
  second <- rep_len(second, count)
  for (i in seq_len(count)) sums[[i]] <- .unit_part_plus(sums[[i]], second[[i]])
  .unit_of_parts(sums)
}

.unit_summary_part <- function(parts, code) {
  list(1, .unit_of_parts(unlist(lapply(parts, .unit_operands, code), recursive = FALSE, use.names = FALSE)), code)
}

# As in R, `na.rm` removes nothing from units.
Summary.unit <- function(..., na.rm = FALSE) {
  summarise <- switch(.Generic, sum = sum, min = min, max = max,
                      stop(gettextf("'Summary' function '%s' not meaningful for units", .Generic)))
  all <- unit.c(...)
  if (!is.list(all)) return(.unit_simple(summarise(.unit_amounts(all)), attr(all, "unit")))
  code <- .unit_codes[[.Generic]]
  parts <- unclass(all)
  # R prints the operands of those that it opens last.
  is_opened <- vapply(parts, function(part) part[[3L]] == code, NA)
  .unit_of_parts(list(.unit_summary_part(c(parts[!is_opened], parts[is_opened]), code)))
}

.unit_parallel <- function(units, code, summarise) {
  if (length(units) == 0L) stop("no arguments where at least one expected")
  shared <- .unit_shared_code(units)
  if (length(units) == 1L) return(units[[1L]])
  count <- max(lengths(units))
  if (!is.null(shared)) {
    return(.unit_simple(Reduce(summarise, lapply(units, function(x) rep_len(.unit_amounts(x), count))), shared))
  }
  columns <- lapply(units, function(x) rep_len(.unit_parts(x), count))
  .unit_of_parts(lapply(seq_len(count), function(i) .unit_summary_part(lapply(columns, .subset2, i), code)))
}

#' The sums of units, element by element.
unit.psum <- function(...) .unit_parallel(list(...), 201L, `+`)

#' The least of units, element by element.
unit.pmin <- function(...) .unit_parallel(list(...), 202L, pmin)

#' The greatest of units, element by element.
unit.pmax <- function(...) .unit_parallel(list(...), 203L, pmax)

#' Turns the lengths that depend on the size of a viewport into `"null"` units.
absolute.size <- function(unit) {
  is_relative <- function(code) code == 0L || code == 4L || code == 6L
  if (inherits(unit, "simpleUnit")) {
    return(if (is_relative(attr(unit, "unit"))) .unit_simple(rep_len(1, length(unit)), 5L) else unit)
  }
  make_absolute <- function(part) {
    code <- part[[3L]]
    if (is_relative(code)) return(list(1, NULL, 5L))
    if (code > 200L) return(list(part[[1L]], absolute.size(part[[2L]]), code))
    if (code < 21L || code > 24L || !is.grob(part[[2L]])) return(part)
    size <- .unit_parts(absolute.size(.grid_size_details(part[[2L]], code)))[[1L]]
    size[[1L]] <- size[[1L]] * part[[1L]]
    size
  }
  .unit_of_parts(lapply(.unit_parts(unit), make_absolute))
}
