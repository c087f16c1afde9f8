# Builds data frames from columns.

# The attributes come in the order that dput() shows for a fresh frame.
.new_frame <- function(columns, row_names) {
  if (is.null(names(columns))) names(columns) <- character(length(columns))
  attr(columns, "class") <- "data.frame"
  attr(columns, "row.names") <- row_names
  columns
}

# The same for a frame that was cut out of another, where the class comes last.
.derived_frame <- function(columns, row_names, class = "data.frame") {
  attr(columns, "row.names") <- NULL
  attr(columns, "row.names") <- row_names
  attr(columns, "class") <- class
  columns
}

.columns_of <- function(x) {
  labels <- attr(x, "names")
  attributes(x) <- NULL
  names(x) <- labels
  x
}

#' Makes a data frame from vectors, matrices, lists and other data frames.
data.frame <- function(..., row.names = NULL, check.rows = FALSE, check.names = TRUE, fix.empty.names = TRUE,
                       stringsAsFactors = FALSE) {
  values <- list(...)
  if (is.null(row.names) && !stringsAsFactors) {
    frame <- .frame_of_plain_columns(values, check.names)
    if (!is.null(frame)) return(frame)
  }
  if (length(values) == 0L) return(.frame_without_columns(row.names))
  parts <- lapply(values, function(value) {
    if (is.character(value) || is.list(value)) {
      as.data.frame(value, optional = TRUE, stringsAsFactors = stringsAsFactors)
    } else {
      as.data.frame(value, optional = TRUE)
    }
  })
  heights <- vapply(parts, .row_names_info, 0L, 2L, USE.NAMES = FALSE)
  height <- max(heights)
  tags <- if (is.null(names(values))) character(length(values)) else names(values)
  written <- if (fix.empty.names && !all(nzchar(tags))) as.list(substitute(list(...)))[-1L]
  labels <- lapply(seq_along(parts), function(k) .part_labels(parts[[k]], tags[k], written[k]))
  columns <- lapply(parts, function(part) .stretch_part(part, height, heights))
  columns <- as.list(unlist(columns, recursive = FALSE, use.names = FALSE))
  labels <- as.character(unlist(labels))
  if (fix.empty.names) labels[!nzchar(labels)] <- paste0("Var.", which(!nzchar(labels)))
  if (check.names) {
    checked <- fix.empty.names | nzchar(labels)
    labels[checked] <- make.names(labels[checked], unique = TRUE)
  }
  names(columns) <- labels
  if (missing(row.names)) return(.new_frame(columns, .inherited_row_names(parts, height, check.rows)))
  .frame_with_row_names(columns, height, row.names)
}

.frame_without_columns <- function(row_names) {
  row_names <- if (is.null(row_names)) integer() else .distinct_row_names(row_names)
  .derived_frame(structure(list(), names = character()), row_names)
}

.distinct_row_names <- function(row_names) {
  if (is.object(row_names) || !is.integer(row_names)) row_names <- as.character(row_names)
  if (anyNA(row_names)) stop("row names contain missing values")
  if (anyDuplicated(row_names)) {
    stop("duplicate row.names: ", paste(unique(row_names[duplicated(row_names)]), collapse = ", "))
  }
  row_names
}

# `row_names` holds the names themselves, or picks the column that does.
.frame_with_row_names <- function(columns, height, row_names) {
  if (is.null(row_names)) return(.new_frame(columns, .set_row_names(height)))
  if (length(row_names) == 1L && height != 1L) {
    position <- if (is.character(row_names)) match(row_names, names(columns), 0L) else row_names
    if (position < 1L || position > length(columns)) stop("'row.names' should specify one of the variables")
    row_names <- columns[[position]]
    columns <- columns[-position]
  }
  if (length(row_names) != height && length(columns) > 0L) stop("row names supplied are of the wrong length")
  .new_frame(columns, .distinct_row_names(row_names))
}

