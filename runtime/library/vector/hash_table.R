# Hash tables with any value as a key.

# The environment of a table, which maps each digest to the list of entries that have it.
.hash_buckets <- function(h) {
  if (!is.hashtab(h)) stop("not a proper hash table object")
  buckets <- unclass(h)[[1L]]
  if (!is.environment(buckets)) stop("not a proper hash table object")
  if (!is.null(buckets$is_restored)) .rehash(buckets)
  buckets
}

# The other variables of that environment describe the table.
.hash_digests <- function(buckets) setdiff(names(buckets), c("count", "is_by_address", "is_restored"))

# Digests hold only within one process, so a table from a file has its entries in the wrong buckets.
.rehash <- function(buckets) {
  stale <- mget(.hash_digests(buckets), buckets)
  rm(list = c(names(stale), "is_restored"), envir = buckets)
  for (entry in unlist(stale, recursive = FALSE, use.names = FALSE)) {
    digest <- .digest(entry$key)
    buckets[[digest]] <- c(buckets[[digest]], list(entry))
  }
}

.hash_position <- function(bucket, key) {
  for (at in seq_along(bucket)) {
    if (identical(bucket[[at]]$key, key)) {
      return(at)
    }
  }
  0L
}

#' Makes a hash table. It grows as needed, so `size` changes nothing.
#' Differs from R: `type = "address"` is refused. The order of `maphash`, which R leaves open, is another.
hashtab <- function(type = c("identical", "address"), size) {
  if (match.arg(type) == "address") stop("raot does not support hashtab(type = \"address\")")
  buckets <- new.env(parent = emptyenv())
  buckets$count <- 0L
  structure(list(buckets), class = "hashtab")
}

#' Tests for a hash table.
is.hashtab <- function(x) inherits(x, "hashtab")

#' The value stored under a key.
gethash <- function(h, key, nomatch = NULL) {
  bucket <- .hash_buckets(h)[[.digest(key)]]
  at <- .hash_position(bucket, key)
  if (at > 0L) bucket[[at]]$value else nomatch
}

#' Stores a value under a key.
sethash <- function(h, key, value) {
  buckets <- .hash_buckets(h)
  digest <- .digest(key)
  bucket <- as.list(buckets[[digest]])
  at <- .hash_position(bucket, key)
  bucket[[if (at > 0L) at else length(bucket) + 1L]] <- list(key = key, value = value)
  buckets[[digest]] <- bucket
  buckets$count <- buckets$count + (at == 0L)
  invisible(value)
}

#' Removes a key, and tells whether it was there.
remhash <- function(h, key) {
  buckets <- .hash_buckets(h)
  digest <- .digest(key)
  at <- .hash_position(buckets[[digest]], key)
  if (at > 0L) {
    buckets[[digest]] <- buckets[[digest]][-at]
    if (length(buckets[[digest]]) == 0L) rm(list = digest, envir = buckets)
    buckets$count <- buckets$count - 1L
  }
  invisible(at > 0L)
}

#' The number of entries in a hash table.
numhash <- function(h) .hash_buckets(h)$count

#' How a hash table compares keys.
typhash <- function(h) if (isTRUE(.hash_buckets(h)$is_by_address)) "address" else "identical"

#' Calls a function with each key and value.
maphash <- function(h, FUN) {
  FUN <- match.fun(FUN)
  buckets <- .hash_buckets(h)
  for (digest in .hash_digests(buckets)) {
    for (entry in buckets[[digest]]) FUN(entry$key, entry$value)
  }
  invisible(NULL)
}

#' Removes all entries.
clrhash <- function(h) {
  buckets <- .hash_buckets(h)
  rm(list = .hash_digests(buckets), envir = buckets)
  buckets$count <- 0L
  invisible(NULL)
}

`[[.hashtab` <- function(h, key, nomatch = NULL, ...) gethash(h, key, nomatch)

`[[<-.hashtab` <- function(h, key, ..., value) {
  sethash(h, key, value)
  h
}

length.hashtab <- function(x) numhash(x)

format.hashtab <- function(x, ...) {
  address <- sub("<environment: (.*)>", "\\1", format(.hash_buckets(x)))
  sprintf("<hashtable %s: count = %d, type = \"%s\">", address, numhash(x), typhash(x))
}

print.hashtab <- function(x, ...) {
  writeLines(format(x))
  invisible(x)
}
