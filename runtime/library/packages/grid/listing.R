# Listings of graphical objects and viewports. A `lister` holds the options, the open viewports and the rows so far.

.grid_list_row <- function(lister, name, full_name, type, trees) {
  is_of_grob <- type %in% c("grobListing", "gTreeListing")
  if (if (is_of_grob) lister$grobs else lister$viewports) {
    open <- if (lister$viewports) lister$open
    lister$rows[[length(lister$rows) + 1L]] <- list(
      name = as.character(if (lister$full_names) paste0(full_name, "[", name, "]") else name),
      gDepth = if (lister$grobs) as.numeric(length(trees)) else 0, vpDepth = as.numeric(length(open)),
      gPath = paste(if (lister$grobs) trees, collapse = "::"), vpPath = paste(open, collapse = "::"), type = type
    )
  }
}

.grid_list_leaving <- function(lister, count, how, trees) {
  type <- if (how == "up") "vpUpListing" else "vpPopListing"
  .grid_list_row(lister, count, paste0(how, "Viewport"), type, trees)
  lister$open <- lister$open[seq_len(max(0L, length(lister$open) - count))]
}

.grid_list_viewport <- function(lister, vp, trees) {
  if (inherits(vp, "vpPath")) {
    names <- explode(vp)
    for (i in seq_along(names)) {
      type <- if (i < length(names)) "vpNameTreeListing" else "vpNameListing"
      .grid_list_row(lister, names[[i]], "downViewport", type, trees)
      lister$open <- c(lister$open, names[[i]])
    }
  } else if (inherits(vp, c("vpList", "vpStack", "vpTree"))) {
    for (i in seq_along(vp)) {
      .grid_list_viewport(lister, vp[[i]], trees)
      if (inherits(vp, "vpList") && i < length(vp)) .grid_list_leaving(lister, depth(vp[[i]]), "up", trees)
    }
  } else {
    .grid_list_row(lister, vp$name, "viewport", "vpListing", trees)
    lister$open <- c(lister$open, vp$name)
  }
}

.grid_list_grob <- function(lister, x, trees) {
  vp <- x[["vp"]]
  if (!is.null(vp)) .grid_list_viewport(lister, vp, trees)
  is_opened <- inherits(x, "gTree") && lister$recursive
  .grid_list_row(lister, x$name, class(x)[[1L]], if (is_opened) "gTreeListing" else "grobListing", trees)
  if (is_opened) {
    inside <- c(trees, x$name)
    if (!is.null(x[["childrenvp"]])) {
      .grid_list_viewport(lister, x$childrenvp, inside)
      .grid_list_leaving(lister, depth(x$childrenvp), "up", inside)
    }
    for (child in .grid_children(x)) .grid_list_entry(lister, child, inside)
  }
  if (!is.null(vp)) .grid_list_leaving(lister, depth(vp), "up", trees)
}

.grid_list_entry <- function(lister, x, trees) {
  if (is.grob(x)) {
    .grid_list_grob(lister, x, trees)
  } else if (inherits(x, "gList")) {
    for (member in unclass(x)) .grid_list_entry(lister, member, trees)
  } else if (inherits(x, c("viewport", "vpPath"))) {
    .grid_list_viewport(lister, x, trees)
  } else if (inherits(x, c("up", "pop"))) {
    .grid_list_leaving(lister, unclass(x), class(x), trees)
  } else if (!is.null(x)) {
    stop("invalid object in 'listing'")
  }
}

#' Lists the graphical objects and viewports on the page, or in an object.
#' Differs from R: `flatten = FALSE` is an error.
grid.ls <- function(x = NULL, grobs = TRUE, viewports = FALSE, fullNames = FALSE, recursive = TRUE, print = TRUE,
                    flatten = TRUE, ...) {
  if (!flatten) stop("raot does not support 'flatten = FALSE'")
  if (!is.logical(print) && !is.function(print)) stop("invalid 'print' argument")
  lister <- list2env(list(grobs = grobs, viewports = viewports, full_names = fullNames, recursive = recursive))
  lister$rows <- list()
  entries <- if (is.null(x)) c(list(.grid_root()$vp), .grid_state()$display) else list(x)
  for (entry in entries) .grid_list_entry(lister, entry, character())
  columns <- list(name = "", gDepth = 0, vpDepth = 0, gPath = "", vpPath = "", type = "")
  listing <- Map(function(column, kind) vapply(lister$rows, `[[`, kind, column), names(columns), columns)
  class(listing) <- "flatGridListing"
  if (is.function(print)) print(listing, ...) else if (print) nestedListing(listing, ...)
  invisible(listing)
}

print.flatGridListing <- function(x, ...) {
  nestedListing(x, ...)
  invisible(x)
}

.grid_check_listing <- function(x) if (!inherits(x, "flatGridListing")) stop("invalid listing")

#' Prints a listing with indentation.
nestedListing <- function(x, gindent = "  ", vpindent = gindent) {
  .grid_check_listing(x)
  cat(paste0(strrep(vpindent, x$vpDepth), strrep(gindent, x$gDepth), x$name), sep = "\n")
}

#' Prints a listing as paths.
pathListing <- function(x, gvpSep = " | ", gAlign = TRUE) {
  .grid_check_listing(x)
  extend <- function(path) ifelse(nzchar(path), paste0(path, "::", x$name), x$name)
  is_viewport <- startsWith(x$type, "vp")
  lines <- ifelse(is_viewport, extend(x$vpPath), x$vpPath)
  padded <- if (gAlign) format(lines) else lines
  cat(ifelse(is_viewport, lines, paste0(padded, gvpSep, extend(x$gPath))), sep = "\n")
}

#' Prints the graphical objects of a listing as paths.
grobPathListing <- function(x, ...) {
  .grid_check_listing(x)
  pathListing(structure(lapply(unclass(x), `[`, !startsWith(x$type, "vp")), class = class(x)), ...)
}
