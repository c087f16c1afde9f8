# Folding a vector into one value.

.is_backward <- function(direction) {
  if (!direction[[1L]] %in% c("forward", "backward")) {
    stop("`.dir` must be one of \"forward\" or \"backward\".", call. = FALSE)
  }
  direction[[1L]] == "backward"
}

.visiting_order <- function(x, direction) if (.is_backward(direction)) rev(seq_along(x)) else seq_along(x)

#' Ends a reduction early, with `x` as its result.
done <- function(x) structure(if (missing(x)) list() else list(x), class = "rlang_box_done")

# Folds `elements` with `combine(so_far, element, step)`, and returns every state or only the last.
.fold <- function(elements, combine, keep_all) {
  if (length(elements) == 0L) stop("Must supply `.init` when `.x` is empty.", call. = FALSE)
  state <- elements[[1L]]
  states <- list(state)
  for (step in seq_len(length(elements) - 1L)) {
    result <- combine(state, elements[[step + 1L]], step)
    finished <- inherits(result, "rlang_box_done")
    if (finished && length(result) == 0L) break
    state <- if (finished) result[[1L]] else result
    if (keep_all) states[step + 1L] <- list(state)
    if (finished) break
  }
  if (keep_all) states else state
}

# Forces both values, so that a closure that `.f` returns does not see those of a later step.
.call_with_pair <- function(.f, .first, .second, ...) {
  force(.first)
  force(.second)
  .f(.first, .second, ...)
}

.fold_in_direction <- function(.x, .f, .start, .backward, .keep_all, ...) {
  if (!is.function(.f)) .f <- as_mapper(.f, ...)
  if (.backward) {
    .fold(c(.start, rev(as.list(.x))), function(state, x, step) .call_with_pair(.f, x, state, ...), .keep_all)
  } else {
    .fold(c(.start, as.list(.x)), function(state, x, step) .call_with_pair(.f, state, x, ...), .keep_all)
  }
}

#' Combines the elements pair by pair into one value.
reduce <- function(.x, .f, ..., .init, .dir = c("forward", "backward")) {
  .fold_in_direction(.x, .f, if (!missing(.init)) list(.init), .is_backward(.dir), FALSE, ...)
}

#' Like `reduce`, but keeps the intermediate results.
accumulate <- function(.x, .f, ..., .init, .dir = c("forward", "backward"), .simplify = NA, .ptype = NULL) {
  start <- if (!missing(.init)) list(.init)
  backward <- .is_backward(.dir)
  states <- .fold_in_direction(.x, .f, start, backward, TRUE, ...)
  if (!is.null(names(.x))) {
    names(states) <- c(if (!is.null(start)) ".init", names(.x))[seq_along(states)]
  }
  if (backward) states <- rev(states)
  if (isFALSE(.simplify)) states else list_simplify(states, strict = isTRUE(.simplify), ptype = .ptype)
}

.fold_with_companion <- function(.x, .y, .f, .start, .keep_all, ...) {
  .f <- as_mapper(.f, ...)
  elements <- c(.start, as.list(.x))
  if (length(.y) != length(elements) - 1L) {
    stop("`.y` must have length ", length(elements) - 1L, ", not ", length(.y), ".", call. = FALSE)
  }
  .fold(elements, function(state, x, step) .call_with_pair(.f, state, x, .y[[step]], ...), .keep_all)
}

#' Like `reduce`, with an element of `.y` as a third argument in each step.
reduce2 <- function(.x, .y, .f, ..., .init) {
  .fold_with_companion(.x, .y, .f, if (!missing(.init)) list(.init), FALSE, ...)
}

#' Like `reduce2`, but keeps the intermediate results.
accumulate2 <- function(.x, .y, .f, ..., .init, .simplify = NA, .ptype = NULL) {
  states <- .fold_with_companion(.x, .y, .f, if (!missing(.init)) list(.init), TRUE, ...)
  if (isFALSE(.simplify)) states else list_simplify(states, strict = isTRUE(.simplify), ptype = .ptype)
}
