# Paragraphs.

#' Breaks paragraphs into lines that are shorter than `width`.
strwrap <- function(x, width = 0.9 * getOption("width"), indent = 0, exdent = 0, prefix = "", simplify = TRUE,
                    initial = prefix) {
  lines <- .wrap_paragraphs(as.character(x), width, indent, exdent, prefix, initial)
  if (simplify) as.character(unlist(lines)) else lines
}
