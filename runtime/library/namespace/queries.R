# Namespaces and their exports. Those of R's own packages and the built-in ones are views of the one library.

.own_packages <- c(
  "base", "stats", "utils", "methods", "tools", "datasets", "graphics", "grDevices", "parallel", "compiler"
)

.is_in_library <- function(package) {
  package %in% c(.own_packages, "magrittr", "purrr", "testthat", "splines", "stats4", "armacmp", "quickr", "raot")
}

# The source packages of this program by name. Each is an environment; see `.define_package`.
.source_packages <- new.env()

# Why each of the other packages on the package path is not in this program: "" if it never names it.
.refused_packages <- new.env()

.refuse_packages <- function(reasons) invisible(list2env(reasons, .refused_packages))

# R's error for a package that is not installed, or raot's for one that it could not compile.
.absent_package <- function(package, call) {
  reason <- .refused_packages[[package]]
  if (identical(reason, "")) {
    stop("raot left the package `", package, "` out of this program; write loadNamespace(\"", package,
         "\") in the source to include it", call. = FALSE)
  }
  text <- reason %||% paste("there is no package called", sQuote(package))
  errorCondition(text, package = package, lib.loc = NULL, class = "packageNotFoundError", call = call)
}

.source_package <- function(package, call = quote(loadNamespace(x))) {
  .source_packages[[package]] %||% stop(.absent_package(package, call))
}

# The record of a source package once it is loaded, given its namespace or its name. NULL for the library.
.loaded_package <- function(ns) {
  name <- if (is.environment(ns)) environmentName(asNamespace(ns)) else as.character(ns)[[1L]]
  if (!.is_in_library(name)) .source_package(name)$load()
}

#' Loads a package without attaching it, and gives its namespace.
loadNamespace <- function(package, lib.loc = NULL, keep.source = FALSE, partial = FALSE, versionCheck = NULL,
                          keep.parse.data = FALSE) {
  if (!is.null(lib.loc) || partial || !is.null(versionCheck)) {
    stop("raot does not support the arguments 'lib.loc', 'partial' and 'versionCheck'")
  }
  package <- as.character(package)[[1L]]
  if (.is_in_library(package)) getNamespace(package) else .source_package(package, sys.call())$load()$namespace
}

#' Loads a package without attaching it, and says whether that worked.
#' Differs from R: the packages that count as installed are the built-in ones and those of `--package-path`.
requireNamespace <- function(package, ..., quietly = FALSE) {
  package <- as.character(package)[[1L]]
  if (is.null(.source_packages[[package]]) && !.is_in_library(package)) {
    .absent_package(package, NULL)
  }
  if (!quietly && !isNamespaceLoaded(package)) {
    packageStartupMessage("Loading required namespace: ", package)
  }
  failure <- tryCatch(loadNamespace(package, ...), error = identity)
  if (!is.environment(failure) && !quietly) {
    cat("Failed with error:  ", sQuote(conditionMessage(failure)), "\n", sep = "", file = stderr())
  }
  invisible(is.environment(failure))
}

#' The namespace of a package.
#' Differs from R: that of one of R's own holds only what it exports, and its parent is the base namespace.
getNamespace <- function(name) .loaded_package(name)$namespace %||% .package_namespace(as.character(name))

#' A namespace, given itself or its name.
asNamespace <- function(ns, base.OK = TRUE) {
  if (!base.OK && (identical(ns, .BaseNamespaceEnv) || identical(ns, "base"))) {
    stop("operation not allowed on base namespace")
  }
  if (is.character(ns) || is.name(ns)) getNamespace(ns) else if (isNamespace(ns)) ns else stop("not a namespace")
}

#' Tests whether an environment is a namespace.
isNamespace <- function(ns) !is.null(.namespace_name(ns))

#' Tests whether an environment is the base namespace.
isBaseNamespace <- function(ns) identical(ns, .BaseNamespaceEnv)

#' The names of the loaded namespaces.
#' Differs from R: the order, and the built-in packages that are not attached at the start are never listed.
loadedNamespaces <- function() {
  is_loaded <- function(name) !is.null(.source_packages[[name]]$namespace)
  c(setdiff(.own_packages, c("tools", "parallel")), Filter(is_loaded, names(.source_packages)))
}

#' Tests whether a package's namespace is loaded.
isNamespaceLoaded <- function(name) as.character(name) %in% loadedNamespaces()

#' The name of a namespace.
getNamespaceName <- function(ns) {
  name <- .namespace_name(asNamespace(ns))
  if (name == "base") name else c(name = name)
}

#' The version of a namespace.
getNamespaceVersion <- function(ns) {
  package <- .loaded_package(ns)
  c(version = package$description$Version %||% format(packageVersion(if (is.character(ns)) ns else "base")))
}

#' The names that a package exports.
#' Differs from R: they are sorted, and the names that R makes up for S4 tables are left out.
getNamespaceExports <- function(ns) {
  package <- .loaded_package(ns)
  names <- if (is.null(package)) ls(asNamespace(ns), all.names = TRUE) else union(package$exports, package$generics)
  if (is.null(package) && length(names) == 0L) stop("raot does not list the exports of this built-in package")
  sort(names)
}

# What `::` and `:::` give.
.package_member <- function(ns, name, is_exported) {
  package <- .source_packages[[ns]]$loaded %||% .loaded_package(ns)
  if (is.null(package)) {
    return(get(name, envir = .BaseNamespaceEnv, inherits = FALSE))
  }
  if (!is_exported) {
    return(get(name, envir = package$namespace, inherits = FALSE))
  }
  if (!is.null(package$is_exported[[name]])) {
    return(get(name, envir = package$namespace))
  }
  if (!exists(name, envir = package$lazy_data, inherits = FALSE)) {
    stop("'", name, "' is not an exported object from 'namespace:", ns, "'", call. = FALSE)
  }
  package$lazy_data[[name]]
}

#' What `pkg::name` gives.
getExportedValue <- function(ns, name) {
  .package_member(getNamespaceName(ns), name, TRUE)
}

#' What `pkg:::name` gives.
getFromNamespace <- function(x, ns) .package_member(getNamespaceName(ns), x, FALSE)

# The namespace that a saved function belongs to, if the program has it.
.saved_namespace <- function(package) if (!is.null(.source_packages[[package]])) getNamespace(package)

#' The package whose code is running, or `NULL`.
packageName <- function(env = parent.frame()) {
  if (!is.environment(env)) {
    stop("'env' must be an environment")
  }
  top <- topenv(env)
  if (isNamespace(top)) environmentName(top)
}

#' Declares names for R's code checks, and gives them back.
globalVariables <- function(names, package, add = TRUE) names

#' Declares the same for calls of compiled code.
suppressForeignCheck <- function(names, package, add = TRUE) names
