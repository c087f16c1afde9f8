# Finds and removes rows with missing values.

is.na.data.frame <- function(x) {
  gaps <- lapply(.columns_of(x), is.na)
  label <- function(column, name) if (is.matrix(column)) colnames(column) %||% character(ncol(column)) else name
  labels <- unlist(Map(label, gaps, names(x)), use.names = FALSE)
  labels[is.na(labels)] <- "NA"
  cells <- as.logical(unlist(gaps, use.names = FALSE))
  matrix(cells, nrow(x), length(labels), dimnames = if (length(x) > 0L) list(.matrix_row_names(x, NA), labels))
}

anyNA.data.frame <- function(x, recursive = FALSE) any(vapply(.columns_of(x), anyNA, NA, recursive = recursive))

#' Tells which rows have no missing value in any of the given vectors, matrices and data frames.
complete.cases <- function(...) {
  complete <- if (...length() == 1L) .complete_plain_rows(..1)
  if (!is.null(complete)) return(complete)
  gaps <- .rows_with_gaps(list(...))
  if (is.null(gaps)) stop("no input has determined the number of cases")
  !gaps
}

.rows_with_gaps <- function(x) {
  if (is.null(x)) return(NULL)
  if (!is.list(x) || inherits(x, "POSIXlt")) {
    if (!anyNA(x)) return(logical(NROW(x)))
    # The method for a matrix with a class may answer for whole rows.
    gaps <- is.na(x)
    return(as.vector(if (length(dim(gaps)) == 2L) rowSums(gaps) > 0 else gaps))
  }
  gaps <- if (is.data.frame(x)) logical(nrow(x))
  for (part in .columns_of(x)) {
    own <- .rows_with_gaps(part)
    if (is.null(own)) next
    if (!is.null(gaps) && length(own) != length(gaps)) stop("not all arguments have the same length")
    gaps <- if (is.null(gaps)) own else gaps | own
  }
  gaps
}

#' Removes the elements or rows that have missing values, and records their positions.
na.omit <- function(object, ...) UseMethod("na.omit")

na.omit.default <- function(object, ...) .without_gaps(object, "omit")

na.omit.data.frame <- function(object, ...) .frame_without_gaps(object, "omit")

#' Like `na.omit`, but residuals and predictions of a model are padded back to full length.
na.exclude <- function(object, ...) UseMethod("na.exclude")

na.exclude.default <- function(object, ...) .without_gaps(object, "exclude")

na.exclude.data.frame <- function(object, ...) .frame_without_gaps(object, "exclude")

.without_gaps <- function(object, kind) {
  if (!is.atomic(object) || length(dim(object)) > 2L || !anyNA(object)) return(object)
  if (is.matrix(object)) {
    dropped <- unique((which(is.na(as.vector(object))) - 1L) %% nrow(object) + 1)
    names(dropped) <- rownames(object)[dropped]
    object <- object[-dropped, , drop = FALSE]
  } else {
    dropped <- which(is.na(object))
    object <- object[-dropped]
  }
  attr(object, "na.action") <- structure(dropped, class = kind)
  object
}

.frame_without_gaps <- function(object, kind) {
  gaps <- .rows_with_gaps(Filter(is.atomic, .columns_of(object)))
  if (is.null(gaps)) return(object)
  kept <- object[!gaps, , drop = FALSE]
  if (any(gaps)) {
    attr(kept, "na.action") <- structure(which(gaps), names = attr(object, "row.names")[gaps], class = kind)
  }
  kept
}

#' Returns its argument, or stops if that has missing values.
na.fail <- function(object, ...) UseMethod("na.fail")

na.fail.default <- function(object, ...) if (all(complete.cases(object))) object else stop("missing values in object")

#' Returns its argument, missing values included.
na.pass <- function(object, ...) object

#' The record of the rows that were dropped for missing values.
na.action <- function(object, ...) UseMethod("na.action")

na.action.default <- function(object, ...) {
  if (is.list(object) && "na.action" %in% names(object)) object[["na.action"]] else attr(object, "na.action")
}
