# Functions and code as data.

#' Evaluates its argument.
force <- function(x) x

#' Parses text or a file into an expression vector.
#' Differs from R: only in looks, as an expression vector with source references prints deparsed.
parse <- function(file = "", n = NULL, text = NULL, prompt = "?", keep.source = getOption("keep.source"),
                  srcfile = NULL, encoding = "unknown") {
  is_path <- is.null(text) && is.character(file) && !identical(file, "")
  lines <- if (!is.null(text)) {
    as.character(text)
  } else {
    readLines(if (identical(file, "")) stdin() else file, warn = FALSE, encoding = encoding)
  }
  name <- if (is_path) file else if (!is.null(text)) "<text>" else if (identical(file, "")) "<stdin>" else "<input>"
  if (is.null(srcfile) && isTRUE(keep.source)) {
    srcfile <- srcfilecopy(name, lines, if (is_path) file.mtime(file) else Sys.time(), is_path)
  }
  code <- if (is.environment(srcfile)) {
    .parse_with_references(lines, srcfile$filename, srcfile)
  } else {
    .parse_lines(lines, srcfile %||% name)
  }
  if (is.environment(srcfile) && !isFALSE(getOption("keep.parse.data"))) srcfile$.parsed_lines <- lines
  if (length(n) != 1L || is.na(n) || n < 0L || n >= length(code)) return(code)
  structure(code[seq_len(n)], srcref = attr(code, "srcref")[seq_len(n)], srcfile = attr(code, "srcfile"),
            wholeSrcref = attr(code, "wholeSrcref"))
}

#' Deparses into a single string.
deparse1 <- function(expr, collapse = " ", width.cutoff = 500L, ...) {
  paste(deparse(expr, width.cutoff, ...), collapse = collapse)
}

#' Writes R code that rebuilds a value.
dput <- function(x, file = "", control = c("keepNA", "keepInteger", "niceNames", "showAttributes")) {
  lines <- .dput_lines(x, control, identical(file, ""))
  if (!is.null(lines)) {
    writeLines(lines, file)
  }
  invisible(x)
}

#' Reads a value that `dput` wrote.
dget <- function(file, keep.source = FALSE) eval(parse(file, keep.source = keep.source))

#' Writes assignments that rebuild the named variables.
dump <- function(list, file = "dumpdata.R", append = FALSE, control = "all", envir = parent.frame(), evaluate = TRUE) {
  if (!evaluate) {
    stop("raot does not support dump(evaluate = FALSE)")
  }
  found <- list[vapply(list, exists, NA, envir = envir)]
  for (name in setdiff(list, found)) warning("object '", name, "' not found")
  assignment <- function(name) {
    c(paste(deparse(as.name(name), backtick = TRUE), "<-"), .dput_lines(get(name, envir = envir), control, FALSE))
  }
  cat(sprintf("%s\n", unlist(lapply(found, assignment))), file = file, sep = "", append = append)
  invisible(found)
}

#' Wraps code in a call of `quote`.
enquote <- function(cl) as.call(list(quote(base::quote), cl))

#' A function from a list of its formals and then its body.
as.function <- function(x, ...) UseMethod("as.function")

as.function.default <- function(x, envir = parent.frame(), ...) {
  if (is.function(x)) {
    return(x)
  }
  if (!is.list(x) || length(x) == 0L) {
    stop(if (is.list(x)) "argument must have length at least 1" else "list argument expected")
  }
  .make_function(x[-length(x)], x[[length(x)]], envir)
}

#' The formals and then the body of a function.
as.list.function <- function(x, ...) c(as.list(formals(x)), list(body(x)))

#' Replaces the body of a function. The new body runs in the evaluator.
`body<-` <- function(fun, envir = environment(fun), value) {
  if (is.expression(value)) {
    if (length(value) > 1L) {
      warning("using the first element of 'value' of type \"expression\"")
    }
    value <- value[[1L]]
  }
  .make_function(formals(fun), value, envir, fun)
}

#' Replaces the formals of a function. If only their defaults change, the function stays compiled.
`formals<-` <- function(fun, envir = environment(fun), value) {
  if (.is_builtin(fun)) {
    passed <- lapply(names(value), as.name)
    names(passed) <- ifelse(names(value) == "...", "", names(value))
    return(.make_function(value, as.call(c(list(fun), passed)), globalenv()))
  }
  .make_function(value, body(fun), envir, fun)
}

# Formals from the names of those without a default, and the named defaults of the others.
.formals_list <- function(...) {
  formals <- as.list(c(list(), ...))
  required <- !nzchar(.labels_of(formals))
  names(formals) <- ifelse(required, as.character(formals), .labels_of(formals))
  formals[required] <- list(substitute())
  formals
}

#' The names of a function's formals.
formalArgs <- function(def) names(formals(def, envir = parent.frame()))

#' Another name for `quote`.
Quote <- quote

#' The primitive function of this name.
.Primitive <- function(name) {
  found <- get0(name, envir = baseenv(), mode = "function")
  if (!is.primitive(found)) {
    stop("no such primitive function")
  }
  found
}

#' Its argument. R's code checks pass over it.
dontCheck <- function(x) x

#' The names of the settings that `deparse` and `dput` take as `control`.
..deparseOpts <- c(
  "all", "keepInteger", "quoteExpressions", "showAttributes", "useSource", "warnIncomplete", "delayPromises", "keepNA",
  "S_compatible", "hexNumeric", "digits17", "niceNames", "exact"
)
