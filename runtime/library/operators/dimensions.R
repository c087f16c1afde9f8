# The names of rows, columns and further dimensions.

#' The names of the rows; with `do.NULL = FALSE`, made-up ones where there are none.
rownames <- function(x, do.NULL = TRUE, prefix = "row") {
  labels <- dimnames(x)[[1L]]
  if (is.null(labels) && !do.NULL) paste0(prefix, seq_len(NROW(x)), recycle0 = TRUE) else labels
}

#' The names of the columns; with `do.NULL = FALSE`, made-up ones where there are none.
colnames <- function(x, do.NULL = TRUE, prefix = "col") {
  if (do.NULL && inherits(x, "data.frame")) return(names(x))
  labels <- dimnames(x)[[2L]]
  if (is.null(labels) && !do.NULL) paste0(prefix, seq_len(NCOL(x)), recycle0 = TRUE) else labels
}

.label_dimension <- function(x, which, value, complaint) {
  labels <- dimnames(x)
  if (is.null(labels) && is.null(value)) return(x)
  if (length(dim(x)) < which) stop(simpleError(complaint, sys.call(-1L)))
  if (is.null(labels)) labels <- vector("list", length(dim(x)))
  labels[which] <- list(value)
  dimnames(x) <- labels
  x
}

#' Sets the names of the rows.
`rownames<-` <- function(x, value) {
  if (!inherits(x, "data.frame")) {
    return(.label_dimension(x, 1L, value, "attempt to set 'rownames' on an object with no dimensions"))
  }
  row.names(x) <- value
  x
}

#' Sets the names of the columns.
`colnames<-` <- function(x, value) {
  if (!inherits(x, "data.frame")) {
    return(.label_dimension(x, 2L, value, "attempt to set 'colnames' on an object with less than two dimensions"))
  }
  names(x) <- value
  x
}

#' Gives names from `base` to every dimension that has none.
provideDimnames <- function(x, sep = "", base = list(LETTERS), unique = TRUE) {
  extents <- dim(x)
  labels <- if (is.null(dimnames(x))) vector("list", length(extents)) else dimnames(x)
  unlabelled <- which(vapply(labels, is.null, NA))
  for (k in unlabelled) {
    made_up <- rep_len(base[[(k - 1L) %% length(base) + 1L]], extents[[k]])
    labels[k] <- list(if (unique) make.unique(made_up, sep = sep) else made_up)
  }
  if (length(unlabelled) > 0L) dimnames(x) <- labels
  x
}

#' `obj` without names and dimnames.
unname <- function(obj, force = FALSE) {
  if (!is.null(names(obj))) names(obj) <- NULL
  if ((force || !inherits(obj, "data.frame")) && !is.null(dimnames(obj))) dimnames(obj) <- NULL
  obj
}

#' `object` with the names `nm`.
setNames <- function(object = nm, nm) {
  names(object) <- nm
  object
}

#' Sets attributes, but names, dim and dimnames only where they fit.
`mostattributes<-` <- function(obj, value) {
  if (length(value) == 0L) return(obj)
  attributes(obj) <- value[!names(value) %in% c("names", "dim", "dimnames")]
  size <- length(unclass(obj))
  if (!is.null(value[["dim"]]) && prod(value[["dim"]]) == size) {
    attr(obj, "dim") <- value[["dim"]]
    labels <- value[["dimnames"]]
    if (all(lengths(labels) == 0L | lengths(labels) == value[["dim"]])) attr(obj, "dimnames") <- labels
  } else if (length(value[["names"]]) == size) {
    attr(obj, "names") <- value[["names"]]
  }
  obj
}

#' The comment attribute, which is never printed.
comment <- function(x) attr(x, "comment", exact = TRUE)

#' Sets the comment attribute.
`comment<-` <- function(x, value) `attr<-`(x, "comment", value)
