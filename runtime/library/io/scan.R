# Reading fields and fixed-width records from text.

#' Reads values from a file, a connection or text into a vector or a list of vectors.
scan <- function(file = "", what = double(), nmax = -1L, n = -1L, sep = "",
                 quote = if (identical(sep, "\n")) "" else "'\"", dec = ".", skip = 0L, nlines = 0L, na.strings = "NA",
                 flush = FALSE, fill = FALSE, strip.white = FALSE, quiet = FALSE, blank.lines.skip = TRUE,
                 multi.line = TRUE, comment.char = "", allowEscapes = FALSE, fileEncoding = "", encoding = "unknown",
                 text, skipNul = FALSE) {
  if (!missing(n)) {
    if (!missing(nmax)) stop("either specify 'nmax' or 'n', but not both.")
    nmax <- if (is.list(what)) n / max(length(what), 1L) else n
  }
  if (missing(file) && !missing(text)) encoding <- "UTF-8"
  source <- if (missing(file) && !missing(text)) .text_source(text) else .open_source(file, fileEncoding)
  if (source$ours) on.exit(close(source$con))
  format <- list(
    sep = sep, quote = quote, dec = dec, comment.char = comment.char, allowEscapes = allowEscapes, skipNul = skipNul,
    na.strings = na.strings, encoding = encoding, blank.lines.skip = blank.lines.skip, fill = fill, flush = flush,
    strip.white = strip.white, multi.line = multi.line, skip = skip
  )
  .scan_values(source$con, format, what, nmax, nlines, quiet)
}

#' Counts the fields on each line of a file.
count.fields <- function(file, sep = "", quote = "\"'", skip = 0, blank.lines.skip = TRUE, comment.char = "#") {
  source <- .open_source(file, "")
  if (source$ours) on.exit(close(source$con))
  format <- list(
    sep = sep, quote = quote, comment.char = comment.char, blank.lines.skip = blank.lines.skip, skip = skip
  )
  .field_counts(source$con, format)
}

#' Reads a table whose fields have fixed widths.
read.fwf <- function(file, widths, header = FALSE, sep = "\t", skip = 0L, row.names, col.names, n = -1L,
                     buffersize = 2000, fileEncoding = "", ...) {
  source <- .open_source(file, fileEncoding)
  if (source$ours) on.exit(close(source$con))
  if (skip > 0L) readLines(source$con, skip)
  heading <- if (header) readLines(source$con, 1L)
  lines_per_record <- if (is.list(widths)) length(widths) else 1L
  lines <- readLines(source$con, if (n < 0L) -1L else n * lines_per_record)
  if (length(lines) %% lines_per_record != 0L) {
    warning("last record incomplete, ", length(lines) %% lines_per_record, " lines discarded")
  }
  starts <- (seq_len(length(lines) %/% lines_per_record) - 1L) * lines_per_record
  records <- do.call(paste0, lapply(seq_len(lines_per_record), function(line) lines[starts + line]))

  widths <- unlist(widths)
  ends <- cumsum(abs(widths))
  fields <- lapply(which(widths >= 0), function(j) {
    field <- substring(records, ends[[j]] - widths[[j]] + 1L, ends[[j]])
    field[!nzchar(field)] <- NA
    field
  })
  text <- c(heading, do.call(paste, c(unname(fields), sep = sep)))
  read.table(text = text, header = header, sep = sep, row.names = row.names, col.names = col.names, quote = "", ...)
}

#' Reads a table whose fields are described by Fortran formats such as `F6.2`, `3I4`, `A10` and `2X`.
read.fortran <- function(file, format, ..., as.is = TRUE, colClasses = NA) {
  layouts <- lapply(if (is.list(format)) format else list(format), .fortran_layout)
  field <- function(name) unlist(lapply(layouts, function(layout) layout[[name]][layout$width > 0L]))
  if (length(colClasses) == 1L && is.na(colClasses)) {
    colClasses <- unname(c(A = "character", D = "numeric", F = "numeric", I = "integer")[field("kind")])
  }
  widths <- lapply(layouts, function(layout) layout$width)
  table <- read.fwf(file, widths, ..., as.is = as.is, colClasses = colClasses)
  decimals <- field("decimals")
  for (j in which(decimals > 0L)) table[[j]] <- table[[j]] * 10^-decimals[[j]]
  table
}

.fortran_layout <- function(formats) {
  pattern <- "^([0-9]*)([ADFIX])([0-9]*)[.]?([0-9]*)$"
  formats <- toupper(trimws(formats))
  if (!all(grepl(pattern, formats))) stop("invalid Fortran format")
  number <- function(group, default) {
    value <- strtoi(sub(pattern, group, formats), 10L)
    ifelse(is.na(value), default, value)
  }
  kind <- sub(pattern, "\\2", formats)
  times <- number("\\1", 1L)
  width <- number("\\3", 1L) * ifelse(kind == "X", -1L, 1L)
  list(kind = rep(kind, times), width = rep(width, times), decimals = rep(number("\\4", 0L), times))
}
