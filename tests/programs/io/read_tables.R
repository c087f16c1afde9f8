# How read.table and its kin split text, name columns and infer types.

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

csv <- function(text, ...) read.csv(text = text, ...)
spaced <- function(text, ...) read.table(text = text, ...)
show(csv("a,b\n1,2,3\n4,5,6"), csv("a,b\n1,2,3,4"), csv("a,b\n1\n2,3"), csv("a,b\n1,2\n1,2\n1,2\n1,2\n1,2\n1,2,3"), csv("a,b"), csv(""))
show(csv("a,b\n,\n \n1, x \n"), csv(" a , b c,,a\n1,2,3,4"), csv("\n\na,b\n\n1,2"), csv("a,b\n1,2\n\n3,4", blank.lines.skip = FALSE))
show(csv('a,b\n"1","x""y"\n2,a"b,c"d\n3,"e\nf"'), csv('a,b\n"NA",NA\nx, NA'), csv('a\n""\n1'), csv('a\n1\n"2'), csv("a b\n1", check.names = FALSE))
show(csv("a,b,c,d,e\n1,T,,1,1\n2.5,F,,2,2i\n,NA,x,three,3"), csv("a,b\n1,x\n-,-", na.strings = "-"), csv("a,b\n1,\n2,x", na.strings = ""))
show(csv("a,b\n1,2", row.names = 1), csv("a,b\nx,2\nx,3", row.names = 1), csv("a,b\n1,2,3", row.names = NULL), csv("a,b\n1,x", row.names = "b"))
show(csv("a,b\n01,2", colClasses = c(a = "character", z = "integer")), csv('a\n"1"', colClasses = "integer"), csv("a,b\n1,2", colClasses = c("NULL", NA)))
show(csv("a,b\n2020-01-01,x", colClasses = c("Date", "factor")), csv("a,b\n,x\ny,", stringsAsFactors = TRUE), csv("a,b\n1,2\n3,4", nrows = 1))
show(csv("a,b\n1,2", col.names = c("x", "y", "z")), csv("junk\na,b\n 1 , x ", skip = 1, strip.white = TRUE), csv("1,2", header = FALSE))
show(spaced("1 2\n3"), spaced("a b\nx 1 2"), spaced("a'b c\n'd e' \"f\\\"\""), spaced("1 2 # c\n#d\n 3 4#e"), spaced("1 2 3\n4 5", fill = TRUE))
show(spaced("", col.names = c("a", "b")), spaced("1 2\n3 4", row.names = c("a", "b")), spaced("x y", as.is = 2), spaced("1 2", sep = "ab"))
show(spaced("12345678901234567890 1", numerals = "no.loss"), spaced("a\\x41\\101 c", allowEscapes = TRUE))
show(read.csv2(text = "a;b\n1,5;2.5"), read.delim(text = "a\tb\n1 2\t3"), read.delim2(text = "a\n1,5"))

setwd(tempdir())
saved <- function(text, encoding = "UTF-8") {
  writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], "t.csv")
  "t.csv"
}
show(read.csv(saved("a,b\n1,2")), read.csv(saved("a,b\r\n1,\"x\r\ny\"\r\n\r\n")), read.csv(saved("a,b\r1,2\r")), read.csv(saved("\ufeffa,b\n1,2\n")))
show(read.csv(saved("a\nKöln\n", "latin1"), fileEncoding = "latin1"), read.csv(saved("a\nKöln\n", "UTF-16"), fileEncoding = "UTF-16"))
show(read.csv(saved("a;b\n1;2\n")), read.csv(saved("a,b\n1,2\n1,2\n1,2\n1,2\n1,2\n1,\"2\n3,4\n"))$b, read.csv("absent"))
con <- file(saved("a,b\n1,2\n3,4\n5,6\n"), "r")
show(read.csv(con, nrows = 1), read.csv(con, header = FALSE, nrows = 1), readLines(con))
close(con)
show(read.fwf(saved("12345ab\n6789\n"), c(2, -1, 2, 2), col.names = c("x", "y", "z")), read.fortran(saved("123456\n"), c("F2.1", "2I2")))
show(count.fields(saved("a b\n\n'c\nd' e f\n")), count.fields(saved("a,,\n\nb\n"), ",", blank.lines.skip = FALSE))
show(read.dcf(saved("A: 1\nB: x\n  y\n\nA: 2\n")), read.dcf("t.csv", c("B", "C")), read.dcf("t.csv", all = TRUE))

convert <- function(...) type.convert(c(...), as.is = TRUE)
show(convert("T", "FALSE"), convert("true"), convert("1", " 2", "3 "), convert("1L"), convert("0x1A"), convert("1e3"), convert("+1", ""))
show(convert("Inf", "NaN", "NA", " "), convert("1+2i", "3"), convert("2147483648"), convert(""), convert("", "a", "NA"), convert(" NA", "1"))
show(type.convert("a"), type.convert(matrix("1"), as.is = TRUE), type.convert(list(a = "1", b = list("x")), as.is = FALSE))
