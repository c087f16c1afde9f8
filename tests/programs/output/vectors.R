1:30
c(1.5, NA, NaN, Inf, -Inf)
c(0.00001, 1000)
c(1e-99, 1e-100)
c(100000, 123456, 1e15, 1e-5)
100000
0.1 + 0.2
c(123456.789, 0.001)
99999.5
print(99999.5, digits = 3)
print(pi, digits = 22)
print(0.1, digits = 17)
5e-324
.Machine$double.xmax
-0
c(1 + 2i, 1000.123 - 0.00001i, NA)
c(1e10 + 1i, 1)
complex(real = NaN, imaginary = Inf)
c(a_long_name = 1 + 10i, b = 100 - 1i, c = NA)
c(TRUE, NA, FALSE)
as.raw(0:40)
c("a", NA, "with \"quotes\"", "tab\t", "back\\slash", "\033", "é", "日本語", "\u0085")
print(c("a", NA, "bbb"), quote = FALSE)
print(c("a", "bbb"), right = TRUE)
print(c(1, NA), na.print = "-")
print(c(a = 1, b = 2), print.gap = 3)
print(1:20, max = 5)
print(1:6, max = 5)
print(c(a = 1, b = 2, c = 3, d = 4), max = 2)
setNames(1:26 * 1000.5, letters)
setNames(c("x", "y", NA), c("a\nb", NA, "日本"))
for (width in 18:24) {
  print(1:12, width = width)
  print(setNames(101:108, letters[1:8]), width = width)
}
for (empty in list(NULL, character(), integer(), numeric(), logical(), complex(), raw(), c(a = 1)[0])) print(empty)
options(digits = 3, scipen = 5, OutDec = ",")
c(pi * 1e5, 1e-7)
cat(pi, 1e9, 1e12, "\n")
paste(1.5, 1e9)
options(digits = 7, scipen = -3, OutDec = ".")
c(1, 100)
cat(100, 100L, "\n")
