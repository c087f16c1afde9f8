# Flat contingency tables.

#' Lays a contingency table out as a matrix, with several variables along the rows or the columns.
ftable <- function(x, ...) UseMethod("ftable")

ftable.default <- function(..., exclude = c(NA, NaN), row.vars = NULL, col.vars = NULL) {
  if (...length() == 0L) stop("nothing to tabulate")
  counts <- ..1
  if (inherits(counts, "ftable")) {
    counts <- as.table(counts)
  } else if (is.list(counts)) {
    x <- counts
    counts <- table(x, exclude = exclude)
  } else if (length(dim(counts)) < 2L) {
    counts <- table(..., exclude = exclude)
  }
  counts <- provideDimnames(counts)
  levels <- dimnames(counts)
  if (is.null(names(levels))) names(levels) <- character(length(levels))
  every <- seq_along(levels)
  down <- .variable_numbers(row.vars, levels, "row.vars")
  across <- .variable_numbers(col.vars, levels, "col.vars")
  if (is.null(down) && is.null(across)) across <- length(levels)
  if (is.null(down)) down <- setdiff(every, across)
  if (is.null(across)) across <- setdiff(every, down)
  order <- c(rev(down), rev(across))
  cells <- aperm(counts, c(order, setdiff(every, order)))
  if (length(order) < length(every)) cells <- apply(matrix(cells, prod(dim(counts)[order])), 1L, sum)
  extents <- c(prod(dim(counts)[down]), prod(dim(counts)[across]))
  structure(as.vector(cells), dim = extents, class = "ftable", row.vars = levels[down], col.vars = levels[across])
}

.variable_numbers <- function(chosen, levels, argument) {
  if (is.null(chosen)) return(NULL)
  numbers <- if (is.character(chosen)) pmatch(chosen, names(levels)) else chosen
  if (!all(numbers %in% seq_along(levels))) stop("incorrect specification for '", argument, "'", call. = FALSE)
  numbers
}

ftable.formula <- function(formula, data = NULL, subset, na.action, ...) {
  if (length(formula) != 3L) stop("'formula' must have both left and right hand sides")
  across <- all.vars(formula[[2L]])
  down <- all.vars(formula[[3L]])
  if (identical(across, ".") && identical(down, ".")) stop("'formula' has '.' in both left and right hand sides")
  if (inherits(data, "ftable")) data <- as.table(data)
  if (!inherits(data, "table") && length(dim(data)) <= 2L) {
    if (is.matrix(data)) data <- as.data.frame(data)
    used <- if ("." %in% c(down, across)) names(data) else c(down, across)
    variables <- lapply(used, function(name) eval(as.name(name), data, environment(formula)))
    names(variables) <- used
    if (!missing(subset)) variables <- lapply(variables, `[`, eval(substitute(subset), data, environment(formula)))
    if (!missing(na.action)) variables <- match.fun(na.action)(list2DF(variables))
    data <- variables
  }
  ftable.default(data, row.vars = if (!"." %in% down) down, col.vars = if (!"." %in% across) across, ...)
}

as.table.ftable <- function(x, ...) {
  down <- attr(x, "row.vars")
  across <- attr(x, "col.vars")
  levels <- c(rev(down), rev(across))
  counts <- array(as.vector(unclass(x)), lengths(levels), levels)
  counts <- aperm(counts, c(rev(seq_along(down)), length(down) + rev(seq_along(across))))
  class(counts) <- "table"
  counts
}

as.data.frame.ftable <- function(x, row.names = NULL, optional = FALSE, ...) {
  as.data.frame(as.table(x), row.names = row.names)
}

as.matrix.ftable <- function(x, sep = "_", ...) {
  sides <- list(attr(x, "row.vars"), attr(x, "col.vars"))
  combine <- function(slow, fast) paste(rep(slow, each = length(fast)), fast, sep = sep)
  labels <- lapply(sides, function(levels) Reduce(combine, levels))
  names(labels) <- vapply(sides, function(levels) paste(names(levels), collapse = sep), "")
  matrix(as.vector(unclass(x)), nrow(x), ncol(x), dimnames = labels)
}

# A column for each variable, with each level written only where it changes.
.ragged_labels <- function(levels, quoted) {
  size <- prod(lengths(levels))
  labels <- matrix("", size, length(levels))
  span <- size
  for (k in seq_along(levels)) {
    span <- span / length(levels[[k]])
    starts <- seq(1, size, by = span)
    labels[starts, k] <- rep_len(quoted(levels[[k]]), length(starts))
  }
  labels
}

