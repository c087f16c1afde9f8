# Numbers and strings as bytes.

# Prints each expression's value, or its warnings and error.
show <- function(...) {
  for (i in seq_len(...length())) {
    withCallingHandlers(
      tryCatch(dput(...elt(i)), error = function(e) cat("error:", conditionMessage(e), "\n")),
      warning = function(w) {
        cat("warning:", conditionMessage(w), "\n")
        invokeRestart("muffleWarning")
      }
    )
  }
}

show(writeBin(c(1L, NA, -2L), raw()), writeBin(c(1, NA), raw(), endian = "big"), writeBin(258L, raw(), size = 2), writeBin(TRUE, raw()))
show(writeBin(1.5, raw(), size = 4), writeBin(c("a", "é"), raw()), writeBin(1i, raw()), writeBin(list(1), raw()), writeBin(1L, raw(), size = 3))
bytes <- as.raw(c(255, 254, 1, 0, 97, 0, 98, 0, 99))
show(readBin(bytes, "integer", 9, size = 1), readBin(bytes, 0L, 9, size = 1, signed = FALSE), readBin(bytes, "int", 9, 2, endian = "big"))
show(readBin(bytes, "integer", 9), readBin(bytes[-(1:4)], "character", 2), readBin(bytes, "raw", 0), readBin(raw(), "double"))
path <- tempfile()
con <- file(path, "wb")
writeBin(c(pi, NA, NaN, -Inf), con)
writeBin(c(TRUE, NA), con)
writeChar(c("héllo", "ab"), con, eos = NULL)
writeBin(2 - 3i, con)
close(con)
con <- file(path, "rb")
show(readBin(con, "double", 4), readBin(con, NA, 2), seek(con), readChar(con, c(2, 3, 2)), readBin(con, "complex", 5), readChar(con, 1))
show(seek(con, -16, "end"), readBin(con, numeric()), file.size(path))
close(con)
show(writeChar("abc", raw()), writeChar("abc", raw(), 2, eos = "\n"), writeChar("a", raw(), 3, eos = NULL), readChar(charToRaw("éa"), 2, TRUE) == "é")
text <- strrep("compress me ", 50)
for (type in c("gzip", "bzip2", "xz", "none")) show(identical(memDecompress(memCompress(text, type), type, asChar = TRUE), text))
show(memDecompress(as.raw(c(0x78, 0x9c, 0x4b, 0x04, 0x00, 0x00, 0x62, 0x00, 0x62)), "gzip"))
