# Finding objects and their parts by name, as tools for programmers do.

#' The names that may follow `$` after an object.
.DollarNames <- function(x, pattern) UseMethod(".DollarNames")

.DollarNames.default <- function(x, pattern = "") {
  if (is.atomic(x) || is.symbol(x)) character() else grep(pattern, names(x), value = TRUE)
}

.DollarNames.list <- function(x, pattern = "") grep(pattern, names(x), value = TRUE)

.DollarNames.environment <- function(x, pattern = "") grep(pattern, ls(x, all.names = TRUE), value = TRUE)

#' Every object of this name on the search path and in the loaded namespaces.
#' Differs from R: the unexported methods of R's own packages, whose homes R leaves open, are all in base.
getAnywhere <- function(x) {
  name <- if (is.name(substitute(x))) as.character(substitute(x)) else as.character(x)
  attached <- structure(lapply(seq_along(search()), as.environment), names = search())
  loaded <- structure(lapply(loadedNamespaces(), asNamespace), names = paste0("namespace:", loadedNamespaces()))
  has_it <- function(env) exists(name, envir = env, inherits = FALSE)
  homes <- Filter(has_it, c(attached, .registered_homes(name), loaded))
  exporter <- .exporting_package(name)
  if (!identical(exporter, "base")) homes[c("package:base", if (!is.null(exporter)) "namespace:base")] <- NULL
  objects <- lapply(homes, get, x = name)
  structure(
    list(name = name, objs = objects, where = as.character(names(homes)), visible = names(homes) %in% search(),
         dups = duplicated(unname(objects))),
    class = "getAnywhere"
  )
}

# A list of an environment that holds the registered method of this name, under the words that R has for it.
.registered_homes <- function(name) {
  for (dot in rev(gregexpr(".", name, fixed = TRUE)[[1L]])) {
    generic <- substring(name, 1L, dot - 1L)
    if (!nzchar(generic) || !exists(generic, globalenv(), mode = "function")) next
    is_standard <- name %in% .standard_method_table()$name && exists(name, baseenv())
    home <- if (is_standard) baseenv() else .s3_methods_table(generic, globalenv())
    if (exists(name, home, inherits = FALSE)) {
      package <- .namespace_name(environment(get(name, home)))
      words <- c("registered S3 method for", generic, if (!is.null(package)) c("from namespace", package))
      return(structure(list(home), names = paste(words, collapse = " ")))
    }
  }
  list()
}

`[.getAnywhere` <- function(x, i) {
  if (!is.numeric(i)) stop("only numeric indices can be used")
  if (length(i) == 1L) x$objs[[i]] else x$objs[i]
}

print.getAnywhere <- function(x, ...) {
  count <- sum(!x$dups)
  places <- paste0("  ", x$where, "\n", collapse = "")
  if (count == 0L) {
    cat("no object named", sQuote(x$name), "was found\n")
  } else if (count == 1L) {
    cat("A single object matching ", sQuote(x$name), " was found\nIt was found in the following places\n", places,
        "with value\n\n", sep = "")
    print(x$objs[[1L]], ...)
  } else {
    cat(count, " differing objects matching ", sQuote(x$name), " were found\nin the following places\n", places,
        "Use [] to view one of them\n", sep = "")
  }
  invisible(x)
}

#' The arguments of the functions that `getAnywhere` finds.
argsAnywhere <- function(x) {
  found <- do.call(getAnywhere, list(if (is.name(substitute(x))) as.character(substitute(x)) else x))
  signatures <- lapply(found$objs[!found$dups], function(object) if (is.function(object)) args(object))
  if (length(signatures) == 1L) signatures[[1L]] else if (length(signatures) > 1L) signatures
}

#' The start of each call, as a menu of frames shows it.
limitedLabels <- function(calls, maxwidth = getOption("width") - 5L) {
  place <- function(call) {
    reference <- attr(call, "srcref")
    if (inherits(reference, "srcref")) paste0(getSrcFilename(reference), "#", reference[[1L]], ": ") else ""
  }
  strtrim(paste0(vapply(calls, place, ""), as.character(calls)), min(max(maxwidth, 40L), 1000L))
}
