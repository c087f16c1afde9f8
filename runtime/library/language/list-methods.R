# Listing the methods of a generic or a class.

.method_rows <- function(name, generic, visible, from, is_s4 = FALSE) {
  count <- length(name)
  list(name = name, visible = rep_len(visible, count), from = rep_len(from, count), generic = generic,
       isS4 = rep_len(is_s4, count))
}

.standard_method_table <- function() {
  words <- .words(.standard_s3_methods)
  is_generic <- endsWith(words, ":")
  generics <- substring(words, 1L, nchar(words) - 1L)[is_generic][cumsum(is_generic)][!is_generic]
  visible <- !endsWith(words[!is_generic], "*")
  classes <- substring(words[!is_generic], 1L, nchar(words[!is_generic]) - !visible)
  .method_rows(paste(generics, classes, sep = "."), generics, visible, NA_character_)
}

.formal_rows <- function(labels) .method_rows(labels, sub(",.*", "", labels), TRUE, "", is_s4 = TRUE)

.standard_formal_methods_of_class <- function(class) {
  for (entry in strsplit(.standard_s4_methods_by_class, ";", fixed = TRUE)[[1L]]) {
    sides <- lapply(strsplit(entry, "|", fixed = TRUE)[[1L]], .words)
    if (class %in% sides[[1L]]) {
      return(paste0(sides[[2L]], "-method"))
    }
  }
  character()
}

.rows_where <- function(rows, keep) lapply(rows, function(column) column[keep])

# The program's functions and registered methods.
.own_method_candidates <- function() {
  is_candidate <- function(name) length(.generic_parts(name)) > 0L && is.function(get(name, envir = globalenv()))
  defined <- Filter(is_candidate, ls(globalenv(), all.names = TRUE))
  names <- union(defined, .registered_method_names())
  .method_rows(names, character(length(names)), names %in% defined, ifelse(names %in% defined, ".GlobalEnv", NA))
}

.methods_of_class <- function(class, envir) {
  own <- .own_method_candidates()
  own$generic <- substring(own$name, 1L, nchar(own$name) - nchar(class) - 1L)
  own <- .rows_where(own, endsWith(own$name, paste0(".", class)))
  standard <- .standard_method_table()
  formal <- .formal_methods()
  lineage <- if (isClass(class) && .find_class(class)$package != "methods") .superclass_names(class) else class
  formal <- formal[vapply(strsplit(formal, ",|-method$"), function(parts) any(lineage %in% parts[-1L]), NA)]
  Map(
    c, .rows_where(own, vapply(own$generic, .is_s3_generic, NA, envir)),
    .rows_where(standard, standard$name == paste(standard$generic, class, sep = ".")),
    .formal_rows(c(formal, unlist(lapply(lineage, .standard_formal_methods_of_class))))
  )
}

.methods_of_generic <- function(generic) {
  own <- .own_method_candidates()
  own$generic[] <- generic
  standard <- .standard_method_table()
  formal <- c(.formal_methods(), paste0(.words(.standard_s4_methods), "-method"))
  Map(
    c, .rows_where(own, startsWith(own$name, paste0(generic, "."))), .rows_where(standard, standard$generic == generic),
    .formal_rows(formal[startsWith(formal, paste0(generic, ","))])
  )
}

.method_listing <- function(rows, by_class) {
  rows <- .rows_where(rows, !duplicated(rows$name))
  rows <- .rows_where(rows, order(rows$name))
  origin <- function(name, generic, visible) {
    if (visible) sub("package:", "", find(name)[1L], fixed = TRUE) else "registered S3method"
  }
  unknown <- .rows_where(rows, is.na(rows$from))
  rows$from[is.na(rows$from)] <- as.character(Map(origin, unknown$name, unknown$generic, unknown$visible))
  if (!by_class) {
    rows$from[!rows$visible] <- paste(rows$from, "for", rows$generic)[!rows$visible]
  }
  info <- structure(rows[-1L], row.names = rows$name, class = "data.frame")
  structure(rows$name, info = info, byclass = by_class, class = "MethodsFunction")
}

.name_or_string <- function(code, value, envir) {
  if (is.name(code) && !is.character(get0(as.character(code), envir = envir))) as.character(code) else value
}

#' The S3 and S4 methods of a generic or a class.
#' It lists the methods that R's own packages define, also those that raot lacks.
#' Differs from R: the conversions that `as` has cached, which R leaves open, are not listed.
methods <- function(generic.function, class) {
  envir <- parent.frame()
  if (!missing(generic.function)) {
    generic <- substitute(generic.function)
    is_known <- is.name(generic) && as.character(generic) %in% .standard_method_table()$generic
    generic <- if (is_known) as.character(generic) else .name_or_string(generic, generic.function, envir)
    return(.method_listing(.methods_of_generic(generic), FALSE))
  }
  if (missing(class)) {
    stop("must supply 'generic.function' or 'class'")
  }
  .method_listing(.methods_of_class(.name_or_string(substitute(class), class, envir), envir), TRUE)
}

#' The S3 methods of a generic or a class.
.S3methods <- function(generic.function, class, envir = parent.frame()) {
  by_class <- missing(generic.function)
  rows <- if (by_class) {
    .methods_of_class(class, envir)
  } else {
    .methods_of_generic(.name_or_string(substitute(generic.function), generic.function, envir))
  }
  .method_listing(.rows_where(rows, !rows$isS4), by_class)
}

.formal_methods <- function() {
  label <- function(generic) {
    keys <- as.character(names(which(generic$owners != "methods")))
    classes <- vapply(keys, function(key) paste(.key_classes(key, generic$active), collapse = ","), "")
    sprintf("%s,%s-method", generic$name, classes)
  }
  as.character(unlist(lapply(lapply(.generic_keys(), .generic_by_key), label)))
}

format.MethodsFunction <- function(x, byclass = attr(x, "byclass"), ...) {
  info <- attr(x, "info")
  if (byclass) unique(info$generic) else paste0(rownames(info), ifelse(info$visible, "", "*"))
}

print.MethodsFunction <- function(x, byclass = attr(x, "byclass"), ...) {
  if (length(x) == 0L) {
    cat("no methods found\n")
  } else {
    print(noquote(format(x, byclass = byclass)))
    cat("see '?methods' for accessing help and source code\n")
  }
  invisible(x)
}
