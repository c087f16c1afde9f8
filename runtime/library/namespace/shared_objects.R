# The shared objects of installed packages, and the routines in them.

# What `useDynLib` asks for.
.load_declared_libraries <- function(name, namespace, directives) {
  loaded <- lapply(directives$dynlibs, library.dynam, name)
  for (at in seq_along(loaded)) {
    routines <- directives$nativeRoutines[[directives$dynlibs[[at]]]]
    if (isTRUE(routines$useRegistration)) {
      symbols <- .registered_routines(loaded[[at]])
      fixes <- routines$registrationFixes
      names(symbols) <- paste0(fixes[1L], names(symbols), fixes[2L], recycle0 = TRUE)
      list2env(symbols[!names(symbols) %in% .bound_names(namespace)], namespace)
    }
    list2env(lapply(routines$symbolNames, getNativeSymbolInfo, loaded[[at]], withRegistrationInfo = TRUE), namespace)
    if (isTRUE(nzchar(names(loaded)[at]))) namespace[[names(loaded)[at]]] <- loaded[[at]]
  }
  if (length(loaded) > 0L) {
    setNamespaceInfo(namespace, "DLLs", structure(loaded, names = unname(directives$dynlibs)))
    setNamespaceInfo(namespace, "dynlibs", directives$dynlibs)
  }
}

#' Loads a shared object of an installed package that the program holds.
library.dynam <- function(chname, package, lib.loc, verbose = getOption("verbose"), file.ext = ".so", ...) {
  if (...length() > 0L) {
    stop("raot loads a shared object in one way, and takes no options for `dyn.load`")
  }
  path <- paste0("libs/", chname, file.ext)
  if (!path %in% .bundled_paths(package)) {
    stop("shared object ", sQuote(basename(path)), " not found", call. = FALSE)
  }
  shown <- file.path(.package_library(), package, path)
  invisible(.load_shared_object(package, path, chname, shown, .known_packages[[package]]$libraries))
}

#' Forgets that a shared object is needed. Its code stays in memory, for the objects that may still refer to it.
library.dynam.unload <- function(chname, libpath, verbose = getOption("verbose"), file.ext = ".so") {
  loaded <- .loaded_shared_objects()[[chname]]
  if (is.null(loaded)) {
    stop("DLL ", sQuote(paste0(chname, file.ext)), " was not loaded")
  }
  invisible(loaded)
}

#' The address and the details of a routine in a shared object.
getNativeSymbolInfo <- function(name, PACKAGE = "", unlist = TRUE, withRegistrationInfo = FALSE) {
  find <- function(own) .native_symbol(own, PACKAGE, withRegistrationInfo) %||% stop("no such symbol ", own)
  found <- lapply(name, find)
  if (length(name) == 1L && unlist) found[[1L]] else structure(found, names = name)
}

#' Tests whether a loaded shared object has a routine.
is.loaded <- function(symbol, PACKAGE = "", type = "") {
  found <- .native_symbol(symbol, PACKAGE, TRUE)
  !is.null(found) && (!nzchar(type) || length(class(found)) == 1L || inherits(found, paste0(type, "Routine")))
}

#' The loaded shared objects of packages.
getLoadedDLLs <- function() {
  loaded <- .loaded_shared_objects()
  paths <- vapply(loaded, .subset2, "", "path")
  # Whoever opens one by its path must get the very object that is loaded, and no second copy.
  for (at in which(!file.exists(paths))) {
    .package_folder(.known_packages[[basename(dirname(dirname(paths[[at]])))]])
    dir.create(dirname(paths[[at]]), showWarnings = FALSE)
    file.symlink(.shared_object_origins()[[at]], paths[[at]])
  }
  structure(loaded, class = "DLLInfoList")
}

#' The routines that a shared object has registered, by the function that calls them.
getDLLRegisteredRoutines <- function(dll, addNames = TRUE) {
  routines <- .registered_routines(if (is.character(dll)) getLoadedDLLs()[[dll]] else dll)
  of_kind <- function(kind) {
    own <- Filter(function(routine) inherits(routine, paste0(kind, "Routine")), routines)
    structure(if (addNames) own else unname(own), class = "NativeRoutineList")
  }
  kinds <- c(.C = "C", .Call = "Call", .Fortran = "Fortran", .External = "External")
  structure(lapply(kinds, of_kind), class = "DLLRegisteredRoutines")
}

`$.DLLInfo` <- function(x, name) getNativeSymbolInfo(as.character(name), x)
