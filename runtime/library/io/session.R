# What a script may ask of its surroundings. A compiled program is never interactive.

#' `TRUE`, as the language is R and not S.
is.R <- function() TRUE

#' Stops, as R does when it is not interactive.
select.list <- function(choices, preselect = NULL, multiple = FALSE, title = NULL,
                        graphics = getOption("menu.graphics")) {
  stop("select.list() cannot be used non-interactively")
}

#' Stops, as R does when it has no screen.
View <- function(x, title) stop("unable to start data viewer")

#' Stops, as R does when nobody types a name.
file.choose <- function(new = FALSE) stop("file choice cancelled")

#' Stops, as R does when it is not interactive.
menu <- function(choices, graphics = FALSE, title = NULL) stop("menu() cannot be used non-interactively")

#' Shows a question and gives the default answer, as R does when it is not interactive.
askYesNo <- function(msg, default = TRUE, prompts = getOption("askYesNo", c("Yes", "No", "Cancel")), ...) {
  if (is.function(prompts)) return(prompts(msg = msg, default = default, prompts = prompts, ...))
  if (length(prompts) == 1L) prompts <- strsplit(prompts, "/", fixed = TRUE)[[1L]]
  choices <- ifelse(c(TRUE, FALSE, NA) %in% default, prompts, tolower(prompts))
  readline(paste0(msg, " (", paste(choices, collapse = "/"), ") "))
  default
}

#' Rings the terminal's bell.
alarm <- function() {
  cat("\a")
  flush.console()
}

#' Prints the time as a comment.
timestamp <- function(stamp = date(), prefix = "##------ ", suffix = " ------##", quiet = FALSE) {
  stamp <- paste0(prefix, stamp, suffix)
  if (!quiet) cat(stamp, sep = "\n")
  invisible(stamp)
}

#' Sets the environment variables that a file lists, one `name=value` on each line.
readRenviron <- function(path) {
  if (!is.character(path) || length(path) != 1L) stop("argument 'x' must be a character string")
  outcome <- .read_environment_file(path.expand(path))
  if (!outcome$is_read) warning("file '", path, "' cannot be opened for reading")
  if (!is.null(outcome$complaint)) warning(outcome$complaint, call. = FALSE)
  invisible(outcome$is_read)
}

#' Chooses the language of messages, and gives the former one.
#' Differs from R: any but English is refused.
Sys.setLanguage <- function(lang, unset = "en") {
  stopifnot(is.character(lang), length(lang) == 1L)
  if (!grepl("^(en|C$)", lang)) stop("raot has messages only in English")
  before <- Sys.getenv("LANGUAGE", "")
  invisible(structure(if (nzchar(before)) before else unset, ok = Sys.setenv(LANGUAGE = lang)))
}
