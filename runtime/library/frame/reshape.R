# Moves data between one column per group and one row per observation.

#' Joins the vectors of a list or data frame into one column, beside a factor that tells their origin.
stack <- function(x, ...) UseMethod("stack")

stack.data.frame <- function(x, select, drop = FALSE, ...) {
  if (!missing(select)) x <- x[, .selected_columns(substitute(select), names(x), parent.frame()), drop = FALSE]
  .stacked(setNames(as.list(x), make.unique(names(x))), drop, "columns")
}

stack.default <- function(x, drop = FALSE, ...) .stacked(as.list(x), drop, "elements")

.stacked <- function(x, drop, noun) {
  plain <- vapply(x, is.vector, NA)
  if (!any(plain)) stop("at least one vector element is required")
  if (!all(plain)) warning("non-vector ", noun, " will be ignored")
  x <- x[plain]
  origin <- rep(factor(names(x), levels = unique(names(x))), lengths(x))
  data.frame(values = unlist(unname(x)), ind = if (drop) droplevels(origin) else origin)
}

#' Splits one column by another: the reverse of `stack`.
unstack <- function(x, ...) UseMethod("unstack")

unstack.data.frame <- function(x, form, ...) {
  if (!missing(form)) return(unstack.default(x, form))
  if (length(x) < 2L) stop("'form' must be a two-sided formula")
  .unstacked(x[[1L]], Reduce(`+`, .columns_of(x)[-1L]))
}

unstack.default <- function(x, form, ...) {
  if (length(form) != 3L) stop("'form' must be a two-sided formula")
  x <- as.list(x)
  .unstacked(eval(form[[2L]], x, environment(form)), eval(form[[3L]], x, environment(form)))
}

.unstacked <- function(values, origin) {
  res <- split(values, origin)
  # A level without values has NULL among the vectors, or NA among single values.
  res[lengths(res) == 0L] <- list(if (all(lengths(res) <= 1L)) NA)
  if (length(res) >= 2L && length(unique(lengths(res))) > 1L) return(res)
  if (all(lengths(res) == 1L)) res <- unlist(lapply(res, unname))
  data.frame(res)
}

#' Converts repeated measurements between wide form, one column for each time, and long form, one row for each.
reshape <- function(data, varying = NULL, v.names = NULL, timevar = "time", idvar = "id", ids = seq_len(NROW(data)),
                    times = seq_along(varying[[1L]]), drop = NULL, direction, new.row.names = NULL, sep = ".",
                    split = if (sep == "") list(regexp = "[A-Za-z][0-9]", include = TRUE) else
                      list(regexp = sep, include = FALSE, fixed = TRUE)) {
  if (!is.character(sep) || length(sep) != 1L) stop("'sep' must be a character string")
  if (missing(direction)) {
    recorded <- c(wide = !is.null(attr(data, "reshapeLong")), long = !is.null(attr(data, "reshapeWide")))
    if (sum(recorded) == 1L) direction <- names(which(recorded))
  }
  direction <- match.arg(direction, c("wide", "long"))
  named <- function(columns) if (is.character(columns)) columns else names(data)[columns]
  if (is.matrix(varying)) varying <- split(c(varying), row(varying))
  if (is.list(varying)) varying <- lapply(varying, named) else if (!is.null(varying)) varying <- named(varying)
  if (is.character(varying)) {
    if (direction == "long" && is.null(v.names)) {
      varying <- .guessed_varying(varying, split)
      v.names <- attr(varying, "v.names")
      if (missing(times)) times <- attr(varying, "times")
    } else {
      varying <- .dealt_varying(varying, v.names)
      if (direction == "long") attr(varying, "times") <- times
    }
  }
  if (!is.null(drop)) data <- data[!(names(data) %in% named(drop))]
  if (direction == "wide") {
    undo <- attr(data, "reshapeLong")
    if (missing(timevar) && missing(idvar) && !is.null(undo)) {
      return(.widened(data, undo$timevar, undo$idvar, undo$varying, undo$v.names, new.row.names, sep))
    }
    return(.widened(data, timevar, idvar, varying, v.names, new.row.names, sep))
  }
  if (is.null(varying)) {
    undo <- attr(data, "reshapeWide")
    if (is.null(undo)) stop("no 'reshapeWide' attribute, must specify 'varying'")
    varying <- split(undo$varying, row(undo$varying))
    return(.lengthened(data, varying, undo$v.names, undo$timevar, undo$idvar, ids, undo$times, new.row.names))
  }
  .lengthened(data, varying, v.names, timevar, idvar, ids, times, new.row.names)
}

