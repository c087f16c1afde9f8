# What a package holds apart from code: its description, its data sets and its files.

.data_set_name <- function(file) sub("[.][^.]*$", "", sub("[.](gz|bz2|xz)$", "", file))

# The objects in one of a package's data files, as a list. `file` is its name in the package.
.read_data_file <- function(file, path) {
  set <- .data_set_name(file)
  format <- sub("[.].*", "", substring(file, nchar(set) + 2L))
  if (format %in% c("rda", "RData", "rdata")) {
    return(.saved_variables(path))
  }
  separator <- switch(tolower(format), csv = ";", tab = , txt = "", return(list()))
  structure(list(read.table(path, header = TRUE, sep = separator, as.is = FALSE)), names = set)
}

# What `data` finds in the program's packages among these, or else among those attached.
.data_in_packages <- function(set, packages) {
  for (name in intersect(packages %||% .packages(), names(.known_packages))) {
    package <- .known_packages[[name]]
    lazy_data <- package$namespace$.__NAMESPACE__.$lazydata
    objects <- package$data_set(set) %||% if (!is.null(lazy_data[[set]])) mget(set, lazy_data)
    if (!is.null(objects)) {
      return(objects)
    }
  }
  NULL
}

# The packages that a field of the description lists.
.depends_of <- function(package, field = "Depends") {
  entries <- strsplit(package$description()[[field]] %||% "", ",", fixed = TRUE)[[1L]]
  setdiff(trimws(vapply(strsplit(entries, "(", fixed = TRUE), `[`, "", 1L)), c("R", "", NA))
}

.package_library <- function() file.path(tempdir(), "library")

# A package's files are written when something first asks where they are.
.package_folder <- function(package) {
  folder <- file.path(.package_library(), package$name)
  if (!dir.exists(folder)) {
    dir.create(folder, recursive = TRUE)
    package$unpack(folder)
  }
  folder
}

# A program that points at another version of a package than it holds must not go on with its own.
.check_copy <- function(package, libraries) {
  libraries <- libraries %||% .noted_packages$libraries
  if (length(libraries) == 0L) {
    return()
  }
  paths <- file.path(libraries, package$name, "DESCRIPTION")
  path <- paths[file.exists(paths)][1L]
  version <- if (!is.na(path)) trimws(sub("^Version:", "", grep("^Version:", readLines(path), value = TRUE)))
  if (length(version) == 1L && version != package$description()$Version) {
    stop("this program holds ", package$name, " ", package$description()$Version, ", and not the version ", version,
         " in ", dirname(path), "; build it with --package-path ", dirname(dirname(path)), call. = FALSE)
  }
}

#' The folders that hold packages. A program has one, in the temporary folder. Loading a package of which `new` has
#' another version is an error.
.libPaths <- function(new, include.site = TRUE) {
  if (!missing(new)) assign("libraries", new, envir = .noted_packages)
  dir.create(.package_library(), showWarnings = FALSE)
  if (missing(new)) .package_library() else invisible(.package_library())
}

#' The folder of R's own packages, which is the program's one library.
.Library <- .package_library()

#' The folders of the site's packages, of which a program has none.
.Library.site <- character()

#' The version of a package.
#' That of a stand-in for magrittr, purrr or testthat is refused.
packageVersion <- function(pkg, lib.loc = NULL) {
  if (pkg %in% .packages_of_r) {
    return(package_version(as.character(getRversion())))
  }
  if (.is_in_library(pkg)) {
    stop("raot's own version of ", sQuote(pkg), " has no version number")
  }
  package_version(.known_package(pkg, sys.call())$description()$Version)
}

