# Making factors and changing their levels.

.new_factor <- function(codes, levels, ordered = FALSE) {
  attr(codes, "levels") <- levels
  class(codes) <- if (ordered) c("ordered", "factor") else "factor"
  codes
}

.factor_codes <- function(x) {
  attributes(x) <- NULL
  x
}

# The position in `labels` of each element's text. Only distinct values are turned into text.
.match_as_text <- function(x, labels) {
  if (is.character(x) || is.factor(x) || (is.list(x) && !is.object(x))) {
    return(match(x, labels))
  }
  if (is.object(x)) {
    return(match(as.character(x), labels))
  }
  groups <- .distinct_values(x)
  match(as.character(groups$values), labels)[groups$codes]
}

# Whether distinct values have distinct texts, so that they can be told apart before they are turned into text.
.is_discrete <- function(x) !is.object(x) && (is.character(x) || is.integer(x) || is.logical(x))

# The factor of such a vector, whose levels are its sorted values.
.discrete_factor <- function(x) {
  groups <- .distinct_values(x)
  sorted <- order(groups$values, na.last = NA)
  places <- rep.int(NA_integer_, length(groups$values))
  places[sorted] <- seq_along(sorted)
  codes <- places[groups$codes]
  if (!is.null(names(x))) names(codes) <- names(x)
  .new_factor(codes, as.character(groups$values[sorted]))
}

#' Encodes a vector as a factor.
factor <- function(x = character(), levels, labels = levels, exclude = NA, ordered = is.ordered(x), nmax = NA) {
  if (is.null(x)) x <- character()
  if (missing(levels) && missing(labels) && missing(exclude) && missing(ordered) && .is_discrete(x)) {
    return(.discrete_factor(x))
  }
  force(ordered)
  groups <- if (is.atomic(x) && !is.object(x)) .distinct_values(x)
  if (missing(levels)) {
    seen <- if (is.null(groups)) unique(x, nmax = nmax) else groups$values
    levels <- unique(as.character(seen)[order(seen)])
  }
  if (is.factor(exclude)) exclude <- as.character(exclude)
  if (!is.character(exclude) && !is.list(x)) exclude <- as.vector(exclude, typeof(x))
  levels <- levels[is.na(match(levels, exclude))]
  codes <- if (is.null(groups)) .match_as_text(x, levels) else match(as.character(groups$values), levels)[groups$codes]
  if (missing(labels)) {
    text <- as.character(levels)
    repeated <- anyDuplicated(text)
    if (repeated > 0L) stop(sprintf("factor level [%d] is duplicated", repeated))
  } else if (length(labels) == length(levels)) {
    given <- as.character(labels)
    text <- unique(given)
    if (length(text) < length(given)) codes <- match(given, text)[codes]
  } else if (length(labels) == 1L) {
    text <- paste0(labels, seq_along(levels))
  } else {
    stop(sprintf("invalid 'labels'; length %d should be 1 or %d", length(labels), length(levels)))
  }
  if (!is.null(names(x))) names(codes) <- names(x)
  .new_factor(codes, text, ordered)
}

#' Converts to a factor, leaving a factor as it is.
as.factor <- function(x) {
  if (is.factor(x)) {
    return(x)
  }
  if (!is.integer(x) || is.object(x)) {
    return(factor(x))
  }
  groups <- .distinct_values(x)
  sorted <- sort.int(groups$values)
  codes <- match(groups$values, sorted)[groups$codes]
  structure(codes, levels = as.character(sorted), names = names(x), class = "factor")
}

#' Encodes a vector as an ordered factor.
ordered <- function(x, ...) factor(x, ..., ordered = TRUE)

#' Converts to an ordered factor.
as.ordered <- function(x) if (is.ordered(x)) x else factor(x, ordered = TRUE)

#' Tests for an ordered factor.
is.ordered <- function(x) inherits(x, "ordered")

#' Makes `NA` a level of a factor.
addNA <- function(x, ifany = FALSE) {
  if (!is.factor(x)) x <- factor(x)
  if (ifany && !anyNA(x)) {
    return(x)
  }
  factor(x, levels = if (anyNA(levels(x))) levels(x) else c(levels(x), NA), exclude = NULL)
}

#' The levels of a factor.
levels <- function(x) UseMethod("levels")

levels.default <- function(x) attr(x, "levels")

#' The number of levels of a factor.
nlevels <- function(x) length(levels(x))

