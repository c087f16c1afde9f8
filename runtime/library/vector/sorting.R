# Sorting, ordering and reversing, around the native routines.

#' Reverses a vector.
rev <- function(x) UseMethod("rev")

.reverse_object <- function(x) if (length(x) > 0L) x[seq.int(length(x), 1L)] else x

#' Sorts a vector.
sort <- function(x, decreasing = FALSE, ...) {
  if (!is.logical(decreasing) || length(decreasing) != 1L) {
    stop("'decreasing' must be a length-1 logical vector.\nDid you intend to set 'partial'?")
  }
  UseMethod("sort")
}

.sort_object <- function(x, decreasing, na.last) x[order(x, na.last = na.last, decreasing = decreasing)]

#' The permutation that sorts one vector.
sort.list <- function(x, partial = NULL, na.last = TRUE, decreasing = FALSE,
                      method = c("auto", "shell", "quick", "radix")) {
  method <- match.arg(method)
  if (!is.null(partial)) stop("argument 'partial' is not used (yet)")
  if (is.list(x) && !is.object(x)) {
    stop("'x' must be atomic for 'sort.list', method \"shell\" and \"quick\"\nHave you called 'sort' on a list?")
  }
  if (is.na(na.last)) x <- x[!is.na(x)]
  if (method != "quick") return(order(x, na.last = na.last, decreasing = decreasing, method = method))
  if (is.factor(x)) x <- as.integer(x)
  if (!is.numeric(x)) stop("method = \"quick\" is only for numeric 'x'")
  sort.int(x, na.last = na.last, decreasing = decreasing, method = method, index.return = TRUE)$ix
}

#' The ranks of the values in a vector.
rank <- function(x, na.last = TRUE, ties.method = c("average", "first", "last", "random", "max", "min")) {
  ties.method <- match.arg(ties.method)
  if (is.numeric(x) && !is.object(x) && ties.method != "random" && !anyNA(x)) {
    ranks <- .ranks(as.vector(x), ties.method)
    names(ranks) <- names(x)
    return(ranks)
  }
  if (is.data.frame(x)) x <- `names<-`(as.vector(as.matrix(x)), names(x)[seq_len(prod(dim(x)))])
  absent <- as.vector(is.na(x))
  present <- x[!absent]
  ranks <- if (ties.method == "random") {
    order(order(present, runif(length(present))))
  } else {
    .ranks(if (is.object(present)) xtfrm(present) else present, ties.method)
  }
  if (is.na(na.last) || !any(absent)) {
    names(ranks) <- names(x)[!absent]
    return(ranks)
  }
  all_ranks <- rep.int(NA, length(x))
  all_ranks[!absent] <- if (identical(na.last, FALSE)) ranks + sum(absent) else ranks
  if (!identical(na.last, "keep")) {
    if (!is.logical(na.last)) stop("invalid 'na.last' argument")
    all_ranks[absent] <- seq_len(sum(absent)) + if (na.last) length(ranks) else 0L
  }
  names(all_ranks) <- names(x)
  all_ranks
}

#' Numbers that sort as the given vector does.
xtfrm <- function(x) {
  formal <- if (isS4(x)) .formal_method("xtfrm", x)
  if (is.null(formal)) UseMethod("xtfrm") else formal(x)
}

xtfrm.default <- function(x) {
  if (is.numeric(x)) {
    return(unclass(x))
  }
  if (!is.object(x)) {
    return(as.vector(rank(x, ties.method = "min", na.last = "keep")))
  }
  present <- which(!is.na(x))
  ranks <- rep.int(NA_integer_, length(x))
  ranks[present] <- .ranks_by(length(present), function(i, j) {
    left <- x[present[i]]
    right <- x[present[j]]
    if (left == right) 0L else if (left > right) 1L else -1L
  })
  ranks
}

xtfrm.AsIs <- function(x) {
  oldClass(x) <- setdiff(oldClass(x), "AsIs")
  xtfrm(x)
}

#' Tests whether a vector is out of order.
is.unsorted <- function(x, na.rm = FALSE, strictly = FALSE) {
  if (length(x) <= 1L) {
    return(FALSE)
  }
  if (anyNA(x)) {
    if (!na.rm) {
      return(NA)
    }
    x <- x[!is.na(x)]
  }
  if (is.object(x)) x <- xtfrm(x)
  if (is.atomic(x)) .out_of_order(x, strictly) else NA
}

#' A permutation that brings equal rows together. Strings keep the order in which they first appear.
grouping <- function(...) {
  keys <- lapply(list(...), function(key) if (is.character(key)) match(key, key) else xtfrm(key))
  if (length(keys) == 0L) {
    return(NULL)
  }
  rows <- do.call(order, unname(keys))
  sizes <- rle(.row_codes(unlist(keys, use.names = FALSE), length(rows))[rows])$lengths
  structure(rows, ends = cumsum(sizes), maxgrpn = max(0L, sizes), class = c("grouping", "integer"))
}
