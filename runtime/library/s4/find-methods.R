# Finding and listing methods.

# A builtin is its own default.
.builtin_default <- function(generic) {
  if (isTRUE(generic$builtin) && is.null(.group_table[[generic$name]])) get(generic$name, envir = baseenv())
}

.direct_method <- function(generic, signature) {
  if (!is.null(generic)) {
    key <- .signature_key(.match_signature(generic, signature))
    generic$methods[[key]] %||% if (key == "ANY") .builtin_default(generic)
  }
}

.inherited_method <- function(generic, signature, inherits = TRUE) {
  if (is.null(generic)) {
    return(NULL)
  }
  count <- length(.dispatch_table(generic)$arguments)
  target <- .padded(.match_signature(generic, signature), count)
  key <- .best_signature(generic, as.list(target), inherits = inherits)
  if (is.null(key)) {
    return(.builtin_default(generic))
  }
  method <- .dispatch_table(generic)$methods[[key]]
  method <- .set_slot(method, "target", .signature_object(generic, target))
  .set_slot(method, "defined", .signature_object(generic, .key_classes(key, count)))
}

#' Tests whether a method is defined for exactly this signature.
existsMethod <- function(f, signature = character(), where = topenv(parent.frame())) {
  !is.null(.direct_method(.find_generic(f, where), signature))
}

#' Tests whether a method applies to this signature, directly or by inheritance.
hasMethod <- function(f, signature = character(), where = topenv(parent.frame())) {
  generic <- .find_generic(f, where)
  if (length(signature) == 0L) length(generic$methods) > 0L else !is.null(.inherited_method(generic, signature))
}

#' Tests whether a generic has any method.
hasMethods <- function(f, where, package = "") {
  if (nzchar(package)) f <- .with_package(f, package)
  owners <- .find_generic(f, parent.frame())$owners
  if (missing(where)) length(owners) > 0L else getPackageName(where) %in% owners
}

#' The method defined for exactly this signature.
getMethod <- function(f, signature = character(), where = topenv(parent.frame()), optional = FALSE) {
  method <- .direct_method(.find_generic(f, where), signature)
  if (is.null(method) && !optional) {
    stop("no method found for function '", .generic_name(f), "' and signature ", paste(signature, collapse = ", "))
  }
  method
}

#' The method that a call with arguments of these classes would use.
selectMethod <- function(f, signature, optional = FALSE, useInherited = TRUE) {
  generic <- if (optional) .find_generic(f, parent.frame()) else .require_generic(f, parent.frame())
  inherits <- if (identical(generic$key, "coerce")) useInherited & c(TRUE, FALSE) else useInherited
  method <- if (any(inherits)) .inherited_method(generic, signature, inherits) else .direct_method(generic, signature)
  if (is.null(method) && !optional) {
    classes <- .padded(.match_signature(generic, signature), generic$active)
    stop("no method found for signature ", paste(classes, collapse = ", "))
  }
  method
}

# The methods of a generic that R would list, by the key of their signature.
.listed_methods <- function(generic, owner, classes) {
  methods <- generic$methods
  if (!is.null(owner)) {
    methods <- methods[generic$owners[names(methods)] == owner]
  } else if (generic$key %in% c("coerce", "coerce<-", "initialize", "show") && length(classes) == 0L) {
    stop("raot does not support listing the methods that R predefines for ", sQuote(generic$name),
         "; give 'classes' or 'where'", call. = FALSE)
  } else if (isTRUE(generic$builtin)) {
    for (key in setdiff(.standard_signatures(generic$name), names(methods))) {
      methods[key] <- list(.builtin_default(generic))
    }
  }
  if (length(classes) > 0L) {
    methods <- methods[vapply(names(methods), function(key) any(.key_classes(key, generic$active) %in% classes), NA)]
  }
  methods
}

.listed_width <- function(generic, keys) {
  max(length(.dispatch_table(generic)$arguments), lengths(strsplit(as.character(keys), "#", fixed = TRUE)))
}