# `written` is a list of the argument's code, or NULL when an empty name stays empty.
.part_labels <- function(part, tag, written) {
  width <- length(part)
  own <- names(part)
  if (width == 0L) return(character())
  if (width > 1L) {
    if (length(own) == 0L) own <- as.character(seq_len(width))
    return(if (nzchar(tag)) paste(tag, own, sep = ".") else own)
  }
  if (length(own) > 0L) return(own)
  if (nzchar(tag) || is.null(written)) return(tag)
  code <- written[[1L]]
  if (is.call(code) && length(code) == 2L && identical(code[[1L]], quote(I))) code <- code[[2L]]
  deparse(code)[1L]
}

.stretch_part <- function(part, height, heights) {
  own <- .row_names_info(part, 2L)
  columns <- .columns_of(part)
  if (own == height) return(columns)
  repeatable <- function(column) {
    is.vector(column) || inherits(column, c("factor", "Date", "POSIXct", "difftime")) ||
      (inherits(column, "AsIs") && is.null(dim(column)))
  }
  if (own == 0L || height %% own != 0L || !all(vapply(columns, repeatable, NA))) {
    stop("arguments imply differing number of rows: ", paste(unique(heights), collapse = ", "))
  }
  lapply(columns, rep, length.out = height)
}

# The first part with row names of its own gives them to the whole.
.inherited_row_names <- function(parts, height, must_agree) {
  found <- NULL
  for (k in seq_along(parts)) {
    if (.row_names_info(parts[[k]]) <= 0L) next
    offered <- attr(parts[[k]], "row.names")
    if (is.character(offered) && !any(nzchar(offered))) next
    if (is.null(found)) {
      found <- offered
    } else if (must_agree && !identical(as.character(found), as.character(offered))) {
      if (is.character(found)) stop(sprintf("mismatch of row names in arguments of 'data.frame', item %d", k))
      found <- offered
    }
  }
  if (!is.null(found) && length(found) != height) {
    warning("row names were found from a short variable and have been discarded")
    found <- NULL
  }
  if (is.null(found)) .set_row_names(height) else .distinct_row_names(found)
}

#' Makes a data frame from a list of columns of one length, with no conversion.
list2DF <- function(x = list(), nrow = 0L) {
  stopifnot(is.list(x), is.null(nrow) || nrow >= 0L)
  if (length(x) > 0L) {
    nrow <- unique(lengths(x, use.names = FALSE))
    if (length(nrow) > 1L) stop("all variables should have the same length")
  }
  .new_frame(x, .set_row_names(if (is.null(nrow)) 0L else nrow))
}

#' Makes a data frame of every combination of the given vectors; the first varies fastest.
expand.grid <- function(..., KEEP.OUT.ATTRS = TRUE, stringsAsFactors = TRUE) {
  axes <- list(...)
  if (length(axes) == 1L && (is.list(axes[[1L]]) || is.null(axes[[1L]]))) axes <- as.list(axes[[1L]])
  if (length(axes) == 0L) return(as.data.frame(list()))
  labels <- paste0("Var", seq_along(axes))
  labels[nzchar(names(axes))] <- names(axes)[nzchar(names(axes))]
  extents <- lengths(axes)
  total <- prod(extents)
  runs <- cumprod(c(1, extents))
  columns <- lapply(seq_along(axes), function(k) {
    axis <- axes[[k]]
    if (stringsAsFactors && is.character(axis) && total > 0) axis <- factor(axis, levels = unique(axis))
    if (total == 0) axis[0L] else axis[rep_len(rep(seq_len(extents[[k]]), each = runs[[k]]), total)]
  })
  names(columns) <- labels
  if (KEEP.OUT.ATTRS) {
    ticks <- lapply(seq_along(axes), function(k) {
      if (total > 0) paste0(labels[k], "=", if (is.numeric(axes[[k]])) format(axes[[k]]) else axes[[k]])
    })
    names(ticks) <- labels
    attr(columns, "out.attrs") <- list(dim = extents, dimnames = ticks)
  }
  .new_frame(columns, .set_row_names(as.integer(total)))
}
