# Reaching into, reshaping and combining lists.

.pluck_step <- function(x, step) {
  if (is.function(step)) return(step(x))
  if (length(step) != 1L) stop("Each index must have length 1, not ", length(step), ".", call. = FALSE)
  if (is.environment(x)) return(x[[step]])
  position <- if (is.character(step)) match(step, names(x)) else if (isTRUE(step < 0)) length(x) + step + 1 else step
  if (isTRUE(position >= 1 && position <= length(x))) x[[position]]
}

.pluck_path <- function(x, path, default) {
  for (step in path) {
    x <- .pluck_step(x, step)
    if (is.null(x)) break
  }
  if (is.null(x)) default else x
}

#' The element at a path of names, positions and functions, or `.default`.
pluck <- function(.x, ..., .default = NULL) .pluck_path(.x, list(...), .default)

#' Replaces the element at a path.
`pluck<-` <- function(.x, ..., value) assign_in(.x, list(...), value)

#' Like `pluck`, but a missing element is an error.
chuck <- function(.x, ...) .pluck_path(.x, list(...), stop("Can't find the element to pluck.", call. = FALSE))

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

.share_a_type <- function(x) {
  kinds <- vapply(x, function(element) if (is.object(element)) class(element)[[1L]] else mode(element), "")
  untyped <- vapply(x, function(element) is.null(element) || identical(element, NA), NA)
  length(unique(replace(kinds, kinds == "logical", "numeric")[!untyped])) <= 1L
}

#' Joins the elements of a list into one vector.
list_c <- function(x, ptype = NULL) {
  if (!.share_a_type(x)) stop("Can't combine elements of different types.", call. = FALSE)
  .with_prototype(do.call(c, unname(x)), ptype)
}

#' Turns a list of single values into a vector.
list_simplify <- function(x, strict = TRUE, ptype = NULL) {
  possible <- all(lengths(x) == 1L) && all(vapply(x, function(e) is.atomic(e) || is.list(e), NA)) && .share_a_type(x)
  if (length(x) > 0L && (possible || strict)) .with_prototype(.combine_scalars(x), ptype) else x
}

#' Binds a list of data frames as rows, filling absent columns with NA.
list_rbind <- function(x, names_to = NULL) {
  if (!is.null(names_to)) {
    x <- imap(x, function(frame, key) {
      if (!is.null(frame)) list2DF(c(setNames(list(rep(key, nrow(frame))), names_to), frame))
    })
  }
  frames <- unname(discard(x, is.null))
  if (length(frames) == 0L) return(data.frame())
  columns <- unique(unlist(lapply(frames, names)))
  do.call(rbind, lapply(frames, function(frame) {
    for (column in setdiff(columns, names(frame))) frame[[column]] <- rep(NA, nrow(frame))
    rownames(frame) <- NULL
    frame[columns]
  }))
}

#' Binds a list of data frames as columns.
list_cbind <- function(x) do.call(cbind, unname(discard(x, is.null)))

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
  do.call(c, c(list(list()), pieces))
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
flatten_lgl <- function(.x) .scalars_as(flatten(.x), "logical")

#' Like `flatten`, but returns an integer vector.
flatten_int <- function(.x) .scalars_as(flatten(.x), "integer")

#' Like `flatten`, but returns a double vector.
flatten_dbl <- function(.x) .scalars_as(flatten(.x), "double")

#' Like `flatten`, but returns a character vector.
flatten_chr <- function(.x) .scalars_as(flatten(.x), "character")

#' Turns a list of lists inside out.
transpose <- function(.l, .names = NULL) {
  if (length(.l) == 0L) return(list())
  if (is.null(.names)) .names <- names(.l[[1L]])
  positions <- setNames(seq_along(if (is.null(.names)) .l[[1L]] else .names), .names)
  lapply(positions, function(i) {
    lapply(.l, function(inner) .pluck_step(inner, if (is.null(.names) || is.null(names(inner))) i else .names[[i]]))
  })
}

#' Like `transpose`, but simplifies the inner lists where it can.
list_transpose <- function(x, simplify = NA) {
  turned <- transpose(x, unique(unlist(lapply(x, names))))
  if (isFALSE(simplify)) turned else lapply(turned, list_simplify, strict = isTRUE(simplify))
}

#' `.x` with the given elements replaced.
list_assign <- function(.x, ...) {
  changes <- list(...)
  .x[.keys(changes)] <- changes
  .x
}

#' `.x` with the given elements replaced, and lists among them merged recursively.
list_modify <- function(.x, ...) modifyList(.x, list(...), keep.null = TRUE)
