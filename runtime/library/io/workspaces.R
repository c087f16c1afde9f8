# Saving variables and loading them again.

#' Writes variables to a file that GNU R can load too. If that fails, an existing file stays as it was.
#' Differs from R: `eval.promises = FALSE` is not supported.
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
  .save_variables(variables, file, ascii, version, compress, if (!missing(compression_level)) compression_level)
  invisible()
}

#' Writes all global variables to a file. The old file is always kept until the new one is complete.
save.image <- function(file = ".RData", version = NULL, ascii = FALSE, compress = !ascii, safe = TRUE) {
  names <- ls(globalenv(), all.names = TRUE)
  save(list = names, file = file, ascii = ascii, version = version, envir = globalenv(), compress = compress)
}

#' Restores the variables in a file that `save` wrote, here or in GNU R, and gives their names.
load <- function(file, envir = parent.frame(), verbose = FALSE) {
  variables <- .saved_variables(file)
  if (verbose) cat("Loading objects:\n", sprintf("  %s\n", names(variables)), sep = "")
  list2env(variables, envir)
  invisible(as.character(names(variables)))
}

#' Compresses a raw vector or lines of text.
#' Differs from R: the bytes can differ from R's, and decompress to the same.
memCompress <- function(from, type = c("gzip", "bzip2", "xz", "none")) .compress_bytes(from, match.arg(type))

#' Decompresses a raw vector.
memDecompress <- function(from, type = c("unknown", "gzip", "bzip2", "xz", "none"), asChar = FALSE) {
  bytes <- .decompress_bytes(from, match.arg(type))
  if (asChar) rawToChar(bytes) else bytes
}

# GNU R's binomial family calls C code. A restored one gets the library's functions in its place.
.adopt_family <- function(family) {
  if (identical(family[["link"]], "logit")) {
    parts <- c("linkfun", "linkinv", "mu.eta")
    family[parts] <- unclass(binomial())[parts]
  }
  if (isTRUE(family[["family"]] %in% c("binomial", "quasibinomial"))) family$dev.resids <- binomial()$dev.resids
  family
}

# The classes that a file may bring, whose methods a program must hold although its source never names them.
.restored_classes <- c(
  "AsIs", "Date", "POSIXct", "POSIXlt", "POSIXt", "anova", "aov", "data.frame", "difftime", "dist", "factor", "family",
  "formula", "glm", "hclust", "htest", "kmeans", "lm", "noquote", "numeric_version", "ordered", "prcomp", "qr", "rle",
  "table", "terms", "ts", "xtabs"
)
