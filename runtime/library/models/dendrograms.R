# Trees of clusters as nested lists.

#' A hierarchical clustering as a tree.
as.dendrogram <- function(object, ...) UseMethod("as.dendrogram")

as.dendrogram.dendrogram <- function(object, ...) object

as.dendrogram.hclust <- function(object, hang = -1, check = TRUE, ...) {
  if (check) .check_merges(object)
  labels <- object$labels %||% seq_along(object$order)
  nodes <- vector("list", length(object$height))
  for (step in seq_along(nodes)) {
    joined <- object$merge[step, ]
    height <- object$height[[step]]
    branch <- function(index) {
      if (index > 0L) return(nodes[[index]])
      marks <- list(members = 1L, height = if (hang < 0) 0 else max(0, height - hang * object$height[[length(nodes)]]))
      label <- list(label = labels[[-index]])
      `attributes<-`(-index, c(if (all(joined < 0L)) c(label, marks) else c(marks, label), leaf = TRUE))
    }
    branches <- lapply(joined, branch)
    members <- attr(branches[[1L]], "members") + attr(branches[[2L]], "members")
    nodes[[step]] <- structure(branches, members = members, midpoint = .midpoint(branches), height = height)
  }
  structure(nodes[[length(nodes)]], class = "dendrogram")
}

.check_merges <- function(tree) {
  if (!is.matrix(tree$merge) || ncol(tree$merge) != 2L) stop("invalid dendrogram")
  steps <- nrow(tree$merge)
  if (length(tree$height) != steps) stop("'height' is of wrong length")
  if (!isTRUE(all(sort(tree$merge, na.last = TRUE) == c(-(steps + 1L):-1L, seq_len(steps - 1L))))) {
    stop("'merge' matrix has invalid contents")
  }
}

# How far a node stands from its first leaf.
.midpoint <- function(branches) {
  offsets <- vapply(branches, function(branch) if (is.leaf(branch)) 0 else attr(branch, "midpoint"), 0)
  (attr(branches[[1L]], "members") + sum(offsets)) / 2
}

#' Tests whether a node of a dendrogram is a leaf.
is.leaf <- function(object) isTRUE(attr(object, "leaf"))

#' The observations in the order of the leaves.
order.dendrogram <- function(x) {
  if (!inherits(x, "dendrogram")) stop("'order.dendrogram' requires a dendrogram")
  if (is.list(x)) unlist(x) else as.vector(x)
}

#' Applies a function to each node of a dendrogram.
dendrapply <- function(X, FUN, ...) {
  if (!inherits(X, "dendrogram")) stop("'X' is not a dendrogram")
  node <- match.fun(FUN)(X, ...)
  if (is.leaf(X)) return(node)
  if (!is.list(node)) node <- as.list(node)
  node[seq_along(X)] <- lapply(seq_along(X), function(i) dendrapply(X[[i]], FUN, ...))
  node
}

`[[.dendrogram` <- function(x, ..., drop = TRUE) structure(unclass(x)[[...]], class = "dendrogram")

labels.dendrogram <- function(object, ...) {
  if (is.list(object)) unlist(lapply(unclass(object), labels.dendrogram)) else attr(object, "label")
}

nobs.dendrogram <- function(object, ...) attr(object, "members")

# The node with other branches.
.rebranched <- function(node, branches) {
  attributes(branches) <- attributes(node)
  attr(branches, "members") <- sum(vapply(branches, attr, 0L, "members"))
  branches
}

rev.dendrogram <- function(x) {
  if (is.leaf(x)) return(x)
  branches <- lapply(rev(seq_along(x)), function(i) rev.dendrogram(x[[i]]))
  structure(.rebranched(x, branches), midpoint = .midpoint(branches))
}

reorder.dendrogram <- function(x, wts, agglo.FUN = sum, ...) {
  if (is.leaf(x)) return(structure(x, value = wts[[as.vector(x)]]))
  branches <- lapply(seq_along(x), function(i) reorder.dendrogram(x[[i]], wts, agglo.FUN))
  values <- vapply(branches, attr, 0, "value")
  branches <- branches[order(values)]
  structure(.rebranched(x, branches), midpoint = .midpoint(branches), value = match.fun(agglo.FUN)(sort(values)))
}

merge.dendrogram <- function(x, y, ..., height, adjust = c("auto", "add.max", "none")) {
  stopifnot(inherits(x, "dendrogram"), inherits(y, "dendrogram"))
  branches <- list(x, y, ...)
  if (!all(vapply(branches, inherits, NA, "dendrogram"))) stop("extra arguments are not of class \"dendrogram\"")
  adjust <- match.arg(adjust)
  if (adjust == "add.max" || adjust == "auto" && min(unlist(x)) == 1L && min(unlist(y)) == 1L) {
    for (i in seq_along(branches)[-1L]) {
      shift <- max(unlist(branches[[i - 1L]]))
      branches[[i]] <- .with_shifted_leaves(branches[[i]], shift)
    }
  }
  highest <- max(vapply(branches, attr, 0, "height"))
  if (missing(height) || is.null(height)) height <- 1.1 * highest
  if (height < highest) stop(sprintf("'height' must be at least %g, the maximal height of its components", highest))
  branches <- lapply(branches, unclass)
  structure(branches, members = sum(vapply(branches, attr, 0L, "members")), height = height, class = "dendrogram",
            midpoint = .midpoint(branches))
}

