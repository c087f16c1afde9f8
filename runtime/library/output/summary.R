# `summary` of vectors, factors, lists, matrices, data frames and tables.

#' Summarises an object with the method for its class.
summary <- function(object, ...) UseMethod("summary")

summary.default <- function(object, ..., digits, quantile.type = 7) {
  if (is.factor(object)) return(summary.factor(object, ...))
  if (is.matrix(object)) {
    if (missing(digits)) return(summary.matrix(object, quantile.type = quantile.type, ...))
    return(summary.matrix(object, digits = digits, quantile.type = quantile.type, ...))
  }
  if (is.logical(object)) {
    counts <- c(`FALSE` = sum(!object, na.rm = TRUE), `TRUE` = sum(object, na.rm = TRUE), `NA's` = sum(is.na(object)))
    value <- c(Mode = "logical", counts[counts > 0L])
  } else if (is.numeric(object)) {
    absent <- is.na(object)
    present <- object[!absent]
    quartiles <- quantile(present, names = FALSE, type = quantile.type)
    value <- c(quartiles[1:3], mean(present), quartiles[4:5])
    if (!missing(digits)) value <- signif(value, digits)
    names(value) <- c("Min.", "1st Qu.", "Median", "Mean", "3rd Qu.", "Max.")
    if (any(absent)) value <- c(value, `NA's` = sum(absent))
  } else if (is.recursive(object) && !is.language(object) && length(object) > 0L) {
    value <- .summarise_elements(object)
  } else {
    value <- c(Length = length(object), Class = class(object), Mode = mode(object))
  }
  class(value) <- c("summaryDefault", "table")
  value
}

.summarise_elements <- function(object) {
  elements <- lapply(seq_along(object), function(i) object[[i]])
  sizes <- format(vapply(elements, length, 0L))
  classes <- vapply(elements, function(element) c(oldClass(element), "-none-")[1L], "")
  labels <- list(names(object), c("Length", "Class", "Mode"))
  matrix(c(sizes, classes, vapply(elements, mode, "")), ncol = 3L, dimnames = labels)
}

# Rounds away what is negligible beside the largest finite value.
.zap_finite <- function(values) {
  finite <- is.finite(values)
  values[finite] <- zapsmall(values[finite])
  values
}

format.summaryDefault <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  is_time <- inherits(x, c("Date", "POSIXct"))
  values <- if (is_time) .without_class(.without_class(x, "summaryDefault"), "table") else unclass(x)
  if (is_time) {
    absent <- attr(x, "NAs")
    text <- format(values, digits = digits)
    return(if (is.null(absent)) text else c(text, `NA's` = as.character(absent)))
  }
  if (is.numeric(values)) values <- .zap_finite(values)
  count <- match("NA's", names(values), 0L)
  if (count == 0L || is.character(values)) return(format(values, digits = digits, ...))
  c(format(values[-count], digits = digits, ...), `NA's` = as.character(values[[count]]))
}

print.summaryDefault <- function(x, digits = max(3L, getOption("digits") - 3L),
                                 quote = inherits(x, c("Date", "POSIXct")), right = is.numeric(x), ...) {
  cells <- unclass(x)
  if (!is.character(cells)) {
    cells <- format.summaryDefault(x, digits = digits)
    if (is.numeric(x) && !"NA's" %in% names(x)) cells[is.na(unclass(x))] <- NA
  }
  # A table would leave a missing time blank.
  show <- if (inherits(x, c("Date", "POSIXct"))) print.default else print.table
  show(cells, digits = digits, quote = quote, right = right, ...)
  invisible(x)
}

summary.factor <- function(object, maxsum = 100L, ...) {
  absent <- sum(is.na(object))
  if (absent > 0L) maxsum <- maxsum - 1L
  counts <- tabulate(object, nlevels(object))
  names(counts) <- levels(object)
  if (length(counts) > maxsum) {
    counts <- counts[order(counts, decreasing = TRUE)]
    common <- seq_along(counts) < maxsum
    counts <- c(counts[common], `(Other)` = sum(counts[!common]))
  }
  if (absent > 0L) c(counts, `NA's` = absent) else counts
}

summary.matrix <- function(object, ...) summary.data.frame(as.data.frame.matrix(object), ...)

summary.data.frame <- function(object, maxsum = 7L, digits = max(3L, getOption("digits") - 3L), ...) {
  summaries <- lapply(as.list(object), summary, maxsum = maxsum, digits = 12L, ...)
  blocks <- lapply(seq_along(summaries), function(i) .summary_block(summaries[[i]], names(object)[i], digits))
  rows <- max(0L, vapply(blocks, function(block) length(block$cells), 0L))
  cells <- as.character(unlist(lapply(blocks, function(block) block$cells[seq_len(rows)])))
  dim(cells) <- c(rows, length(blocks))
  dimnames(cells) <- list(character(rows), vapply(blocks, function(block) block$heading, ""))
  class(cells) <- "table"
  cells
}

# The cells for one variable, and a heading that is centred on the colons. A table of figures becomes one wide column.
.summary_block <- function(figures, name, digits) {
  if (length(dim(figures)) == 2L) {
    cells <- matrix(format(unclass(figures)), nrow(figures))
    titles <- paste(name, trimws(colnames(figures), "left"), sep = ".")
    titles <- vapply(titles, format, "", width = nchar(cells[1L], "width"), justify = "centre")
    return(list(cells = apply(cells, 1L, paste, collapse = "  "), heading = paste(titles, collapse = "  ")))
  }
  text <- format(figures, digits = digits)
  labels <- format(names(text))
  margin <- max(0, floor(nchar(labels[1L], "width") - nchar(name, "width") / 2))
  list(cells = paste0(labels, ":", text, "  "), heading = paste0(strrep(" ", margin), name))
}

summary.table <- function(object, ...) {
  if (!inherits(object, "table")) stop("'object' must inherit from class \"table\"")
  cases <- sum(object)
  extents <- dim(object)
  result <- list(n.vars = length(extents), n.cases = cases)
  if (length(extents) > 1L) {
    shares <- lapply(seq_along(extents), function(k) apply(object, k, sum) / cases)
    expected <- as.vector(Reduce(outer, shares)) * cases
    statistic <- sum((as.vector(object) - expected)^2 / expected)
    freedom <- prod(extents) - 1 - sum(extents - 1)
    result <- c(result, list(
      statistic = statistic, parameter = freedom, approx.ok = all(expected >= 5),
      p.value = pchisq(statistic, freedom, lower.tail = FALSE), call = attr(object, "call")
    ))
  }
  structure(result, class = "summary.table")
}

print.summary.table <- function(x, digits = max(1L, getOption("digits") - 3L), ...) {
  if (!is.null(x$call)) {
    cat("Call: ")
    print(x$call)
  }
  cat("Number of cases in table:", x$n.cases, "\nNumber of factors:", x$n.vars, "\n")
  if (x$n.vars > 1L) {
    statistic <- format(round(x$statistic, max(0, digits - log10(x$statistic))))
    cat("Test for independence of all factors:\n")
    cat("\tChisq = ", statistic, ", df = ", x$parameter, sep = "")
    cat(", p-value = ", format.pval(x$p.value, digits, eps = 0), "\n", sep = "")
    if (!x$approx.ok) cat("\tChi-squared approximation may be incorrect\n")
  }
  invisible(x)
}
