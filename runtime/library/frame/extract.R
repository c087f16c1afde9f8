# Reads rows, columns and cells of data frames.

`[.data.frame` <- function(x, i, j, drop = if (missing(i)) TRUE else length(cols) == 1) {
  chose_drop <- !missing(drop)
  if (isS4(x)) oldClass(x) <- oldClass(x)
  if (nargs() - chose_drop < 3L) {
    if (chose_drop) warning("'drop' argument will be ignored")
    if (missing(i)) return(x)
    if (is.matrix(i)) return(as.matrix(x)[i])
    return(.derived_frame(.distinctly_named(.check_columns(.subset(x, i), x)), .row_names_info(x, 0L), oldClass(x)))
  }
  if (missing(j) && !missing(i) && (!chose_drop || isFALSE(drop))) {
    taken <- .rows_of_plain_frame(x, i)
    if (!is.null(taken)) return(taken)
  }
  cols <- if (missing(j)) unclass(x) else .subset(x, j)
  if (missing(i)) {
    if (!missing(j)) .check_columns(cols, x)
    if (drop && length(cols) == 1L) return(cols[[1L]])
    if (chose_drop && drop && .row_names_info(x, 2L) == 1L) return(.columns_of(cols))
    if (missing(j)) return(x)
    attr(cols, "class") <- oldClass(x)
    attr(cols, "row.names") <- .row_names_info(x, 0L)
    return(.distinctly_named(cols))
  }
  if (is.character(i)) i <- pmatch(i, as.character(attr(x, "row.names")), duplicates.ok = TRUE)
  if (drop && length(cols) == 1L) return(.column_rows(cols[[1L]], i))
  if (!missing(j)) .check_columns(cols, x)
  rows <- .row_positions(i, .row_names_info(x, 2L))
  # A matrix refuses the rows beyond its end, where a vector gives NA.
  if (anyNA(rows)) for (column in cols) if (is.matrix(column)) column[i, 0L]
  cols <- .take_rows_of_columns(cols, rows, .column_rows)
  if (drop && length(rows) == 1L && length(cols) > 1L) return(`attr<-`(cols, "row.names", NULL))
  if (!missing(j)) cols <- .distinctly_named(cols)
  .derived_frame(cols, .taken_row_names(x, rows), oldClass(x))
}

.check_columns <- function(columns, x) {
  if (anyNA(names(columns)) && (!anyNA(names(x)) || any(vapply(columns, is.null, NA)))) {
    stop("undefined columns selected")
  }
  columns
}

.distinctly_named <- function(columns) {
  labels <- attr(columns, "names")
  if (anyDuplicated(labels)) attr(columns, "names") <- make.unique(labels)
  columns
}

# Positive positions, with NA for a row that does not exist.
.row_positions <- function(i, height) .simple_row_positions(i, height) %||% as.vector(seq_len(height)[i])

.column_rows <- function(column, rows) {
  if (length(dim(column)) == 2L) column[rows, , drop = FALSE] else column[rows]
}

.taken_row_names <- function(x, rows) {
  taken <- .row_names_at(x, rows)
  if (.are_distinct_rows(rows)) return(taken)
  taken <- as.character(taken)
  taken[is.na(taken)] <- "NA"
  make.unique(taken)
}

# Rows for a result that gets automatic row names, which spares making the old ones unique.
.renumbered_rows <- function(x, rows) {
  .derived_frame(.take_rows_of_columns(.columns_of(x), rows, .column_rows), .set_row_names(length(rows)))
}

`[[.data.frame` <- function(x, ..., exact = TRUE) {
  if (...length() < 2L) {
    return(if (is.matrix(..1)) as.matrix(x)[[..1]] else .subset2(x, ..1, exact = exact))
  }
  if (missing(..1) || missing(..2)) {
    stop(sprintf("argument \"..%d\" is missing, with no default", if (missing(..2)) 2L else 1L))
  }
  column <- .subset2(x, ..2, exact = exact)
  row <- if (is.character(..1)) pmatch(..1, row.names(x), duplicates.ok = TRUE) else ..1
  column[[row, exact = exact]]
}

head.data.frame <- function(x, n = 6L, ...) .frame_corner(x, n, FALSE)

tail.data.frame <- function(x, n = 6L, keepnums = FALSE, addrownums, ...) {
  if (!missing(addrownums)) keepnums <- addrownums
  if (!isFALSE(keepnums) && !isTRUE(keepnums)) stop("invalid 'keepnums' argument")
  .frame_corner(x, n, TRUE)
}

.frame_corner <- function(x, n, from_end) {
  if (length(n) == 0L || all(is.na(n))) stop("invalid 'n' - must contain at least one non-missing element, got none.")
  if (length(n) > 2L) {
    stop(sprintf("invalid 'n' - length(n) must be <= length(dim(x)), got %d > 2", length(n)))
  }
  kept <- function(count, extent) .end_positions(extent, count, from_end)
  if (is.na(n[1L])) return(x[, kept(n[2L], ncol(x)), drop = FALSE])
  if (is.na(n[2L])) return(x[kept(n[1L], nrow(x)), , drop = FALSE])
  x[kept(n[1L], nrow(x)), kept(n[2L], ncol(x)), drop = FALSE]
}

split.data.frame <- function(x, f, drop = FALSE, ...) {
  if (inherits(f, "formula")) f <- .formula_variables(f, x)
  groups <- split(seq_len(nrow(x)), f, drop = drop, ...)
  pieces <- .split_plain_frame(x, groups)
  if (is.null(pieces)) lapply(groups, function(rows) x[rows, , drop = FALSE]) else pieces
}

`split<-.data.frame` <- function(x, f, drop = FALSE, ..., value) {
  if (inherits(f, "formula")) f <- .formula_variables(f, x)
  groups <- split(seq_len(nrow(x)), f, drop = drop, ...)
  for (k in seq_along(groups)) x[groups[[k]], ] <- value[[(k - 1L) %% length(value) + 1L]]
  x
}