.with_shifted_leaves <- function(node, shift) {
  if (is.leaf(node)) return(node + shift)
  `attributes<-`(lapply(unclass(node), .with_shifted_leaves, shift), attributes(node))
}

as.hclust.dendrogram <- function(x, ...) {
  leaves <- order.dendrogram(x)
  if (!setequal(leaves, seq_along(leaves))) {
    stop(sprintf("dendrogram entries must be 1,2,..,%d (in any order), to be coercible to \"hclust\"", length(leaves)))
  }
  merge <- matrix(0L, length(leaves) - 1L, 2L)
  height <- numeric()
  # Branches are numbered from the right and before the node that joins them, which settles ties in height.
  number <- function(node) {
    if (is.leaf(node)) return(-as.integer(node))
    if (length(node) != 2L) stop("raot supports as.hclust() only for nodes with two branches", call. = FALSE)
    joined <- rev(vapply(rev(unclass(node)), number, 0L))
    height[[length(height) + 1L]] <<- attr(node, "height")
    merge[length(height), ] <<- joined
    length(height)
  }
  number(x)
  steps <- order(height)
  merge[merge > 0L] <- match(merge[merge > 0L], steps)
  tree <- list(
    merge = merge[steps, , drop = FALSE], height = height[steps], order = leaves, labels = labels(x)[order(leaves)],
    call = match.call(), method = NA_character_, dist.method = NA_character_
  )
  structure(tree, class = "hclust")
}

cophenetic.dendrogram <- function(x) {
  heights <- function(node) {
    if (is.leaf(node)) return(matrix(0))
    blocks <- lapply(unclass(node), heights)
    owners <- rep(seq_along(blocks), vapply(blocks, nrow, 0L))
    whole <- matrix(attr(node, "height"), length(owners), length(owners))
    for (k in seq_along(blocks)) whole[owners == k, owners == k] <- blocks[[k]]
    whole
  }
  as.dist(`rownames<-`(heights(x), labels(x)))
}

cut.dendrogram <- function(x, h, ...) {
  lower <- list()
  prune <- function(node) {
    if (is.leaf(node)) return(node)
    branch <- function(i) {
      own <- node[[i]]
      if (attr(own, "height") > h) return(prune(own))
      lower[[length(lower) + 1L]] <<- own
      marks <- list(x.member = attr(own, "members"), members = 1L, label = paste("Branch", length(lower)), leaf = TRUE)
      `attributes<-`(list(), replace(attributes(own), names(marks), marks))
    }
    structure(.rebranched(node, lapply(seq_along(node), branch)), x.member = attr(node, "members"))
  }
  list(upper = prune(x), lower = lower)
}

print.dendrogram <- function(x, digits = getOption("digits"), ...) {
  what <- if (is.leaf(x)) {
    paste0("leaf '", format(attr(x, "label"), digits = digits), "'")
  } else {
    paste("with", length(x), "branches and", attr(x, "members"), "members total")
  }
  cat("'dendrogram' ", what, ", at height ", format(attr(x, "height"), digits = digits), " \n", sep = "")
  invisible(x)
}

str.dendrogram <- function(object, max.level = NA, digits.d = 3L, give.attr = FALSE, wid = getOption("width"),
                           nest.lev = 0L, indent.str = "", last.str = getOption("str.dendrogram.last", "`"),
                           stem = "--", ...) {
  if (give.attr) stop("raot does not support give.attr = TRUE for a dendrogram")
  height <- format(attr(object, "height"), digits = digits.d)
  cat(sub(" $", last.str, indent.str), stem, sep = "")
  if (is.leaf(object)) {
    label <- attr(object, "label")
    cat("leaf", if (is.character(label)) paste0("\"", label, "\"") else format(object, digits = digits.d), "")
    others <- attributes(object)[!names(attributes(object)) %in% c("class", "height", "members", "leaf", "label")]
    is_raised <- attr(object, "height") != 0
    if (is_raised || length(others) > 0L) {
      listed <- if (length(others) > 0L) paste(names(others), "=", vapply(others, format, ""), collapse = ", ")
      cat(paste0("(", if (is_raised) paste("h=", height)), listed, ")")
    }
    cat("\n")
    return(invisible())
  }
  is_cut <- isTRUE(nest.lev >= max.level)
  cat("[dendrogram w/ ", length(object), " branches and ", attr(object, "members"), " members at h = ", height, "]",
      if (is_cut) " ..", "\n", sep = "")
  for (i in seq_along(object)[!is_cut]) {
    indent <- paste(indent.str, if (i < length(object)) " |" else "  ")
    str.dendrogram(object[[i]], max.level, digits.d, FALSE, wid, nest.lev + 1L, indent, last.str, stem)
  }
  invisible()
}
