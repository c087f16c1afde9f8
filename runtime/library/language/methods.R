# Finding and registering S3 methods.

#' The method of a generic for a class.
getS3method <- function(f, class, optional = FALSE, envir = parent.frame()) {
  if (!exists(f, envir = envir, mode = "function") && !f %in% c("Ops", "Math", "Summary", "Complex")) {
    return(if (!optional) stop(sprintf("no function '%s' could be found", f)))
  }
  .find_s3_method(f, class, envir) %||% if (!optional) stop(sprintf("S3 method '%s.%s' not found", f, class))
}

#' Makes a function the method of a generic for a class, without a visible name.
registerS3method <- function(genname, class, method, envir = parent.frame()) {
  if (is.character(method)) {
    method <- get(method, envir = envir)
  }
  .register_s3_method(paste(genname, class, sep = "."), method)
}

#' Makes a function the method of a generic for a class.
.S3method <- function(generic, class, method = paste(generic, class, sep = ".")) {
  registerS3method(generic, class, method, parent.frame())
}

# The name in the `UseMethod` call of a function's body, or NULL.
.dispatched_name <- function(code) {
  if (!is.call(code)) {
    return(NULL)
  }
  if (identical(code[[1L]], as.name("UseMethod"))) {
    return(code[[2L]])
  }
  unlist(lapply(Filter(is.call, as.list(code)), .dispatched_name))[1L]
}

#' Tests whether a function calls `UseMethod`.
isS3stdGeneric <- function(f) {
  name <- .dispatched_name(body(f))
  if (is.null(name)) FALSE else structure(TRUE, names = name)
}

.is_s3_generic <- function(name, envir) {
  if (name %in% c("Ops", "Math", "Summary", "Complex")) {
    return(TRUE)
  }
  if (name %in% ls(envir, all.names = TRUE)) {
    return(!is.null(.dispatched_name(body(get(name, envir = envir)))))
  }
  nzchar(name) && exists(name, envir = envir, mode = "function")
}

# Every way to read a name as `generic.class`, as the generic's part.
.generic_parts <- function(name) {
  dots <- which(strsplit(name, "", fixed = TRUE)[[1L]] == ".")
  substring(name, 1L, dots[dots > 1L & dots < nchar(name)] - 1L)
}

#' Tests whether a name is that of an S3 method.
isS3method <- function(method, f, class, envir = parent.frame()) {
  if (missing(method)) {
    return(!is.null(getS3method(f, class, optional = TRUE, envir = envir)))
  }
  is_generic <- function(name) {
    found <- get0(name, envir = envir, mode = "function")
    name %in% c("Ops", "Math", "Summary", "Complex") || is.primitive(found) || !is.null(.dispatched_name(body(found)))
  }
  exists(method, envir = envir, mode = "function") && any(vapply(.generic_parts(method), is_generic, NA))
}

#' The S3 and S4 methods that the program defines for a generic or a class.
#' Differs from R: it is an error to ask about one of the library's generics or classes.
methods <- function(generic.function, class) {
  envir <- parent.frame()
  defined <- union(ls(envir, all.names = TRUE), ls(globalenv(), all.names = TRUE))
  defined <- Filter(function(name) exists(name, envir = envir, mode = "function"), defined)
  by_class <- missing(generic.function)
  key <- if (by_class) substitute(class) else substitute(generic.function)
  if (is.name(key) && !is.character(get0(as.character(key), envir = envir))) {
    key <- as.character(key)
  } else {
    key <- if (by_class) class else generic.function
  }
  formal <- .formal_methods()
  if (by_class) {
    found <- defined[endsWith(defined, paste0(".", key))]
    generics <- substring(found, 1L, nchar(found) - nchar(key) - 1L)
    is_method <- vapply(generics, .is_s3_generic, NA, envir)
    formal <- formal[vapply(strsplit(formal, ",|-method$"), function(parts) key %in% parts[-1L], NA)]
    is_foreign <- exists(paste0("print.", key), envir = baseenv()) || identical(.find_class(key)$package, "methods")
  } else {
    found <- defined[startsWith(defined, paste0(key, "."))]
    generics <- rep(key, length(found))
    is_method <- rep(TRUE, length(found))
    formal <- formal[startsWith(formal, paste0(key, ","))]
    is_foreign <- !key %in% defined
  }
  if (is_foreign) {
    stop("raot lists methods only for the generics and classes that the program defines")
  }
  names <- c(found[is_method], formal)
  info <- data.frame(
    visible = rep(TRUE, length(names)), from = rep(".GlobalEnv", length(names)),
    generic = c(generics[is_method], sub(",.*", "", formal)), isS4 = names %in% formal, row.names = names
  )
  structure(sort(names), info = info[order(names), ], byclass = by_class, class = "MethodsFunction")
}

.formal_methods <- function() {
  label <- function(name) {
    generic <- .generic_table[[name]]
    own <- generic$methods[names(generic$methods) != "ANY" | generic$package != "methods"]
    classes <- vapply(own, function(method) paste(.padded(attr(method, "defined"), generic$active), collapse = ","), "")
    sprintf("%s,%s-method", name, classes)
  }
  as.character(unlist(lapply(names(.generic_table), label)))
}

format.MethodsFunction <- function(x, byclass = attr(x, "byclass"), ...) {
  if (byclass) unique(attr(x, "info")$generic) else as.vector(x)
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
