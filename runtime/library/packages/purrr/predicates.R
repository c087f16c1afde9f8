# Choosing and searching elements with a predicate.

.truth <- function(answer, predicate = ".p") {
  if (!isTRUE(answer) && !isFALSE(answer)) {
    .purrr_stop("`", predicate, "()` must return a single `TRUE` or `FALSE`, not ", .value_in_words(answer), ".")
  }
  isTRUE(answer)
}

.satisfies <- function(.x, .p, ...) {
  if (is.logical(.p) && length(.p) == length(.x)) return(.p)
  .fn <- as_mapper(.p, ...)
  unname(.map_one("logical", sys.call(sys.parent()), .x, function(...) .truth(.fn(...)), ...))
}

.selected <- function(x, at) {
  if (is.function(at) || inherits(at, "formula")) at <- as_mapper(at)(names(x))
  if (is.numeric(at) && any(at > length(x))) .purrr_stop("Can't subset elements past the end.")
  if (!is.character(at)) return(seq_along(x) %in% seq_along(x)[at])
  if (is.null(names(x))) logical(length(x)) else names(x) %in% at
}

#' The elements that satisfy `.p`.
keep <- function(.x, .p, ...) .x[.satisfies(.x, .p, ...)]

#' The elements that do not satisfy `.p`.
discard <- function(.x, .p, ...) .x[!.satisfies(.x, .p, ...)]

#' The elements for which `.p` gives something that is not empty.
compact <- function(.x, .p = identity) .x[lengths(map(.x, .p)) > 0L]

#' The elements that `at` names or numbers.
keep_at <- function(x, at) x[.selected(x, at)]

#' The elements that `at` does not name or number.
discard_at <- function(x, at) x[!.selected(x, at)]

# Whether `.p` gives `.wanted` for some element, in the logic of `||`.
.gives <- function(.x, .p, .wanted, ...) {
  .p <- as_mapper(.p, ...)
  found <- FALSE
  for (i in seq_along(.x)) {
    answer <- .p(.x[[i]], ...)
    if (identical(answer, NA)) found <- NA else if (.truth(answer) == .wanted) return(TRUE)
  }
  found
}

#' Whether all elements satisfy `.p`.
every <- function(.x, .p, ...) !.gives(.x, .p, FALSE, ...)

#' Whether an element satisfies `.p`.
some <- function(.x, .p, ...) .gives(.x, .p, TRUE, ...)

#' Whether no element satisfies `.p`.
none <- function(.x, .p, ...) !.gives(.x, .p, TRUE, ...)

#' Whether an element is identical to `.y`.
has_element <- function(.x, .y) some(.x, identical, .y)

#' The position of the first element that satisfies `.f`, or 0.
detect_index <- function(.x, .f, ..., .dir = c("forward", "backward")) {
  .f <- as_mapper(.f, ...)
  for (i in .visiting_order(.x, .dir)) {
    if (.truth(.f(.x[[i]], ...), ".f")) return(i)
  }
  0L
}

#' The first element that satisfies `.f`.
detect <- function(.x, .f, ..., .dir = c("forward", "backward"), .default = NULL) {
  index <- detect_index(.x, .f, ..., .dir = .dir)
  if (index == 0L) .default else .x[[index]]
}

#' The leading elements that satisfy `.p`.
head_while <- function(.x, .p, ...) {
  failure <- detect_index(.x, negate(.p), ...)
  if (failure == 0L) .x else .x[seq_len(failure - 1L)]
}

#' The trailing elements that satisfy `.p`.
tail_while <- function(.x, .p, ...) .x[seq_along(.x) > detect_index(.x, negate(.p), ..., .dir = "backward")]

#' Whether `x` has length zero.
is_empty <- function(x) length(x) == 0L

#' Whether `x` is `NULL`.
is_null <- function(x) is.null(x)

#' Whether `x` is a function.
is_function <- function(x) is.function(x)

.is_sized <- function(x, type, n) typeof(x) == type && (is.null(n) || length(x) == n)

#' Whether `x` is a list, of length `n` if that is given.
is_list <- function(x, n = NULL) .is_sized(x, "list", n)

#' Whether `x` is a character vector, of length `n` if that is given.
is_character <- function(x, n = NULL) .is_sized(x, "character", n)

#' Whether `x` is a double vector, of length `n` if that is given.
is_double <- function(x, n = NULL) .is_sized(x, "double", n)

#' Whether `x` is an integer vector, of length `n` if that is given.
is_integer <- function(x, n = NULL) .is_sized(x, "integer", n)

#' Whether `x` is a logical vector, of length `n` if that is given.
is_logical <- function(x, n = NULL) .is_sized(x, "logical", n)

#' Whether `x` is an atomic vector, of length `n` if that is given.
is_atomic <- function(x, n = NULL) is.atomic(x) && !is.null(x) && .is_sized(x, typeof(x), n)

#' Whether `x` is an atomic vector or a list, of length `n` if that is given.
is_vector <- function(x, n = NULL) is_atomic(x, n) || is_list(x, n)
