# Reading tables from text. The rows are read in Rust; this file settles what the columns are.

#' Reads a table from a file, a connection or text into a data frame.
#' Differs from R: where R is wrong about a file, this is not. UTF-16 with a byte-order mark is read without
#' `fileEncoding`, and a quote that opens in the first five lines and never closes is an error, where R loses rows. A
#' file that looks misread (wrong separator, decimal mark, header or encoding) gets a note on standard error.
read.table <- function(file, header = FALSE, sep = "", quote = "\"'", dec = ".",
                       numerals = c("allow.loss", "warn.loss", "no.loss"), row.names, col.names,
                       as.is = !stringsAsFactors, na.strings = "NA", colClasses = NA, nrows = -1, skip = 0,
                       check.names = TRUE, fill = !blank.lines.skip, strip.white = FALSE, blank.lines.skip = TRUE,
                       comment.char = "#", allowEscapes = FALSE, flush = FALSE, stringsAsFactors = FALSE,
                       fileEncoding = "", encoding = "unknown", text, skipNul = FALSE) {
  if (missing(file) && !missing(text)) encoding <- "UTF-8"
  source <- if (missing(file) && !missing(text)) .text_source(text) else .open_source(file, fileEncoding)
  if (source$ours) on.exit(close(source$con))
  format <- list(
    sep = sep, quote = quote, dec = dec, comment.char = comment.char, allowEscapes = allowEscapes, skipNul = skipNul,
    na.strings = na.strings, encoding = encoding, blank.lines.skip = blank.lines.skip, fill = fill, flush = flush,
    strip.white = strip.white, numerals = match.arg(numerals), skip = skip
  )
  top <- .table_top(source$con, format, if (nrows < 0) 5L else min(5L, header + nrows), header, anyNA(colClasses))
  if (length(top$counts) == 0L && missing(col.names)) stop("no lines available in input")

  named <- if (missing(col.names)) length(top$first) else length(col.names)
  width <- max(named, top$counts[-1L])
  if (missing(header)) header <- width == named + 1L
  labelled <- header && width == named + 1L
  if (missing(col.names)) {
    col.names <- if (header) top$first else paste0("V", seq_len(width))
  } else if (header && length(top$first) != named) {
    warning("header and 'col.names' are of different lengths")
  }
  if (length(col.names) + labelled < width) stop("more columns than column names")
  if (width == 0L) stop("first five rows are empty: giving up")
  if (check.names) col.names <- make.names(col.names, unique = TRUE)
  if (labelled) col.names <- c("row.names", col.names)

  classes <- .column_classes(colClasses, col.names)
  if (labelled && is.na(classes[[1L]])) classes[[1L]] <- "character"
  as_text <- .columns_as_is(as.is, col.names)
  columns <- .table_columns(source$con, format, classes, header, nrows)
  names(columns) <- col.names
  rows <- max(lengths(columns))
  for (j in seq_along(columns)) {
    if (is.character(columns[[j]])) {
      wanted <- if (!is.na(classes[[j]])) classes[[j]] else if (as_text[[j]]) "character" else "factor"
      columns[[j]] <- .text_as_class(columns[[j]], wanted)
    }
  }

  if (missing(row.names)) row.names <- if (labelled) 1L
  .name_read_rows(columns, !classes %in% "NULL", row.names, rows)
}

#' Reads a file of comma-separated values.
read.csv <- function(file, header = TRUE, sep = ",", quote = "\"", dec = ".", fill = TRUE, comment.char = "", ...) {
  read.table(
    file = file, header = header, sep = sep, quote = quote, dec = dec, fill = fill, comment.char = comment.char, ...
  )
}

#' Reads a file of semicolon-separated values with decimal commas.
read.csv2 <- function(file, header = TRUE, sep = ";", quote = "\"", dec = ",", fill = TRUE, comment.char = "", ...) {
  read.table(
    file = file, header = header, sep = sep, quote = quote, dec = dec, fill = fill, comment.char = comment.char, ...
  )
}

