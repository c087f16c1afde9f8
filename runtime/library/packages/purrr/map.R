# Applying a function to the elements of one, two or many vectors.

#' Makes a function from a formula, or from names and positions to extract.
as_mapper <- function(.f, ..., .default = NULL) {
  if (is.function(.f)) return(.f)
  if (inherits(.f, "formula")) {
    if (length(.f) != 2L) .purrr_stop("Can't convert `.f`, a two-sided formula, to a function.")
    parameters <- formals(function(..., .x = ..1, .y = ..2, . = ..1) NULL)
    return(as.function(c(parameters, list(.f[[2L]])), envir = environment(.f)))
  }
  if (!is.character(.f) && !is.numeric(.f) && !is.list(.f)) {
    .purrr_stop("Can't convert `.f`, ", .value_in_words(.f), ", to a function.")
  }
  force(.default)
  function(x, ...) .pluck_path(x, .f, .default)
}

.common_size <- function(sizes, labels) {
  longer <- which(sizes != 1L)
  if (length(longer) == 0L) return(min(length(sizes), 1L))
  first <- longer[[1L]]
  other <- longer[sizes[longer] != sizes[[first]]][1L]
  if (!is.na(other)) {
    .purrr_stop("Can't recycle `", labels[[first]], "` (size ", sizes[[first]], ") to match `", labels[[other]],
                "` (size ", sizes[[other]], ").")
  }
  sizes[[first]]
}

.as_mappable <- function(x, size = length(x)) {
  if (is.function(x) || is.environment(x)) .purrr_stop("`.x` must be a vector, not ", .type_in_words(x), ".")
  if (is.data.frame(x) || is.language(x)) x <- as.list(x)
  if (length(x) == size) x else x[rep_len(1L, size)]
}

.keys <- function(x) if (is.null(names(x))) seq_along(x) else names(x)

# Collects `result_at(i)` for each element of `x` in a vector of `type`. `call` is the map that errors name.
.collect <- function(x, result_at, type, progress, call) {
  if (!isFALSE(progress)) stop("raot does not support purrr's progress bars", call. = FALSE)
  converted_from <- NULL
  index <- 0L
  element_at <- function(i) {
    index <<- i
    result_at(i)
  }
  scalar_at <- function(i) {
    index <<- i
    result <- result_at(i)
    if (length(result) == 1L && typeof(result) == type) return(result)
    if (type == "character" && is.null(converted_from) && !identical(result, NA)) converted_from <<- typeof(result)
    .lossless_scalar(result, type)
  }
  positions <- seq_along(x)
  out <- withCallingHandlers(
    if (type == "list") lapply(positions, element_at) else vapply(positions, scalar_at, vector(type, 1L)),
    error = function(error) .stop_at_index(error, index, names(x), call)
  )
  if (!is.null(converted_from)) {
    warning("Automatic coercion from ", converted_from, " to character was deprecated in purrr 1.0.0.\n",
            "\u2139 Please use an explicit call to `as.character()` within `map_chr()` instead.", call. = FALSE)
  }
  names(out) <- names(x)
  out
}

.map_one <- function(.type, .call, .x, .f, ..., .progress = FALSE) {
  .x <- .as_mappable(.x)
  if (!is.function(.f)) .f <- as_mapper(.f, ...)
  .collect(.x, function(i) .f(.x[[i]], ...), .type, .progress, .call)
}

.map_two <- function(.type, .call, .x, .y, .f, ..., .progress = FALSE) {
  size <- .common_size(c(length(.x), length(.y)), c(".x", ".y"))
  .x <- .as_mappable(.x, size)
  .y <- .as_mappable(.y, size)
  if (!is.function(.f)) .f <- as_mapper(.f, ...)
  .collect(.x, function(i) .f(.x[[i]], .y[[i]], ...), .type, .progress, .call)
}

.as_argument <- function(value) if (is.language(value)) call("quote", value) else value

.map_many <- function(.type, .call, .l, .f, ..., .progress = FALSE) {
  .require_list(.l, ".l")
  .f <- as_mapper(.f, ...)
  size <- .common_size(lengths(.l), sprintf(".l[[%d]]", seq_along(.l)))
  .l <- lapply(.l, .as_mappable, size)
  extra <- list(...)
  result_at <- function(i) do.call(".f", lapply(c(lapply(.l, `[[`, i), extra), .as_argument))
  .collect(if (size > 0L) .l[[1L]], result_at, .type, .progress, .call)
}

#' Applies `.f` to each element and returns a list.
#' Differs from R: cosmetic. An error has no backtrace, and may name another call as its cause.
map <- function(.x, .f, ...) .map_one("list", sys.call(), .x, .f, ...)

#' Applies `.f` to pairs of elements and returns a list.
map2 <- function(.x, .y, .f, ...) .map_two("list", sys.call(), .x, .y, .f, ...)

#' Applies `.f` to the parallel elements of all vectors in `.l` and returns a list.
pmap <- function(.l, .f, ...) .map_many("list", sys.call(), .l, .f, ...)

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
map_depth <- function(.x, .depth, .f, ...) .at_depth(map, .x, .depth, as_mapper(.f, ...), ...)

#' Like `map_depth`, but keeps the kind of each level.
modify_depth <- function(.x, .depth, .f, ...) .at_depth(modify, .x, .depth, as_mapper(.f, ...), ...)

.at_depth <- function(.map, .x, .depth, .f, ...) {
  if (.depth < 0L) .depth <- pluck_depth(.x) + .depth
  if (.depth == 0L) return(.f(.x, ...))
  if (!is.list(.x)) .purrr_stop("List not deep enough")
  .map(.x, function(inner) .at_depth(.map, inner, .depth - 1L, .f, ...))
}

#' Applies `.f` to each part of length one, and joins the lists that it returns.
lmap <- function(.x, .f, ...) {
  .f <- as_mapper(.f, ...)
  parts <- lapply(seq_along(.x), function(i) .f(.x[i], ...))
  if (!all(vapply(parts, is.list, NA))) .purrr_stop("`.f(.x[[i]])` must return a list.")
  do.call(c, c(list(list()), parts))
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
  if (length(x) != length(results)) x <- x[rep_len(1L, length(results))]
  x[] <- if (is.list(x)) results else .with_prototype(.combine_scalars(results), x)
  x
}
