# Contingency tables and their margins.

.dimension_titles <- function(given, expressions, deparse.level) {
  titles <- if (is.null(given)) character(length(expressions)) else given
  for (i in which(titles == "")) {
    if (deparse.level == 2 || (deparse.level == 1 && is.symbol(expressions[[i]]))) {
      titles[i] <- if (is.symbol(expressions[[i]])) as.character(expressions[[i]]) else deparse(expressions[[i]])[1L]
    }
  }
  titles
}

# One classifying variable as a factor whose levels are the cells to count.
.table_factor <- function(values, exclude, exclude_given, useNA) {
  if (is.factor(values)) {
    counted <- values
    dropped <- if (exclude_given) levels(values) %in% exclude else logical(nlevels(values))
    if (any(dropped)) {
      kept <- levels(values)[!dropped]
      counted <- .new_factor(match(levels(values), kept)[.factor_codes(values)], kept)
    }
  } else if (!exclude_given && useNA == "no" && .is_discrete(values)) {
    counted <- .discrete_factor(values)
    # By default, this text is left out like the number.
    if ("NaN" %in% attr(counted, "levels")) counted <- factor(values, exclude = exclude)
  } else {
    counted <- factor(values, exclude = exclude)
  }
  if (useNA == "no" || (useNA == "ifany" && !anyNA(counted))) {
    return(counted)
  }
  codes <- .factor_codes(counted)
  unknown <- is.na(codes) & is.na(values) & !(exclude_given && anyNA(exclude))
  if (useNA == "ifany" && !any(unknown)) {
    return(counted)
  }
  cells <- if (anyNA(levels(counted))) levels(counted) else c(levels(counted), NA)
  codes[unknown] <- match(NA, cells)
  .new_factor(codes, cells)
}

#' Counts the combinations of one or more factors.
table <- function(..., exclude = if (useNA == "no") c(NA, NaN), useNA = c("no", "ifany", "always"),
                  dnn = list.names(...), deparse.level = 1) {
  exclude_given <- !missing(exclude)
  if (missing(useNA)) {
    useNA <- if (exclude_given && !NA %in% exclude) "ifany" else "no"
  } else {
    useNA <- match.arg(useNA)
    if (exclude_given && useNA != "no" && NA %in% exclude) {
      warning("'exclude' containing NA and 'useNA' != \"no\"' are a bit contradicting")
    }
  }
  variables <- list(...)
  titles <- if (missing(dnn)) {
    .dimension_titles(names(variables), as.list(substitute(list(...)))[-1L], deparse.level)
  } else {
    dnn
  }
  if (length(variables) == 1L && is.list(variables[[1L]])) {
    variables <- variables[[1L]]
    if (inherits(variables, "POSIXlt")) stop("raot does not support table() of POSIXlt times; use as.POSIXct()")
    if (!is.null(names(variables)) && (missing(dnn) || length(titles) != length(variables))) {
      titles <- names(variables)
    } else if (length(titles) != length(variables)) {
      titles <- paste(titles[1L], seq_along(variables), sep = ".")
    }
  }
  if (length(variables) == 0L) stop("nothing to tabulate")
  if (any(lengths(variables) != length(variables[[1L]]))) stop("all arguments must have the same length")
  factors <- lapply(variables, .table_factor, exclude, exclude_given, useNA)
  labels <- lapply(factors, levels)
  names(labels) <- titles
  extents <- lengths(labels, use.names = FALSE)
  if (prod(extents) > .Machine$integer.max) stop("attempt to make a table with >= 2^31 elements")
  counts <- array(tabulate(.cell_numbers(factors), prod(extents)), extents, labels)
  class(counts) <- "table"
  counts
}

#' Tests for a table.
is.table <- function(x) inherits(x, "table")

#' Converts an array to a table.
as.table <- function(x, ...) UseMethod("as.table")

as.table.default <- function(x, ...) {
  if (is.table(x)) {
    return(x)
  }
  if (!is.array(x) && !is.numeric(x)) stop("cannot coerce to a table")
  x <- provideDimnames(as.array(x))
  class(x) <- c("table", oldClass(x))
  x
}

`[.table` <- function(x, i, j, ..., drop = TRUE) {
  part <- NextMethod()
  rank <- length(dim(part))
  if (is.null(dim(x)) || rank > 1L || rank == 1L && (length(part) > 1L || !drop)) class(part) <- "table"
  part
}

aperm.table <- function(a, perm = NULL, resize = TRUE, keep.class = TRUE, ...) {
  permuted <- aperm.default(a, perm, resize)
  if (keep.class) class(permuted) <- class(a)
  permuted
}

