# Applying a function to the elements of one, two or many vectors.

#' Makes a function from a formula, or from names and positions to extract.
as_mapper <- function(.f, ..., .default = NULL) {
  if (is.function(.f)) return(.f)
  if (inherits(.f, "formula")) {
    if (length(.f) != 2L) stop("Can't convert a two-sided formula to a function.", call. = FALSE)
    parameters <- formals(function(..., .x = ..1, .y = ..2, . = ..1) NULL)
    return(as.function(c(parameters, list(.f[[2L]])), envir = environment(.f)))
  }
  if (!is.character(.f) && !is.numeric(.f) && !is.list(.f)) {
    stop("Can't convert `.f`, of type ", typeof(.f), ", to a function.", call. = FALSE)
  }
  force(.default)
  function(x, ...) .pluck_path(x, .f, .default)
}

# `results`, each of length one, as a vector of `type`. Only conversions that lose nothing are made.
.scalars_as <- function(results, type) {
  out <- vector(type, length(results))
  for (i in seq_along(results)) {
    result <- results[[i]]
    if (length(result) != 1L) {
      stop("In index: ", i, ". Result must be length 1, not ", length(result), ".", call. = FALSE)
    }
    out[[i]] <- if (typeof(result) == type) result else .lossless_scalar(result, type, i)
  }
  names(out) <- names(results)
  out
}

.lossless_scalar <- function(result, type, index) {
  if (typeof(result) %in% c("logical", "integer", "double")) {
    converted <- suppressWarnings(as.vector(unclass(result), type))
    if (type == "character" || is.na(result) || isTRUE(converted == unclass(result))) return(converted)
  }
  stop("In index: ", index, ". Can't coerce from ", typeof(result), " to ", type, ".", call. = FALSE)
}

.combine_scalars <- function(results) {
  if (any(lengths(results) != 1L)) stop("Each result must have size 1.", call. = FALSE)
  list_c(lapply(results, unname)) |> setNames(names(results))
}

.common_size <- function(sizes) {
  size <- unique(sizes[sizes != 1L])
  if (length(size) > 1L) {
    stop("Can't recycle an input of size ", size[[1L]], " to match one of size ", size[[2L]], ".", call. = FALSE)
  }
  if (length(size) == 1L) size else min(length(sizes), 1L)
}

.no_progress <- function(progress) {
  if (!isFALSE(progress)) stop("raot does not support purrr's progress bars", call. = FALSE)
}

.keys <- function(x) if (is.null(names(x))) seq_along(x) else names(x)

#' Applies `.f` to each element and returns a list.
#' Differs from R: an error in `.f` arrives as it is, without purrr's "In index" wrapping.
map <- function(.x, .f, ..., .progress = FALSE) {
  .no_progress(.progress)
  lapply(.x, if (is.function(.f)) .f else as_mapper(.f, ...), ...)
}

#' Applies `.f` to pairs of elements and returns a list.
map2 <- function(.x, .y, .f, ..., .progress = FALSE) {
  .no_progress(.progress)
  if (!is.function(.f)) .f <- as_mapper(.f, ...)
  size <- .common_size(c(length(.x), length(.y)))
  out <- vector("list", size)
  for (i in seq_len(size)) {
    first <- .x[[min(i, length(.x))]]
    second <- .y[[min(i, length(.y))]]
    out[i] <- list(.call_with_pair(.f, first, second, ...))
  }
  if (!is.null(names(.x))) names(out) <- rep_len(names(.x), size)
  out
}

# Forces both values, so that a closure that `.f` returns does not see those of a later iteration.
.call_with_pair <- function(.f, .first, .second, ...) {
  force(.first)
  force(.second)
  .f(.first, .second, ...)
}

#' Applies `.f` to the parallel elements of all vectors in `.l` and returns a list.
pmap <- function(.l, .f, ..., .progress = FALSE) {
  .no_progress(.progress)
  if (!is.list(.l)) stop("`.l` must be a list, not of type ", typeof(.l), ".", call. = FALSE)
  .f <- as_mapper(.f, ...)
  inputs <- as.list(.l)
  size <- .common_size(lengths(inputs))
  extra <- list(...)
  out <- lapply(seq_len(size), function(i) {
    do.call(.f, c(lapply(inputs, function(input) input[[min(i, length(input))]]), extra), quote = TRUE)
  })
  if (size > 0L && !is.null(names(inputs[[1L]]))) names(out) <- rep_len(names(inputs[[1L]]), size)
  out
}

#' Applies `.f` to each element and its name, or its position if there are no names.
imap <- function(.x, .f, ...) map2(.x, .keys(.x), .f, ...)

#' Applies `.f` to the elements that satisfy `.p`, and `.else` to the others.
map_if <- function(.x, .p, .f, ..., .else = NULL) {
  chosen <- .satisfies(.x, .p)
  out <- as.list(.x)
  out[chosen] <- map(out[chosen], .f, ...)
  if (!is.null(.else)) out[!chosen] <- map(out[!chosen], .else, ...)
  out
}

#' Applies `.f` to the elements that `.at` names or numbers.
map_at <- function(.x, .at, .f, ...) map_if(.x, .selected(.x, .at), .f, ...)

#' Applies `.f` to the elements that are `.depth` levels down.
map_depth <- function(.x, .depth, .f, ...) {
  if (.depth < 0L) .depth <- pluck_depth(.x) + .depth
  if (.depth == 0L) return(as_mapper(.f, ...)(.x, ...))
  if (.depth > 1L && !is.list(.x)) stop("List not deep enough", call. = FALSE)
  lapply(.x, map_depth, .depth - 1L, .f, ...)
}

#' Like `map`, but returns an object of the same kind as `.x`.
modify <- function(.x, .f, ...) .refill(.x, map(.x, .f, ...))

#' Like `map2`, but returns an object of the same kind as `.x`.
modify2 <- function(.x, .y, .f, ...) .refill(.x, map2(.x, .y, .f, ...))

#' Like `imap`, but returns an object of the same kind as `.x`.
imodify <- function(.x, .f, ...) .refill(.x, imap(.x, .f, ...))

#' Like `map_if`, but returns an object of the same kind as `.x`.
modify_if <- function(.x, .p, .f, ..., .else = NULL) .refill(.x, map_if(.x, .p, .f, ..., .else = .else))

#' Like `map_at`, but returns an object of the same kind as `.x`.
modify_at <- function(.x, .at, .f, ...) .refill(.x, map_at(.x, .at, .f, ...))

.refill <- function(x, results) {
  if (is.null(x)) return(NULL)
  x[] <- if (is.list(x)) results else if (is.object(x)) list_c(results) else .scalars_as(results, typeof(x))
  x
}
