# Connections to files, text and bytes.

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

setwd(tempdir())
file_of <- function(bytes) {
  writeBin(if (is.raw(bytes)) bytes else charToRaw(bytes), "f.txt")
  "f.txt"
}
show(readLines(file_of("a\r\nb\rc")), readLines(file_of("\xef\xbb\xbfa\n")), readLines(file_of(as.raw(c(97, 0, 98, 10)))))
show(readLines("f.txt", skipNul = TRUE), readLines(file_of("a\n"), 2, ok = FALSE), readLines(file_of("")), readLines("absent"))
show(readLines(1), writeLines(1), writeLines("a", stdin()), close(stdout()), file("no/such", "w"), gzfile("no/such", "r"))
writeLines(c("a", NA), sep = "|")
writeLines(character())

con <- file("f.txt")
con
writeLines(c("one", "two"), con)
show(isOpen(con), readLines(con), readLines(con, 1))
open(con, "a")
cat("three", 4, "\n", file = con)
show(isOpen(con, "w"), readLines(con), open(con), close(con), isOpen(con))
con <- file("f.txt", "r")
show(readLines(con, 1), pushBack(c("x", "y"), con), pushBackLength(con), readLines(con, 1), pushBackLength(con), readLines(con), readLines(con))
close(con)
con <- file()
cat("abc\ndef\n", file = con)
show(readLines(con, 1), writeLines("ghi", con), readLines(con), seek(con, 4, rw = "r"), readLines(con, 1), summary(con))
close(con)

for (compressed in list(gzfile, bzfile, xzfile)) {
  for (mode in c("w", "a")) {
    con <- compressed("packed", mode)
    writeLines(c(mode, strrep("x", 3)), con)
    close(con)
  }
  show(readBin("packed", "raw", 2), readLines("packed"))
}
con <- file("f.txt", "w", encoding = "latin1")
writeLines("Köln", con)
close(con)
con <- file("f.txt", encoding = "latin1")
show(readBin("f.txt", "raw", 9), readLines(con), readLines("f.txt", encoding = "latin1") == "Köln")
close(con)

con <- textConnection(c("a b", "c"))
show(summary(con)$description, readLines(con, 1), scan(con, "", quiet = TRUE), readBin(con, "raw"), writeLines("a", con), close(con))
con <- textConnection("collected", "w")
cat("first\nsec", file = con)
show(collected, isIncomplete(con), textConnectionValue(con), rownames(showConnections()))
cat("ond\nthird", file = con)
close(con)
collected
con <- rawConnection(raw(0), "r+")
writeBin(1:2, con)
show(rawConnectionValue(con), seek(con, 4), readBin(con, 0L), writeLines("a", con), rawConnectionValue(con))
close(con)

show(capture.output(1:3, invisible(2), cat("no end"), print("x")), capture.output(message("hi"), type = "message"), capture.output())
show(capture.output(print(capture.output(cat("inner\n")))), capture.output(stop("inside")), sink.number(), sink())
sink("f.txt")
print(1)
sink("g.txt", split = TRUE)
print(2)
sink()
sink()
capture.output(3, file = "g.txt", append = TRUE)
show(readLines("f.txt"), readLines("g.txt"), commandArgs(trailingOnly = TRUE), readline("name? "))
write(1:7, "", ncolumns = 3, sep = "\t")
write(c("a", "b"), stdout())
