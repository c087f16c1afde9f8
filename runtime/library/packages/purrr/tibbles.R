# The tibbles that `map_dfr` and its kin give. They never drop to a vector, and match no name in part.

# The result is a tibble unless the first piece is a plain data frame.
.bind_results <- function(pieces, id) {
  as_frame <- function(piece) if (is.null(piece) || is.data.frame(piece)) piece else list2DF(as.list(piece))
  bound <- list_rbind(lapply(pieces, as_frame), names_to = id)
  first <- Find(Negate(is.null), pieces)
  if (is.data.frame(first) && !inherits(first, "tbl_df")) bound else .as_tibble(bound)
}

.as_tibble <- function(frame) {
  structure(frame, row.names = .set_row_names(nrow(frame)), class = c("tbl_df", "tbl", "data.frame"))
}

`[.tbl_df` <- function(x, i, j, drop = FALSE) {
  class(x) <- "data.frame"
  takes_columns <- nargs() - (!missing(drop)) < 3L
  part <- if (takes_columns) x[i] else x[i, j, drop = FALSE]
  if (!is.data.frame(part)) return(part)
  if (drop && !takes_columns && length(part) == 1L) part[[1L]] else .as_tibble(part)
}

`$.tbl_df` <- function(x, name) {
  if (!name %in% names(x)) warning("Unknown or uninitialised column: `", name, "`.", call. = FALSE)
  .subset2(x, name)
}
