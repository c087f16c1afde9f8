# How to cite R and its packages.

#' An entry of a `CITATION` file.
citEntry <- function(entry, textVersion, header = NULL, footer = NULL, ...) {
  bibentry(entry, textVersion, header, footer, ...)
}

#' The text before the entries of a `CITATION` file.
citHeader <- function(...) structure(paste(...), class = "citationHeader")

#' The text after them.
citFooter <- function(...) structure(paste(...), class = "citationFooter")

.as_citation <- function(entries) structure(entries, class = c("citation", "bibentry"))

#' The entries that the code in a `CITATION` file makes.
readCitationFile <- function(file, meta = NULL) {
  # Naming what such files call gets it linked.
  force(c("bibentry", "citation", "citEntry", "citHeader", "citFooter", "person", "personList", "as.person", "paste",
          "paste0", "sprintf", "sub", "gsub", "grepl", "format", "Sys.Date", "exists", "is.null", "c", "if", "{", "<-"))
  env <- list2env(list(meta = as.list(meta)), parent = globalenv())
  values <- lapply(.parse_lines(.source_lines(file, meta$Encoding %||% "UTF-8"), file), eval, env)
  of_class <- function(class) Filter(function(value) inherits(value, class), values)
  entries <- of_class("bibentry")
  around <- function(class, mark) unlist(c(lapply(of_class(class), unclass), lapply(entries, attr, mark)))
  .as_citation(structure(do.call(c.bibentry, entries), mheader = around("citationHeader", "mheader"),
                         mfooter = around("citationFooter", "mfooter")))
}

.citation_of_r <- function() {
  bibentry(
    "Manual", title = "R: A Language and Environment for Statistical Computing", author = person("R Core Team"),
    organization = "R Foundation for Statistical Computing", address = "Vienna, Austria", year = R.version$year,
    url = "https://www.R-project.org/", mheader = "To cite R in publications use:"
  )
}

.citation_from_description <- function(meta) {
  authors <- as.person(meta[["Author"]])
  if (!is.null(meta[["Authors@R"]])) {
    everyone <- eval(str2expression(meta[["Authors@R"]]), globalenv())
    with_role <- function(role) everyone[vapply(unclass(everyone), function(own) role %in% own$role, NA)]
    authors <- if (length(with_role("aut")) > 0L) with_role("aut") else with_role("cre")
  }
  dates <- c(meta[["Date/Publication"]], meta[["Date"]], meta[["Packaged"]])
  links <- unlist(strsplit(meta[["URL"]] %||% "", "[, \n]+"))
  is_on_cran <- identical(meta[["Repository"]], "CRAN")
  bibentry(
    "Manual", title = paste0(meta$Package, ": ", gsub("[[:space:]]+", " ", meta$Title)), author = authors,
    year = head(regmatches(dates, regexpr("(19|20)[0-9]{2}", dates)), 1L),
    note = paste("R package version", meta$Version),
    url = if (is_on_cran) paste0("https://CRAN.R-project.org/package=", meta$Package) else head(links, 1L),
    mheader = paste("To cite package", sQuote(meta$Package), "in publications use:")
  )
}

#' How to cite R or a package.
#' Differs from R: cosmetic. The citation of R itself is worded as any other, and has no closing plea.
citation <- function(package = "base", lib.loc = NULL, auto = NULL) {
  if (is.list(auto)) return(.as_citation(.citation_from_description(auto)))
  if (package %in% c(.own_packages, "splines", "stats4")) return(.as_citation(.citation_of_r()))
  meta <- suppressWarnings(packageDescription(package, lib.loc))
  if (!is.list(meta)) stop("there is no package called ", sQuote(package))
  file <- if (!isTRUE(auto)) system.file("CITATION", package = package, lib.loc = lib.loc) else ""
  if (nzchar(file)) readCitationFile(file, meta) else .as_citation(.citation_from_description(meta))
}

#' The maintainer of a package.
maintainer <- function(pkg) {
  gsub("\n", " ", as.character(suppressWarnings(packageDescription(pkg, fields = "Maintainer"))), fixed = TRUE)
}
