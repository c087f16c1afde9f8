# Running files of code. The compiler puts in those that it can foresee, and offers their statements here by number.

.offered_sources <- new.env()

# Its mention makes the compiler link the whole library.
.allow_any_source <- function() invisible()

.compiled_statement <- function(...) {
  list(statement = substitute(list(...))[[2L]], call = as.call(list(function() .run_afresh(...))))
}

# The statements of a file, compiled for one environment.
.offer_statements <- function(number, compiled, frame) {
  statements <- as.expression(lapply(compiled, `[[`, "statement"))
  .offered_sources[[as.character(number)]] <- list(statements = statements, compiled = compiled, frame = frame)
}

# The statements of a file, with the compiled function that each defines, if it defines one.
.offer_definitions <- function(number, statements, functions) {
  .offered_sources[[as.character(number)]] <- list(statements = statements, functions = functions)
}

# The `statements` of the compiled file that a path names, and the `code` that runs each in `envir`. NULL for any other.
.compiled_source <- function(file, envir) {
  numbers <- as.character(.compiled_sources_at(file))
  offers <- Filter(Negate(is.null), mget(numbers, .offered_sources, ifnotfound = list(NULL)))
  native <- Filter(function(offer) identical(offer$frame, envir), offers)
  if (length(native) > 0L) {
    if (!identical(envir, globalenv())) rm(list = names(native), envir = .offered_sources)
    return(list(statements = native[[1L]]$statements, code = lapply(native[[1L]]$compiled, `[[`, "call")))
  }
  if (length(offers) == 0L) return(NULL)
  offer <- Find(function(offer) !is.null(offer$functions), offers) %||% offers[[1L]]
  code <- as.list(offer$statements)
  for (i in which(lengths(offer$functions) > 0L & is.environment(envir))) {
    code[[i]][[3L]] <- `environment<-`(offer$functions[[i]], envir)
  }
  list(statements = offer$statements, code = code)
}

# Enters the folder of a file and gives the way back. A compiled file may have lost its folder.
.enter_folder_of <- function(file) if (dir.exists(dirname(file))) setwd(dirname(file)) else getwd()

.source_lines <- function(filename, encoding) {
  if (identical(encoding, "unknown")) encoding <- "UTF-8"
  reads_well <- function(encoding) {
    connection <- file(filename, encoding = encoding)
    on.exit(close(connection))
    tryCatch(is.character(readLines(connection, warn = FALSE)), warning = function(problem) FALSE)
  }
  if (length(encoding) > 1L) {
    encoding <- Find(reads_well, encoding) %||% stop("unable to find a plausible encoding", call. = FALSE)
  }
  connection <- file(filename, "r", encoding = encoding)
  on.exit(close(connection))
  readLines(connection, warn = FALSE)
}

# A statement as `source` shows it when it has kept no text.
.deparsed_echo <- function(statement, width.cutoff, control, prompt, continue) {
  text <- deparse1(as.expression(list(statement)), "\n", width.cutoff, control = control)
  inner <- substr(text, nchar("expression(") + 1L, nchar(text) - 1L)
  paste0(prompt, gsub("\n", paste0("\n", continue), inner, fixed = TRUE))
}

# The kept text of each statement with the comments before it, and then what follows the last.
.kept_echoes <- function(lines, references, skipped, prompt, continue) {
  places <- vapply(references, c, integer(8L))
  firsts <- c(places[1L, ], length(lines) + 1L)
  lasts <- c(places[3L, ], length(lines))
  shown <- c(min(skipped, firsts[[1L]] - 1L), places[3L, ])
  vapply(seq_along(firsts), function(i) {
    rows <- seq_len(lasts[[i]] - shown[[i]]) + shown[[i]]
    rows <- rows[cumsum(grepl("[^[:blank:]]", lines[rows])) > 0L]
    paste0(ifelse(rows <= firsts[[i]], prompt, continue), lines[rows], collapse = "\n")
  }, "")
}

.show_echo <- function(text, longest, spaced) {
  if (!nzchar(text)) return()
  start <- substr(text, 1L, min(longest, nchar(text)))
  is_in_string <- nchar(gsub("[^\"]", "", start)) %% 2L == 1L
  mark <- if (nchar(text) > longest) paste(if (is_in_string) " ...\" ..." else " ....", "[TRUNCATED] ")
  cat(if (spaced) "\n", start, mark, "\n", sep = "")
}