#' Fields of the description of a package.
#' Differs from R: what tells of an installation is left out: the attribute `file`, and most fields of R's own packages.
packageDescription <- function(pkg, lib.loc = NULL, fields = NULL, drop = TRUE, encoding = "") {
  if (pkg %in% .packages_of_r) {
    description <- list(Package = pkg, Version = as.character(getRversion()), Priority = "base")
  } else if (.is_in_library(pkg)) {
    stop("raot's own version of ", sQuote(pkg), " has no description")
  } else if (is.null(.known_packages[[pkg]])) {
    .mind_left_out(pkg)
    warning(sprintf("no package '%s' was found", pkg))
    return(NA)
  } else {
    description <- .known_packages[[pkg]]$description()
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

# What `library(help = name)` gives: the lines of the description and of the index.
.package_information <- function(name) {
  package <- .known_package(name)
  folder <- .package_folder(package)
  fields <- unlist(package$description())
  index <- file.path(folder, "INDEX")
  info <- list(formatDL(names(fields), fields, style = "list"), if (file.exists(index)) readLines(index), NULL)
  structure(list(name = name, path = folder, info = info), class = "packageInfo")
}

print.packageInfo <- function(x, ...) stop("raot does not support showing the help of a package")

#' The packages that the program holds, with their versions.
installed.packages <- function(lib.loc = NULL, priority = NULL, noCache = FALSE, fields = NULL, ...) {
  fields <- unique(c("Package", "LibPath", "Version", "Priority", "Depends", "Imports", "LinkingTo", "Suggests",
                     "Enhances", "License", "License_is_FOSS", "License_restricts_use", "OS_type", "MD5sum",
                     "NeedsCompilation", "Built", fields))
  names <- c(sort(names(.known_packages)), sort(.packages_of_r))
  row <- function(name) as.character(packageDescription(name, fields = fields, drop = FALSE))
  table <- matrix(unlist(lapply(names, row)), ncol = length(fields), byrow = TRUE, dimnames = list(names, fields))
  table[table == "NA"] <- NA
  table[, "Built"] <- sub("^R ([^;]*);.*", "\\1", table[, "Built"])
  table[, "LibPath"] <- .package_library()
  if (identical(priority, "high")) priority <- c("base", "recommended")
  if (is.null(priority)) table else table[table[, "Priority"] %in% priority, , drop = FALSE]
}

#' The folders of packages.
#' They are copies in the temporary folder, and those of R's own packages are empty.
find.package <- function(package = NULL, lib.loc = NULL, quiet = FALSE, verbose = getOption("verbose")) {
  package <- package %||% .packages()
  is_known <- package %in% names(.known_packages) | .is_in_library(package)
  for (name in package[!is_known]) .mind_left_out(name)
  if (!quiet && !any(is_known)) {
    stop(.absent_package(package[[1L]], sys.call()))
  } else if (!quiet && !all(is_known)) {
    warning("there is no package called ", sQuote(package[!is_known][[1L]]))
  }
  folder_of <- function(name) .package_folder(.known_packages[[name]] %||% list(name = name, unpack = identity))
  vapply(package[is_known], folder_of, "", USE.NAMES = FALSE)
}

#' The folders of attached packages.
path.package <- function(package = NULL, quiet = FALSE) {
  package <- package %||% .packages()
  if (!quiet && !any(package %in% .packages())) {
    stop("none of the packages are loaded")
  }
  if (any(package %in% .packages())) find.package(intersect(package, .packages()))
}

#' The paths of a package's files.
#' They are copies in the temporary folder. Help, `doc`, `demo`, `include` and the files of R's own packages are
#' refused.
system.file <- function(..., package = "base", lib.loc = NULL, mustWork = FALSE) {
  if (length(package) != 1L) {
    stop("'package' must be of length 1")
  }
  if (.is_in_library(package) && ...length() > 0L) {
    stop("raot does not have the files of the package ", sQuote(package))
  }
  folder <- find.package(package, quiet = TRUE)
  paths <- if (...length() == 0L) folder else file.path(folder, ...)
  is_omitted <- sub("/.*", "", file.path(...)) %in% .known_packages[[package]]$omitted
  if (any(is_omitted)) {
    stop("a program does not hold ", sQuote(file.path(...)[is_omitted][[1L]]), " of the package ", sQuote(package))
  }
  paths <- paths[file.exists(paths)]
  if (length(paths) > 0L) paths else if (mustWork) stop("no file found") else ""
}
