# Loading a source package: its imports, its code, its methods and its exports.
#
# R runs a package's top-level code when it installs it. Here that happens at the first use, so whatever the code
# prints, and whatever it does to the options and the random numbers, is undone.

# The compiler calls this for each package, before the script. The record gains `namespace` when loading starts,
# and `loaded`, which is the record itself, when it ends.
.define_package <- function(parts) {
  package <- list2env(parts, parent = emptyenv())
  package$load <- function() .load_package(package)
  # The runtime calls these by name.
  package$hooks <- c(".package_member", ".saved_namespace")
  invisible(assign(package$name, package, envir = .source_packages))
}

.load_package <- function(package) {
  if (!is.null(package$namespace)) {
    return(package)
  }
  if (isTRUE(package$is_importing)) {
    stop("cyclic namespace dependency detected when loading ", sQuote(package$name), call. = FALSE)
  }
  package$is_importing <- TRUE
  on.exit({
    package$is_importing <- FALSE
    package$namespace <- package$loaded$namespace
  })
  code <- .with_imports(package)
  package$lazy_data <- .lazy_data(package)
  .as_installation(code, package$name)
  for (method in package$methods) {
    .register_declared(method, package$namespace)
  }
  .settle_exports(package)
  .run_hook(".onLoad", "loadNamespace", package)
  .settle_exports(package)
  undefined <- package$exports[!vapply(package$exports, exists, NA, envir = package$namespace)]
  if (length(undefined) > 0L) {
    stop("undefined exports: ", paste(undefined, collapse = ", "), call. = FALSE)
  }
  lockEnvironment(package$namespace, bindings = TRUE)
  lockEnvironment(environment(code), bindings = TRUE)
  package$loaded <- package
  package
}

# The function that holds the package's code, in an environment with its imports.
.with_imports <- function(package) {
  outer <- package$code
  environment(outer) <- .BaseNamespaceEnv
  code <- outer()
  imports <- environment(code)
  attr(imports, "name") <- paste0("imports:", package$name)
  # R finds these on the search path, which comes after base.
  depended <- lapply(package$depends, function(name) list(package = name, except = ls("package:base")))
  for (import in c(depended, package$imports)) {
    other <- .loaded_package(import$package)
    if (!is.null(other)) {
      .import_from(other, setdiff(import$names %||% other$exports, import$except), imports)
    }
  }
  code
}

.import_from <- function(package, names, imports) {
  absent <- setdiff(names, c(package$exports, package$generics))
  if (length(absent) > 0L) {
    stop("object ", sQuote(absent[[1L]]), " is not exported by 'namespace:", package$name, "'", call. = FALSE)
  }
  .copy_bindings(intersect(names, package$exports), package$namespace, imports)
}

# Active bindings stay active, and values that are still to be computed stay so.
.copy_bindings <- function(names, from, to) {
  copy <- function(name) {
    is_own <- exists(name, envir = from, inherits = FALSE)
    if (is_own && bindingIsActive(name, from)) {
      makeActiveBinding(name, activeBindingFunction(name, from), to)
    } else if (is_own) {
      delayedAssign(name, from[[name]], assign.env = to)
    } else {
      assign(name, get(name, envir = from), envir = to)
    }
  }
  lapply(names, copy)
}

# The first thing that a package's code calls. It gives the value of `.__NAMESPACE__.`.
.begin_namespace <- function(name, namespace) {
  package <- .source_packages[[name]]
  package$namespace <- namespace
  for (file in names(package$internal_data)) {
    list2env(package$read_data(file, package$internal_data[[file]]), namespace)
  }
  list2env(list(spec = c(name = name, version = package$description$Version)), parent = baseenv())
}

.as_installation <- function(code, name) {
  settings <- options()
  seed <- globalenv()$.Random.seed
  loaded <- loadedNamespaces()
  sink(nullfile())
  on.exit({
    sink()
    # The options that another package set as it loaded are to stay.
    if (length(loadedNamespaces()) <= length(loaded) + 1L) {
      added <- setdiff(names(options()), names(settings))
      options(c(settings, structure(vector("list", length(added)), names = added)))
    }
    if (!is.null(seed)) {
      assign(".Random.seed", seed, envir = globalenv())
    } else if (!is.null(globalenv()$.Random.seed)) {
      rm(".Random.seed", envir = globalenv())
    }
  })
  failed <- function(problem) {
    stop("unable to load R code in package ", sQuote(name), ": ", conditionMessage(problem), call. = FALSE)
  }
  tryCatch(suppressWarnings(suppressMessages(code())), error = failed)
}

.register_declared <- function(method, namespace) {
  definition <- get0(method[[3L]], envir = namespace, mode = "function")
  if (is.null(definition)) {
    warning("S3 method ", sQuote(method[[3L]]), " was declared in NAMESPACE but not found", call. = FALSE)
  } else {
    .register_s3_method(paste(method[[1L]], method[[2L]], sep = "."), definition)
  }
}

.settle_exports <- function(package) {
  defined <- setdiff(names(package$namespace), c(".__NAMESPACE__.", ".packageName", ".onLoad", ".onAttach"))
  matching <- unlist(lapply(package$patterns, grep, defined, value = TRUE))
  package$exports <- unique(c(package$exports, matching, intersect(package$generics, defined)))
  flags <- structure(as.list(rep(TRUE, length(package$exports))), names = package$exports)
  package$is_exported <- list2env(flags, parent = emptyenv())
}

.run_hook <- function(hook, caller, package) {
  fun <- package$namespace[[hook]]
  libname <- tempdir()
  pkgname <- package$name
  failed <- function(problem) {
    call <- if (is.null(conditionCall(problem))) "NULL" else deparse(conditionCall(problem))[[1L]]
    text <- "%s failed in %s() for '%s', details:\n  call: %s\n  error: %s"
    stop(sprintf(text, hook, caller, pkgname, call, conditionMessage(problem)), call. = FALSE)
  }
  if (!is.null(fun)) tryCatch(fun(libname, pkgname), error = failed)
}
