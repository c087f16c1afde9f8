# Summaries of a data frame by group.

#' Applies a function to each column within each group of rows.
aggregate <- function(x, ...) UseMethod("aggregate")

aggregate.default <- function(x, ...) {
  if (missing(x) && "formula" %in% ...names()) stop("argument 'x' is  missing -- it has been renamed from 'formula'")
  aggregate.data.frame(as.data.frame(x), ...)
}

aggregate.data.frame <- function(x, by, FUN, ..., simplify = TRUE, drop = TRUE) {
  if (inherits(by, "formula")) return(aggregate.formula(by, x, FUN, ..., simplify = simplify, drop = drop))
  x <- as.data.frame(x)
  FUN <- match.fun(FUN)
  if (nrow(x) == 0L) stop("no rows to aggregate")
  if (length(x) == 0L) return(aggregate.data.frame(data.frame(x = rep(1, nrow(x))), by, length)[seq_along(by)])
  if (!is.list(by)) stop("'by' must be a list")
  by <- .named_groupings(by, nrow(x))
  rows <- if (length(by) > 0L) which(complete.cases(by)) else seq_len(nrow(x))
  codes <- lapply(by, function(grouping) as.integer(as.factor(grouping))[rows])
  firsts <- .first_equal_row(codes, length(rows))
  leaders <- which(firsts == seq_along(firsts))
  if (length(by) > 0L) leaders <- leaders[do.call(order, rev(unname(lapply(codes, `[`, leaders))))]
  group <- structure(match(firsts, leaders), levels = as.character(seq_along(leaders)), class = "factor")
  columns <- .columns_of(x)
  if (length(rows) < nrow(x)) columns <- .take_rows_of_columns(columns, rows, .column_rows)
  results <- lapply(columns, function(column) {
    answers <- lapply(unname(split(column, group)), FUN, ...)
    if (simplify) .simplified_answers(answers) else answers
  })
  keys <- lapply(by, `[`, rows[leaders])
  if (!drop && length(by) > 0L) {
    keys <- .columns_of(expand.grid(lapply(by, .possible_values), KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE))
    cells <- .first_equal_row(Map(function(key, all) c(key[rows[leaders]], all), by, keys), 0L)[-seq_along(leaders)]
    results <- lapply(results, .column_rows, replace(cells, cells > length(leaders), NA))
  }
  columns <- c(keys, results)
  .derived_frame(columns, .set_row_names(NROW(columns[[1L]])))
}

.named_groupings <- function(by, height) {
  by <- .columns_of(by)
  if (any(lengths(by) != height)) stop("arguments must have same length")
  labels <- if (is.null(names(by))) character(length(by)) else names(by)
  labels[!nzchar(labels)] <- paste0("Group.", which(!nzchar(labels)))
  names(by) <- labels
  lapply(by, unname)
}

.possible_values <- function(grouping) {
  if (!is.factor(grouping)) return(sort(unique(grouping)))
  factor(levels(grouping), levels(grouping), ordered = is.ordered(grouping))
}

.simplified_answers <- function(answers) {
  size <- unique(lengths(answers))
  if (length(size) != 1L || size == 0L) return(answers)
  cells <- unlist(answers, recursive = FALSE, use.names = FALSE)
  if (size > 1L) {
    labels <- names(answers[[1L]])
    return(matrix(cells, ncol = size, byrow = TRUE, dimnames = if (!is.null(labels)) list(NULL, labels)))
  }
  classes <- unique(lapply(answers, oldClass))
  is_vector <- is.atomic(answers[[1L]]) || inherits(answers[[1L]], "POSIXlt")
  if (length(classes) == 1L && !is.null(classes[[1L]]) && is_vector) {
    return(unname(do.call(c, answers)))
  }
  cells
}

aggregate.formula <- function(x, data, FUN, ..., subset, na.action = na.omit) {
  FUN <- match.fun(FUN)
  if (length(x) != 3L) stop("formula 'x' must have both left and right hand sides")
  if (missing(data)) data <- NULL
  if (is.matrix(data) || is.table(data)) data <- as.data.frame(data)
  response <- x[[2L]]
  if (identical(response, quote(.))) {
    response <- as.call(c(quote(cbind), lapply(setdiff(names(data), all.vars(x[[3L]])), as.name)))
  }
  variables <- c(list(response), .side_variables(x[[3L]], setdiff(names(data), all.vars(response))))
  values <- .evaluated_variables(variables, data, environment(x))
  is_list <- vapply(values, is.list, NA)
  if (any(is_list)) stop(sprintf("invalid type (list) for variable '%s'", names(values)[is_list][1L]))
  heights <- vapply(values, NROW, 0L)
  if (any(heights != heights[1L])) {
    stop(sprintf("variable lengths differ (found for '%s')", names(values)[heights != heights[1L]][1L]))
  }
  frame <- .new_frame(values, .set_row_names(heights[[1L]]))
  if (!missing(subset)) frame <- frame[eval(substitute(subset), data, environment(x)), , drop = FALSE]
  if (missing(na.action)) na.action <- .default_na_action(data)
  if (!is.null(na.action)) frame <- match.fun(na.action)(frame)
  responses <- if (is.matrix(frame[[1L]])) as.data.frame(frame[[1L]]) else frame[1L]
  aggregate.data.frame(responses, frame[-1L], FUN = FUN, ...)
}

#' Applies a function to the rows of each group.
by <- function(data, INDICES, FUN, ..., simplify = TRUE) UseMethod("by")

by.default <- function(data, INDICES, FUN, ..., simplify = TRUE) {
  FUN <- match.fun(FUN)
  frame <- as.data.frame(data)
  summarise <- function(rows) FUN(frame[rows, , drop = length(dim(data)) < 2L], ...)
  call <- match.call()
  if (length(dim(data)) > 1L) return(.by_group(frame, INDICES, "INDICES", summarise, simplify, call))
  .by_group(frame, INDICES, deparse(substitute(INDICES))[1L], summarise, simplify, call)
}

by.data.frame <- function(data, INDICES, FUN, ..., simplify = TRUE) {
  FUN <- match.fun(FUN)
  summarise <- function(rows) FUN(data[rows, , drop = FALSE], ...)
  .by_group(data, INDICES, deparse(substitute(INDICES))[1L], summarise, simplify, match.call())
}

.by_group <- function(frame, groupings, label, summarise, simplify, call) {
  if (!is.list(groupings)) groupings <- `names<-`(list(groupings), label)
  structure(tapply(seq_len(nrow(frame)), groupings, summarise, simplify = simplify), call = call, class = "by")
}

print.by <- function(x, ..., vsep = strrep("-", 0.75 * getOption("width"))) {
  ticks <- dimnames(x)
  cells <- arrayInd(seq_along(x), dim(x))
  for (k in seq_along(x)) {
    if (k > 1L) cat(vsep, "\n")
    for (axis in seq_along(ticks)) cat(names(ticks)[axis], ": ", ticks[[axis]][cells[k, axis]], "\n", sep = "")
    print(x[[k]], ...)
  }
  invisible(x)
}
