# Source files, and references to stretches of them. Only code that is parsed at run time has any.

.source_file <- function(class, ...) structure(list2env(list(...), parent = emptyenv()), class = c(class, "srcfile"))

#' A source file, whose lines are read when they are needed.
srcfile <- function(filename, encoding = getOption("encoding"), Enc = "unknown") {
  stopifnot(is.character(filename), length(filename) == 1L)
  .source_file(NULL, filename = filename, wd = getwd(), timestamp = file.mtime(filename), encoding = encoding,
               Enc = Enc)
}

#' A source file that holds its lines.
srcfilecopy <- function(filename, lines, timestamp = Sys.time(), isFile = FALSE) {
  stopifnot(is.character(filename), length(filename) == 1L)
  lines <- as.character(lines)
  if (any(grepl("\n", lines, fixed = TRUE, useBytes = TRUE))) {
    lines <- unlist(strsplit(sub("\n?$", "\n", lines), "\n", fixed = TRUE))
  }
  .source_file("srcfilecopy", filename = filename, wd = getwd(), lines = lines, timestamp = timestamp,
               isFile = isFile, fixedNewlines = TRUE, Enc = "unknown")
}

#' Another name for a source file.
srcfilealias <- function(filename, srcfile) {
  stopifnot(is.character(filename), length(filename) == 1L)
  .source_file("srcfilealias", filename = filename, original = srcfile)
}

.lines_of_source <- function(srcfile) {
  if (inherits(srcfile, "srcfilealias")) return(.lines_of_source(srcfile$original))
  if (inherits(srcfile, "srcfilecopy")) return(srcfile$lines)
  path <- if (grepl("^[/~]", srcfile$filename)) srcfile$filename else file.path(srcfile$wd, srcfile$filename)
  lines <- .source_lines(path, srcfile$encoding)
  if (!is.null(srcfile$timestamp) && isTRUE(file.mtime(path) != srcfile$timestamp)) {
    warning(gettextf("Timestamp of %s has changed", sQuote(srcfile$filename)), call. = FALSE)
  }
  lines
}

#' Some lines of a source file.
getSrcLines <- function(srcfile, first, last) {
  if (first > last) return(character())
  lines <- .lines_of_source(srcfile)
  lines[seq_along(lines) >= first & seq_along(lines) <= last]
}

open.srcfile <- function(con, line, ...) {
  close(con)
  con$conn <- textConnection(getSrcLines(con, line, Inf))
  con$line <- line
  invisible(con$conn)
}

open.srcfilecopy <- function(con, line, ...) open.srcfile(con, line, ...)

open.srcfilealias <- function(con, line, ...) open(con$original, line, ...)

close.srcfile <- function(con, ...) {
  if (!is.null(con$conn)) close(con$conn)
  con$conn <- con$line <- NULL
  invisible()
}

close.srcfilealias <- function(con, ...) close(con$original, ...)

#' Tests whether a source file is open.
.isOpen <- function(srcfile) !is.null(srcfile$conn) && isOpen(srcfile$conn)

print.srcfile <- function(x, ...) {
  cat(x$filename, "\n")
  invisible(x)
}

summary.srcfile <- function(object, ...) {
  is_relative <- !is.null(object$wd) && !grepl("^[/~]", object$filename)
  cat(if (is_relative) file.path(object$wd, object$filename) else object$filename, "\n")
  if (inherits(object$timestamp, "POSIXt")) cat("Timestamp: ", format(object$timestamp, usetz = TRUE), "\n", sep = "")
  cat("Encoding: \"", object$encoding, "\"\n", sep = "")
  invisible(object)
}

#' A reference to a stretch of a source file.
srcref <- function(srcfile, lloc) {
  stopifnot(inherits(srcfile, "srcfile"), length(lloc) %in% c(4L, 6L, 8L))
  if (length(lloc) == 4L) lloc <- c(lloc, lloc[c(2L, 4L)])
  if (length(lloc) == 6L) lloc <- c(lloc, lloc[c(1L, 3L)])
  structure(as.integer(lloc), srcfile = srcfile, class = "srcref")
}

