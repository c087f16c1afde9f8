# Listing environments, and the search path.

#' The global environment.
.GlobalEnv <- globalenv()

#' The enclosure of the library's functions.
.BaseNamespaceEnv <- .package_namespace("base")

#' The names of the variables in an environment.
ls <- function(name, pos = -1L, envir = as.environment(pos), all.names = FALSE, pattern, sorted = TRUE) {
  if (!missing(name)) {
    pos <- name
  }
  names <- .variable_names(envir, all.names, sorted)
  if (missing(pattern)) names else grep(pattern, names, value = TRUE)
}

#' Another name for `ls`.
objects <- ls

#' The first global environment or namespace from `envir` outwards.
topenv <- function(envir = parent.frame(), matchThisEnv = getOption("topLevelEnvironment")) {
  is_top <- function(env) {
    name <- environmentName(env)
    identical(env, matchThisEnv) || name %in% c("R_GlobalEnv", "base") || startsWith(name, "package:") ||
      isNamespace(env)
  }
  if (!is.environment(envir)) {
    return(.BaseNamespaceEnv)
  }
  while (!identical(envir, emptyenv())) {
    if (is_top(envir)) {
      return(envir)
    }
    envir <- parent.env(envir)
  }
  globalenv()
}

# What `.GenericDefEnv` is in a method.
.home_of_generic <- function(generic, caller) {
  home <- environment(get(generic, envir = caller, mode = "function"))
  if (is.null(home)) baseenv() else topenv(home)
}

# The runtime makes this an active binding.
.Options <- function() as.pairlist(options())

#' Looks a variable up in the frames of the calling functions.
dynGet <- function(x, ifnotfound = stop(gettextf("%s not found", sQuote(x)), domain = NA), minframe = 1L,
                   inherits = FALSE) {
  numbers <- rev(seq_len(sys.nframe() - 1L))
  for (number in numbers[numbers >= minframe]) {
    if (exists(x, envir = sys.frame(number), inherits = inherits)) {
      return(get(x, envir = sys.frame(number), inherits = inherits))
    }
  }
  ifnotfound
}

#' The calls, parents and frames of the running functions.
sys.status <- function() list(sys.calls = sys.calls(), sys.parents = sys.parents(), sys.frames = sys.frames())

#' Puts a copy of a list, a data frame or an environment on the search path.
#' Differs from R: `search` lists it before `package:stats` at the latest. Where that would hide a function, it is an
#' error.
attach <- function(what, pos = 2L, name = deparse1(substitute(what), backtick = FALSE), warn.conflicts = TRUE) {
  if (pos == 1L) {
    stop("'pos=1' is not possible and has been warned about for years")
  }
  env <- new.env()
  if (is.character(what) && length(what) == 1L) {
    stop("raot does not support attaching a file; use load() with a new environment and attach that")
  } else if (is.environment(what)) {
    list2env(as.list.environment(what, all.names = TRUE), env)
  } else if (is.list(what) && all(nzchar(.labels_of(what)))) {
    list2env(as.list(unclass(what)), env)
  } else if (is.list(what)) {
    stop("all elements of a list must be named")
  } else if (!is.null(what)) {
    stop("'attach' only works for lists, data frames and environments")
  }
  passed <- seq_len(min(pos, length(search())) - 1L)
  hidden <- intersect(names(env), unlist(lapply(passed[passed >= match("package:stats", search())], ls)))
  if (length(hidden) > 0L) {
    stop("raot cannot attach ", sQuote(hidden[[1L]]), " behind the function of that name in one of R's packages")
  }
  attr(env, "name") <- name
  if (warn.conflicts) {
    .report_masking(ls(env), pos)
  }
  invisible(.attach_at(env, pos))
}

.report_masking <- function(names, pos) {
  path <- search()
  for (position in seq_len(match("package:stats", path) - 1L)) {
    shared <- intersect(names, ls(position))
    if (length(shared) > 0L) {
      entry <- path[position]
      source <- if (position < pos) paste("_by_", entry) else sprintf("from %s (pos = %d)", entry, position + 1L)
      subject <- if (length(shared) == 1L) "object is" else "objects are"
      message("The following ", subject, " masked ", source, ":\n\n    ", paste(shared, collapse = ", "), "\n")
    }
  }
}

#' Takes an entry off the search path.
#' The packages that R attaches at its start are refused.
detach <- function(name, pos = 2L, unload = FALSE, character.only = FALSE, force = FALSE) {
  if (!missing(name)) {
    key <- if (character.only) name else substitute(name)
    pos <- if (is.numeric(key)) key else match(if (is.character(key)) key else deparse1(key), search())
    if (is.na(pos)) {
      stop("invalid 'name' argument")
    }
  }
  label <- search()[pos]
  package <- if (isTRUE(startsWith(label, "package:"))) substring(label, nchar("package:") + 1L)
  if (is.null(package)) {
    return(invisible(.detach_at(pos)))
  }
  .prepare_to_detach(package, force)
  .detach_at(pos)
  if (unload) {
    refused <- function(problem) {
      warning(sQuote(package), " namespace cannot be unloaded:\n  ", conditionMessage(problem), call. = FALSE)
    }
    tryCatch(unloadNamespace(package), error = refused)
  }
  invisible()
}

# The names of each entry on the search path. `mode` is tested where the variable can be reached.
.names_on_path <- function(wanted, mode) {
  lapply(seq_along(search()), function(position) {
    names <- wanted(ls(position, all.names = TRUE))
    names[vapply(names, exists, NA, where = position, mode = mode, inherits = FALSE) | mode == "any"]
  })
}

#' The entries of the search path that define a name.
find <- function(what, mode = "any", numeric = FALSE, simple.words = TRUE) {
  stopifnot(is.character(what))
  wanted <- function(names) if (simple.words) names[names == what[1L]] else grep(what[1L], names, value = TRUE)
  positions <- which(lengths(.names_on_path(wanted, mode)) > 0L)
  if (numeric) structure(positions, names = search()[positions]) else search()[positions]
}

#' The names on the search path that match a pattern.
apropos <- function(what, where = FALSE, ignore.case = TRUE, mode = "any") {
  stopifnot(is.character(what))
  found <- .names_on_path(function(names) grep(what, names, ignore.case = ignore.case, value = TRUE), mode)
  names <- as.character(unlist(found))
  sort(if (where) structure(names, names = rep(seq_along(found), lengths(found))) else names)
}

#' The names that more than one entry of the search path defines.
conflicts <- function(where = search(), detail = FALSE) {
  names <- sapply(where, ls, simplify = FALSE)
  all <- unlist(names, use.names = FALSE)
  repeated <- all[duplicated(all)]
  if (detail) Filter(length, lapply(names, function(own) repeated[repeated %in% own])) else repeated
}

#' The environments from `where` outwards that hold a function of this name.
findFunction <- function(f, generic = TRUE, where = topenv(parent.frame())) {
  found <- list()
  while (!identical(where, emptyenv())) {
    held <- if (f %in% ls(where, all.names = TRUE)) get(f, envir = where)
    if (is.function(held) && (generic || !isS4(held))) found <- c(found, where)
    where <- parent.env(where)
  }
  found
}

#' Calls `fun` with a function that leaves it at once with a value.
callCC <- function(fun) {
  result <- NULL
  run <- function(leave) {
    fun(function(value) {
      result <<- value
      leave
    })
  }
  run(return(result))
}
