# Reaching into, reshaping and combining lists.

# The element that `step` selects, in a list of one, or NULL if there is none.
.look_up <- function(x, step, level = 1L) {
  if (is.function(step)) return(if (!is.null(found <- step(x))) list(found))
  if (length(step) != 1L) .purrr_stop("Index ", level, " must have length 1, not ", length(step), ".")
  if (!is.character(step) && !is.numeric(step)) {
    .purrr_stop("Index ", level, " must be a character or numeric vector, not ", .value_in_words(step), ".")
  }
  if (is.function(x)) .purrr_stop("Can't pluck from ", .type_in_words(x), " at level ", level, ".")
  if (is.environment(x)) return(if (exists(step, x, inherits = FALSE)) list(x[[step]]))
  if (isS4(x) && is.character(step)) return(if (!is.null(attr(x, step, exact = TRUE))) list(attr(x, step)))
  position <- if (is.character(step)) match(step, names(x)) else if (isTRUE(step < 0)) length(x) + step + 1 else step
  if (isTRUE(position >= 1 && position <= length(x))) list(x[[position]])
}

.pluck_step <- function(x, step, level = 1L) .look_up(x, step, level)[[1L]]

.pluck_path <- function(x, path, default) {
  for (level in seq_along(path)) {
    x <- .pluck_step(x, path[[level]], level)
    if (is.null(x)) break
  }
  if (is.null(x)) default else x
}

#' A function that reads an attribute, for use in a path.
attr_getter <- function(attr) {
  force(attr)
  function(x) base::attr(x, attr, exact = TRUE)
}

#' The element at a path of names, positions and functions, or `.default`.
pluck <- function(.x, ..., .default = NULL) .pluck_path(.x, list(...), .default)

#' Replaces the element at a path.
`pluck<-` <- function(.x, ..., value) assign_in(.x, list(...), value)

#' Like `pluck`, but a missing element is an error.
chuck <- function(.x, ...) {
  for (level in seq_len(...length())) {
    step <- ...elt(level)
    found <- .look_up(.x, step, level)
    if (is.null(found) && is.character(step)) .purrr_stop("Can't find name `", step, "` in vector.")
    if (is.null(found) && is.function(step)) .purrr_stop("Can't pluck from NULL at level ", level, ".")
    if (is.null(found)) {
      .purrr_stop("Index ", level, " exceeds the length of plucked object (", step, " > ", length(.x), ").")
    }
    .x <- found[[1L]]
  }
  .x
}

#' Whether there is an element at a path.
pluck_exists <- function(.x, ...) !is.null(pluck(.x, ...))

#' How many levels `x` has.
pluck_depth <- function(x) {
  if (is.list(x)) 1L + max(0L, vapply(x, pluck_depth, 0L)) else as.integer(is.atomic(x) && !is.null(x))
}

#' `x` with `value` at the path `where`.
assign_in <- function(x, where, value) {
  if (length(where) == 0L) stop("`where` must contain at least one element.", call. = FALSE)
  if (length(where) > 1L) value <- assign_in(.pluck_step(x, where[[1L]]), where[-1L], value)
  if (is.null(value)) x[where[[1L]]] <- list(NULL) else x[[where[[1L]]]] <- value
  x
}

#' `.x` with `.f` applied to the element at the path `.where`.
modify_in <- function(.x, .where, .f, ...) assign_in(.x, .where, as_mapper(.f)(.pluck_path(.x, .where, NULL), ...))

#' `x` with names: the given ones, its own values, or a function of its present names.
set_names <- function(x, nm = x, ...) {
  if (is.function(nm) || inherits(nm, "formula")) {
    nm <- as_mapper(nm)(if (is.null(names(x))) as.character(x) else names(x), ...)
  } else if (!is.null(nm)) {
    nm <- as.character(c(nm, ...))
  }
  if (!is.null(nm) && !length(nm) %in% c(1L, length(x))) {
    stop("The size of `nm` (", length(nm), ") must be compatible with the size of `x` (", length(x), ").")
  }
  setNames(x, if (!is.null(nm)) rep_len(nm, length(x)))
}

