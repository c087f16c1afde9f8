# Converts other objects to data frames, and data frames to lists and matrices.

#' Converts an object to a data frame.
as.data.frame <- function(x, row.names = NULL, optional = FALSE, ...) {
  if (is.null(x)) return(as.data.frame(list()))
  UseMethod("as.data.frame")
}

as.data.frame.default <- function(x, ...) {
  if (is.vector(x)) return(as.data.frame.vector(x, ...))
  stop(sprintf("cannot coerce class %s to a data.frame", sQuote(deparse(class(x))[1L])))
}

as.data.frame.data.frame <- function(x, row.names = NULL, ...) {
  classes <- oldClass(x)
  first <- match("data.frame", classes, 1L)
  if (first > 1L) class(x) <- classes[first:length(classes)]
  if (is.null(row.names)) return(x)
  height <- .row_names_info(x, 2L)
  if (length(row.names) != height) {
    stop(sprintf("invalid 'row.names', length %d for a data frame with %s", length(row.names), .rows_text(height)))
  }
  .rowNamesDF(x) <- row.names
  x
}

.rows_text <- function(count) paste(count, if (count == 1L) "row" else "rows")

as.data.frame.list <- function(x, row.names = NULL, optional = FALSE, ..., cut.names = FALSE, col.names = names(x),
                               fix.empty.names = TRUE, check.names = !optional, stringsAsFactors = FALSE) {
  labels <- col.names
  if (isTRUE(cut.names)) cut.names <- 256L
  if (!isFALSE(cut.names)) {
    long <- nchar(labels, "bytes", keepNA = FALSE) > cut.names
    labels[long] <- paste(substr(labels[long], 1L, cut.names - 6L), "...")
  }
  # A column named like an option of data.frame() travels under another name.
  options <- c("row.names", "check.rows", "check.names", "fix.empty.names", "stringsAsFactors")
  shielded <- labels %in% options
  labels[shielded] <- paste0("..column.", labels[shielded])
  x <- as.list(x)
  names(x) <- if (length(labels) > 0L) labels
  settings <- list(check.names = check.names, fix.empty.names = fix.empty.names, stringsAsFactors = stringsAsFactors)
  if (!missing(row.names)) settings["row.names"] <- list(row.names)
  frame <- do.call(data.frame, c(x, settings))
  if (any(shielded)) {
    renamed <- startsWith(names(frame), "..column.")
    names(frame)[renamed] <- substring(names(frame)[renamed], 10L)
  }
  frame
}

as.data.frame.vector <- function(x, row.names = NULL, optional = FALSE, ..., nm = deparse1(substitute(x))) {
  label <- if (!optional) nm
  height <- length(x)
  if (!is.null(row.names) && !(is.character(row.names) && length(row.names) == height)) {
    warning(sprintf("'row.names' is not a character vector of length %d -- omitting it. Will be an error!", height))
    row.names <- NULL
  }
  if (is.null(row.names)) {
    row.names <- names(x)
    if (height == 0L) {
      row.names <- character()
    } else if (is.null(row.names) || anyDuplicated(row.names)) {
      row.names <- .set_row_names(height)
    }
  }
  if (!is.null(names(x))) names(x) <- NULL
  columns <- list(x)
  names(columns) <- label
  .derived_frame(columns, row.names)
}

as.data.frame.logical <- as.data.frame.vector
as.data.frame.integer <- as.data.frame.vector
as.data.frame.numeric <- as.data.frame.vector
as.data.frame.complex <- as.data.frame.vector
as.data.frame.raw <- as.data.frame.vector
as.data.frame.factor <- as.data.frame.vector
as.data.frame.ordered <- as.data.frame.vector
as.data.frame.noquote <- as.data.frame.vector
as.data.frame.Date <- as.data.frame.vector
as.data.frame.POSIXct <- as.data.frame.vector
as.data.frame.difftime <- as.data.frame.vector
as.data.frame.numeric_version <- as.data.frame.vector

as.data.frame.POSIXlt <- function(x, row.names = NULL, optional = FALSE, ...) {
  as.data.frame.vector(as.POSIXct(x), row.names, optional, ..., nm = deparse1(substitute(x)))
}

as.data.frame.character <- function(x, ..., stringsAsFactors = FALSE) {
  column <- if (stringsAsFactors) factor(x) else x
  if ("nm" %in% ...names()) return(as.data.frame.vector(column, ...))
  as.data.frame.vector(column, ..., nm = deparse1(substitute(x)))
}

as.data.frame.ts <- function(x, ...) {
  if (is.matrix(x)) as.data.frame.matrix(x, ...) else as.data.frame.vector(x, ...)
}

as.data.frame.AsIs <- function(x, row.names = NULL, optional = FALSE, ...) {
  if (length(dim(x)) == 2L) return(.frame_of_one_matrix(x, row.names, if (!optional) "x"))
  columns <- list(x)
  if (!optional) names(columns) <- deparse1(substitute(x))
  height <- NROW(x)
  if (is.null(row.names)) row.names <- names(x)
  if (length(row.names) != height || anyDuplicated(row.names)) row.names <- .set_row_names(height)
  attr(columns, "class") <- "data.frame"
  attr(columns, "row.names") <- row.names
  columns
}

as.data.frame.model.matrix <- function(x, row.names = NULL, optional = FALSE, make.names = TRUE, ...) {
  .frame_of_one_matrix(x, row.names, if (!optional) deparse1(substitute(x)), make.names)
}