format.ftable <- function(x, quote = TRUE, digits = getOption("digits"),
                          method = c("non.compact", "row.compact", "col.compact", "compact"), lsep = " | ",
                          justify = c("left", "right"), ...) {
  if (!inherits(x, "ftable")) stop("'x' must be an \"ftable\" object")
  method <- match.arg(method)
  quoted <- function(text) if (quote && length(text)) paste0("\"", text, "\"") else paste(text)
  down <- attr(x, "row.vars")
  across <- attr(x, "col.vars")
  titles <- function(levels) quoted(if (is.null(names(levels))) character(length(levels)) else names(levels))
  title_row <- length(across) + !(method %in% c("row.compact", "compact") && length(across) > 0L)
  title_column <- length(down) + !(method %in% c("col.compact", "compact") && length(down) > 0L)

  labels <- matrix("", title_row + nrow(x), title_column)
  labels[title_row + seq_len(nrow(x)), seq_along(down)] <- .ragged_labels(down, quoted)
  labels[title_row, seq_along(down)] <- titles(down)
  labels[seq_along(across), title_column] <- titles(across)
  if (title_row == length(across) && title_column == length(down)) {
    labels[title_row, title_column] <- paste(titles(down)[title_column], titles(across)[title_row], sep = lsep)
  }
  cells <- matrix("", nrow(labels), ncol(x))
  cells[seq_along(across), ] <- t(.ragged_labels(across, quoted))
  cells[title_row + seq_len(nrow(x)), ] <- format(as.vector(unclass(x)), digits = digits, ...)
  justify <- rep_len(justify, 2L)
  cbind(apply(labels, 2L, format, justify = justify[1L]), apply(cells, 2L, format, justify = justify[2L]))
}

#' Writes a flat contingency table as text.
write.ftable <- function(x, file = "", quote = TRUE, append = FALSE, digits = getOption("digits"), sep = " ", ...) {
  cells <- format(x, quote = quote, digits = digits, ...)
  cat(apply(cells, 1L, paste, collapse = sep), file = file, append = append, sep = "\n")
  invisible(x)
}

print.ftable <- function(x, digits = getOption("digits"), ...) write.ftable(x, quote = FALSE, digits = digits, ...)

.unlabelled_cells <- function(cells) noquote(structure(cells, dimnames = lapply(dim(cells), character)))

head.ftable <- function(x, n = 6L, ...) {
  heading <- length(attr(x, "col.vars")) + 1L
  .unlabelled_cells(head(format(x), n + (n >= 0L) * heading, ...))
}

tail.ftable <- function(x, n = 6L, keepnums = FALSE, addrownums, ...) {
  if (!missing(addrownums)) {
    .Deprecated(msg = "The 'addrownums' argument is deprecated, use 'keepnums' instead.")
    if (missing(keepnums)) keepnums <- addrownums
  }
  cells <- tail(format(x), n, keepnums = keepnums, ...)
  if (keepnums) noquote(cells) else .unlabelled_cells(cells)
}

#' Reads a flat contingency table from text such as `write.ftable` writes.
#' Differs from R: R is wrong for a table with several column variables, which here reads back as it was written.
read.ftable <- function(file, sep = "", quote = "\"", row.var.names, col.vars, skip = 0) {
  lines <- readLines(file)
  lines <- lines[seq_along(lines) > skip]
  rows <- lapply(lines, function(line) scan(text = line, what = "", sep = sep, quote = quote, quiet = TRUE))
  rows <- lapply(rows, function(fields) fields[nzchar(fields)])
  rows <- rows[lengths(rows) > 0L]
  if (missing(row.var.names) || missing(col.vars)) {
    heading <- .ftable_heading(rows)
    row.var.names <- heading$down
    col.vars <- heading$across
    rows <- rows[-seq_len(heading$lines)]
  }
  width <- prod(lengths(col.vars))
  depth <- length(row.var.names)
  labels <- lapply(rows, function(fields) c(rep(NA, depth + width - length(fields)), head(fields, -width)))
  down <- lapply(seq_len(depth), function(k) setdiff(vapply(labels, function(row) as.character(row[k]), ""), NA))
  names(down) <- row.var.names
  if (prod(lengths(down)) != length(rows)) stop("incorrect file format")
  counts <- matrix(as.numeric(unlist(lapply(rows, tail, width))), ncol = width, byrow = TRUE)
  structure(counts, row.vars = down, col.vars = col.vars, class = "ftable")
}

# The variables that the first lines name. The first row of counts is as long as the two lines above it, less a name.
.ftable_heading <- function(rows) {
  sizes <- lengths(rows)
  if (sizes[1L] == 1L) {
    depth <- sizes[3L] - min(sizes[-(1:2)]) + 1L
    across <- list(rows[[2L]][-seq_len(depth)])
    names(across) <- rows[[1L]]
    return(list(down = rows[[2L]][seq_len(depth)], across = across, lines = 2L))
  }
  titles <- match(TRUE, sizes[-c(1L, 2L)] == head(sizes, -2L) - 1L + sizes[-c(1L, length(sizes))]) + 1L
  if (is.na(titles)) stop("incorrect file format")
  across <- lapply(rows[seq_len(titles - 1L)], function(fields) unique(fields[-1L]))
  names(across) <- vapply(rows[seq_len(titles - 1L)], `[`, "", 1L)
  if (prod(lengths(across)) + sizes[titles] != max(sizes)) stop("incorrect file format")
  list(down = rows[[titles]], across = across, lines = titles)
}