#' Reads a file of tab-separated values.
read.delim <- function(file, header = TRUE, sep = "\t", quote = "\"", dec = ".", fill = TRUE, comment.char = "", ...) {
  read.table(
    file = file, header = header, sep = sep, quote = quote, dec = dec, fill = fill, comment.char = comment.char, ...
  )
}

#' Reads a file of tab-separated values with decimal commas.
read.delim2 <- function(file, header = TRUE, sep = "\t", quote = "\"", dec = ",", fill = TRUE, comment.char = "", ...) {
  read.table(
    file = file, header = header, sep = sep, quote = quote, dec = dec, fill = fill, comment.char = comment.char, ...
  )
}

# One class for each column; NA where it is to be inferred.
.column_classes <- function(classes, columns) {
  if (is.null(names(classes))) {
    return(rep_len(as.character(classes), length(columns)))
  }
  if (!all(names(classes) %in% columns)) {
    warning(simpleWarning("not all columns named in 'colClasses' exist", sys.call(-1L)))
  }
  as.character(unlist(classes))[match(columns, names(classes))]
}

# For each column, whether text stays text.
.columns_as_is <- function(as_is, columns) {
  if (is.logical(as_is)) {
    return(rep_len(as_is, length(columns)))
  }
  if (is.character(as_is)) {
    if (!all(as_is %in% columns)) warning(simpleWarning("not all columns named in 'as.is' exist", sys.call(-1L)))
    return(columns %in% as_is)
  }
  if (any(as_is < 1 | as_is > length(columns))) stop("invalid numeric 'as.is' expression")
  seq_along(columns) %in% as_is
}

.text_as_class <- function(text, class) {
  switch(class,
    character = text,
    factor = as.factor(text),
    numeric = ,
    double = ,
    integer = ,
    logical = ,
    complex = as.vector(text, class),
    Date = as.Date(text),
    POSIXct = as.POSIXct(text),
    as(text, class)
  )
}

# `labels` are the row names, or the name or number of the column that holds them.
.name_read_rows <- function(columns, kept, labels, rows) {
  if (length(labels) == 1L) {
    position <- if (is.character(labels)) match(labels, names(columns)) else labels
    if (is.na(position)) stop("attempt to select less than one element in get1index")
    labels <- columns[[position]]
    if (is.null(labels)) stop("invalid 'row.names' length")
    kept[[position]] <- FALSE
  } else if (!is.null(labels) && !is.character(labels)) {
    stop("invalid 'row.names' specification")
  }
  if (is.null(labels)) {
    labels <- if (rows > 0L) c(NA, -rows) else integer()
  } else {
    if (is.object(labels) || !is.integer(labels)) labels <- as.character(labels)
    if (length(labels) != rows) stop("invalid 'row.names' length")
    if (anyDuplicated(labels)) stop("duplicate 'row.names' are not allowed")
    if (anyNA(labels)) stop("missing values in 'row.names' are not allowed")
  }
  frame <- columns[kept]
  class(frame) <- "data.frame"
  attr(frame, "row.names") <- labels
  frame
}

#' Converts text to the simplest type that holds it.
type.convert <- function(x, ...) UseMethod("type.convert")

type.convert.default <- function(x, na.strings = "NA", as.is, dec = ".",
                                 numerals = c("allow.loss", "warn.loss", "no.loss"), ...) {
  if (missing(as.is)) {
    warning("'as.is' should be specified by the caller; using TRUE")
    as.is <- TRUE
  }
  result <- .simplest_type(as.character(x), list(na.strings = na.strings, dec = dec, numerals = match.arg(numerals)))
  if (is.character(result) && !as.is) result <- as.factor(result)
  if (is.array(x)) {
    attr(result, "dim") <- dim(x)
    attr(result, "dimnames") <- dimnames(x)
  }
  result
}

type.convert.list <- function(x, ...) {
  for (i in seq_along(x)) x[[i]] <- type.convert(x[[i]], ...)
  x
}

type.convert.data.frame <- function(x, ...) type.convert.list(x, ...)