#' The methods of a generic, as a list named by signature.
#' Those that R predefines for `coerce`, `initialize` and `show` are refused.
findMethods <- function(f, where, classes = character(), inherited = FALSE, package = "") {
  generic <- .require_generic(if (nzchar(package)) .with_package(f, package) else f, parent.frame())
  methods <- .listed_methods(generic, if (!missing(where)) getPackageName(where), classes)
  if (missing(where) && length(classes) == 0L) methods$ANY <- methods[["ANY"]] %||% .builtin_default(generic)
  if (inherited) {
    table <- .dispatch_table(generic)
    methods[names(table$inherited)] <- table$methods[table$inherited]
  }
  signatures <- lapply(names(methods), .key_classes, .listed_width(generic, names(methods)))
  labels <- vapply(signatures, paste, "", collapse = "#")
  ranking <- order(labels)
  .meta_object(
    unname(methods[ranking]), "listOfMethods", arguments = generic$signature, signatures = signatures[ranking],
    generic = generic$definition %||% .generic_function(generic), names = labels[ranking]
  )
}

#' The signatures of a generic's methods, one to a row.
findMethodSignatures <- function(..., target = TRUE, methods = findMethods(...)) {
  rows <- lapply(seq_along(methods@signatures), function(row) {
    defined <- if (!target) attr(methods@.Data[[row]], "defined")
    .padded(defined %||% methods@signatures[[row]], length(methods@signatures[[row]]))
  })
  count <- max(1L, lengths(rows))
  labels <- list(NULL, methods@arguments[seq_len(count)])
  matrix(as.character(unlist(rows)), ncol = count, byrow = TRUE, dimnames = labels)
}

#' The environments that define a method for exactly this signature.
findMethod <- function(f, signature, where = topenv(parent.frame())) {
  generic <- .find_generic(f, where)
  owner <- if (!is.null(generic)) generic$owners[.signature_key(.match_signature(generic, signature))]
  if (is.null(owner) || is.na(owner)) list() else list(if (owner == ".GlobalEnv") globalenv() else asNamespace(owner))
}

#' Lists the methods of generics, with those that calls have inherited so far.
#' Those that R predefines for `coerce`, `initialize` and `show` are refused.
#' Differs from R: the conversions that `as` has cached, which R leaves open, are not listed.
showMethods <- function(f = character(), where = topenv(parent.frame()), classes = NULL, includeDefs = FALSE,
                        inherited = !includeDefs, showEmpty = length(f) > 0L, printTo = stdout()) {
  if (!is.character(f) && !is.function(f)) {
    stop("first argument should be the names of one of more generic functions (got object of class ",
         dQuote(class(f)[1L]), ")")
  }
  owner <- if (!missing(where)) getPackageName(where)
  force(showEmpty)
  if (length(f) == 0L) {
    listed <- if (missing(where)) getGenerics() else getGenerics(where)
    f <- Map(.with_package, listed@.Data, listed@package)
  }
  lines <- character()
  for (name in if (is.function(f)) list(f) else f) {
    generic <- .find_generic(name, where)
    if (is.null(generic)) {
      if (showEmpty) lines <- c(lines, "", sprintf("Function \"%s\":", name), " <not an S4 generic function>")
      next
    }
    entries <- .method_entries(generic, .listed_methods(generic, owner, classes), classes, inherited, includeDefs)
    if (length(entries) > 0L || showEmpty) {
      is_bare <- length(generic$methods) == 0L && !isTRUE(generic$builtin)
      heading <- sprintf("Function: %s (package %s)", generic$name, generic$package)
      lines <- c(lines, heading, if (is_bare) "<No methods>", entries, "")
    }
  }
  if (isFALSE(printTo)) {
    return(lines)
  }
  writeLines(lines, printTo)
  invisible(printTo)
}

.method_entries <- function(generic, methods, classes, with_inherited, with_definitions) {
  table <- .dispatch_table(generic)
  sources <- c(`names<-`(as.character(names(methods)), names(methods)), if (with_inherited) table$inherited)
  count <- .listed_width(generic, names(sources))
  targets <- lapply(names(sources), .key_classes, count)
  is_wanted <- vapply(targets, function(target) is.null(classes) || any(target %in% classes), NA)
  ranking <- order(vapply(targets, paste, "", collapse = "#"))
  unlist(lapply(ranking[is_wanted[ranking]], function(entry) {
    target <- .describe_signature(generic, targets[[entry]])
    defined <- .describe_signature(generic, .key_classes(sources[[entry]], count))
    method <- table$methods[[sources[[entry]]]]
    c(
      target, if (target != defined) sprintf("    (inherited from: %s)", defined),
      if (with_definitions && !is.null(method)) c(deparse(.bare(method)), "", "")
    )
  }), use.names = FALSE)
}