# The compiler calls this for a function that was written while `keep.source` was set.
.with_source <- function(fun, text) {
  lines <- strsplit(text, "\n", fixed = TRUE)[[1L]]
  last <- lines[[length(lines)]]
  place <- c(1L, 1L, length(lines), nchar(last, "bytes"), 1L, nchar(last))
  structure(fun, srcref = srcref(srcfilecopy("", lines), place))
}

as.character.srcref <- function(x, useSource = TRUE, to = x, ...) {
  srcfile <- attr(x, "srcfile")
  place <- replace(unclass(x), c(3L, 4L, 6L, 8L), unclass(to)[c(3L, 4L, 6L, 8L)])
  rows <- place[if (inherits(srcfile, "srcfilealias") && !anyNA(place[7:8])) 7:8 else c(1L, 3L)]
  unreadable <- function(problem) NULL
  lines <- if (useSource) tryCatch(suppressWarnings(getSrcLines(srcfile, rows[[1L]], rows[[2L]])), error = unreadable)
  if (length(lines) == 0L) {
    return(sprintf("<srcref: file \"%s\" chars %d:%d to %d:%d>", srcfile$filename %||% "", place[[1L]], place[[5L]],
                   place[[3L]], place[[6L]]))
  }
  bytes <- function(line, keeps) {
    all <- charToRaw(line)
    rawToChar(all[keeps(seq_along(all))])
  }
  if (length(lines) > diff(rows)) lines[[length(lines)]] <- bytes(lines[[length(lines)]], \(at) at <= place[[4L]])
  replace(lines, 1L, bytes(lines[[1L]], \(at) at >= place[[2L]]))
}

print.srcref <- function(x, useSource = TRUE, ...) {
  cat(as.character(x, useSource = useSource), sep = "\n")
  invisible(x)
}

summary.srcref <- function(object, useSource = FALSE, ...) print.srcref(object, useSource = useSource)

#' The source references of a function or of code, if it has any.
getSrcref <- function(x) {
  if (inherits(x, "srcref")) return(x)
  attr(x, "srcref", exact = TRUE) %||% if (is.function(x) && !is.null(body(x))) getSrcref(body(x))
}

.references_of <- function(x) {
  found <- getSrcref(x)
  if (is.list(found)) found else if (!is.null(found)) list(found)
}

#' The names of the files that code was read from.
getSrcFilename <- function(x, full.names = FALSE, unique = TRUE) {
  names <- vapply(.references_of(x), function(own) attr(own, "srcfile")$filename, "")
  if (unique) names <- base::unique(names)
  if (full.names) names else basename(names)
}

#' The folders of those files.
getSrcDirectory <- function(x, unique = TRUE) {
  folders <- dirname(getSrcFilename(x, full.names = TRUE, unique = unique))
  if (unique) base::unique(folders) else folders
}

#' Where code starts or ends in its file.
getSrcLocation <- function(x, which = c("line", "column", "byte", "parse"), first = TRUE) {
  ends <- switch(match.arg(which), line = c(1L, 3L), column = 5:6, byte = c(2L, 4L), parse = 7:8)
  unlist(lapply(.references_of(x), function(own) unclass(own)[[ends[[if (first) 1L else 2L]]]]))
}

.without_references <- function(code) {
  if (!typeof(code) %in% c("language", "pairlist", "expression")) return(code)
  attr(code, "srcref") <- attr(code, "srcfile") <- attr(code, "wholeSrcref") <- NULL
  if (is.call(code) && identical(code[[1L]], quote(`function`)) && length(code) == 4L) code[4L] <- list(NULL)
  for (i in seq_along(code)) if (is.recursive(code[[i]])) code[[i]] <- .without_references(code[[i]])
  code
}

#' Code without its source references.
removeSource <- function(fn) {
  if (is.language(fn)) return(.without_references(fn))
  if (!is.function(fn)) stop("argument is not a function or language object:", typeof(fn))
  if (is.null(getSrcref(fn))) return(fn)
  bare <- .make_function(.without_references(formals(fn)), .without_references(body(fn)), environment(fn))
  `attributes<-`(bare, attributes(fn)[names(attributes(fn)) != "srcref"])
}
