# Putting packages on the search path. The compiler drops the calls that name a package of the library itself, unless
# the program looks at that path.

#' Loads a package and puts its exports on the search path.
#' Another version in `lib.loc` than the program holds is an error.
library <- function(package, help, pos = 2, lib.loc = NULL, character.only = FALSE, logical.return = FALSE,
                    warn.conflicts = TRUE, quietly = FALSE, verbose = getOption("verbose"), mask.ok = NULL,
                    exclude = NULL, include.only = NULL, attach.required = missing(include.only)) {
  if (missing(package) && !missing(help)) {
    return(.package_information(if (character.only) help else as.character(substitute(help))))
  } else if (missing(package)) {
    stop("raot does not support listing the packages with library()")
  }
  name <- if (character.only) package else as.character(substitute(package))
  call <- sys.call()
  if (logical.return && is.null(.known_packages[[name]]) && !.is_in_library(name)) {
    .mind_left_out(name)
    warning(conditionMessage(.absent_package(name, call)))
    return(FALSE)
  }
  pos <- if (is.character(pos)) match(pos, search(), 2L) else pos
  if (.is_in_library(name)) {
    .attach_built_in(name, pos)
  } else if (!name %in% .packages()) {
    package <- .known_package(name, call)
    if (is.null(package$namespace)) .check_copy(package, lib.loc)
    for (other in if (attach.required) .depends_of(package)) {
      if (!require(other, character.only = TRUE, quietly = quietly, warn.conflicts = warn.conflicts)) {
        stop("package ", sQuote(other), " could not be loaded", call. = FALSE)
      }
    }
    failed <- function(problem) {
      place <- if (!is.null(conditionCall(problem))) paste(" in", deparse(conditionCall(problem))[[1L]])
      text <- paste0("package or namespace load failed for ", sQuote(name), place, ":\n ", conditionMessage(problem))
      stop(text, call. = FALSE)
    }
    rules <- conflictRules(name)
    if (missing(mask.ok)) mask.ok <- rules$mask.ok
    if (missing(exclude)) exclude <- rules$exclude
    env <- tryCatch(attachNamespace(name, pos, exclude = exclude, include.only = include.only), error = failed)
    if (warn.conflicts && !".conflicts.OK" %in% .bound_names(env)) {
      .report_conflicts(name, env, mask.ok)
    }
  }
  invisible(if (logical.return) TRUE else .packages())
}

.conflict_rules <- new.env(parent = emptyenv())

#' Sets or gives the `mask.ok` and `exclude` with which a package is attached by default.
conflictRules <- function(pkg, mask.ok = NULL, exclude = NULL) {
  if (missing(mask.ok) && missing(exclude)) return(.conflict_rules[[pkg]])
  invisible(assign(pkg, list(mask.ok = mask.ok, exclude = exclude), envir = .conflict_rules))
}

#' Attaches a package, and says whether that worked.
require <- function(package, lib.loc = NULL, quietly = FALSE, warn.conflicts = TRUE, character.only = FALSE, ...) {
  name <- if (character.only) package else as.character(substitute(package))
  if (.is_in_library(name)) {
    .attach_built_in(name, 2L)
  }
  if (name %in% .packages()) {
    return(invisible(TRUE))
  }
  .mind_left_out(name)
  absent <- if (is.null(.known_packages[[name]])) .absent_package(name, NULL)
  if (!quietly) {
    packageStartupMessage("Loading required package: ", name)
  }
  if (!is.null(absent)) {
    if (!quietly) {
      call <- quote(library(package, lib.loc = lib.loc, character.only = TRUE, logical.return = TRUE))
      warning(simpleWarning(conditionMessage(absent), call))
    }
    return(invisible(FALSE))
  }
  attached <- tryCatch(
    library(name, lib.loc = lib.loc, character.only = TRUE, quietly = quietly, warn.conflicts = warn.conflicts, ...),
    error = identity
  )
  if (!is.character(attached) && !quietly) {
    message("Error: ", conditionMessage(attached))
  }
  invisible(is.character(attached))
}

#' The names of the attached packages.
.packages <- function(all.available = FALSE, lib.loc = NULL) {
  if (all.available) {
    return(c(names(.known_packages), .packages_of_r))
  }
  invisible(substring(search()[startsWith(search(), "package:")], nchar("package:") + 1L))
}

# Its functions are the library's, so an empty environment is enough to hold its place.
.attach_built_in <- function(name, pos) {
  .load_built_in(name)
  if (!name %in% .packages()) {
    .attach_at(structure(new.env(), name = paste0("package:", name), built_in = TRUE), pos, is_package = TRUE)
  }
}

