# Comparing two objects up to a tolerance. Each method gathers sentences about the differences.

#' `TRUE` if two objects are nearly equal, and otherwise a description of how they differ.
all.equal <- function(target, current, ...) UseMethod("all.equal")

.verdict <- function(differences) if (length(differences) == 0L) TRUE else differences

.prefixed <- function(verdict, prefix, suffix = "") if (!isTRUE(verdict)) paste0(prefix, verdict, suffix)

.require_logical <- function(value, name) {
  if (!is.logical(value)) stop(simpleError(sprintf("'%s' must be logical", name), sys.call(-1L)))
}

.kinds_differ <- function(target, current) {
  if (data.class(target) != data.class(current)) {
    paste0("target is ", data.class(target), ", current is ", data.class(current))
  }
}

.missing_values_differ <- function(target, current) {
  if (any(is.na(target) != is.na(current))) {
    paste("'is.NA' value mismatch:", sum(is.na(current)), "in current", sum(is.na(target)), "in target")
  }
}

all.equal.default <- function(target, current, ...) {
  if (is.function(target)) return(all.equal.function(target, current, ...))
  if (is.language(target) && !is.expression(target)) return(all.equal.language(target, current, ...))
  if (is.environment(target)) return(all.equal.environment(target, current, ...))
  if (is.recursive(target)) return(all.equal.list(target, current, ...))
  switch(mode(target),
    numeric = ,
    complex = all.equal.numeric(target, current, ...),
    character = all.equal.character(target, current, ...),
    S4 = .verdict(attr.all.equal(target, current, ...)),
    `NULL` = .verdict(.kinds_differ(target, current)),
    all.equal.raw(target, current, ...)
  )
}

all.equal.numeric <- function(target, current, tolerance = sqrt(.Machine$double.eps), scale = NULL, countEQ = FALSE,
                              formatFUN = function(err, what) format(err), ..., check.attributes = TRUE) {
  if (!is.numeric(tolerance)) stop("'tolerance' should be numeric")
  if (!is.null(scale) && !is.numeric(scale)) stop("'scale' should be numeric or NULL")
  .require_logical(check.attributes, "check.attributes")
  are_alike <- is.double(target) && is.double(current) && length(target) == length(current) &&
    is.null(attributes(target)) && is.null(attributes(current)) && ...length() == 0L
  found <- if (check.attributes && !are_alike) {
    attr.all.equal(target, current, tolerance = tolerance, scale = scale, ...)
  }
  obstacle <- if (!are_alike) .kinds_differ(target, current)
  if (!is.null(obstacle)) return(c(found, obstacle))
  if (length(target) != length(current)) {
    kind <- if (is.complex(target)) "Complex" else "Numeric"
    sizes <- paste0(kind, ": lengths (", length(target), ", ", length(current), ") differ")
    return(c(found[!grepl("\\bLengths\\b", found)], sizes))
  }
  target <- as.vector(target)
  current <- as.vector(current)
  obstacle <- .missing_values_differ(target, current)
  if (!is.null(obstacle)) return(c(found, obstacle))
  .verdict(c(found, .mean_difference(target, current, tolerance, scale, countEQ, formatFUN)))
}

.mean_difference <- function(target, current, tolerance, scale, count_equal, format_error) {
  unequal <- which(target != current)
  if (length(unequal) == 0L) return(NULL)
  count <- if (count_equal) length(target) else length(unequal)
  gaps <- abs(target[unequal] + 0 - current[unequal])
  if (is.null(scale)) {
    size <- sum(abs(target[if (count_equal) !is.na(target) else unequal]) / count)
    relative <- is.finite(size) && size > tolerance
    what <- if (relative) "relative" else "absolute"
    scale <- if (relative) size else 1
  } else {
    if (!all(scale > 0)) stop("all(scale > 0) is not TRUE", call. = FALSE)
    what <- if (all(abs(scale - 1) < 1e-7)) "absolute" else "scaled"
    if (length(scale) > 1L) scale <- rep_len(scale, length(target))[unequal]
  }
  error <- sum(gaps / (count * scale))
  if (is.na(error) || error > tolerance) {
    paste0("Mean ", what, if (is.complex(target)) " Mod", " difference: ", format_error(error, what))
  }
}

# Compares strings, logicals or bytes, where elements either match or do not.
.count_mismatches <- function(target, current, found, noun, overlap_format) {
  obstacle <- .kinds_differ(target, current)
  if (!is.null(obstacle)) return(c(found, obstacle))
  shared <- seq_len(min(length(target), length(current)))
  if (length(target) != length(current)) {
    overlap <- sprintf(overlap_format, length(target), length(current), length(shared))
    found <- c(found[!grepl("\\bLengths\\b", found)], overlap)
  }
  target <- as.vector(target)[shared]
  current <- as.vector(current)[shared]
  obstacle <- .missing_values_differ(target, current)
  if (!is.null(obstacle)) return(c(found, obstacle))
  count <- sum(target != current, na.rm = TRUE)
  .verdict(c(found, if (count > 0L) paste(count, noun, if (count == 1L) "mismatch" else "mismatches")))
}

all.equal.character <- function(target, current, ..., check.attributes = TRUE) {
  .require_logical(check.attributes, "check.attributes")
  found <- if (check.attributes) attr.all.equal(target, current, ...)
  .count_mismatches(target, current, found, "string", "Lengths (%d, %d) differ (string compare on first %d)")
}

all.equal.raw <- function(target, current, ..., check.attributes = TRUE) {
  .require_logical(check.attributes, "check.attributes")
  found <- if (check.attributes) attr.all.equal(target, current, ...)
  .count_mismatches(target, current, found, "element", "Lengths (%d, %d) differ (comparison on first %d components)")
}

