# What purrr's maps do with a plain vector, in the manner of as_loops.R.

.purrr_map_as_loop <- function(.x, .f, ..., .progress) {
  count <- length(.x)
  stopifnot(missing(.progress), is.null(attributes(.x)))
  .listed_turns(.count = count, .turn = .at_element, .f = .f, .x = .x, ...)
}

.purrr_doubles_as_loop <- function(.x, .f, ..., .progress) {
  count <- length(.x)
  stopifnot(missing(.progress))
  .typed_turns(.count = count, .like = 0, .turn = .at_element, .f = .f, .x = .x, ...)
}

.purrr_integers_as_loop <- function(.x, .f, ..., .progress) {
  count <- length(.x)
  stopifnot(missing(.progress))
  .typed_turns(.count = count, .like = 0L, .turn = .at_element, .f = .f, .x = .x, ...)
}

.purrr_logicals_as_loop <- function(.x, .f, ..., .progress) {
  count <- length(.x)
  stopifnot(missing(.progress))
  .typed_turns(.count = count, .like = FALSE, .turn = .at_element, .f = .f, .x = .x, ...)
}

.purrr_pairs_as_loop <- function(.x, .y, .f) {
  stopifnot(is.null(attributes(.x)), length(.x) == length(.y))
  .listed_turns(length(.x), .at_pair, .f, .x, .y)
}

.purrr_paired_doubles_as_loop <- function(.x, .y, .f) {
  stopifnot(length(.x) == length(.y))
  .typed_turns(length(.x), 0, .at_pair, .f, .x, .y)
}

.typed_turns <- function(.count, .like, .turn, .f, .x, ...) {
  stopifnot(is.null(attributes(.x)))
  answers <- rep.int(.like, .count)
  for (i in seq_len(.count)) answers[i] <- .fitting(.turn(.i = i, .f, .x, ...), .like)
  answers
}
