# Files of "Field: value" records, as in DESCRIPTION files.

#' Reads records of tagged fields into a character matrix, or with `all = TRUE` into a data frame.
read.dcf <- function(file, fields = NULL, all = FALSE, keep.white = NULL) {
  lines <- readLines(file, warn = FALSE)
  lines <- lines[!startsWith(lines, "#")]
  blank <- grepl("^[[:space:]]*$", lines)
  record <- cumsum(!blank & c(TRUE, blank)[seq_along(blank)])[!blank]
  lines <- lines[!blank]
  tagged <- grepl("^[^[:blank:]]+:", lines)
  malformed <- !tagged & (!grepl("^[[:blank:]]", lines) | !duplicated(record))
  if (any(malformed)) stop("Line starting '", substr(lines[malformed][[1L]], 1L, 20L), " ...' is malformed!")

  tags <- sub(":.*", "", lines[tagged])
  entry <- cumsum(tagged)
  text <- ifelse(tagged, sub("^[^:]*:[[:blank:]]*", "", lines), sub("^[[:blank:]]+[.][[:space:]]*$", "", lines))
  text <- ifelse(tags[entry] %in% keep.white, text, trimws(text))
  values <- sub("^\n", "", vapply(split(text, entry), paste, "", collapse = "\n", USE.NAMES = FALSE))
  record <- record[tagged]
  if (is.null(fields)) fields <- unique(tags)
  if (all) {
    return(.dcf_frame(values, tags, record, fields))
  }
  result <- matrix(NA_character_, max(0L, record), length(fields), dimnames = if (length(fields)) list(NULL, fields))
  wanted <- tags %in% fields
  result[cbind(record[wanted], match(tags[wanted], fields))] <- values[wanted]
  result
}

# A field that some record repeats becomes a list column.
.dcf_frame <- function(values, tags, record, fields) {
  rows <- seq_len(max(0L, record))
  columns <- lapply(fields, function(field) {
    cells <- unname(split(values[tags == field], factor(record[tags == field], rows)))
    cells[lengths(cells) == 0L] <- NA_character_
    if (any(lengths(cells) > 1L)) cells else unlist(cells)
  })
  structure(columns, names = fields, class = "data.frame", row.names = c(NA, -length(rows)))
}

#' Writes the rows of a table as records of tagged fields.
write.dcf <- function(x, file = "", append = FALSE, useBytes = FALSE, indent = 0.1 * getOption("width"),
                      width = 0.9 * getOption("width"), keep.white = NULL) {
  if (!is.data.frame(x)) x <- as.data.frame(x, stringsAsFactors = FALSE)
  format_field <- function(tag, values) {
    values <- as.character(values[!is.na(values)])
    if (tag %in% keep.white) {
      return(sprintf("%s: %s", tag, values))
    }
    entries <- formatDL(rep(tag, length(values)), values, style = "list", width = width, indent = indent)
    gsub("\n\n", "\n .\n ", entries, fixed = TRUE)
  }
  records <- lapply(seq_len(nrow(x)), function(i) {
    c(if (i > 1L) "", unlist(lapply(names(x), function(tag) format_field(tag, x[[tag]][[i]]))))
  })
  target <- .open_target(file, if (append) "a" else "w", "")
  if (target$ours) on.exit(close(target$con))
  writeLines(as.character(unlist(records)), target$con, useBytes = useBytes)
}