`levels<-.factor` <- function(x, value) {
  old <- levels(x)
  if (is.list(value)) {
    offered <- rep.int(names(value), lengths(value))
    at <- match(unlist(value, use.names = FALSE), old)
    renamed <- old
    renamed[at[!is.na(at)]] <- offered[!is.na(at)]
    kept <- unique(offered)
  } else {
    if (length(value) < length(old)) stop("number of levels differs")
    renamed <- as.character(value)
    kept <- unique(renamed[!is.na(value)])
  }
  details <- attributes(x)
  details$levels <- kept
  codes <- match(renamed, kept)[.factor_codes(x)]
  attributes(codes) <- details
  codes
}

#' Drops the unused levels of a factor, or of the factors in a data frame.
droplevels <- function(x, ...) UseMethod("droplevels")

droplevels.factor <- function(x, exclude = if (anyNA(levels(x))) NULL else NA, ...) factor(x, exclude = exclude)

droplevels.data.frame <- function(x, except = NULL, exclude, ...) {
  chosen <- vapply(x, is.factor, NA)
  if (!is.null(except)) chosen[except] <- FALSE
  x[chosen] <- if (missing(exclude)) lapply(x[chosen], droplevels) else lapply(x[chosen], droplevels, exclude = exclude)
  x
}

#' Moves one level of a factor to the front.
relevel <- function(x, ref, ...) UseMethod("relevel")

relevel.default <- function(x, ref, ...) stop("'relevel' only for (unordered) factors")

relevel.ordered <- function(x, ref, ...) stop("'relevel' only for unordered factors")

relevel.factor <- function(x, ref, ...) {
  known <- levels(x)
  if (length(ref) != 1L) stop("'ref' must be of length one")
  first <- if (is.character(ref)) match(ref, known) else ref
  if (is.na(first)) stop("'ref' must be an existing level")
  if (first < 1 || first > length(known)) stop(sprintf("ref = %d must be in 1L:%d", first, length(known)))
  factor(x, levels = c(known[first], known[-first]), exclude = if (!anyNA(known)) NA)
}

#' Orders the levels of a factor by a summary of another variable.
reorder <- function(x, ...) UseMethod("reorder")

reorder.default <- function(x, X, FUN = mean, ..., order = is.ordered(x), decreasing = FALSE) {
  scores <- tapply(X, x, FUN, ...)
  ranked <- names(sort(scores, decreasing = decreasing, na.last = TRUE))
  structure(factor(x, levels = ranked, ordered = order), scores = scores)
}

#' Makes a factor whose levels repeat in a pattern.
gl <- function(n, k, length = n * k, labels = seq_len(n), ordered = FALSE) {
  .new_factor(rep_len(rep(seq_len(n), each = k), length), as.character(labels), ordered)
}

# Pairs the levels of two factors, those of `fast` changing first. Levels with the same text are merged.
.cross_factors <- function(fast, slow, fast_first, drop, sep) {
  width <- length(fast$levels)
  cells <- (slow$codes - 1) * width + fast$codes
  kept <- if (drop) sort.int(unique(cells)) else seq_len(width * length(slow$levels))
  fast_text <- fast$levels[(kept - 1) %% width + 1]
  slow_text <- slow$levels[(kept - 1) %/% width + 1]
  text <- if (fast_first) paste(fast_text, slow_text, sep = sep) else paste(slow_text, fast_text, sep = sep)
  levels <- unique(text)
  list(codes = match(text, levels)[if (drop) match(cells, kept) else cells], levels = levels)
}

#' The factor of all combinations of several factors.
interaction <- function(..., drop = FALSE, sep = ".", lex.order = FALSE) {
  parts <- list(...)
  if (length(parts) == 1L && is.list(parts[[1L]])) parts <- parts[[1L]]
  if (length(parts) == 0L) stop("No factors specified")
  crossed <- NULL
  for (i in rev(seq_along(parts))) {
    part <- as.factor(parts[[i]])[, drop = drop]
    part <- list(codes = .factor_codes(part), levels = levels(part))
    if (is.null(crossed)) {
      crossed <- part
    } else if (lex.order) {
      crossed <- .cross_factors(crossed, part, FALSE, drop, sep)
    } else {
      crossed <- .cross_factors(part, crossed, TRUE, drop, sep)
    }
  }
  .new_factor(crossed$codes, crossed$levels)
}

#' `TRUE` for a factor with sound levels, or else what is wrong with them.
.valid.factor <- function(object) {
  if (!is.character(levels(object))) return("factor levels must be \"character\"")
  repeated <- anyDuplicated(levels(object))
  if (repeated > 0L) sprintf("duplicated level [%d] in factor", repeated) else TRUE
}
