# What a program can tell about the R that it stands in for, and what it cannot ask of it.

#' Stops: a compiled program has the packages that it was built with.
install.packages <- function(pkgs, ...) {
  stop("raot cannot install packages while a program runs; install them with R, and build the program again")
}

#' Stops, but for `.Internal(Sys.time())`: raot has none of GNU R's internal functions.
.Internal <- function(call) {
  stop("raot has none of GNU R's internal functions; call the documented function instead")
}

#' The name of the operating system.
osVersion <- local({
  lines <- if (file.exists("/etc/os-release")) readLines("/etc/os-release", warn = FALSE)
  name <- sub("^PRETTY_NAME=\"?([^\"]*)\"?$", "\\1", lines[startsWith(as.character(lines), "PRETTY_NAME=")])
  if (length(name) > 0L) name[[1L]] else Sys.info()[["sysname"]]
})

.session_description <- function(package) {
  if (!.is_in_library(package)) return(packageDescription(package))
  is_of_r <- package %in% .packages_of_r
  fields <- if (is_of_r) list(Version = format(getRversion()), Priority = "base") else list(Version = "built-in")
  structure(c(list(Package = package), fields), class = "packageDescription")
}

#' The versions of R, the system and the packages in use.
#' It names no BLAS or LAPACK, as raot has its own linear algebra.
sessionInfo <- function(package = NULL) {
  describe <- function(packages) lapply(structure(packages, names = packages), .session_description)
  attached <- describe(package %||% .packages())
  is_base <- vapply(attached, function(own) identical(own$Priority, "base"), NA)
  loaded <- describe(setdiff(loadedNamespaces(), names(attached)))
  info <- list(
    R.version = R.Version(), platform = paste(R.version$platform, "(64-bit)"), locale = Sys.getlocale(),
    running = osVersion, RNGkind = RNGkind(), basePkgs = names(attached)[is_base],
    otherPkgs = if (!all(is_base)) attached[!is_base], loadedOnly = if (length(loaded) > 0L) loaded,
    matprod = getOption("matprod", "default"), BLAS = "", LAPACK = "", system.codepage = "NULL", codepage = "NULL"
  )
  structure(Filter(Negate(is.null), info), class = "sessionInfo")
}

.package_labels <- function(descriptions, separator) {
  vapply(descriptions, function(own) paste0(own$Package, separator, own$Version), "", USE.NAMES = FALSE)
}

.default_generators <- c("Mersenne-Twister", "Inversion", "Rejection")

print.sessionInfo <- function(x, locale = TRUE, RNG = !identical(x$RNGkind, .default_generators), ...) {
  section <- function(title, items) {
    cat(title, ":\n", sep = "")
    print(items, quote = FALSE, ...)
  }
  cat(x$R.version$version.string, "\nPlatform: ", x$platform, "\nRunning under: ", x$running,
      "\n\nMatrix products: ", x$matprod, "\n\n", sep = "")
  if (RNG) cat("Random number generation:\n", paste(c("RNG:    ", "Normal: ", "Sample: "), x$RNGkind, "\n"), "\n")
  if (locale) {
    section("locale", strsplit(x$locale, ";", fixed = TRUE)[[1L]])
    cat("\n")
  }
  section("attached base packages", x$basePkgs)
  if (!is.null(x$otherPkgs)) section("\nother attached packages", .package_labels(x$otherPkgs, "_"))
  if (!is.null(x$loadedOnly)) section("\nloaded via a namespace (and not attached)", .package_labels(x$loadedOnly, "_"))
  invisible(x)
}

toLatex.sessionInfo <- function(object, locale = TRUE, RNG = !identical(object$RNGkind, .default_generators), ...) {
  verbatim <- function(text) paste0("\\verb|", text, "|", collapse = ", ")
  item <- function(...) paste0("  \\item ", ...)
  listing <- function(title, names) {
    if (length(names) > 0L) strwrap(paste0("\\item ", title, ": ", toString(sort(names))), indent = 2L, exdent = 4L)
  }
  lines <- c(
    "\\begin{itemize}\\raggedright",
    item(object$R.version$version.string, ", ", verbatim(object$R.version$platform)),
    if (locale) item("Locale: ", verbatim(strsplit(object$locale, ";", fixed = TRUE)[[1L]])),
    item("Running under: ", verbatim(object$running)),
    if (RNG) item("Random number generation:"),
    if (RNG) item(c("RNG: ", "Normal: ", "Sample: "), vapply(object$RNGkind, verbatim, "")),
    item("Matrix products: ", object$matprod),
    listing("Base packages", object$basePkgs),
    listing("Other packages", .package_labels(object$otherPkgs, "~")),
    listing("Loaded via a namespace (and not attached)", .package_labels(object$loadedOnly, "~")),
    "\\end{itemize}"
  )
  structure(lines, class = "Latex")
}
