# Conversions between encodings, and strings that are not UTF-8.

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

bytes <- "fa\xe7ile"
show(validUTF8(c(bytes, "é", NA)), Encoding(c("a", "\u00e9", bytes)), iconv(bytes, "latin1", "UTF-8"), iconv(bytes, "UTF-8", "UTF-8"))
show(iconv(bytes, "UTF-8", "UTF-8", sub = ""), iconv(bytes, "latin1", "ASCII", "byte"), iconv(bytes, "latin1", "ASCII", "?"))
declared <- bytes
Encoding(declared) <- "latin1"
show(declared == "façile", nchar(declared), toupper(declared), iconv(declared, "latin1", "UTF-8"), enc2utf8(declared), enc2utf8(bytes))
show(iconv("éa€", "UTF-8", "ASCII"), iconv("éa", "UTF-8", "ASCII", sub = "Unicode"), iconv("éa", "UTF-8", "ASCII", sub = "?"))
show(iconv("àéîõüßøæ “quoted” – 5€ 中", "UTF-8", "ASCII//TRANSLIT"), iconv(c(a = "a", NA)), iconv(factor("a")), iconv("a", "x", "y"))
show(iconv("é€", "UTF-8", "CP1252", toRaw = TRUE), iconv("a😀", "UTF-8", "UTF-16", toRaw = TRUE), iconv("a", "UTF-8", "UTF-16LE"))
show(iconv(list(as.raw(c(0, 97, 32, 172)), NULL), "UTF-16BE", "UTF-8"), iconv("\xc4\xe0", "CP1251", "UTF-8"))
show(iconv(iconv("日本語", "UTF-8", "Shift_JIS", toRaw = TRUE), "Shift_JIS", "UTF-8"), iconv("é", "UTF-8", "latin1") == "é")
show(grepl("ile", bytes), grepl("ile", bytes, fixed = TRUE), gsub("a", "A", bytes), gsub("\xe7", "c", bytes, useBytes = TRUE))
show(gsub(".", "x", "é", useBytes = TRUE), regexpr("a", "éa", useBytes = TRUE), toupper(bytes))
