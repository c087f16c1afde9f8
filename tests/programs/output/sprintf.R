numbers <- c(0, -0, 1, -1.5, 0.000012345, 123456.789, 1e100, 2.5, 0.125, NA, NaN, Inf, -Inf)
for (format in c("%f", "%8.2f", "%-8.1f|", "%+.0f", "% 010.3f", "%e", "%.0E", "%#.0f", "%g", "%#g", "%10.3G", "%a", "%.2A")) {
  print(sprintf(format, numbers))
}
for (format in c("%d", "%5d", "%-5d|", "%05d", "%+d", "%.3d", "%x", "%#X", "%#o", "%5s", "%.1f")) {
  print(sprintf(format, c(0L, 42L, -7L, NA)))
}
sprintf("%5s|%-5s|%.2s", "a", c("b", NA), "abcdef")
sprintf("%2$s %1$s %%", "a", "b")
sprintf("%*d %.*f", c(3, -3), 1L, 2, pi)
sprintf(c("%d", "<%x>"), 9:12)
sprintf("%d %s %d", 3, 1e5, TRUE)
sprintf("%s", list(1, "a", 1:2))
sprintf("%s %d", factor("z"), factor("z"))
sprintf("%s", character())
gettextf("%d item", 1L)
problem <- function(expr) tryCatch(expr, condition = conditionMessage)
problem(sprintf("%d", 1.5))
problem(sprintf("%d", "a"))
problem(sprintf("%y", 1))
problem(sprintf("%s"))
problem(sprintf("%2$s", 1))
problem(sprintf("a", 1, 2))
problem(sprintf("%s %s", 1:2, 1:3))
