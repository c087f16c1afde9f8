# What a source package holds apart from code: its description, its data sets and its files.

# The compiler spells each byte of a file as the character 256 places on.
.embedded_bytes <- function(text) as.raw(utf8ToInt(text) - 256L)

.data_set_name <- function(file) sub("[.][^.]*$", "", sub("[.](gz|bz2|xz)$", "", file))

# The objects in one of a package's data files, as a list.
.read_package_data <- function(file, text) {
  path <- tempfile()
  on.exit(unlink(path))
  writeBin(.embedded_bytes(text), path)
  set <- .data_set_name(file)
  format <- sub("[.].*", "", substring(file, nchar(set) + 2L))
  if (format %in% c("rda", "RData", "rdata")) {
    return(.saved_variables(path))
  }
  separator <- switch(tolower(format), csv = ";", tab = , txt = "", return(list()))
  structure(list(read.table(path, header = TRUE, sep = separator, as.is = FALSE)), names = set)
}

# The objects of a data set, or NULL if the package has none of this name. As in R, code comes before a file.
.package_data_set <- function(package, set) {
  code <- package$data_code[[set]]
  if (!is.null(code)) {
    environment(code) <- .BaseNamespaceEnv
    return(as.list(code(), all.names = TRUE))
  }
  file <- names(package$data)[.data_set_name(names(package$data)) == set]
  if (length(file) > 0L) package$read_data(file[[1L]], package$data[[file[[1L]]]])
}

# The objects that `LazyData` makes visible without `data()`.
.lazy_data <- function(package) {
  objects <- new.env(parent = emptyenv())
  if (isTRUE(tolower(package$description$LazyData) %in% c("yes", "true"))) {
    for (set in unique(c(names(package$data_code), .data_set_name(names(package$data))))) {
      list2env(.package_data_set(package, set), objects)
    }
  }
  package$data_set <- function(set) if (is.null(objects[[set]])) .package_data_set(package, set) else mget(set, objects)
  objects
}

# What `data` finds in the source packages among these, or else among those attached.
.data_in_packages <- function(set, packages) {
  for (name in intersect(packages %||% .packages(), names(.source_packages))) {
    objects <- .source_packages[[name]]$load()$data_set(set)
    if (!is.null(objects)) {
      return(objects)
    }
  }
  NULL
}

#' The version of a package.
#' Differs from R: magrittr, purrr and testthat have none, and asking for it is an error.
packageVersion <- function(pkg, lib.loc = NULL) {
  if (pkg %in% c(.own_packages, "splines", "stats4")) {
    return(package_version(as.character(getRversion())))
  }
  if (.is_in_library(pkg) || !is.null(lib.loc)) {
    stop("raot knows the versions only of R's own packages and of those that it compiles from source")
  }
  package_version(.source_package(pkg, sys.call())$description$Version)
}

#' Fields of the description of a source package.
#' Differs from R: it has no `Built` field and no `file` attribute.
packageDescription <- function(pkg, lib.loc = NULL, fields = NULL, drop = TRUE) {
  if (.is_in_library(pkg) || !is.null(lib.loc)) {
    stop("raot has the descriptions only of packages that it compiles from source")
  }
  description <- .source_packages[[pkg]]$description
  if (is.null(description)) {
    .absent_package(pkg, NULL)
    warning(sprintf("no package '%s' was found", pkg))
    return(NA)
  }
  if (!is.null(fields)) {
    description <- lapply(structure(fields, names = fields), function(field) description[[field]] %||% NA)
  }
  if (drop && length(description) == 1L) {
    return(description[[1L]])
  }
  structure(description, class = "packageDescription", fields = fields)
}

print.packageDescription <- function(x, ...) stop("raot does not support printing a whole package description")

#' The paths of files that a source package has in its `inst` folder.
#' Differs from R: they are copies in the temporary folder, and the library's packages have no files.
system.file <- function(..., package = "base", lib.loc = NULL, mustWork = FALSE) {
  if (.is_in_library(package) || !is.null(lib.loc)) {
    stop("raot has the files only of packages that it compiles from source")
  }
  files <- .source_packages[[package]]$files
  if (is.null(files)) {
    .absent_package(package, NULL)
  }
  folder <- file.path(tempdir(), package)
  for (name in if (!dir.exists(folder)) names(files)) {
    dir.create(dirname(file.path(folder, name)), showWarnings = FALSE, recursive = TRUE)
    writeBin(.embedded_bytes(files[[name]]), file.path(folder, name))
  }
  paths <- if (...length() == 0L) folder else file.path(folder, ...)
  paths <- paths[file.exists(paths) & !is.null(files)]
  if (length(paths) > 0L) paths else if (mustWork) stop("no file found") else ""
}
