# Listing and describing files.

#' The names of the files in folders, sorted.
list.files <- function(path = ".", pattern = NULL, all.files = FALSE, full.names = FALSE, recursive = FALSE,
                       ignore.case = FALSE, include.dirs = FALSE, no.. = FALSE) {
  if (!is.character(path)) stop("invalid 'path' argument")
  in_folder <- function(folder) {
    entries <- .folder_entries(folder, all.files, recursive)
    shown <- !recursive | include.dirs | !entries$is_folder
    dots <- if (all.files && !recursive && !no..) c(".", "..")
    found <- c(dots, entries$path[shown])
    if (length(pattern) > 0L) found <- found[grepl(pattern[[1L]], c(dots, entries$name[shown]), ignore.case)]
    if (full.names) .paths_under(folder, found) else found
  }
  .unmarked(sort(as.character(unlist(lapply(path[dir.exists(path)], in_folder)))))
}

#' The names of the files in folders, sorted.
dir <- list.files

#' The folders within folders, sorted.
list.dirs <- function(path = ".", full.names = TRUE, recursive = TRUE) {
  if (!is.character(path)) stop("invalid 'directory' argument")
  in_folder <- function(folder) {
    entries <- .folder_entries(folder, TRUE, recursive)
    found <- entries$path[entries$is_folder]
    if (full.names) c(if (recursive) path.expand(folder), .paths_under(folder, found)) else c(if (recursive) "", found)
  }
  .unmarked(sort(as.character(unlist(lapply(path[dir.exists(path)], in_folder)))))
}

.paths_under <- function(folder, names) file.path(if (folder == "/") "" else path.expand(folder), names)

#' A data frame of the sizes, permissions, times and owners of files.
file.info <- function(..., extra_cols = TRUE) {
  paths <- c(...)
  facts <- .file_facts(paths, extra_cols)
  class(facts$mode) <- "octmode"
  for (time in c("mtime", "ctime", "atime")) class(facts[[time]]) <- c("POSIXct", "POSIXt")
  structure(facts, class = "data.frame", row.names = paths)
}

#' The sizes of files in bytes.
file.size <- function(...) .file_facts(c(...), FALSE)$size

#' The permissions of files.
file.mode <- function(...) structure(.file_facts(c(...), FALSE)$mode, class = "octmode")

#' When files were last changed.
file.mtime <- function(...) structure(.file_facts(c(...), FALSE)$mtime, class = c("POSIXct", "POSIXt"))

#' Sets the times of files.
Sys.setFileTime <- function(path, time) {
  seconds <- as.numeric(if (is.numeric(time)) time else as.POSIXct(time))
  if (length(seconds) == 0L || anyNA(seconds)) stop("invalid 'time' argument")
  invisible(.set_file_times(path, seconds))
}

#' Tests files as the shell's `test` does.
file_test <- function(op, x, y) {
  age_gap <- function() .file_facts(x, FALSE)$mtime - .file_facts(y, FALSE)$mtime
  switch(op,
    "-f" = file.exists(x) & !dir.exists(x),
    "-d" = dir.exists(x),
    "-h" = ,
    "-L" = !Sys.readlink(x) %in% c("", NA),
    "-nt" = (age_gap() > 0) %in% TRUE,
    "-ot" = (age_gap() < 0) %in% TRUE,
    "-x" = file.access(x, 1L) == 0L,
    "-w" = file.access(x, 2L) == 0L,
    "-r" = file.access(x, 4L) == 0L,
    stop("test '", op, "' is not available")
  )
}

#' The absolute path of a file that exists.
file_path_as_absolute <- function(x) {
  if (length(x) != 1L) stop("'x' must be a single character string")
  if (!file.exists(x)) stop("file '", x, "' does not exist")
  normalizePath(x)
}

#' The files in a folder that have one of the extensions.
list_files_with_exts <- function(dir, exts, all.files = FALSE, full.names = TRUE) {
  list.files(dir, paste0("[.](", paste(exts, collapse = "|"), ")$"), all.files, full.names)
}
