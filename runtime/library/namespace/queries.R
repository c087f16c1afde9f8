# Namespaces and their exports. Those of R's own packages and the built-in ones are views of the one library.

.own_packages <- c(
  "base", "stats", "utils", "methods", "tools", "datasets", "graphics", "grDevices", "parallel", "compiler"
)

.packages_of_r <- c(.own_packages, "splines", "stats4", "grid")

.is_in_library <- function(package) {
  is_absent <- function(name) is.null(.known_packages[[name]]) && is.null(.refused_packages[[name]])
  package %in% c(.packages_of_r, "armacmp", "quickr", "raot", Filter(is_absent, c("magrittr", "purrr", "testthat")))
}

# The packages of this program by name. Each is an environment; see `.add_package`.
.known_packages <- new.env()

# Why each of the other packages that the build could see is not in this program: "" if nothing asked for it.
.refused_packages <- new.env()

.refuse_packages <- function(reasons) invisible(list2env(reasons, .refused_packages))

# R's error for a package that is not installed, with raot's reason if it was.
.absent_package <- function(package, call) {
  text <- .refused_packages[[package]] %||% paste("there is no package called", sQuote(package))
  if (!nzchar(text)) text <- .left_out_message(package)
  errorCondition(text, package = package, lib.loc = NULL, class = "packageNotFoundError", call = call)
}

# What the program has found out about the packages that it lacks or that are the library's.
.noted_packages <- list2env(list(left_out = character(), loaded = character(), libraries = character()))

# R would find a package that the build has left out. A script that asks for one cannot go on as it would there. A
# package is written to do without what it suggests, and the user is told that it does.
.mind_left_out <- function(package) {
  reason <- .refused_packages[[package]]
  if (is.null(reason)) {
    return()
  }
  generation <- 1L
  while (isBaseNamespace(topenv(parent.frame(generation)))) generation <- generation + 1L
  asker <- .namespace_name(topenv(parent.frame(generation)))
  text <- conditionMessage(.absent_package(package, NULL))
  if (is.null(asker) && !nzchar(reason)) {
    stop(text, call. = FALSE)
  }
  noted <- .noted_packages
  # As it is loaded, a package only prepares to work with others, which this program then does not use.
  is_loading <- any(vapply(as.list(.known_packages), function(known) isTRUE(known$is_importing), NA))
  if (!is.null(asker) && !is_loading && !package %in% noted$left_out) {
    noted$left_out <- c(noted$left_out, package)
    cat("note: `", asker, "` goes on without `", package, "`: ", text, "\n", sep = "", file = stderr())
  }
}

# The compiler shows the functions of these packages only to a program that asks for them.
.load_built_in <- function(package) {
  witnesses <- c(splines = "asVector", stats4 = "mle", grid = "is.unit", magrittr = "%$%", purrr = "pluck",
                 testthat = "fail")
  if (package %in% names(witnesses) && !exists(witnesses[[package]], baseenv())) {
    stop(.left_out_message(package), call. = FALSE)
  }
  noted <- .noted_packages
  noted$loaded <- union(noted$loaded, package)
}

.left_out_message <- function(package) {
  sprintf("raot left the package `%s` out of this program; build it with --package %s", package, package)
}

.known_package <- function(package, call = quote(loadNamespace(x))) {
  .known_packages[[package]] %||% stop(.absent_package(package, call))
}

# The record of a package once it is loaded, given its namespace or its name. NULL for the library.
.loaded_package <- function(ns) {
  name <- if (is.environment(ns)) environmentName(asNamespace(ns)) else as.character(ns)[[1L]]
  package <- .known_packages[[name]]
  if (!is.null(package$namespace)) package else if (!.is_in_library(name)) .known_package(name)$load()
}

# What `::` and `:::` look in, or NULL for the library.
.load_for_member <- function(package) .loaded_package(package)$namespace

.load_namespace <- function(package, lib.loc, partial, versionCheck, call) {
  if (partial) {
    stop(simpleError("raot does not support the argument 'partial'", call))
  }
  package <- as.character(package)[[1L]]
  if (!is.null(versionCheck) && !do.call(versionCheck$op, list(packageVersion(package), versionCheck$version))) {
    text <- "namespace %s %s is being loaded, but %s %s is required"
    text <- sprintf(text, sQuote(package), packageVersion(package), versionCheck$op, format(versionCheck$version))
    stop(simpleError(text, call))
  }
  if (!.is_in_library(package)) {
    return(.known_package(package, call)$load(lib.loc)$namespace)
  }
  .load_built_in(package)
  getNamespace(package)
}

#' Loads a package without attaching it, and says whether that worked.
requireNamespace <- function(package, ..., quietly = FALSE) {
  package <- as.character(package)[[1L]]
  if (!quietly && !isNamespaceLoaded(package)) {
    packageStartupMessage("Loading required namespace: ", package)
  }
  if (.is_in_library(package)) .load_built_in(package) else .mind_left_out(package)
  failure <- tryCatch(loadNamespace(package, ...), error = identity)
  if (!is.environment(failure) && !quietly) {
    cat("Failed with error:  ", sQuote(conditionMessage(failure)), "\n", sep = "", file = stderr())
  }
  invisible(is.environment(failure))
}

