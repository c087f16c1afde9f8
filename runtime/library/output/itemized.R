# Description lists and itemized lists as wrapped text.

#' Formats items and their descriptions as a table or a tagged list.
formatDL <- function(x, y, style = c("table", "list"), width = 0.9 * getOption("width"), indent = NULL) {
  style <- match.arg(style)
  if (is.list(x) && length(x) == 2L && length(x[[1L]]) == length(x[[2L]])) {
    y <- x[[2L]]
    x <- x[[1L]]
  } else if (is.matrix(x) && ncol(x) == 2L) {
    y <- x[, 2L]
    x <- x[, 1L]
  } else if (missing(y) && !is.null(names(x))) {
    y <- x
    x <- names(x)
  }
  if (length(x) != length(y)) stop("'x' and 'y' must have the same length")
  x <- as.character(x)
  y <- as.character(y)
  if (length(x) == 0L) return(x)
  if (is.null(indent)) indent <- max(3, width / if (style == "table") 3 else 9)
  if (indent > width / 2) stop("incorrect values of 'indent' and 'width'")
  if (style == "list") {
    entries <- strwrap(paste0(x, ": ", y), exdent = indent, width = width, simplify = FALSE)
    return(vapply(entries, paste, "", collapse = "\n"))
  }
  new_line <- paste0("\n", strrep(" ", indent))
  descriptions <- vapply(strwrap(y, width = width - indent, simplify = FALSE), paste, "", collapse = new_line)
  used <- nchar(x, "width")
  paste0(x, ifelse(used > indent - 3, new_line, strrep(" ", pmax(0, indent - used))), descriptions)
}

#' Formats items as a list with bullets.
formatUL <- function(x, label = "*", offset = 0, width = 0.9 * getOption("width")) {
  .labelled_items(x, rep_len(label, length(x)), offset, width)
}

#' Formats items as a numbered list.
formatOL <- function(x, type = "arabic", offset = 0, start = 1, width = 0.9 * getOption("width")) {
  types <- c(`1` = "arabic", A = "Alph", a = "alph", I = "Roman", i = "roman")
  type <- if (type %in% names(types)) types[[type]] else match.arg(type, unname(types))
  numbers <- start - 1 + seq_along(x)
  if (type %in% c("Alph", "alph") && any(numbers > 26)) stop("too many list items (at most up to 26)")
  if (type %in% c("Roman", "roman") && any(numbers > 3899)) stop("too many list items (at most up to 3899)")
  labels <- switch(type,
    arabic = as.character(numbers),
    Alph = LETTERS[numbers],
    alph = letters[numbers],
    Roman = .roman_numerals(numbers),
    roman = tolower(.roman_numerals(numbers))
  )
  .labelled_items(x, format(paste0(labels, "."), justify = "right"), offset, width)
}

.labelled_items <- function(items, labels, offset, width) {
  lines <- lapply(seq_along(items), function(i) {
    lead <- paste0(strrep(" ", offset), labels[i], " ")
    wrapped <- strwrap(items[i], width = width, initial = lead, prefix = strrep(" ", nchar(lead, "width")))
    replace(wrapped, 1L, if (nzchar(wrapped[1L])) wrapped[1L] else lead)
  })
  as.character(unlist(lines))
}
