# Saying how two values differ.

# TRUE, or lines that say what differs.
.differences <- function(x, y, ..., tolerance = NULL, check.attributes = TRUE) {
  if (is.null(tolerance)) tolerance <- sqrt(.Machine$double.eps)
  verdict <- all.equal(x, y, ..., tolerance = tolerance, check.attributes = check.attributes)
  if (isTRUE(verdict) || is.object(x) || !is.numeric(x) && !is.character(x)) return(verdict)
  if (mode(x) != mode(y)) return(paste("Types not compatible:", typeof(x), "is not", typeof(y)))
  if (length(x) != length(y)) return(paste("Lengths differ:", length(x), "is not", length(y)))
  if (check.attributes && !is.null(of_attributes <- attr.all.equal(x, y))) return(of_attributes)
  same <- if (is.character(x)) x == y else x == y | abs(x - y) < tolerance
  at <- which(!(same %in% TRUE | is.na(x) & is.na(y)))
  if (length(at) == 0L) return(verdict)
  count <- paste0(length(at), "/", length(x), " mismatches")
  if (is.character(x)) .text_mismatches(x, y, at, count) else .number_mismatches(x, y, at, count)
}

.number_mismatches <- function(x, y, at, count) {
  brief <- function(numbers) format(as.vector(numbers), digits = 3L)
  if (length(at) > 1L) count <- paste0(count, " (average diff: ", brief(mean(abs(x - y)[at], na.rm = TRUE)), ")")
  shown <- head(at, 9L)
  c(count, paste(format(paste0("[", shown, "]")), brief(x[shown]), "-", brief(y[shown]), "==", brief((x - y)[shown])),
    if (length(at) > 9L) "...")
}

.text_mismatches <- function(x, y, at, count) {
  shown <- head(at, 5L)
  side <- function(name, text) paste0(name, "[", shown, "]: ", encodeString(text[shown], quote = "\""))
  c(count, paste(side("x", x), side("y", y), sep = "\n", collapse = "\n\n"))
}

# How `actual` differs from TRUE, FALSE or NULL.
.contrast <- function(actual, constant) {
  if (is.logical(actual) && is.logical(constant) && length(actual) > 0L) {
    cells <- format(c(ifelse(is.na(actual), "<NA>", as.character(actual)), as.character(constant)))
    return(paste(c("`actual`:  ", "`expected`:"), c(paste(head(cells, -1L), collapse = " "), tail(cells, 1L))))
  }
  in_words <- function(x) {
    if (is.null(x)) return("NULL")
    if (!is.atomic(x)) return(paste("a", mode(x)))
    items <- if (is.character(x)) encodeString(x, quote = "'") else x
    paste0(if (is.integer(x)) "an " else "a ", typeof(x), " vector (", toString(items, width = 60L), ")")
  }
  c(paste("`actual` is", in_words(actual)), paste("`expected` is", in_words(constant)))
}