#' Detaches a package and forgets its namespace. Its shared objects stay loaded.
unloadNamespace <- function(ns) {
  name <- if (is.environment(ns)) environmentName(ns) else as.character(ns)[[1L]]
  package <- .known_packages[[name]]
  if (name %in% setdiff(.own_packages, c("tools", "parallel"))) {
    stop("raot cannot unload the namespace ", sQuote(name))
  }
  if (.is_in_library(name)) {
    if (name %in% .packages()) detach(paste0("package:", name), character.only = TRUE)
    noted <- .noted_packages
    noted$loaded <- setdiff(noted$loaded, name)
  } else if (!is.null(package$namespace)) {
    users <- getNamespaceUsers(name)
    if (length(users) > 0L) {
      stop("namespace ", sQuote(name), " is imported by ", toString(sQuote(users)), " so cannot be unloaded")
    }
    if (name %in% .packages()) detach(paste0("package:", name), character.only = TRUE)
    .run_user_hooks(package, "onUnload")
    .run_parting_hook(".onUnload", "unloadNamespace", package)
    .forget_namespace(package)
  }
  invisible()
}

#' The namespace of a package.
#' Differs from R: that of one of R's own has none of the internals that R leaves undocumented.
getNamespace <- function(name) .loaded_package(name)$namespace %||% .package_namespace(as.character(name))

#' The namespace of a package if it is loaded, or `NULL`.
.getNamespace <- function(name) if (isNamespaceLoaded(name)) getNamespace(name)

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
#' Differs from R: the order, which R leaves open. One of R's own packages counts as loaded only once the program has
#' loaded it by name, where R's functions also load them as they need.
loadedNamespaces <- function() {
  is_loaded <- function(name) !is.null(.known_packages[[name]]$namespace)
  built_in <- union(setdiff(.own_packages, c("tools", "parallel")), .noted_packages$loaded)
  c(built_in, Filter(is_loaded, names(.known_packages)))
}

#' Tests whether a package's namespace is loaded.
isNamespaceLoaded <- function(name) {
  name <- as.character(name)
  !is.null(.known_packages[[name]]$namespace) || name %in% .own_packages && !name %in% c("tools", "parallel") ||
    name %in% .noted_packages$loaded
}

#' The name of a namespace.
getNamespaceName <- function(ns) {
  name <- .namespace_name(asNamespace(ns))
  if (name == "base") name else c(name = name)
}

#' The version of a namespace.
getNamespaceVersion <- function(ns) {
  c(version = .loaded_package(ns)$description()$Version %||% format(packageVersion(getNamespaceName(ns))))
}

#' The names that a package exports.
#' Differs from R: they are sorted, where R leaves the order open.
getNamespaceExports <- function(ns) {
  namespace <- .loaded_package(ns)$namespace
  names <- ls(if (is.null(namespace)) asNamespace(ns) else .getNamespaceInfo(namespace, "exports"), all.names = TRUE)
  if (is.null(namespace) && length(names) == 0L) stop("raot does not list the exports of this built-in package")
  names
}

#' What a package imports, by the package that it comes from.
getNamespaceImports <- function(ns) if (!isBaseNamespace(asNamespace(ns))) getNamespaceInfo(ns, "imports")

#' The loaded packages that import this one.
getNamespaceUsers <- function(ns) {
  name <- getNamespaceName(ns)
  Filter(function(user) name %in% names(.known_packages[[user]]$imported), loadedNamespaces())
}

#' One of the records that a namespace keeps, such as `"exports"` or `"path"`.
getNamespaceInfo <- function(ns, which) .getNamespaceInfo(asNamespace(ns, base.OK = FALSE), which)

#' The same, for a namespace itself.
.getNamespaceInfo <- function(ns, which) get(which, envir = ns$.__NAMESPACE__. %||% .records_of_view(ns))

# The records of the namespace of one of the library's packages.
.records_of_view <- function(ns) {
  name <- environmentName(ns)
  records <- list(
    spec = c(name = name, version = as.character(getRversion())), imports = list(base = TRUE), lazydata = emptyenv(),
    exports = list2env(as.list(structure(names(ns), names = names(ns)))), path = file.path(.package_library(), name),
    S3methods = matrix(NA_character_, 0L, 4L)
  )
  list2env(records, parent = emptyenv())
}

#' Sets one of those records.
setNamespaceInfo <- function(ns, which, val) {
  assign(which, val, envir = asNamespace(ns, base.OK = FALSE)$.__NAMESPACE__.)
}

#' What `pkg::name` gives.
getExportedValue <- function(ns, name) .package_member(getNamespaceName(ns), as.character(name), TRUE)

#' What `pkg:::name` gives.
getFromNamespace <- function(x, ns, pos = -1L, envir = as.environment(pos)) {
  name <- if (missing(ns)) sub("^package:", "", environmentName(envir)) else getNamespaceName(ns)
  .package_member(name, x, FALSE)
}

#' Replaces a variable in the namespace of a package.
assignInNamespace <- function(x, value, ns, pos = -1L, envir = as.environment(pos)) {
  ns <- asNamespace(if (missing(ns)) sub("^package:", "", environmentName(envir)) else ns)
  if (.is_in_library(environmentName(ns))) {
    stop("raot cannot change the functions of the package ", sQuote(environmentName(ns)))
  }
  unlockBinding(x, ns)
  assign(x, value, envir = ns)
  lockBinding(x, ns)
  methods <- .getNamespaceInfo(ns, "S3methods")
  methods <- methods[methods[, 3L] == x, , drop = FALSE]
  .register_s3_methods(methods[, 1L], methods[, 2L], methods[, 3L], ns, ns)
  invisible()
}

#' The same in the namespace of the calling function.
assignInMyNamespace <- function(x, value) assignInNamespace(x, value, topenv(parent.frame()))

# The namespace that a saved function belongs to, if the program has it.
.saved_namespace <- function(package) if (!is.null(.known_packages[[package]])) getNamespace(package)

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
