# Edit distances and approximate matching.

#' Computes the generalised Levenshtein distance between strings.
#' Differs from R: `fixed = FALSE` is refused.
adist <- function(x, y = NULL, costs = NULL, counts = FALSE, fixed = TRUE, partial = !fixed, ignore.case = FALSE,
                  useBytes = FALSE) {
  if (!fixed) stop("raot does not support approximate matching of regular expressions ('fixed = FALSE')")
  if (is.null(y)) y <- x
  found <- .edit_distances(
    .text_to_compare(x, ignore.case), .text_to_compare(y, ignore.case), .edit_costs(costs), partial, counts, useBytes
  )
  shape <- c(length(x), length(y))
  labels <- list(names(x), names(y))
  as_matrix <- function(cells) array(cells, shape, if (length(unlist(labels)) > 0L) labels)
  as_layers <- function(cells, layers) array(cells, c(shape, length(layers)), c(labels, list(layers)))
  result <- as_matrix(found$distance)
  if (counts) {
    attr(result, "counts") <- as_layers(found$counts, c("ins", "del", "sub"))
    if (partial) {
      attr(result, "offsets") <- as_layers(found$offsets, c("first", "last"))
    } else {
      attr(result, "trafos") <- as_matrix(found$steps)
    }
  }
  result
}

#' Tells which strings hold an approximate match of a pattern.
#' Differs from R: `fixed = FALSE` is refused.
agrepl <- function(pattern, x, max.distance = 0.1, costs = NULL, ignore.case = FALSE, fixed = TRUE, useBytes = FALSE) {
  if (!fixed) stop("raot does not support approximate matching of regular expressions ('fixed = FALSE')")
  if (length(pattern) == 0L) stop("invalid 'pattern' argument")
  if (length(pattern) > 1L) warning("argument 'pattern' has length > 1 and only the first element will be used")
  pattern <- .text_to_compare(pattern, ignore.case)[[1L]]
  if (is.na(pattern)) {
    return(rep(NA, length(x)))
  }
  if (!nzchar(pattern)) stop("'pattern' must be a non-empty character string")
  costs <- .edit_costs(costs)
  limits <- .edit_limits(max.distance, nchar(pattern, if (useBytes) "bytes" else "chars"), max(costs))
  .matches_within(pattern, .text_to_compare(x, ignore.case), costs, limits, useBytes)
}

#' Finds the strings that hold an approximate match of a pattern.
#' Differs from R: `fixed = FALSE` is refused.
agrep <- function(pattern, x, max.distance = 0.1, costs = NULL, ignore.case = FALSE, value = FALSE, fixed = TRUE,
                  useBytes = FALSE) {
  matched <- agrepl(pattern, x, max.distance, costs, ignore.case, fixed, useBytes)
  if (value) as.character(x)[matched] else seq_along(x)[matched]
}

.text_to_compare <- function(x, ignore_case) if (ignore_case) tolower(as.character(x)) else as.character(x)

# `defaults`, with the elements replaced that `given` names in full or in part.
.named_settings <- function(given, defaults, what) {
  positions <- pmatch(names(given), names(defaults))
  if (anyNA(positions) || length(positions) != length(given)) stop("unknown ", what, " components")
  values <- unlist(given)
  if (!is.numeric(values) || any(values < 0)) stop(what, " components must be non-negative numbers")
  defaults[positions] <- values
  defaults
}

.edit_costs <- function(costs) {
  units <- c(insertions = 1, deletions = 1, substitutions = 1)
  if (length(costs) == 0L) units else .named_settings(costs, units, "cost")
}

# Limits on the cost, on each kind of edit and on all edits together. Those under one are fractions of the pattern.
.edit_limits <- function(distance, pattern_length, highest_cost) {
  limits <- c(cost = Inf, insertions = Inf, deletions = Inf, substitutions = Inf, all = Inf)
  if (is.null(names(distance))) distance <- list(cost = distance)
  limits <- .named_settings(distance, limits, "match distance")
  if (all(is.infinite(limits[c("cost", "all")]))) limits[["all"]] <- 0.1
  ceiling(ifelse(limits < 1, limits * pattern_length * c(highest_cost, 1, 1, 1, 1), limits))
}
