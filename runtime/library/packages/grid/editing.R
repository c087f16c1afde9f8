# Changing graphical objects, inside a tree or on the display list.

# Replaces the descendant at a route by what `change` makes of it. NULL removes it.
.grid_change_at <- function(x, route, change) {
  if (length(route) == 0L) return(change(x))
  name <- x$childrenOrder[[route[[1L]]]]
  changed <- .grid_change_at(x$children[[name]], route[-1L], change)
  if (is.null(changed)) {
    x$children[[name]] <- NULL
    x$childrenOrder <- x$childrenOrder[-route[[1L]]]
  } else {
    position <- match(name, names(x$children))
    x$children[[position]] <- changed
    names(x$children)[[position]] <- x$childrenOrder[[route[[1L]]]] <- changed$name
  }
  x
}

.grid_not_found <- function(path) gettextf("'gPath' (%s) not found", as.character(path))

# Later matches go first, so that a removal does not shift the routes that remain.
.grid_change_in_tree <- function(x, path, change, strict, grep, global, warn) {
  routes <- .grid_find(.grid_children(x), path, strict, grep, global)
  if (length(routes) == 0L && warn) warning(.grid_not_found(path), call. = FALSE)
  for (route in rev(routes)) x <- .grid_change_at(x, route, change)
  x
}

.grid_change_on_page <- function(path, change, strict, grep, global, redraw, must_exist = TRUE) {
  state <- .grid_state()
  display <- state$display
  routes <- .grid_find(display, path, strict, grep, global)
  if (length(routes) == 0L && must_exist) stop(.grid_not_found(path), call. = FALSE)
  for (route in rev(routes)) display[[route[[1L]]]] <- .grid_change_at(display[[route[[1L]]]], route[-1L], change)
  state$display <- display
  if (redraw && length(routes) > 0L) grid.refresh()
  invisible()
}

#' Lets a class respond to an edit.
editDetails <- function(x, specs) UseMethod("editDetails")

editDetails.default <- function(x, specs) x

.grid_edited <- function(x, specs) {
  for (slot in names(specs)[nzchar(names(specs))]) {
    value <- specs[[slot]]
    if (slot %in% c("children", "childrenOrder") && inherits(x, "gTree")) {
      stop("it is invalid to directly edit the 'children' or 'childrenOrder' slot")
    } else if (slot == "gp" && !is.null(value) && !is.null(x$gp)) {
      x$gp[names(value)] <- unclass(value)
    } else if (slot %in% names(x) || slot %in% c("gp", "vp") || slot == "childrenvp" && inherits(x, "gTree")) {
      x <- structure(replace(unclass(x), slot, list(value)), class = class(x))
    } else {
      warning(gettextf("slot '%s' not found", slot), call. = FALSE)
    }
  }
  editDetails(.grid_validated(x), specs)
}

#' A graphical object with some of its contents changed, or those of a descendant.
editGrob <- function(grob, gPath = NULL, ..., strict = FALSE, grep = FALSE, global = FALSE, warn = TRUE) {
  specs <- list(...)
  if (is.null(gPath)) return(.grid_edited(grob, specs))
  if (!inherits(grob, "gTree")) stop("it is only valid to edit a child of a \"gTree\"")
  .grid_change_in_tree(grob, gPath, function(x) .grid_edited(x, specs), strict, grep, global, warn)
}

#' Changes the contents of a graphical object on the display list.
grid.edit <- function(gPath, ..., strict = FALSE, grep = FALSE, global = FALSE, allDevices = FALSE, redraw = TRUE) {
  .grid_check_one_device(allDevices)
  specs <- list(...)
  .grid_change_on_page(gPath, function(x) .grid_edited(x, specs), strict, grep, global, redraw)
}

#' Edits all the graphical objects on the display list that match a regular expression.
grid.gedit <- function(..., grep = TRUE, global = TRUE) grid.edit(..., grep = grep, global = global)

#' The arguments of an edit, to be applied later.
gEdit <- function(...) structure(list(...), class = "gEdit")

