# The namespaces of R's own packages, which are views of the one library.

.own_packages <- c("base", "stats", "utils", "methods", "tools", "datasets", "graphics", "grDevices")

#' The namespace of one of R's own packages.
#' Differs from R: it holds only what the package exports, and its parent is the base namespace.
getNamespace <- function(name) {
  if (!as.character(name) %in% .own_packages) {
    stop("raot has namespaces only for R's own packages, not for ", sQuote(name))
  }
  .package_namespace(as.character(name))
}

#' A namespace, given itself or its name.
asNamespace <- function(ns, base.OK = TRUE) {
  if (!base.OK && (identical(ns, .BaseNamespaceEnv) || identical(as.vector(ns), "base"))) {
    stop("operation not allowed on base namespace")
  }
  if (is.character(ns) || is.name(ns)) getNamespace(ns) else if (isNamespace(ns)) ns else stop("not a namespace")
}

#' Tests whether an environment is a namespace.
isNamespace <- function(ns) !is.null(.namespace_name(ns))

#' Tests whether an environment is the base namespace.
isBaseNamespace <- function(ns) identical(ns, .BaseNamespaceEnv)

#' The name of a namespace.
getNamespaceName <- function(ns) {
  name <- .namespace_name(asNamespace(ns))
  if (name == "base") name else c(name = name)
}

#' The names of the attached packages of R's own.
.packages <- function(all.available = FALSE, lib.loc = NULL) {
  if (all.available || !is.null(lib.loc)) {
    stop("raot has no library of installed packages")
  }
  invisible(substring(search()[startsWith(search(), "package:")], nchar("package:") + 1L))
}

#' What `pkg::name` gives.
getExportedValue <- function(ns, name) get(name, envir = asNamespace(ns))

#' What `pkg:::name` gives.
getFromNamespace <- function(x, ns) getExportedValue(ns, x)

#' Declares names for R's code checks, and gives them back.
globalVariables <- function(names, package, add = TRUE) names
