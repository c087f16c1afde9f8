# Sizes of objects, and their units.

#' The bytes that GNU R needs for an object on a 64-bit machine.
#' Differs from R: the figure, which R leaves open as an estimate, counts no byte code for a function.
object.size <- function(x) structure(.object_bytes(x), class = "object_size")

format.object_size <- function(x, units = "b", standard = "auto", digits = 1L, ...) {
  scales <- list(
    legacy = c("b", "Kb", "Mb", "Gb", "Tb", "Pb"),
    IEC = c("B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB", "ZiB", "YiB"),
    SI = c("B", "kB", "MB", "GB", "TB", "PB", "EB", "ZB", "YB")
  )
  units <- match.arg(units, c("auto", unique(unlist(scales)), "KB"))
  standard <- match.arg(standard, c("auto", names(scales)))
  if (standard == "auto") {
    if (units == "kB") stop("For SI units, specify 'standard = \"SI\"'")
    standard <- if (endsWith(units, "iB")) "IEC" else "legacy"
  }
  scale <- scales[[standard]]
  base <- if (standard == "SI") 1000 else 1024
  bytes <- unclass(x)
  if (units == "auto") {
    power <- if (bytes <= 0) 0L else min(as.integer(log(bytes, base)), length(scale) - 1L)
  } else {
    power <- match(toupper(units), toupper(scale)) - 1L
    if (is.na(power)) stop("Unit ", sQuote(units), " is not part of standard ", sQuote(standard))
  }
  paste(round(bytes / base^power, digits), if (power == 0L && standard == "legacy") "bytes" else scale[power + 1L])
}

print.object_size <- function(x, quote = FALSE, units = "b", standard = "auto", digits = 1L, ...) {
  text <- format.object_size(x, units = units, standard = standard, digits = digits)
  if (quote) print.default(text, ...) else writeLines(text)
  invisible(x)
}