# Runs the hooks of a package that is about to leave the search path.
.prepare_to_detach <- function(name, force) {
  attached <- intersect(.packages(), names(.known_packages))
  users <- Filter(function(user) name %in% .depends_of(.known_packages[[user]]), attached)
  if (length(users) > 0L && force) {
    warning("package ", sQuote(name), " is required by ", sQuote(users[[1L]]), ", which may no longer work correctly",
            call. = FALSE)
  } else if (length(users) > 0L) {
    stop("package ", sQuote(name), " is required by ", sQuote(users[[1L]]), " so will not be detached", call. = FALSE)
  }
  package <- .known_packages[[name]]
  if (!is.null(package$namespace)) {
    .run_user_hooks(package, "detach")
    is_last_lib <- is.null(package$namespace$.onDetach) && ".Last.lib" %in% getNamespaceExports(name)
    .run_parting_hook(if (is_last_lib) ".Last.lib" else ".onDetach", "detach", package)
  }
}

#' Puts the exports of a package on the search path.
attachNamespace <- function(ns, pos = 2L, depends = NULL, exclude = NULL, include.only = NULL) {
  package <- .loaded_package(ns)
  if (is.null(package) || package$name %in% .packages()) {
    stop("namespace is already attached")
  }
  exports <- .bound_names(.getNamespaceInfo(package$namespace, "exports"))
  lazy_data <- .getNamespaceInfo(package$namespace, "lazydata")
  names <- c(exports, .bound_names(lazy_data))
  unknown <- setdiff(include.only, names)
  if (length(unknown) > 0L) {
    stop("object ", sQuote(unknown[[1L]]), " not found in namespace ", sQuote(package$name), call. = FALSE)
  }
  names <- setdiff(include.only %||% names, exclude)
  path <- file.path(.package_library(), package$name)
  env <- structure(new.env(), name = paste0("package:", package$name), path = path)
  .share_bindings(setdiff(names, exports), lazy_data, env)
  .share_bindings(intersect(names, exports), package$namespace, env)
  .attach_at(env, pos, is_package = TRUE)
  is_attached <- FALSE
  on.exit(if (!is_attached) .detach_at(match(attr(env, "name"), search())))
  .run_hook(".onAttach", "attachNamespace", package)
  is_attached <- TRUE
  lockEnvironment(env, bindings = TRUE)
  .run_user_hooks(package, "attach")
  invisible(env)
}

.report_conflicts <- function(name, env, allowed) {
  path <- search()
  own <- match(paste0("package:", name), path)
  names <- if (!isTRUE(allowed)) setdiff(.bound_names(env), allowed)
  # An S4 generic that was made of another package's function does not count as hiding it.
  tables <- .saved_names(env, "T")
  names <- setdiff(names, sub(":[^:]*$", "", tables[!endsWith(tables, paste0(":", name))]))
  names <- names[!startsWith(as.character(names), ".")]
  is_first <- TRUE
  for (position in seq_along(path)[-own]) {
    shared <- sort(intersect(names, .names_at(position)))
    if (position < match("package:stats", path) && !.is_in_library(sub("^package:", "", path[[position]]))) {
      shared <- Filter(function(name) .are_in_conflict(env[[name]], get(name, position)), shared)
    } else {
      # A package that exports methods of `show` or its like also exports the library's own generic.
      shared <- Filter(function(name) !identical(.library_name(env[[name]]), name), shared)
      if (position == length(path)) {
        shared <- Filter(function(name) .are_in_conflict(env[[name]], get(name, baseenv())), shared)
      }
    }
    if (length(shared) > 0L) {
      if (is_first) packageStartupMessage("\nAttaching package: ", sQuote(name), "\n")
      is_first <- FALSE
      subject <- if (length(shared) == 1L) "object is" else "objects are"
      listed <- strwrap(paste(shared, collapse = ", "), indent = 4L, exdent = 4L)
      packageStartupMessage("The following ", subject, " masked ", if (position < own) "_by_ " else "from ",
                            sQuote(path[[position]]), ":\n\n", paste(listed, collapse = "\n"), "\n")
    }
  }
}

# The base environment binds the names of R's other packages too, and `ls` leaves those out.
.names_at <- function(position) {
  env <- as.environment(position)
  if (identical(env, baseenv())) ls(env, sorted = FALSE) else .bound_names(env)
}

.are_in_conflict <- function(one, other) is.function(one) == is.function(other) && !identical(one, other)
