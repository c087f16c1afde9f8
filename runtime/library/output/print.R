# The generic `print` and its methods for the simple classes.

#' Prints a value with the method for its class.
print <- function(x, ...) UseMethod("print")

print.function <- function(x, useSource = TRUE, ...) print.default(x, useSource = useSource, ...)

#' Marks strings so that they print without quotes.
noquote <- function(obj, right = FALSE) {
  if (!inherits(obj, "noquote")) {
    class(obj) <- c(attr(obj, "class"), if (right) c(right = "noquote") else "noquote")
  }
  obj
}

`[.noquote` <- function(x, ...) {
  part <- unclass(x)[...]
  attr(part, "legend") <- attr(x, "legend")
  oldClass(part) <- oldClass(x)
  part
}

c.noquote <- function(..., recursive = FALSE) {
  structure(c(unlist(lapply(list(...), unclass), recursive = recursive)), class = "noquote")
}

print.noquote <- function(x, quote = FALSE, right = FALSE, ...) {
  classes <- attr(x, "class")
  mark <- classes == "noquote"
  if (missing(right)) right <- any(names(classes)[mark] == "right")
  print(.without_class(x, "noquote"), quote = quote, right = right, ...)
  invisible(x)
}

.without_class <- function(x, name) {
  classes <- oldClass(x)
  oldClass(x) <- if (any(classes != name)) classes[classes != name]
  x
}

print.AsIs <- function(x, ...) {
  print(.without_class(x, "AsIs"), ...)
}

print.listof <- function(x, ...) {
  labels <- names(x)
  if (length(labels) != length(x)) labels <- paste("Component", seq_along(x))
  for (i in seq_along(x)) {
    cat(labels[i], ":\n")
    print(x[[i]], ...)
    cat("\n")
  }
  invisible(x)
}

print.simple.list <- function(x, ...) print(noquote(cbind(`_` = unlist(x))), ...)

print.Dlist <- function(x, ...) {
  if (!is.list(x) && !is.matrix(x) && is.null(names(x))) return(print(unclass(x), ...))
  writeLines(formatDL(x, ...))
  invisible(x)
}

print.factor <- function(x, quote = FALSE, max.levels = NULL, width = getOption("width"), ...) {
  if (length(x) == 0L) {
    cat(if (is.ordered(x)) "ordered(0)\n" else "factor(0)\n")
  } else {
    labels <- as.character(x)
    kept <- attributes(x)
    attributes(labels) <- kept[!names(kept) %in% c("levels", "class")]
    print(labels, quote = quote, ...)
  }
  if (is.null(max.levels) || max.levels) {
    levels <- encodeString(levels(x), quote = if (quote) "\"" else "")
    cat(.levels_line(levels, if (is.ordered(x)) " < " else " ", max.levels, width), "\n", sep = "")
  }
  invisible(x)
}

# As many levels as fit in one line; the last one is shown whenever there is room for two.
.levels_line <- function(levels, separator, room, width) {
  count <- length(levels)
  if (is.null(room) || isTRUE(room)) {
    fits <- cumsum(nchar(levels, "width") + nchar(separator)) <= width - 15L
    room <- if (count <= 1L || fits[count]) count else max(1L, sum(fits))
  }
  if (count <= room) return(paste0("Levels: ", paste(levels, collapse = separator)))
  shown <- c(levels[seq_len(max(1L, room - 1L))], "...", if (room > 1L) levels[count])
  paste0(count, " Levels: ", paste(shown, collapse = separator))
}

print.table <- function(x, digits = getOption("digits"), quote = FALSE, na.print = "", zero.print = "0",
                        right = is.numeric(x) || is.complex(x), justify = "none", ...) {
  if (any(dim(x) == 0L)) {
    cat("< table of extent", paste(dim(x), collapse = " x "), ">\n")
    return(invisible(x))
  }
  values <- unclass(x)
  cells <- format(values, digits = digits, justify = justify)
  absent <- is.na(values)
  cells[absent] <- na.print
  if (zero.print != "0") cells[!absent & values == 0] <- zero.print
  print(cells, quote = quote, right = right, ...)
  invisible(x)
}

#' Prints a matrix with the given row and column labels.
prmatrix <- function(x, rowlab = dn[[1]], collab = dn[[2]], quote = TRUE, right = FALSE, na.print = NULL, ...) {
  x <- as.matrix(x)
  dn <- dimnames(x)
  if (length(rowlab) && length(rowlab) < nrow(x)) stop("too few row labels")
  if (length(collab) && length(collab) < ncol(x)) stop("too few column labels")
  labels <- list(if (length(rowlab)) rowlab[seq_len(nrow(x))], if (length(collab)) collab[seq_len(ncol(x))])
  print.default(matrix(x, nrow(x), ncol(x), dimnames = labels), quote = quote, right = right, na.print = na.print)
  invisible(x)
}

# An element with a class in a list matrix.
.format_cell <- function(x) {
  text <- format(x)
  if (length(text) == 1L && is.character(text)) text else paste0(class(x)[1L], ",", length(text))
}

`[.listof` <- function(x, i, ...) structure(unclass(x)[i, ...], class = oldClass(x))

as.matrix.noquote <- function(x, ...) noquote(as.matrix(.without_class(x, "noquote"), ...))
