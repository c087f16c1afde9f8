# Namespaces. R's own packages share one, which holds the library.

.own_packages <- c("base", "stats", "utils", "methods", "tools", "datasets", "graphics", "grDevices")

#' The namespace of one of R's own packages.
#' Differs from R: they are all the same environment.
getNamespace <- function(name) {
  if (!as.character(name) %in% .own_packages) {
    stop("raot has namespaces only for R's own packages, not for ", sQuote(name))
  }
  .BaseNamespaceEnv
}

#' A namespace, given itself or its name.
asNamespace <- function(ns, base.OK = TRUE) {
  if (!base.OK && (is.environment(ns) || ns == "base")) {
    stop("operation not allowed on base namespace")
  }
  if (is.character(ns) || is.name(ns)) getNamespace(ns) else if (isNamespace(ns)) ns else stop("not a namespace")
}

#' Tests whether an environment is a namespace.
isNamespace <- function(ns) identical(ns, .BaseNamespaceEnv)

#' What `pkg::name` gives.
getExportedValue <- function(ns, name) get(name, envir = asNamespace(ns), inherits = FALSE)

#' What `pkg:::name` gives.
getFromNamespace <- function(x, ns) getExportedValue(ns, x)

#' Declares names for R's code checks, and gives them back.
globalVariables <- function(names, package, add = TRUE) names