#' Removes one level of nesting, joining outer and inner names with an underscore.
list_flatten <- function(x) {
  pieces <- lapply(seq_along(x), function(i) {
    inner <- x[[i]]
    if (!is.list(inner) || is.object(inner)) return(x[i])
    outer <- names(x)[i]
    if (length(inner) == 0L || !isTRUE(nzchar(outer))) return(inner)
    if (length(inner) == 1L && is.null(names(inner))) return(setNames(inner, outer))
    setNames(inner, paste(outer, .keys(inner), sep = "_"))
  })
  flat <- do.call(c, c(list(list()), pieces))
  if (length(flat) == 0L && !is.null(names(x))) setNames(flat, character()) else flat
}

#' Removes one level of nesting, keeping the inner names.
flatten <- function(.x) {
  pieces <- lapply(seq_along(.x), function(i) {
    inner <- as.list(.x[[i]])
    if (length(inner) == 1L && is.null(names(inner))) setNames(inner, names(.x)[i]) else inner
  })
  do.call(c, c(list(list()), pieces))
}

#' Like `flatten`, but returns a logical vector.
flatten_lgl <- function(.x) .scalars_as(flatten(unname(.x)), "logical")

#' Like `flatten`, but returns an integer vector.
flatten_int <- function(.x) .scalars_as(flatten(unname(.x)), "integer")

#' Like `flatten`, but returns a double vector.
flatten_dbl <- function(.x) .scalars_as(flatten(unname(.x)), "double")

#' Like `flatten`, but returns a character vector.
flatten_chr <- function(.x) .scalars_as(flatten(unname(.x)), "character")

#' Turns a list of lists inside out.
transpose <- function(.l, .names = NULL) {
  for (i in which(lengths(.l) != lengths(.l)[1L])) {
    if (is.null(names(.l[[i]]))) {
      warning("Element ", i, " must be length ", length(.l[[1L]]), ", not ", length(.l[[i]]), call. = FALSE)
    }
  }
  .turn_inside_out(.l, .names)
}

.turn_inside_out <- function(.l, .names = NULL) {
  if (length(.l) == 0L) return(list())
  if (is.null(.names)) .names <- names(.l[[1L]])
  positions <- setNames(seq_along(if (is.null(.names)) .l[[1L]] else .names), .names)
  lapply(positions, function(i) {
    lapply(.l, function(inner) .pluck_step(inner, if (is.null(.names) || is.null(names(inner))) i else .names[[i]]))
  })
}

#' Like `transpose`, but simplifies the inner lists where it can.
list_transpose <- function(x, simplify = NA) {
  turned <- .turn_inside_out(x)
  if (isFALSE(simplify)) turned else lapply(turned, list_simplify, strict = isTRUE(simplify))
}

.update_list <- function(x, changes, update) {
  keys <- .keys(changes)
  if (is.character(keys) && !all(nzchar(keys))) .purrr_stop("`...` arguments must be either all named or all unnamed.")
  for (i in seq_along(changes)) x[keys[[i]]] <- list(update(.pluck_step(x, keys[[i]]), changes[[i]]))
  x
}

.merge_lists <- function(x, changes, combine) {
  .update_list(x, changes, function(old, new) {
    is_nested <- is.list(old) && is.list(new) && !is.object(old) && !is.object(new)
    if (is_nested) .merge_lists(old, new, combine) else combine(old, new)
  })
}

#' `.x` with the given elements replaced.
list_assign <- function(.x, ...) .update_list(.x, list(...), function(old, new) new)

#' `.x` with the given elements replaced, and lists among them merged recursively.
list_modify <- function(.x, ...) .merge_lists(.x, list(...), function(old, new) new)

#' Like `list_modify`, but joins the old and the new values.
list_merge <- function(.x, ...) .merge_lists(.x, list(...), c)
