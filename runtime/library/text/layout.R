# Paragraphs and description lists.

#' Breaks paragraphs into lines that are shorter than `width`.
strwrap <- function(x, width = 0.9 * getOption("width"), indent = 0, exdent = 0, prefix = "", simplify = TRUE,
                    initial = prefix) {
  lines <- .wrap_paragraphs(as.character(x), width, indent, exdent, prefix, initial)
  if (simplify) as.character(unlist(lines)) else lines
}

#' Formats items and their descriptions as a table or as a list.
formatDL <- function(x, y, style = c("table", "list"), width = 0.9 * getOption("width"), indent = NULL) {
  style <- match.arg(style)
  if (missing(y) && is.list(x) && length(x) == 2L && length(x[[1L]]) == length(x[[2L]])) {
    y <- x[[2L]]
    x <- x[[1L]]
  } else if (missing(y) && is.matrix(x) && ncol(x) == 2L) {
    y <- x[, 2L]
    x <- x[, 1L]
  } else if (missing(y) && !is.null(names(x))) {
    y <- x
    x <- names(x)
  }
  if (length(x) != length(y)) stop("'x' and 'y' must have the same length")
  if (length(x) == 0L) {
    return(character())
  }
  if (is.null(indent)) indent <- max(width / if (style == "table") 3 else 9, 3)
  if (indent > width / 2) stop("incorrect values of 'indent' and 'width'")
  if (style == "list") {
    entries <- strwrap(paste0(x, ": ", y), width, exdent = indent, simplify = FALSE)
    return(vapply(entries, paste, "", collapse = "\n"))
  }
  margin <- strrep(" ", indent)
  descriptions <- vapply(strwrap(y, width - indent, simplify = FALSE), paste, "", collapse = paste0("\n", margin))
  padding <- floor(indent) - nchar(as.character(x), "width")
  paste0(x, ifelse(padding < 3, paste0("\n", margin), strrep(" ", pmax(padding, 0))), descriptions)
}
