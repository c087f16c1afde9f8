# Loading data sets by name.

#' Copies built-in data sets, those of packages, or those in the folder `data`, into an environment.
#' Differs from R: listing the data sets, and `lib.loc`, are refused.
data <- function(..., list = character(), package = NULL, lib.loc = NULL, verbose = getOption("verbose"),
                 envir = .GlobalEnv, overwrite = TRUE) {
  wanted <- c(vapply(as.list(substitute(list(...)))[-1L], as.character, ""), list)
  if (length(wanted) == 0L) stop("raot does not support listing the data sets")
  if (!is.null(lib.loc)) stop("raot does not support 'lib.loc' in data(); build with --package-path")
  for (name in setdiff(package, names(.known_packages))) {
    if (!.is_in_library(name)) stop(.absent_package(name, sys.call()))
  }
  for (set in wanted) {
    objects <- if (length(.known_packages) > 0L) .data_in_packages(set, package)
    if (!is.null(objects)) {
      list2env(objects[overwrite | !names(objects) %in% names(envir)], envir)
      next
    }
    members <- switch(set,
      state = paste0("state.", c("abb", "area", "center", "division", "name", "region", "x77")),
      beavers = c("beaver1", "beaver2"),
      UKLungDeaths = c("ldeaths", "fdeaths", "mdeaths"),
      set
    )
    # A member that the program never mentions is not linked, and nobody can miss it.
    linked <- members[vapply(members, exists, NA, envir = baseenv())]
    if (length(linked) == 0L && length(members) == 1L) {
      objects <- if (length(package) == 0L) .data_in_folder(set)
      if (is.null(objects)) warning(gettextf("data set %s not found", sQuote(set)))
      list2env(as.list(objects[overwrite | !names(objects) %in% names(envir)]), envir)
    }
    for (member in linked) {
      if (overwrite || !exists(member, envir = envir, inherits = FALSE)) {
        assign(member, get(member, envir = baseenv()), envir = envir)
      } else {
        warning(gettextf("an object named %s already exists and will not be overwritten", sQuote(member)))
      }
    }
  }
  invisible(wanted)
}

# A formula that describes a data set, and so refers to no variables outside it.
.bare_formula <- function(formula) `environment<-`(formula, emptyenv())

# The objects in the first file for this data set in the folder `data`, or NULL.
.data_in_folder <- function(set) {
  tables <- paste0(rep(c("tab", "txt", "TXT", "csv", "CSV"), each = 4L), c("", ".gz", ".bz2", ".xz"))
  types <- c("R", "r", "RData", "rdata", "rda", tables)
  type <- types[file.exists(paste0("data/", set, ".", types))][1L]
  if (is.na(type)) return(NULL)
  path <- paste0("data/", set, ".", type)
  if (type %in% c("R", "r")) stop("raot does not support data() of R code; use source(\"", path, "\", chdir = TRUE)")
  objects <- new.env()
  if (type %in% tables) {
    separator <- if (startsWith(tolower(type), "csv")) ";" else ""
    objects[[set]] <- read.table(path, header = TRUE, sep = separator, as.is = FALSE)
  } else {
    load(path, objects)
  }
  as.list(objects, all.names = TRUE)
}
