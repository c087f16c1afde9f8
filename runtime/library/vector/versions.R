# Version numbers.

.parse_versions <- function(x, pattern, strict, classes) {
  text <- as.character(x)
  valid <- grepl(pattern, text)
  if (strict && !all(valid)) {
    stop("invalid version specification ", paste(sQuote(unique(text[!valid])), collapse = ", "), call. = FALSE)
  }
  text[!valid] <- ""
  structure(lapply(strsplit(text, "[.-]"), as.integer), names = names(x), class = c(classes, "numeric_version"))
}

#' Reads version numbers such as `"1.2-3"`.
numeric_version <- function(x, strict = TRUE) .parse_versions(x, "^[0-9]+([.-][0-9]+)*$", strict, NULL)

#' Reads version numbers of at least two parts.
package_version <- function(x, strict = TRUE) {
  if (is.list(x) && all(c("major", "minor") %in% names(x))) {
    return(R_system_version(paste(x$major, x$minor, sep = ".")))
  }
  .parse_versions(x, "^[0-9]+([.-][0-9]+)+$", strict, "package_version")
}

#' Reads version numbers of exactly three parts.
R_system_version <- function(x, strict = TRUE) {
  .parse_versions(x, "^[0-9]+([.-][0-9]+){2}$", strict, c("R_system_version", "package_version"))
}

#' The version of R whose behaviour raot follows.
getRversion <- function() package_version(R.version)

#' Tests for version numbers.
is.numeric_version <- function(x) inherits(x, "numeric_version")

#' Tests for package version numbers.
is.package_version <- function(x) inherits(x, "package_version")

#' Converts to version numbers.
as.numeric_version <- function(x) if (is.numeric_version(x)) x else numeric_version(x)

#' Converts to package version numbers.
as.package_version <- function(x) if (is.package_version(x)) x else package_version(x)

#' Compares two version strings, giving -1, 0 or 1.
compareVersion <- function(a, b) {
  if (is.na(a) || is.na(b)) {
    return(if (is.na(a)) -1 else 1)
  }
  parts <- unclass(numeric_version(c(a, b)))
  shared <- seq_len(min(lengths(parts)))
  gaps <- c(parts[[1L]][shared] - parts[[2L]][shared], -diff(lengths(parts)))
  c(sign(gaps[gaps != 0L]), 0)[1L]
}

.as_versions_like <- function(parts, x) structure(parts, class = oldClass(x))

# Trailing zeros do not count, so shorter versions are padded.
xtfrm.numeric_version <- function(x) {
  parts <- unclass(x)
  known <- lengths(parts) > 0L
  ranks <- rep.int(NA_integer_, length(parts))
  ranks[known] <- 1L
  for (place in seq_len(max(0L, lengths(parts)))) {
    digits <- vapply(parts, function(version) if (place <= length(version)) version[place] else 0L, 0L)
    ranks <- rank(ranks * 2^31 + digits, na.last = "keep", ties.method = "min")
  }
  unname(ranks)
}

Ops.numeric_version <- function(e1, e2) {
  if (missing(e2)) stop(sprintf("unary '%s' not defined for \"numeric_version\" objects", .Generic))
  if (!.is_comparison(.Generic)) stop(sprintf("'%s' not defined for \"numeric_version\" objects", .Generic))
  ranks <- xtfrm.numeric_version(c.numeric_version(e1, e2))
  .compare(.Generic, ranks[seq_along(e1)], ranks[length(e1) + seq_along(e2)])
}

Summary.numeric_version <- function(..., na.rm = FALSE) {
  if (!.Generic %in% c("max", "min", "range")) stop(sprintf("%s not defined for \"numeric_version\" objects", .Generic))
  versions <- c.numeric_version(...)
  ranks <- xtfrm.numeric_version(versions)
  versions[match(.extreme(.Generic, ranks, na.rm), ranks)]
}

c.numeric_version <- function(..., recursive = FALSE) {
  parts <- lapply(list(...), as.numeric_version)
  classes <- unique(lapply(parts, class))
  joined <- unlist(lapply(parts, unclass), recursive = FALSE)
  structure(as.list(joined), class = if (length(classes) == 1L) classes[[1L]] else "numeric_version")
}

`[.numeric_version` <- function(x, i, j) {
  parts <- lapply(unclass(x)[i], as.integer)
  .as_versions_like(if (missing(j)) parts else lapply(parts, function(version) version[j]), x)
}

`[[.numeric_version` <- function(x, i, j, exact = NULL) {
  exact <- exact %||% NA
  if (!missing(j)) {
    unclass(x)[[i, exact = exact]][j]
  } else if (length(i) == 1L) {
    .as_versions_like(list(unclass(x)[[i, exact = exact]]), x)
  } else {
    .as_versions_like(list(unclass(x)[[i[1L], exact = exact]][i[-1L]]), x)
  }
}

`[<-.numeric_version` <- function(x, i, j, value) {
  parts <- unclass(x)
  if (missing(j)) {
    parts[i] <- unclass(as.numeric_version(value))
  } else {
    parts[i] <- Map(function(version, new) replace(version, j, as.integer(new)), parts[i], value)
  }
  .as_versions_like(parts, x)
}

`[[<-.numeric_version` <- function(x, i, j, value) {
  parts <- unclass(x)
  if (!missing(j)) i <- c(i, j)
  parts[[i]] <- if (length(i) == 1L) unclass(as.numeric_version(value))[[1L]] else as.integer(value)
  .as_versions_like(parts, x)
}

`$.package_version` <- function(x, name) {
  place <- pmatch(name, c("major", "minor", "patchlevel"))
  if (!is.na(place)) vapply(unclass(x), function(version) version[place], 0L)
}

format.numeric_version <- function(x, ...) {
  text <- vapply(unclass(x), paste, "", collapse = ".")
  text[text == ""] <- NA
  text
}

as.character.numeric_version <- function(x, ...) as.character(format(x))

print.numeric_version <- function(x, quote = FALSE, ...) {
  text <- as.character(x)
  if (length(text) == 0L) {
    writeLines("<0 elements>")
  } else {
    print(if (quote) text else ifelse(is.na(text), NA_character_, sQuote(text)), quote = quote, ...)
  }
  invisible(x)
}

as.list.numeric_version <- function(x, ...) lapply(unclass(x), function(version) .as_versions_like(list(version), x))

rep.numeric_version <- function(x, ...) .as_versions_like(rep(unclass(x), ...), x)

is.na.numeric_version <- function(x) lengths(unclass(x)) == 0L

`is.na<-.numeric_version` <- function(x, value) {
  parts <- unclass(x)
  parts[value] <- list(integer())
  .as_versions_like(parts, x)
}

anyNA.numeric_version <- function(x, recursive = FALSE) any(is.na(x))

duplicated.numeric_version <- function(x, incomparables = FALSE, ...) duplicated(xtfrm(x), incomparables, ...)

unique.numeric_version <- function(x, incomparables = FALSE, ...) x[!duplicated(x, incomparables, ...)]
