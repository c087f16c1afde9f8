# Reading fields with scan.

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

read <- function(text, what = double(), ...) scan(text = text, what = what, ..., quiet = TRUE)
show(read("1 2.5\n-3e2 NA"), read("1 a"), read("1,,2,\n,3", sep = ","), read("1,5 2", dec = ","), read(""), read("1 #c\n2", comment.char = "#"))
show(read("a,,b,\n\n,c", "", sep = ","), read("a 'b c' \"NA\" NA", ""), read("a b\n\nc'", "", sep = "\n"), read("a 'b", ""))
show(read("a\n\nb", "", blank.lines.skip = FALSE), read(" \" a \" , b", "", sep = ",", strip.white = TRUE), read("a\\tb \\q", "", allowEscapes = TRUE))
show(read("1 2", 0L), read("1.5", 0L), read("T false", NA), read("0a ff", raw()), read("1+2i", 0i), read("'1'"))
lines <- "1 2 3\n4 5\n6"
show(read(lines, nlines = 1), read(lines, n = 4), read(lines, nmax = 2), read(lines, flush = TRUE), read(lines, skip = 1))
show(read(lines, list(a = 0, b = "")), read(lines, list(0, NULL, 0), fill = TRUE), read(lines, list(0, 0, 0), multi.line = FALSE))
show(read("1 2\n3 4\n5 6", list(0, 0), nmax = 2), read("1 2 3", list(0, 0)), read(lines, list(0), flush = TRUE))
