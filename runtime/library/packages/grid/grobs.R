# Graphical objects, and lists and trees of them.

#' A new name for a graphical object.
grobName <- function(grob = NULL, prefix = "GRID") {
  if (!is.null(grob) && !is.grob(grob)) stop("invalid 'grob' argument")
  paste0(prefix, ".", if (is.null(grob)) "GROB" else class(grob)[[1L]], ".", .grid_next_number("grobs"))
}

#' Checks the contents of a graphical object when it is made or edited.
validDetails <- function(x) UseMethod("validDetails")

validDetails.grob <- function(x) x

.grid_checked_viewport <- function(vp, slot) {
  if (is.character(vp)) return(vpPath(vp))
  if (!inherits(vp, c("viewport", "vpPath"))) stop(gettextf("invalid '%s' slot", slot))
  vp
}

.grid_validated <- function(x) {
  x <- validDetails(x)
  if (!is.null(x[["gp"]]) && !inherits(x[["gp"]], "gpar")) stop("invalid 'gp' slot")
  if (!is.null(x[["vp"]])) x$vp <- .grid_checked_viewport(x[["vp"]], "vp")
  x$name <- if (is.null(x[["name"]])) grobName(x) else as.character(x[["name"]])
  x
}

#' A graphical object of a class, with some contents.
grob <- function(..., name = NULL, gp = NULL, vp = NULL, cl = NULL) {
  x <- list(..., name = name, gp = gp, vp = vp)
  if (!is.null(cl) && !is.character(cl)) stop("invalid 'grob' class")
  oldClass(x) <- c(cl, "grob", "gDesc")
  .grid_validated(x)
}

#' Tests whether an object is a graphical one.
is.grob <- function(x) inherits(x, "grob")

#' Gives its argument, since graphical objects are values.
grid.copy <- function(grob) {
  warning("this function is redundant and will disappear in future versions")
  grob
}

as.character.grob <- function(x, ...) paste0(class(x)[[1L]], "[", x$name, "]")

print.grob <- function(x, ...) {
  cat(as.character(x), "\n")
  invisible(x)
}

.grid_as_list <- function(grobs) {
  oldClass(grobs) <- "gList"
  grobs
}

#' A list of graphical objects.
gList <- function(...) {
  members <- list(...)
  is_flat <- TRUE
  for (member in members) {
    if (inherits(member, "grob")) next
    if (!is.null(member) && !inherits(member, "gList")) stop("only 'grobs' allowed in \"gList\"")
    is_flat <- FALSE
  }
  if (!is_flat) {
    members <- do.call(c, lapply(members, function(one) if (is.grob(one)) list(one) else unclass(one))) %||% list()
  }
  .grid_as_list(members)
}

`[.gList` <- function(x, index, ...) .grid_as_list(unclass(x)[index])

as.character.gList <- function(x, ...) paste0("(", toString(unlist(lapply(unclass(x), as.character))), ")")

print.gList <- function(x, ...) {
  cat(as.character(x), "\n")
  invisible(x)
}

#' A graphical object with children.
gTree <- function(..., name = NULL, gp = NULL, vp = NULL, children = NULL, childrenvp = NULL, cl = NULL) {
  x <- list(..., name = name, gp = gp, vp = vp)
  if (!is.null(cl) && !is.character(cl)) stop("invalid \"gTree\" class")
  oldClass(x) <- c(cl, "gTree", "grob", "gDesc")
  x <- .grid_validated(x)
  if (!is.null(childrenvp)) x$childrenvp <- .grid_checked_viewport(childrenvp, "childrenvp")
  setChildren(x, children)
}

#' A tree of its arguments.
grobTree <- function(..., name = NULL, gp = NULL, vp = NULL, childrenvp = NULL, cl = NULL) {
  gTree(children = gList(...), name = name, gp = gp, vp = vp, childrenvp = childrenvp, cl = cl)
}

#' Replaces all the children of a tree.
setChildren <- function(x, children) {
  if (!inherits(x, "gTree")) stop("can only set 'children' for a \"gTree\"")
  if (!is.null(children) && !inherits(children, "gList")) stop("'children' must be a \"gList\"")
  children <- unclass(children) %||% list()
  children <- children[!vapply(children, is.null, NA)]
  order <- vapply(children, function(child) as.character(.subset2(child, "name")), "")
  names(children) <- if (length(order) > 0L) order
  x$children <- .grid_as_list(children)
  x$childrenOrder <- order
  x
}

#' The names of a tree's children, in the order of drawing.
childNames <- function(gTree) {
  if (!inherits(gTree, "gTree")) stop("it is only valid to get 'children' from a \"gTree\"")
  gTree$childrenOrder
}

# The children in the order of drawing, or NULL for a grob that is no tree.
.grid_children <- function(x) if (inherits(x, "gTree")) .subset(.subset2(x, "children"), .subset2(x, "childrenOrder"))

#' Changes the order in which a tree's children are drawn.
reorderGrob <- function(x, order, back = TRUE) {
  if (!inherits(x, "gTree")) stop("can only reorder 'children' for a \"gTree\"")
  names <- x$childrenOrder
  chosen <- unique(if (is.character(order)) match(order, names) else order)
  if (length(chosen) == 0L || !is.numeric(chosen) || !all(chosen %in% seq_along(names))) stop("Invalid 'order'")
  x$childrenOrder <- if (back) c(names[chosen], names[-chosen]) else c(names[-chosen], names[chosen])
  x
}
