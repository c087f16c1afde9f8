# Saving variables and loading them again.

#' Writes variables to a file that GNU R can load too. If that fails, an existing file stays as it was.
#' Differs from R: `eval.promises = FALSE` is refused.
save <- function(..., list = character(), file = stop("'file' must be specified"), ascii = FALSE, version = NULL,
                 envir = parent.frame(), compress = isTRUE(!ascii), compression_level, eval.promises = TRUE,
                 precheck = TRUE) {
  if (!eval.promises) stop("raot does not support 'eval.promises = FALSE'")
  if (missing(list) && ...length() == 0L) warning("nothing specified to be save()d")
  names <- c(list, as.character(substitute(c(...)))[-1L])
  absent <- if (precheck) names[!vapply(names, exists, NA, envir = envir)]
  if (length(absent) > 0L) {
    stop(if (length(absent) == 1L) "object " else "objects ", paste(sQuote(absent), collapse = ", "), " not found")
  }
  variables <- mget(names, envir = envir, inherits = TRUE)
  level <- if (!missing(compression_level)) compression_level
  .save_variables(variables, file, ascii, version, compress, level, TRUE)
  invisible()
}

#' Writes all global variables to a file. The old file is always kept until the new one is complete.
save.image <- function(file = ".RData", version = NULL, ascii = FALSE, compress = !ascii, safe = TRUE) {
  # A function that only raot can run is no reason to lose the rest of a workspace.
  variables <- mget(ls(globalenv(), all.names = TRUE), envir = globalenv())
  .save_variables(variables, file, ascii, version, compress, NULL, FALSE)
  invisible()
}

#' Restores the variables in a file that `save` wrote, here or in GNU R, and gives their names.
load <- function(file, envir = parent.frame(), verbose = FALSE) {
  variables <- .saved_variables(file)
  if (verbose) cat("Loading objects:\n", sprintf("  %s\n", names(variables)), sep = "")
  list2env(variables, envir)
  invisible(as.character(names(variables)))
}

#' Compresses a raw vector or lines of text.
#' Differs from R: the bytes, which R leaves open, may be others. They decompress to the same.
memCompress <- function(from, type = c("gzip", "bzip2", "xz", "none")) .compress_bytes(from, match.arg(type))

#' Decompresses a raw vector.
memDecompress <- function(from, type = c("unknown", "gzip", "bzip2", "xz", "none"), asChar = FALSE) {
  bytes <- .decompress_bytes(from, match.arg(type))
  if (asChar) rawToChar(bytes) else bytes
}