#' A list of edits.
gEditList <- function(...) {
  edits <- list(...)
  if (!all(vapply(edits, inherits, NA, "gEdit"))) stop("'gEditList' can only contain 'gEdit' objects")
  structure(edits, class = "gEditList")
}

#' Applies an edit to a graphical object.
applyEdit <- function(x, edit) {
  if (is.null(edit)) return(x)
  if (!inherits(edit, "gEdit")) stop("invalid 'edit' information")
  do.call(editGrob, c(list(x), unclass(edit)), quote = TRUE)
}

#' Applies an edit, or a list of them, to a graphical object.
applyEdits <- function(x, edits) {
  if (inherits(edits, "gEditList")) Reduce(applyEdit, unclass(edits), x) else applyEdit(x, edits)
}

.grid_add_child <- function(x, child) {
  if (!inherits(x, "gTree")) stop("it is only valid to add a child to a \"gTree\"")
  if (!is.grob(child)) stop("it is only valid to add a 'grob' to a \"gTree\"")
  x$children[[child$name]] <- child
  x$childrenOrder <- c(x$childrenOrder[x$childrenOrder != child$name], child$name)
  x
}

#' A tree with one more child, or grandchild.
addGrob <- function(gTree, child, gPath = NULL, strict = FALSE, grep = FALSE, global = FALSE, warn = TRUE) {
  if (is.null(gPath)) return(.grid_add_child(gTree, child))
  .grid_change_in_tree(gTree, gPath, function(x) .grid_add_child(x, child), strict, grep, global, warn)
}

#' Adds a child to a tree on the display list.
grid.add <- function(gPath, child, strict = FALSE, grep = FALSE, global = FALSE, allDevices = FALSE, redraw = TRUE) {
  .grid_check_one_device(allDevices)
  .grid_change_on_page(gPath, function(x) .grid_add_child(x, child), strict, grep, global, redraw)
}

#' A tree without one of its descendants.
removeGrob <- function(gTree, gPath, strict = FALSE, grep = FALSE, global = FALSE, warn = TRUE) {
  if (!inherits(gTree, "gTree")) stop("it is only valid to remove a child from a \"gTree\"")
  .grid_change_in_tree(gTree, gPath, function(x) NULL, strict, grep, global, warn)
}

#' Removes a graphical object from the display list.
grid.remove <- function(gPath, warn = TRUE, strict = FALSE, grep = FALSE, global = FALSE, allDevices = FALSE,
                        redraw = TRUE) {
  .grid_check_one_device(allDevices)
  .grid_change_on_page(gPath, function(x) NULL, strict, grep, global, redraw, must_exist = warn)
}

#' Removes all the graphical objects on the display list that match a regular expression.
grid.gremove <- function(..., grep = TRUE, global = TRUE) grid.remove(..., grep = grep, global = global)

.grid_replacer <- function(replacement) {
  if (!is.grob(replacement)) stop("it is only valid to set a 'grob' as child of a \"gTree\"")
  function(x) {
    if (x$name != replacement$name) {
      stop(gettextf("New 'grob' name (%s) does not match 'gPath' (%s)", replacement$name, x$name), call. = FALSE)
    }
    replacement
  }
}

#' A tree with a descendant replaced by another of the same name.
setGrob <- function(gTree, gPath, newGrob, strict = FALSE, grep = FALSE) {
  if (is.null(getGrob(gTree, gPath, strict, grep))) stop("'gPath' does not specify a valid child")
  .grid_change_in_tree(gTree, gPath, .grid_replacer(newGrob), strict, grep, global = FALSE, warn = FALSE)
}

#' Replaces a graphical object on the display list by another of the same name.
grid.set <- function(gPath, newGrob, strict = FALSE, grep = FALSE, redraw = TRUE) {
  .grid_change_on_page(gPath, .grid_replacer(newGrob), strict, grep, global = FALSE, redraw)
}

#' Changes the order of the children of a tree on the display list.
grid.reorder <- function(gPath, order, back = TRUE, grep = FALSE, redraw = TRUE) {
  .grid_change_on_page(gPath, function(x) reorderGrob(x, order, back), strict = FALSE, grep, global = FALSE, redraw)
}
