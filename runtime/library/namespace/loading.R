# Loading a package: its imports, its code, its methods and its exports.
#
# Each package of the program has a record, which is an environment. Beside its `name`, it has functions that give its
# `description` and its `directives`, that `fill` a new namespace, and that `load` it. It gains `namespace` when
# loading starts.

# The runtime calls the last two by name.
.add_package <- function(package, hooks = c(".load_for_member", ".saved_namespace")) {
  package$load <- function(libraries = NULL) .load_package(package, libraries)
  invisible(assign(package$name, package, envir = .known_packages))
}

.load_package <- function(package, libraries) {
  if (!is.null(package$namespace)) {
    return(package)
  }
  if (isTRUE(package$is_importing)) {
    stop("cyclic namespace dependency detected when loading ", sQuote(package$name), call. = FALSE)
  }
  .check_copy(package, libraries)
  package$is_importing <- TRUE
  is_loaded <- FALSE
  on.exit({
    package$is_importing <- FALSE
    if (!is_loaded) .forget_namespace(package)
  })
  directives <- package$directives()
  package$fill(directives)
  namespace <- package$namespace
  .register_declared(directives$S3methods, namespace)
  package$add_formal_definitions(namespace)
  .run_hook(".onLoad", "loadNamespace", package)
  if (!is.null(namespace$.__A__)) .run_load_actions(namespace)
  .settle_exports(namespace, directives)
  lockEnvironment(namespace, bindings = TRUE)
  lockEnvironment(parent.env(namespace), bindings = TRUE)
  is_loaded <- TRUE
  .run_user_hooks(package, "onLoad")
  package
}

.forget_namespace <- function(package) {
  if (!is.null(package$namespace)) rm(list = package$name, envir = .namespace_registry())
  package$namespace <- NULL
}

# Fills the environment of a package's imports, and gives them as `getNamespaceImports` does.
.import_all <- function(package, directives, imports) {
  attr(imports, "name") <- paste0("imports:", package$name)
  listed <- list(base = TRUE)
  for (import in directives$imports) {
    from <- import[[1L]]
    is_whole <- length(import) == 1L || identical(names(import)[2L], "except")
    .import_from(from, if (!is_whole) import[[2L]], if (is_whole) unlist(import[-1L]), imports)
    given <- if (is_whole) TRUE else structure(import[[2L]], names = .import_names(import[[2L]]))
    listed <- c(listed, structure(list(given), names = from))
  }
  for (import in directives$importClasses) {
    .import_from(import[[1L]], paste0(".__C__", import[[2L]]), NULL, imports, must_exist = FALSE)
  }
  for (import in directives$importMethods) {
    .import_from(import[[1L]], import[[2L]], NULL, imports, must_exist = FALSE)
  }
  listed
}

.import_names <- function(names) if (is.null(names(names))) names else ifelse(nzchar(names(names)), names(names), names)

# NULL for `names` stands for all that the package exports.
.import_from <- function(from, names, except, imports, must_exist = TRUE) {
  namespace <- .loaded_package(from)$namespace
  if (is.null(namespace)) {
    # The library lies just outside, so a name needs a binding only to be renamed or to undo an earlier import.
    bound <- .import_names(names)
    is_needed <- bound != names | bound %in% .bound_names(imports)
    return(.share_bindings(as.character(names[is_needed]), .BaseNamespaceEnv, imports, as.character(bound[is_needed])))
  }
  exports <- .bound_names(.getNamespaceInfo(namespace, "exports"))
  names <- names %||% setdiff(exports, except)
  is_exported <- names %in% exports
  if (must_exist && !all(is_exported | vapply(names, exists, NA, envir = baseenv()))) {
    stop("object ", sQuote(names[!is_exported][[1L]]), " is not exported by 'namespace:", from, "'", call. = FALSE)
  }
  .share_bindings(names[is_exported], namespace, imports, .import_names(names)[is_exported])
}

# Makes an environment the namespace of a package, and gives the value of its `.__NAMESPACE__.`.
.begin_namespace <- function(name, namespace) {
  package <- .known_packages[[name]]
  package$namespace <- namespace
  .mark_namespace(namespace)
  assign(name, namespace, envir = .namespace_registry())
  records <- new.env(parent = baseenv())
  records$spec <- c(name = name, version = package$description()$Version)
  records$exports <- new.env(parent = baseenv())
  records$lazydata <- structure(new.env(parent = baseenv()), name = paste0("lazydata:", name))
  records$imports <- package$imported
  records$dynlibs <- NULL
  records$S3methods <- matrix(NA_character_, 0L, 4L)
  delayedAssign("path", .package_folder(package), assign.env = records)
  namespace$.__NAMESPACE__. <- records
  package$add_data(namespace, records$lazydata)
  records
}