.margin_numbers <- function(x, margin) {
  if (!is.character(margin)) {
    return(margin)
  }
  if (is.null(names(dimnames(x)))) stop("'X' must have named dimnames")
  numbers <- match(margin, names(dimnames(x)))
  if (anyNA(numbers)) stop("not all elements of 'MARGIN' are names of dimensions")
  numbers
}

#' Sums a table over all but some of its dimensions.
marginSums <- function(x, margin = NULL) {
  if (!is.array(x)) {
    if (!is.numeric(x)) stop("'x' is not an array")
    dim(x) <- length(x)
  }
  if (length(margin) == 0L) {
    return(sum(x))
  }
  margin <- .margin_numbers(x, margin)
  sums <- array(apply(x, margin, sum), dim(x)[margin], dimnames(x)[margin])
  if (!is.null(oldClass(x))) class(sums) <- oldClass(x)
  sums
}

#' An older name of `marginSums`.
margin.table <- function(x, margin = NULL) marginSums(x, margin)

#' Expresses a table as fractions of its total or of a margin.
proportions <- function(x, margin = NULL) {
  if (length(margin) == 0L) {
    return(x / sum(x))
  }
  margin <- .margin_numbers(x, margin)
  x / as.vector(marginSums(x, margin))[slice.index(x, margin)]
}

#' An older name of `proportions`.
prop.table <- function(x, margin = NULL) proportions(x, margin)

# Names the functions in a possibly nested list after the expressions that gave them.
.name_margin_functions <- function(functions, expression) {
  listed <- is.call(expression) && as.character(expression[[1L]])[1L] %in% c("list", "c")
  titles <- if (is.null(names(functions))) character(length(functions)) else names(functions)
  for (i in seq_along(functions)) {
    written <- if (listed) expression[[i + 1L]]
    if (is.list(functions[[i]])) {
      functions[[i]] <- .name_margin_functions(functions[[i]], written)
    } else if (titles[i] == "" && !is.null(written)) {
      titles[i] <- deparse(written)[1L]
    }
  }
  names(functions) <- titles
  functions
}

.extend_margin <- function(cells, along, functions) {
  moved <- c(along, seq_along(dim(cells))[-along])
  columns <- matrix(aperm.default(cells, moved), nrow = dim(cells)[along])
  added <- lapply(unname(functions), function(f) apply(columns, 2L, f))
  labels <- dimnames(cells)
  labels[[along]] <- c(labels[[along]], names(functions))
  extended <- rbind(columns, matrix(unlist(added) + 0, nrow = length(added), byrow = TRUE))
  aperm.default(array(extended, lengths(labels, use.names = FALSE)[moved], labels[moved]), order(moved))
}

#' Adds sums or other summaries to the margins of a table.
addmargins <- function(A, margin = seq_along(dim(A)), FUN = sum, quiet = FALSE) {
  if (is.null(dim(A))) stop("'A' must be an array or table")
  margin <- .margin_numbers(A, margin)
  if (missing(FUN)) {
    functions <- list(Sum = sum)
  } else if (is.list(FUN)) {
    functions <- .name_margin_functions(FUN, substitute(FUN))
  } else {
    functions <- structure(list(FUN), names = deparse(substitute(FUN))[1L])
  }
  if (length(functions) == 1L) functions <- rep(functions, length(margin))
  if (length(functions) != length(margin)) {
    stop("length of FUN, ", length(functions), ",\n does not match the length of the margins, ", length(margin))
  }
  labels <- if (is.null(dimnames(A))) vector("list", length(dim(A))) else dimnames(A)
  for (k in seq_along(labels)) if (is.null(labels[[k]])) labels[[k]] <- character(dim(A)[k])
  cells <- array(A, dim(A), labels)
  for (k in seq_along(margin)) {
    cells <- .extend_margin(cells, margin[k], if (is.list(functions[[k]])) functions[[k]] else functions[k])
  }
  if (!quiet && !missing(FUN) && length(margin) > 1L) {
    cat("Margins computed over dimensions\nin the following order:\n")
    cat(paste0(seq_along(margin), ": ", names(labels)[margin], "\n"), sep = "")
  }
  if (is.table(A)) class(cells) <- c("table", class(cells))
  cells
}

as.data.frame.table <- function(x, row.names = NULL, ..., responseName = "Freq", stringsAsFactors = TRUE, sep = "",
                                base = list(LETTERS)) {
  labels <- dimnames(provideDimnames(x, sep = sep, base = base))
  grid <- expand.grid(labels, KEEP.OUT.ATTRS = FALSE, stringsAsFactors = stringsAsFactors)
  if (length(labels) == 1L && length(x) == 0L) grid <- grid[0L]
  counts <- structure(list(as.vector(x)), names = responseName)
  data.frame(grid, counts, row.names = row.names)
}
