# The record of the last warnings that reached the top level.

#' The warnings of the last top-level statement that had any.
warnings <- function(...) {
  calls <- .last_warnings()
  if (length(calls) > 0L) structure(calls, dots = list(...), class = "warnings")
}

`[.warnings` <- function(x, ...) structure(unclass(x)[...], dots = attr(x, "dots"), class = "warnings")

c.warnings <- function(..., recursive = FALSE) {
  calls <- unlist(lapply(list(...), unclass), recursive = recursive)
  structure(calls, dots = attr(..1, "dots"), class = "warnings")
}

.warning_keys <- function(x) paste(names(x), vapply(unclass(x), deparse1, ""))

duplicated.warnings <- function(x, incomparables = FALSE, ...) duplicated(.warning_keys(x), incomparables, ...)

unique.warnings <- function(x, incomparables = FALSE, ...) x[!duplicated(x, incomparables, ...)]

print.warnings <- function(x, tags, header = ngettext(n, "Warning message:\n", "Warning messages:\n"), ...) {
  n <- length(x)
  if (n == 0L) return(invisible(x))
  if (missing(tags)) tags <- if (n == 1L) "" else paste0(seq_len(n), ": ")
  cat(header)
  for (k in seq_len(n)) {
    text <- names(x)[k]
    if (!is.null(x[[k]])) {
      call <- deparse(x[[k]], width.cutoff = 50L, nlines = 2L)
      place <- paste0("In ", call[1L], if (length(call) > 1L) " ... :" else " :")
      wide <- nchar(tags[k]) + nchar(call[1L]) + nchar(sub("\n.*", "", text)) > 75L
      text <- paste0(place, if (wide) "\n  " else " ", text)
    }
    do.call(cat, c(list(paste0(tags[k], text)), attr(x, "dots"), fill = TRUE))
  }
  invisible(x)
}

summary.warnings <- function(object, ...) {
  keys <- .warning_keys(object)
  distinct <- !duplicated(keys)
  structure(unclass(object[distinct]), class = "summary.warnings", counts = tabulate(match(keys, keys[distinct])))
}

print.summary.warnings <- function(x, ...) {
  counts <- attr(x, "counts")
  if (length(x) == 0L) {
    cat("No warnings\n")
  } else if (length(x) == 1L) {
    print.warnings(x, tags = "", header = paste(counts, "identical warnings:\n"))
  } else {
    header <- sprintf("Summary of (a total of %d) warning messages:\n", sum(counts))
    print.warnings(x, paste0(format(counts), "x : "), header)
  }
  invisible(x)
}

.noted_differences <- new.env()

# Says once that a result may not be R's. It is no condition, as that could change the program's course.
.note_difference <- function(text) {
  if (is.null(.noted_differences[[text]])) cat("raot: ", text, "\n", sep = "", file = stderr())
  assign(text, TRUE, envir = .noted_differences)
}