all.equal.factor <- function(target, current, ..., check.attributes = TRUE) {
  if (!inherits(target, "factor")) return("'target' is not a factor")
  if (!inherits(current, "factor")) return("'current' is not a factor")
  found <- if (check.attributes) attr.all.equal(target, current, ...)
  gaps <- sum(is.na(target) != is.na(current))
  if (gaps > 0L) return(c(found, if (gaps == 1L) "1, NA mismatch" else paste(gaps, "NA mismatches")))
  .verdict(c(found, .prefixed(all.equal.character(as.character(target), as.character(current)), "")))
}

all.equal.list <- function(target, current, ..., check.attributes = TRUE, use.names = TRUE) {
  .require_logical(check.attributes, "check.attributes")
  .require_logical(use.names, "use.names")
  found <- if (check.attributes) attr.all.equal(target, current, ...)
  target <- unclass(target)
  current <- unclass(current)
  if (!is.list(target) && !is.vector(target)) return(c(found, "target is not list-like"))
  if (!is.list(current) && !is.vector(current)) return(c(found, "current is not list-like"))
  shared <- min(length(target), length(current))
  if (length(target) != length(current)) {
    overlap <- paste("Length mismatch: comparison on first", shared, "components")
    found <- c(found[!grepl("\\bLengths\\b", found)], overlap)
  }
  for (i in seq_len(shared)) {
    verdict <- all.equal(target[[i]], current[[i]], check.attributes = check.attributes, use.names = use.names, ...)
    by_name <- use.names && isTRUE(names(target)[i] == names(current)[i])
    found <- c(found, .prefixed(verdict, paste0("Component ", if (by_name) dQuote(names(target)[i]) else i, ": ")))
  }
  .verdict(found)
}

all.equal.language <- function(target, current, ...) {
  modes <- c(mode(target), mode(current))
  if (all(modes == "expression")) return(all.equal.list(target, current, ...))
  text <- c(paste(deparse(target), collapse = "\n"), paste(deparse(current), collapse = "\n"))
  wording <- if (text[[1L]] == text[[2L]]) {
    NULL
  } else if (startsWith(text[[2L]], text[[1L]])) {
    "target is a subset of current"
  } else if (startsWith(text[[1L]], text[[2L]])) {
    "current is a subset of target"
  } else {
    "target, current do not match when deparsed"
  }
  .verdict(c(if (modes[[1L]] != modes[[2L]]) paste("Modes of target, current:", toString(modes)), wording))
}

all.equal.formula <- function(target, current, ...) {
  two_sided <- c(length(target), length(current)) == 3L
  if (two_sided[[1L]] != two_sided[[2L]]) {
    return(paste("target, current differ in having response:", toString(two_sided)))
  }
  if (identical(deparse(target), deparse(current))) TRUE else "formulas differ in contents"
}

all.equal.function <- function(target, current, check.environment = TRUE, ...) {
  found <- .prefixed(all.equal.language(target, current, ...), "")
  if (check.environment && !is.null(environment(target))) {
    other <- if (is.function(current)) environment(current)
    found <- c(found, .prefixed(all.equal.environment(environment(target), other, ...), ""))
  }
  .verdict(found)
}

# The pairs of environments whose comparison is under way, which ends the descent into a cycle.
.environments_in_comparison <- list2env(list(pairs = list()))

all.equal.environment <- function(target, current, all.names = TRUE, evaluate = TRUE, ...) {
  if (!is.environment(target)) return("'target' is not an environment")
  if (!is.environment(current)) return("'current' is not an environment")
  if (!evaluate) stop("raot does not support 'evaluate = FALSE' in all.equal()")
  state <- .environments_in_comparison
  outer_pairs <- state$pairs
  pair <- list(target, current)
  if (identical(target, current) || any(vapply(outer_pairs, identical, NA, pair))) return(TRUE)
  state$pairs <- c(outer_pairs, list(pair))
  on.exit(state$pairs <- outer_pairs)
  contents <- lapply(pair, as.list.environment, all.names = all.names, sorted = TRUE)
  all.equal.list(contents[[1L]], contents[[2L]], ...)
}

#' How the modes, lengths, names and attributes of two objects differ, or `NULL`.
attr.all.equal <- function(target, current, ..., check.attributes = TRUE, check.names = TRUE) {
  .require_logical(check.attributes, "check.attributes")
  .require_logical(check.names, "check.names")
  others <- function(x) {
    kept <- attributes(x)
    if (is.null(kept)) return(NULL)
    kept <- kept[names(kept) != "names"]
    if (length(kept) > 0L) kept[order(names(kept))] else list()
  }
  has_others <- length(others(target)) + length(others(current)) > 0L
  c(
    if (mode(target) != mode(current)) paste0("Modes: ", mode(target), ", ", mode(current)),
    if (length(target) != length(current)) paste0("Lengths: ", length(target), ", ", length(current)),
    if (check.names) .names_differ(names(target), names(current)),
    if (check.attributes && has_others) {
      .prefixed(all.equal(others(target), others(current), ...), "Attributes: < ", " >")
    }
  )
}

.names_differ <- function(target, current) {
  if (is.null(target) && is.null(current)) return(NULL)
  if (is.null(current)) return("names for target but not for current")
  if (is.null(target)) return("names for current but not for target")
  shared <- seq_len(min(length(target), length(current)))
  .prefixed(all.equal.character(target[shared], current[shared]), "Names: ")
}
