# Writing tables as text.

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

d <- data.frame(
  x = c(1e5, 0.1 + 0.2, 1 / 3, NA), n = c(1L, NA, -3L, 100000L), s = c("q\"", "a,b", NA, "é"), f = factor(c("u", NA, "v", "u")),
  l = c(TRUE, FALSE, NA, TRUE), day = as.Date("2020-01-01") + 0:3
)
write.table(d)
write.csv(d)
write.csv2(d, row.names = FALSE, na = "")
write.table(d[1:2, ], quote = FALSE, sep = "\t", col.names = NA, eol = "|\n")
write.table(d[1:2, 3:4], quote = 2, row.names = c("r", "s"), col.names = c("A", "B"), qmethod = "double")
write.table(matrix(1:4, 2))
write.csv(matrix(c("a", "b"), 1, dimnames = list("r", c("x", "y"))))
write.table(c(a = 1.5, b = 2), col.names = FALSE)
write.csv(d[0, 1:2])
write.table(d[1:2, 0])
write.csv(table(a = c(1, 1, 2), b = c("x", "y", "y")))
write.csv(table(c("k", "k")))
write.table(data.frame(z = 1.5 + 2i, r = as.raw(1), l = I(list(1:2))), dec = ",")
show(write.table(d, col.names = NA, row.names = FALSE), write.table(d, col.names = "a"), write.csv(d[1, 1:2], sep = ";", append = TRUE))
path <- tempfile()
write.table(d[1, 1:2], path)
show(write.table(d[2, 1:2], path, append = TRUE), readLines(path))
write.csv(d["s"], path, fileEncoding = "latin1", row.names = FALSE)
show(tail(readBin(path, "raw", 99), 4))
write.csv(d, gzfile(path), row.names = FALSE)
show(read.csv(path))
write.dcf(data.frame(Name = c("a", "b"), Text = c(strrep("word ", 12), NA)), width = 30, indent = 2)