#' Runs the code in a file, a connection or a list of expressions. A file that raot can foresee is compiled in.
#' Differs from R: only in looks, as `verbose` leaves out R's lines about its own variables.
source <- function(file, local = FALSE, echo = verbose, print.eval = echo, exprs, spaced = use_file,
                   verbose = getOption("verbose"), prompt.echo = getOption("prompt"), max.deparse.length = 150,
                   width.cutoff = 60L, deparseCtrl = "showAttributes", chdir = FALSE,
                   encoding = getOption("encoding"), continue.echo = getOption("continue"), skip.echo = 0,
                   keep.source = getOption("keep.source")) {
  envir <- if (isTRUE(local)) parent.frame() else if (isFALSE(local)) globalenv() else local
  if (!is.environment(envir)) stop("'local' must be TRUE, FALSE or an environment")
  if (!is.logical(echo)) stop("'echo' must be logical")
  if (verbose && !echo) {
    warning("'verbose' is TRUE, 'echo' not; ... coercing 'echo <- TRUE'")
    echo <- TRUE
  }
  if (verbose) cat("'envir' chosen:", format(envir), "\n", sep = "")
  use_file <- missing(exprs)
  if (!use_file && !missing(file)) stop("specify either 'file' or 'exprs' but not both")
  code <- kept <- NULL
  if (use_file) {
    # Scripts find their own path in this variable.
    ofile <- file
    is_path <- is.character(ofile) && !identical(ofile, "")
    compiled <- if (is_path && !isTRUE(keep.source)) .compiled_source(ofile, envir)
    if (is.null(compiled)) {
      input <- if (identical(ofile, "")) stdin() else ofile
      lines <- if (is_path) .source_lines(input, encoding) else readLines(input, warn = FALSE)
      filename <- if (is_path) ofile else deparse1(substitute(file))
      if (isTRUE(keep.source)) {
        srcfile <- srcfilecopy(filename, lines, if (is_path) file.mtime(filename) else Sys.time(), is_path)
        exprs <- .parse_with_references(lines, filename, srcfile)
        if (echo) kept <- .kept_echoes(lines, attr(exprs, "srcref"), skip.echo, prompt.echo, continue.echo)
      } else {
        exprs <- .parse_lines(lines, filename)
      }
    } else {
      exprs <- compiled$statements
      code <- compiled$code
    }
    if (chdir && !is_path) warning("'chdir = TRUE' makes no sense for a connection")
    if (chdir && is_path) {
      owd <- .enter_folder_of(ofile)
      on.exit(setwd(owd))
    }
  } else if (!is.list(exprs) && !is.expression(exprs)) {
    exprs <- list(exprs)
  }
  if (verbose) cat("--> parsed", length(exprs), "expressions; now eval(.)ing them:\n")
  outcome <- NULL
  for (i in seq_along(exprs)) {
    if (verbose) cat("\n>>>> eval(expression_nr.", i, ")\n\t\t =================\n")
    if (echo) {
      text <- kept[i] %||% .deparsed_echo(exprs[[i]], width.cutoff, deparseCtrl, prompt.echo, continue.echo)
      .show_echo(text, max.deparse.length, spaced)
    }
    ei <- (code %||% exprs)[[i]]
    outcome <- withVisible(eval(ei, envir))
    if (print.eval && outcome$visible) print(outcome$value)
    if (verbose) cat(" .. after ", sQuote(deparse(as.expression(exprs[i]), control = deparseCtrl)), "\n", sep = "")
  }
  if (!is.null(kept)) .show_echo(kept[[length(kept)]], max.deparse.length, spaced)
  invisible(outcome)
}

#' Runs the code of a file in an environment.
sys.source <- function(file, envir = baseenv(), chdir = FALSE, keep.source = getOption("keep.source.pkgs"),
                       keep.parse.data = getOption("keep.parse.data.pkgs"), toplevel.env = as.environment(envir)) {
  exprs <- if (!isTRUE(keep.source)) .compiled_source(file, envir)$code
  if (is.null(exprs) && !(is.character(file) && file.exists(file))) {
    stop(gettextf("'%s' is not an existing file", file))
  }
  exprs <- as.expression(exprs %||% parse(file, keep.source = keep.source))
  old <- options(keep.source = isTRUE(keep.source), keep.parse.data = isTRUE(keep.parse.data),
                 topLevelEnvironment = toplevel.env)
  on.exit(options(old))
  if (chdir) {
    owd <- .enter_folder_of(file)
    on.exit(setwd(owd), add = TRUE)
  }
  for (i in seq_along(exprs)) eval(exprs[i], envir)
  invisible()
}

#' Evaluates code as at the top level: each statement is echoed, and its value printed if it is visible.
withAutoprint <- function(exprs, evaluated = FALSE, local = parent.frame(), print. = TRUE, echo = TRUE,
                          max.deparse.length = Inf, width.cutoff = max(20, getOption("width")),
                          deparseCtrl = c("keepInteger", "showAttributes", "keepNA"), ...) {
  if (!evaluated) {
    exprs <- substitute(exprs)
    exprs <- if (inherits(exprs, "{")) as.list(exprs)[-1L] else list(exprs)
  }
  source(exprs = exprs, local = local, print.eval = print., echo = echo, max.deparse.length = max.deparse.length,
         width.cutoff = width.cutoff, deparseCtrl = deparseCtrl, ...)
}