.frame_of_one_matrix <- function(x, row_names, label, make_names = TRUE) {
  columns <- list(x)
  names(columns) <- label
  if (is.null(row_names)) row_names <- dimnames(x)[[1L]]
  if (!is.null(row_names) && length(row_names) != nrow(x)) {
    stop(sprintf("supplied %d row names for %d rows", length(row_names), nrow(x)))
  }
  .frame_of_matrix_columns(columns, nrow(x), row_names, make_names)
}

.frame_of_matrix_columns <- function(columns, height, row_names, make_names) {
  attr(columns, "class") <- "data.frame"
  attr(columns, "row.names") <- .set_row_names(height)
  if (!is.null(row_names) && length(row_names) == height) .rowNamesDF(columns, make.names = make_names) <- row_names
  columns
}

as.data.frame.matrix <- function(x, row.names = NULL, optional = FALSE, make.names = TRUE, ...,
                                 stringsAsFactors = FALSE) {
  labels <- dimnames(x)[[2L]]
  if (is.null(row.names)) row.names <- dimnames(x)[[1L]]
  as_factor <- stringsAsFactors && is.character(x)
  columns <- lapply(seq_len(ncol(x)), function(k) {
    column <- as.vector(x[, k])
    names(column) <- if (is.list(column)) names(column)
    if (as_factor) as.factor(column) else column
  })
  if (is.null(labels) && !optional) labels <- character(ncol(x))
  if (!is.null(labels)) {
    labels[!nzchar(labels)] <- paste0("V", which(!nzchar(labels)))
    names(columns) <- labels
  }
  .frame_of_matrix_columns(columns, nrow(x), row.names, make.names)
}

as.data.frame.array <- function(x, row.names = NULL, optional = FALSE, ...) {
  extents <- dim(x)
  if (length(extents) == 1L) {
    return(as.data.frame.vector(c(x), row.names, optional, ..., nm = deparse1(substitute(x))))
  }
  if (length(extents) > 2L) {
    ticks <- dimnames(x)
    dim(x) <- c(extents[1L], prod(extents[-1L]))
    if (!is.null(ticks)) {
      rest <- lapply(2:length(extents), function(k) if (is.null(ticks[[k]])) seq_len(extents[k]) else ticks[[k]])
      labels <- Reduce(function(a, b) paste(a, rep(b, each = length(a)), sep = "."), rest)
      dimnames(x) <- list(ticks[[1L]], labels)
    }
  }
  as.data.frame.matrix(x, row.names, optional, ...)
}

as.list.data.frame <- function(x, ...) {
  x <- unclass(x)
  attr(x, "row.names") <- NULL
  x
}

as.vector.data.frame <- function(x, mode = "any") {
  x <- as.list.data.frame(x)
  if (mode %in% c("any", "list")) x else as.vector(x, mode)
}

.matrix_row_names <- function(x, force) {
  if (isTRUE(force) || (!isFALSE(force) && .row_names_info(x) > 0L)) row.names(x)
}

as.matrix.data.frame <- function(x, rownames.force = NA, ...) {
  height <- .row_names_info(x, 2L)
  row_names <- .matrix_row_names(x, rownames.force)
  if (height == 0L || length(x) == 0L) return(array(NA, c(height, length(x)), list(row_names, names(x))))
  columns <- lapply(.columns_of(x), function(column) {
    if (is.data.frame(column)) as.matrix(column) else if (inherits(column, "POSIXlt")) as.POSIXct(column) else column
  })
  labels <- unlist(Map(.matrix_labels, columns, names(columns)), use.names = FALSE)
  is_number <- function(column) {
    (is.numeric(column) || is.logical(column) || is.complex(column)) && is.null(levels(column))
  }
  if (!all(vapply(columns, is.atomic, NA))) {
    columns <- lapply(columns, function(column) as.list(as.vector(column)))
  } else if (!all(vapply(columns, is_number, NA))) {
    columns <- lapply(columns, .column_as_text)
  }
  cells <- unlist(columns, recursive = FALSE, use.names = FALSE)
  if (length(cells) != height * length(labels)) stop("non-conformable columns in the data frame")
  dim(cells) <- c(height, length(labels))
  dimnames(cells) <- list(row_names, labels)
  cells
}

.matrix_labels <- function(column, label) {
  if (length(dim(column)) != 2L || ncol(column) == 1L) return(label)
  own <- colnames(column)
  paste(label, if (is.null(own)) seq_len(ncol(column)) else own, sep = ".", recycle0 = TRUE)
}

.column_as_text <- function(column) {
  if (is.character(column)) return(column)
  if (is.logical(column) || !is.null(levels(column))) return(as.character(column))
  text <- format(column)
  text[is.na(column)] <- NA
  text
}

#' Converts a data frame to a numeric matrix, with factors and strings as their codes.
data.matrix <- function(frame, rownames.force = NA) {
  if (!is.data.frame(frame)) return(as.matrix(frame))
  columns <- lapply(.columns_of(frame), function(column) {
    if (is.character(column)) column <- factor(column)
    if (is.factor(column) || is.logical(column)) return(as.integer(column))
    if (is.numeric(column)) column else as.numeric(column)
  })
  cells <- if (length(columns) == 0L) integer() else unlist(columns, use.names = FALSE)
  if (length(cells) != nrow(frame) * length(columns)) {
    stop("number of items to replace is not a multiple of replacement length")
  }
  ticks <- list(.matrix_row_names(frame, rownames.force), names(frame))
  matrix(cells, nrow(frame), length(columns), dimnames = ticks)
}

t.data.frame <- function(x) t(as.matrix(x))
