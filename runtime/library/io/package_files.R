# Listing, showing and scanning the kinds of file that packages have.

.extensions_by_type <- list(
  code = "R|r|S|s|q", demo = "R|r", docs = "(Rd|rd)([.]gz)?", vignette = "[RrSs](nw|tex)|Rmd",
  data = "R|r|RData|rdata|rda|TXT|TAB|CSV|(tab|txt|csv)([.](gz|bz2|xz))?"
)

#' The files of a folder that hold code, data, demos, help pages or vignettes.
list_files_with_type <- function(dir, type, all.files = FALSE, full.names = TRUE, OS_subdirs = "unix") {
  first <- if (type %in% c("code", "demo", "docs")) "^[[:alnum:]].*"
  pattern <- paste0(first, "[.](", .extensions_by_type[[match.arg(type, names(.extensions_by_type))]], ")$")
  in_folder <- function(folder) file.path(folder, list.files(file.path(dir, folder), pattern, all.files))
  subfolders <- if (type %in% c("code", "docs")) unlist(lapply(OS_subdirs, in_folder))
  names <- c(list.files(dir, pattern, all.files), subfolders)
  if (full.names) file.path(dir, names) else names
}

#' Shows files through a function, or else on standard output.
file.show <- function(..., header = rep("", nfiles), title = "R Information", delete.file = FALSE,
                      pager = getOption("pager"), encoding = "") {
  files <- path.expand(c(...))
  nfiles <- length(files)
  if (is.function(pager)) return(pager(files, header = header, title = title, delete.file = delete.file))
  for (i in seq_len(nfiles)) {
    lines <- .source_lines(files[[i]], if (nzchar(encoding)) encoding else getOption("encoding"))
    writeLines(c(if (nzchar(header[[i]])) c(header[[i]], ""), lines, ""))
  }
  if (delete.file) unlink(files)
  invisible()
}

#' Finds the first balanced pair of delimiters in text with Rd's escapes and comments.
delimMatch <- function(x, delim = c("{", "}"), syntax = "Rd") {
  if (!is.character(x)) stop("argument 'x' must be a character vector")
  if (length(delim) != 2L || any(nchar(delim) != 1L)) stop("argument 'delim' must specify two characters")
  if (syntax != "Rd") stop("only Rd syntax is currently supported")
  stretch <- function(text) {
    ignored <- gregexpr("\\\\.|%[^\n]*", text)
    regmatches(text, ignored) <- list(strrep(" ", nchar(regmatches(text, ignored)[[1L]])))
    characters <- strsplit(text, "")[[1L]]
    start <- match(delim[[1L]], characters)
    rest <- characters[seq_along(characters) > start]
    size <- match(-1L, cumsum((rest == delim[[1L]] & rest != delim[[2L]]) - (rest == delim[[2L]]))) + 1L
    if (is.na(size)) c(-1L, -1L) else c(start, size)
  }
  found <- vapply(x, stretch, integer(2L), USE.NAMES = FALSE)
  structure(found[1L, ], match.length = found[2L, ])
}

#' Patterns for the names and versions of packages.
.standard_regexps <- function() {
  list(
    valid_package_name = "[[:alpha:]][[:alnum:].]*[[:alnum:]]",
    valid_package_version = "([[:digit:]]+[.-]){1,}[[:digit:]]+",
    valid_R_system_version = "[[:digit:]]+\\.[[:digit:]]+\\.[[:digit:]]+",
    valid_numeric_version = "([[:digit:]]+[.-])*[[:digit:]]+"
  )
}

#' The date in the field `Built` of a package's description.
asDateBuilt <- function(built) as.Date(strsplit(built, "; ", fixed = TRUE)[[1L]][[3L]], format = "%Y-%m-%d")

#' The first date that a package's description gives.
#' Differs from R: R's own packages are refused.
packageDate <- function(pkg, lib.loc = NULL, date.fields = c("Date", "Packaged", "Date/Publication", "Built"),
                        tryFormats = c("%Y-%m-%d", "%Y/%m/%d", "%D", "%m/%d/%y"),
                        desc = packageDescription(pkg, lib.loc = lib.loc, fields = date.fields)) {
  if (!is.list(desc)) return(as.Date(NA))
  if (missing(desc) && "Built" %in% date.fields && is.na(desc$Built)) stop("raot has no date for package ", sQuote(pkg))
  for (field in intersect(date.fields, names(desc))) {
    text <- desc[[field]]
    if (is.na(text)) next
    date <- if (field == "Built") asDateBuilt(text) else as.Date(text, tryFormats = tryFormats, optional = TRUE)
    if (!is.na(date)) return(date)
  }
  as.Date(NA)
}
