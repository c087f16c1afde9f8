# The forms of each map that return a vector, a data frame or nothing.

#' Like `map`, but returns a logical vector.
map_lgl <- function(.x, .f, ...) .map_one("logical", sys.call(), .x, .f, ...)

#' Like `map`, but returns an integer vector.
map_int <- function(.x, .f, ...) .map_one("integer", sys.call(), .x, .f, ...)

#' Like `map`, but returns a double vector.
map_dbl <- function(.x, .f, ...) .map_one("double", sys.call(), .x, .f, ...)

#' Like `map`, but returns a character vector.
map_chr <- function(.x, .f, ...) .map_one("character", sys.call(), .x, .f, ...)

#' Like `map`, but returns a vector of the results' common type.
map_vec <- function(.x, .f, ..., .ptype = NULL) .with_prototype(.combine_scalars(map(.x, .f, ...)), .ptype)

#' Like `map`, but binds the results as rows.
#' Differs from R: cosmetic. In the stand-in for purrr, a tibble prints as a plain data frame.
map_dfr <- function(.x, .f, ..., .id = NULL) .bind_results(map(.x, .f, ...), .id)

#' Calls `map` for its effects and returns the input invisibly.
walk <- function(.x, .f, ...) {
  map(.x, .f, ...)
  invisible(.x)
}

#' Like `map2`, but returns a logical vector.
map2_lgl <- function(.x, .y, .f, ...) .map_two("logical", sys.call(), .x, .y, .f, ...)

#' Like `map2`, but returns an integer vector.
map2_int <- function(.x, .y, .f, ...) .map_two("integer", sys.call(), .x, .y, .f, ...)

#' Like `map2`, but returns a double vector.
map2_dbl <- function(.x, .y, .f, ...) .map_two("double", sys.call(), .x, .y, .f, ...)

#' Like `map2`, but returns a character vector.
map2_chr <- function(.x, .y, .f, ...) .map_two("character", sys.call(), .x, .y, .f, ...)

#' Like `map2`, but returns a vector of the results' common type.
map2_vec <- function(.x, .y, .f, ..., .ptype = NULL) .with_prototype(.combine_scalars(map2(.x, .y, .f, ...)), .ptype)

#' Like `map2`, but binds the results as rows.
map2_dfr <- function(.x, .y, .f, ..., .id = NULL) .bind_results(map2(.x, .y, .f, ...), .id)

#' Calls `map2` for its effects and returns the input invisibly.
walk2 <- function(.x, .y, .f, ...) {
  map2(.x, .y, .f, ...)
  invisible(.x)
}

#' Like `pmap`, but returns a logical vector.
pmap_lgl <- function(.l, .f, ...) .map_many("logical", sys.call(), .l, .f, ...)

#' Like `pmap`, but returns an integer vector.
pmap_int <- function(.l, .f, ...) .map_many("integer", sys.call(), .l, .f, ...)

#' Like `pmap`, but returns a double vector.
pmap_dbl <- function(.l, .f, ...) .map_many("double", sys.call(), .l, .f, ...)

#' Like `pmap`, but returns a character vector.
pmap_chr <- function(.l, .f, ...) .map_many("character", sys.call(), .l, .f, ...)

#' Like `pmap`, but returns a vector of the results' common type.
pmap_vec <- function(.l, .f, ..., .ptype = NULL) .with_prototype(.combine_scalars(pmap(.l, .f, ...)), .ptype)

#' Like `pmap`, but binds the results as rows.
pmap_dfr <- function(.l, .f, ..., .id = NULL) .bind_results(pmap(.l, .f, ...), .id)

#' Calls `pmap` for its effects and returns the input invisibly.
pwalk <- function(.l, .f, ...) {
  pmap(.l, .f, ...)
  invisible(.l)
}

#' Like `imap`, but returns a logical vector.
imap_lgl <- function(.x, .f, ...) map2_lgl(.x, .keys(.x), .f, ...)

#' Like `imap`, but returns an integer vector.
imap_int <- function(.x, .f, ...) map2_int(.x, .keys(.x), .f, ...)

#' Like `imap`, but returns a double vector.
imap_dbl <- function(.x, .f, ...) map2_dbl(.x, .keys(.x), .f, ...)

#' Like `imap`, but returns a character vector.
imap_chr <- function(.x, .f, ...) map2_chr(.x, .keys(.x), .f, ...)

#' Like `imap`, but returns a vector of the results' common type.
imap_vec <- function(.x, .f, ..., .ptype = NULL) .with_prototype(.combine_scalars(imap(.x, .f, ...)), .ptype)

#' Like `imap`, but binds the results as rows.
imap_dfr <- function(.x, .f, ..., .id = NULL) .bind_results(imap(.x, .f, ...), .id)

#' Calls `imap` for its effects and returns the input invisibly.
iwalk <- function(.x, .f, ...) {
  imap(.x, .f, ...)
  invisible(.x)
}

#' Another name for `map_dfr`.
map_df <- function(.x, .f, ..., .id = NULL) map_dfr(.x, .f, ..., .id = .id)