# A plain vector of names lists all variables for the first time, then for the second, and so on.
.dealt_varying <- function(labels, v_names) {
  count <- max(length(v_names), 1L)
  if (length(labels) %% count != 0L) stop("length of 'v.names' does not evenly divide length of 'varying'")
  if (is.null(v_names)) return(list(labels))
  structure(split(labels, rep_len(v_names, length(labels))), v.names = v_names)
}

# Reads names such as x.1 and x.2 as a variable and a time.
.guessed_varying <- function(labels, rule) {
  if (isTRUE(rule$include)) {
    cut <- regexpr(rule$regexp, labels, fixed = isTRUE(rule$fixed))
    halves <- Map(c, substr(labels, 1L, cut), substring(labels, cut + 1L))
    if (any(cut < 0L)) halves <- list(NULL)
  } else {
    halves <- strsplit(labels, rule$regexp, fixed = isTRUE(rule$fixed))
  }
  if (any(lengths(halves) != 2L)) stop("failed to guess time-varying variables from their names")
  stems <- vapply(halves, `[`, "", 1L, USE.NAMES = FALSE)
  times <- unique(vapply(halves, `[`, "", 2L, USE.NAMES = FALSE))
  numbers <- suppressWarnings(as.numeric(times))
  structure(split(labels, factor(stems, unique(stems))), v.names = unique(stems),
            times = if (anyNA(numbers)) times else numbers)
}

.lengthened <- function(data, varying, v_names, timevar, idvar, ids, times, row_names) {
  if (length(unique(lengths(varying))) > 1L) stop("'varying' arguments must be the same length")
  if (length(varying[[1L]]) != length(times)) stop("'lengths(varying)' must all match 'length(times)'")
  undo <- list(varying = varying, v.names = v_names, idvar = idvar, timevar = timevar)
  if (is.null(v_names)) v_names <- vapply(varying, `[`, "", 1L)
  if (length(idvar) > 1L) {
    ids <- interaction(data[idvar], drop = TRUE)
  } else if (idvar %in% names(data)) {
    ids <- data[[idvar]]
  }
  fixed <- data[!(names(data) %in% unlist(varying))]
  slices <- lapply(seq_along(times), function(k) {
    slice <- fixed
    slice[[timevar]] <- times[k]
    for (v in seq_along(v_names)) slice[[v_names[v]]] <- data[, varying[[v]][k]]
    row.names(slice) <- if (is.null(row_names)) paste(ids, times[k], sep = ".")
    slice
  })
  long <- do.call(rbind.data.frame, slices)
  if (length(idvar) == 1L && !(idvar %in% names(data))) long[[idvar]] <- rep(ids, length(times))
  if (!is.null(row_names)) row.names(long) <- row_names[seq_len(nrow(long))]
  attr(long, "reshapeLong") <- undo
  long
}

.widened <- function(data, timevar, idvar, varying, v_names, row_names, sep) {
  undo <- list(v.names = v_names, timevar = timevar, idvar = idvar, times = unique(data[, timevar]))
  times <- undo$times
  if (anyNA(times)) warning("there are records with missing times, which will be dropped.")
  if (is.null(v_names)) v_names <- setdiff(names(data), c(timevar, idvar))
  undo$varying <- if (is.null(varying)) outer(v_names, times, paste, sep = sep) else do.call(rbind, varying)
  subject <- .first_equal_row(data[idvar], nrow(data))
  leaders <- unique(subject)
  constant <- !(names(data) %in% c(timevar, v_names))
  changing <- vapply(data[constant], function(column) !identical(column, .column_rows(column, subject)), NA)
  if (any(changing)) {
    warning("some constant variables (", paste(names(which(changing)), collapse = ","), ") are really varying")
  }
  wide <- data[leaders, constant, drop = FALSE]
  for (k in seq_along(times)) {
    rows <- which(data[[timevar]] %in% times[k])
    if (anyDuplicated(subject[rows])) warning("multiple rows match for ", timevar, "=", times[k], ": first taken")
    wide[undo$varying[, k]] <- .renumbered_rows(data[v_names], rows[match(leaders, subject[rows])])
  }
  if (!is.null(row_names)) row.names(wide) <- row_names
  attr(wide, "reshapeWide") <- undo
  wide
}
