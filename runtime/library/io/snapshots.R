# Records of the files in a folder, and what has changed between two of them.

#' Records the state of the files in some folders.
fileSnapshot <- function(path = ".", file.info = TRUE, timestamp = NULL, md5sum = FALSE, digest = NULL,
                         full.names = length(path) > 1, ...) {
  if (length(path) > 1L && !full.names) stop("'full.names' must be TRUE for multiple paths.")
  if (length(timestamp) == 1L) file.create(timestamp)
  path <- normalizePath(path)
  files <- unlist(lapply(path, list.files, full.names = TRUE, ...))
  labels <- if (full.names) files else list.files(path, ...)
  info <- if (file.info) base::file.info(files) else data.frame(row.names = labels)
  row.names(info) <- labels
  if (md5sum) info$md5sum <- unname(suppressWarnings(tools::md5sum(files)))
  if (!is.null(digest)) info <- data.frame(info, digest = digest(files))
  record <- list(info = info, path = path, timestamp = timestamp, file.info = file.info, md5sum = md5sum,
                 digest = digest, full.names = full.names, args = list(...))
  structure(record, class = "fileSnapshot")
}

#' The files that were added, deleted or changed since a snapshot.
changedFiles <- function(before, after, path = before$path, timestamp = before$timestamp,
                         check.file.info = c("size", "isdir", "mode", "mtime"), md5sum = before$md5sum,
                         digest = before$digest, full.names = before$full.names, ...) {
  stopifnot(inherits(before, "fileSnapshot"))
  if (missing(after)) {
    settings <- list(path, length(check.file.info) > 0L && before$file.info, NULL, md5sum, digest, full.names)
    after <- do.call(fileSnapshot, c(settings, modifyList(before$args, list(...))))
  }
  stopifnot(inherits(after, "fileSnapshot"))
  old <- row.names(before$info)
  new <- row.names(after$info)
  common <- intersect(old, new)
  differs <- function(column) before$info[common, column] != after$info[common, column]
  recorded <- intersect(names(before$info), names(after$info))
  sums <- c(if (md5sum) "md5sum", if (!is.null(digest)) recorded[startsWith(recorded, "digest")])
  tests <- sapply(intersect(check.file.info, recorded), differs, simplify = FALSE)
  if (length(timestamp) == 1L && !file.exists(timestamp)) warning("Timestamp file no longer exists.")
  if (length(timestamp) == 1L && file.exists(timestamp)) {
    tests$Newer <- file_test("-nt", if (after$full.names) common else file.path(after$path, common), timestamp)
  }
  tests <- c(tests, sapply(intersect(sums, recorded), differs, simplify = FALSE))
  changes <- matrix(as.logical(unlist(tests)), length(common), length(tests), dimnames = list(common, names(tests)))
  is_changed <- rowSums(changes, na.rm = TRUE) > 0
  found <- list(added = setdiff(new, old), deleted = setdiff(old, new), changed = common[is_changed],
                unchanged = common[!is_changed], changes = changes)
  structure(found, class = "changedFiles")
}

print.fileSnapshot <- function(x, verbose = FALSE, ...) {
  settings <- c(
    lapply(x[c("path", "timestamp", "file.info", "md5sum")], paste, collapse = ""), digest = deparse1(x$digest),
    full.names = x$full.names, args = deparse1(x$args, control = NULL)
  )
  writeLines(c("File snapshot:", paste("", names(settings), "=", settings), paste("", nrow(x$info), "files recorded.")))
  if (verbose && length(x$info) > 0L) print(x$info)
  if (verbose && length(x$info) == 0L) writeLines(c("Files:", paste("", row.names(x$info), recycle0 = TRUE)))
  invisible(x)
}

print.changedFiles <- function(x, verbose = FALSE, ...) {
  for (kind in c("added", "deleted")) {
    if (length(x[[kind]]) > 0L) writeLines(c(sprintf("Files %s:", kind), paste(" ", x[[kind]])))
  }
  shown <- x$changes
  if (!verbose) shown <- shown[x$changed, colSums(shown, na.rm = TRUE) > 0, drop = FALSE]
  if (verbose || nrow(shown) > 0L) {
    cat("File changes:\n")
    print(shown)
  }
  invisible(x)
}
