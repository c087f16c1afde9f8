# What the functionals do with a plain vector and a function that at most draws random numbers, as loops for the
# compiler to specialise. These never run boxed: wherever typed code cannot go on, as at a condition that does not hold,
# the functional itself starts over.

.lapply_as_loop <- function(X, FUN, ...) {
  count <- length(X)
  answers <- .listed_turns(.count = count, .turn = .at_element, .f = FUN, .x = X, ...)
  if (is.null(names(X))) answers else `names<-`(answers, names(X))
}

.sapply_as_loop <- function(X, FUN, ..., simplify = TRUE, USE.NAMES = TRUE) {
  count <- length(X)
  stopifnot(USE.NAMES || TRUE, is.null(names(X)), !is.character(X))
  if (.is_one_number(simplify)) {
    .fitting(simplify, TRUE)
    if (!simplify) return(.listed_turns(.count = count, .turn = .at_element, .f = FUN, .x = X, ...))
  } else {
    stopifnot(simplify == "array")
  }
  .simplified_turns(.count = count, .turn = .at_element, .f = FUN, .x = X, ...)
}

.vapply_as_loop <- function(X, FUN, FUN.VALUE, ..., USE.NAMES = TRUE) {
  stopifnot(USE.NAMES || TRUE, is.null(names(X)), !is.character(X))
  answers <- rep.int(.fitting(FUN.VALUE, FUN.VALUE), length(X))
  for (i in seq_along(X)) answers[i] <- .fitting(FUN(X[[i]], ...), FUN.VALUE)
  answers
}

.mapply_as_loop <- function(FUN, ...) .pairs_as_loop(FUN, ...)

.pairs_as_loop <- function(.f, .x, .y) {
  stopifnot(is.null(names(.x)), !is.character(.x), length(.x) == length(.y))
  .simplified_turns(length(.x), .at_pair, .f, .x, .y)
}

.map_as_loop <- function(f, ...) .listed_pairs(f, ...)

.listed_pairs <- function(.f, .x, .y) {
  stopifnot(is.null(names(.x)), !is.character(.x), length(.x) == length(.y))
  .listed_turns(length(.x), .at_pair, .f, .x, .y)
}

.apply_as_loop <- function(X, MARGIN, FUN, ..., simplify = TRUE) {
  stopifnot(simplify, length(attributes(X)) == 1L, nrow(X) > 0L, MARGIN == 1L || MARGIN == 2L)
  if (MARGIN == 1L) {
    .simplified_turns(.count = nrow(X), .turn = .at_row, .f = FUN, .x = X, ...)
  } else {
    .simplified_turns(.count = ncol(X), .turn = .at_column, .f = FUN, .x = X, ...)
  }
}

.at_element <- function(.i, .f, .x, ...) .f(.x[[.i]], ...)

.at_pair <- function(.i, .f, .x, .y) .f(.x[[.i]], .y[[.i]])

.at_row <- function(.i, .f, .x, ...) .f(.x[.i, ], ...)

.at_column <- function(.i, .f, .x, ...) .f(.x[, .i], ...)

# The formals are passed by name, so that no argument in `...` can take one of them.
.listed_turns <- function(.count, .turn, .f, .x, ...) {
  answers <- vector("list", .count)
  for (i in seq_len(.count)) {
    answer <- .turn(.i = i, .f, .x, ...)
    if (!is.null(answer)) answers[[i]] <- answer
  }
  answers
}

.simplified_turns <- function(.count, .turn, .f, .x, ...) {
  stopifnot(.count > 0L)
  first <- .turn(.i = 1L, .f, .x, ...)
  if (.is_one_number(first)) {
    answers <- rep.int(.fitting(first, first), .count)
    for (i in seq_len(.count - 1L)) answers[i + 1L] <- .fitting(.turn(.i = i + 1L, .f, .x, ...), first)
    answers
  } else if (.is_numbers(first)) {
    stopifnot(is.numeric(first), length(first) > 1L, length(attributes(first)) == !is.null(names(first)))
    stopifnot(is.null(dim(first)))
    columns <- matrix(first, length(first), .count)
    for (i in seq_len(.count - 1L)) {
      column <- .turn(.i = i + 1L, .f, .x, ...)
      stopifnot(is.numeric(column), length(column) == length(first))
      columns[, i + 1L] <- column
    }
    if (is.null(names(first))) columns else `dimnames<-`(columns, list(names(first), NULL))
  } else {
    stop("the functional has to join these answers")
  }
}

.filter_as_loop <- function(f, x) {
  stopifnot(is.null(attributes(x)))
  is_kept <- logical(length(x))
  for (i in seq_along(x)) is_kept[i] <- .fitting(f(x[[i]]), TRUE)
  x[is_kept]
}

.reduce_as_loop <- function(f, x, init) {
  stopifnot(!is.object(x))
  if (missing(init)) {
    total <- x[[1L]]
    for (i in seq_len(length(x) - 1L)) total <- f(total, x[[i + 1L]])
  } else {
    total <- init
    for (i in seq_along(x)) total <- f(total, x[[i]])
  }
  total
}

# Typed code goes on only with a scalar that has no attributes, and that a vector of the mode of `like` can hold.
.fitting <- function(value, like) {
  stopifnot(length(value) == 1L, is.null(attributes(value)), typeof(c(value, like)) == typeof(like))
  value
}

# Typed code answers these two from what it predicts, and so holds only the loop that suits that.
.is_one_number <- function(x) (is.numeric(x) || is.logical(x)) && length(x) == 1L && is.null(attributes(x))

.is_numbers <- function(x) is.numeric(x) && length(x) > 1L && is.null(dim(x))