# Each row has a generic, a class, a function unless that is named after them, and the generic's package if the
# method is to wait for that.
.register_declared <- function(methods, namespace) {
  if (length(methods) == 0L) {
    return()
  }
  methods[, 3L] <- ifelse(is.na(methods[, 3L]), paste(methods[, 1L], methods[, 2L], sep = "."), methods[, 3L])
  setNamespaceInfo(namespace, "S3methods", methods)
  register <- function(rows, envir) {
    for (name in .register_s3_methods(methods[rows, 1L], methods[rows, 2L], methods[rows, 3L], namespace, envir)) {
      warning("S3 method ", sQuote(name), " was declared in NAMESPACE but not found", call. = FALSE)
    }
  }
  homes <- if (ncol(methods) > 3L) methods[, 4L] else NA
  register(is.na(homes) | .is_in_library(homes), namespace)
  wait_for <- function(home) {
    action <- function(...) register(homes %in% home, asNamespace(home))
    if (isNamespaceLoaded(home)) action() else setHook(packageEvent(home, "onLoad"), action)
  }
  lapply(unique(homes[!is.na(homes) & !.is_in_library(homes)]), wait_for)
}

.settle_exports <- function(namespace, directives) {
  defined <- .bound_names(namespace)
  matching <- unlist(lapply(directives$exportPatterns, grep, defined, value = TRUE))
  hooks <- c(".onLoad", ".onAttach", ".onDetach", ".onUnload")
  matching <- setdiff(matching, c(".__NAMESPACE__.", ".__S3MethodsTable__.", ".packageName", hooks))
  exports <- unique(c(directives$exports, matching))
  undefined <- exports[!exports %in% defined]
  undefined <- undefined[!vapply(undefined, exists, NA, envir = namespace)]
  if (length(undefined) > 0L) {
    stop("undefined exports: ", paste(undefined, collapse = ", "), call. = FALSE)
  }
  exports <- unique(c(exports, .formal_exports(namespace, directives, exports)))
  list2env(structure(as.list(exports), names = exports), .getNamespaceInfo(namespace, "exports"))
}

# The variables that hold the exported S4 classes, generics and tables of methods.
.formal_exports <- function(namespace, directives, exports) {
  defined <- .bound_names(namespace)
  classes <- substring(defined[startsWith(defined, ".__C__")], nchar(".__C__") + 1L)
  patterns <- c(directives$exportClassPatterns, if (length(directives$exportClasses) == 0L) directives$exportPatterns)
  classes <- intersect(c(directives$exportClasses, unlist(lapply(patterns, grep, classes, value = TRUE))), classes)
  is_closure <- function(name) {
    name %in% c(defined, .bound_names(parent.env(namespace))) ||
      exists(name, baseenv()) && !is.primitive(baseenv()[[name]])
  }
  tables <- defined[startsWith(defined, ".__T__")]
  generics <- sub(":[^:]*$", "", substring(tables, nchar(".__T__") + 1L))
  c(paste0(".__C__", classes, recycle0 = TRUE), tables[generics %in% c(exports, directives$exportMethods)],
    Filter(is_closure, as.character(directives$exportMethods)))
}

.hook_failure <- function(hook, caller, name, problem) {
  call <- if (is.null(conditionCall(problem))) "NULL" else deparse(conditionCall(problem))[[1L]]
  text <- "%s failed in %s() for '%s', details:\n  call: %s\n  error: %s"
  sprintf(text, hook, caller, name, call, conditionMessage(problem))
}

# A hook that fails as a package leaves does not keep it.
.run_parting_hook <- function(hook, caller, package) {
  fun <- package$namespace[[hook]]
  delayedAssign("libpath", .package_folder(package))
  failed <- function(problem) warning(.hook_failure(hook, caller, package$name, problem), call. = FALSE)
  if (!is.null(fun)) tryCatch(fun(libpath), error = failed)
}

.run_hook <- function(hook, caller, package) {
  fun <- package$namespace[[hook]]
  # Few hooks look at it, and for those the package's files are written.
  delayedAssign("libname", dirname(.package_folder(package)))
  pkgname <- package$name
  failed <- function(problem) stop(.hook_failure(hook, caller, pkgname, problem), call. = FALSE)
  if (!is.null(fun)) tryCatch(fun(libname, pkgname), error = failed)
}

.run_user_hooks <- function(package, event) {
  hooks <- getHook(packageEvent(package$name, event))
  for (hook in if (event %in% c("detach", "onUnload")) rev(hooks) else hooks) {
    try(hook(package$name, .package_folder(package)))
  }
}
