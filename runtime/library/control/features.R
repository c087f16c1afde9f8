# What packages ask about the R that runs them. The answers are those that hold for a compiled program.

#' The folder that `R_HOME` names, or else R's usual one, and its parts. They need not exist.
R.home <- function(component = "home") {
  home <- Sys.getenv("R_HOME", "/usr/lib/R")
  if (component == "home") return(home)
  chosen <- if (component %in% c("share", "doc", "include")) Sys.getenv(paste0("R_", toupper(component), "_DIR"))
  if (isTRUE(nzchar(chosen))) chosen else file.path(home, component)
}

#' Which of R's optional features a compiled program has.
capabilities <- function(what = NULL, Xchk = TRUE) {
  features <- c(
    "jpeg", "png", "tiff", "tcltk", "X11", "aqua", "http/ftp", "sockets", "libxml", "fifo", "cledit", "iconv", "NLS",
    "Rprof", "profmem", "cairo", "ICU", "long.double", "libcurl"
  )
  present <- structure(features %in% c("jpeg", "png", "tiff", "cairo", "iconv", "long.double"), names = features)
  if (is.null(what)) present else present[match(what, features, 0L)]
}

#' The versions of the libraries that R is built with.
#' All are empty, which R's documentation gives for unknown.
extSoftVersion <- function() {
  libraries <- c("zlib", "bzlib", "xz", "PCRE", "ICU", "TRE", "iconv", "readline", "BLAS")
  structure(character(length(libraries)), names = libraries)
}

#' The file of the LAPACK library: none, as raot has its own linear algebra.
La_library <- function() ""

#' The version of libcurl: none.
libcurlVersion <- function() structure("", ssl_version = "none", libssh_version = "", protocols = character())

#' What patterns with `perl = TRUE` can do.
pcre_config <- function() c(`UTF-8` = TRUE, `Unicode properties` = TRUE, JIT = FALSE, stack = FALSE)

#' Tests whether S4 dispatch is on, which it always is.
.isMethodsDispatchOn <- function(onOff = NULL) {
  if (isFALSE(onOff)) stop("raot cannot turn S4 dispatch off")
  TRUE
}

.collector_settings <- new.env()

.swap_collector_setting <- function(name, value, initial) {
  old <- .collector_settings[[name]] %||% initial
  if (!is.na(value)) assign(name, value, envir = .collector_settings)
  old
}

#' Notes how often R's collector is to run, and gives the former setting. raot frees memory as soon as it is unused.
gctorture2 <- function(step, wait = step, inhibit_release = FALSE) .swap_collector_setting("step", as.integer(step), 0L)

#' The same, as a flag.
gctorture <- function(on = TRUE) invisible(gctorture2(as.logical(on)) > 0L)

#' Notes whether R's collector is to report its work, and gives the former setting. raot's has no report.
gcinfo <- function(verbose) invisible(.swap_collector_setting("verbose", as.logical(verbose), FALSE))

#' The folder in which a package may keep a user's files.
R_user_dir <- function(package, which = c("data", "config", "cache")) {
  stopifnot(is.character(package), length(package) == 1L)
  which <- match.arg(which)
  chosen <- Sys.getenv(sprintf(c("R_USER_%s_DIR", "XDG_%s_HOME"), toupper(which)), names = FALSE)
  usual <- switch(which, data = ".local/share", config = ".config", cache = ".cache")
  file.path(c(chosen[nzchar(chosen)], file.path(normalizePath("~", mustWork = FALSE), usual))[[1L]], "R", package)
}

#' The address of a repository's source packages.
contrib.url <- function(repos, type = getOption("pkgType")) {
  if (!identical(type, "source")) stop("raot supports only type = \"source\"")
  if (!is.null(repos)) paste(sub("/$", "", repos), "src/contrib", sep = "/", recycle0 = TRUE)
}

#' The number of this signal on Linux.
SIGHUP <- 1L

#' The number of this signal on Linux.
SIGINT <- 2L

#' The number of this signal on Linux.
SIGQUIT <- 3L

#' The number of this signal on Linux.
SIGKILL <- 9L

#' The number of this signal on Linux.
SIGUSR1 <- 10L

#' The number of this signal on Linux.
SIGUSR2 <- 12L

#' The number of this signal on Linux.
SIGTERM <- 15L

#' The number of this signal on Linux.
SIGCHLD <- 17L

#' The number of this signal on Linux.
SIGCONT <- 18L

#' The number of this signal on Linux.
SIGSTOP <- 19L

#' The number of this signal on Linux.
SIGTSTP <- 20L
