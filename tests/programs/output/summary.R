values <- list(
  c(1.5, 2, 1000.123, NA), 1:10, c(TRUE, NA), "a", NULL, 1i, numeric(), NA_real_, c(123456, 234567.8), c(-Inf, 1),
  list(a = 1, b = "x", c = list(1, 2), d = factor(1)), list(1:10, "a"), factor(c("a", NA)), c(1e-10, 1, 1e5), quote(x),
  table(1:2, 1:2), table(1:2), table(mtcars$cyl, mtcars$am), matrix(1:4, 2), data.frame(), data.frame(a = numeric()),
  airquality, iris, warpbreaks, c(0.000012, 0.00034), c(1e15, 3e15), c(123456L, 7L, NA),
  data.frame(a = c(1.5, NA, 100), bb = c("x", "y", "z"), f = factor(c(1, 1, NA)), l = c(TRUE, NA, FALSE)),
  data.frame(m = I(matrix(1:4, 2)), long_name_of_a_column_here = 1:2), data.frame(f = factor(letters), x = 1:26 * 1e4),
  data.frame(x = c(12345.678, 2345678.9), y = c(1e-8, 2e-3))
)
for (value in values) print(summary(value))
summary(factor(c(letters, "c", NA)), maxsum = 4)
summary(pi * 1:3, digits = 3)
print(summary(pi * 1:3), digits = 7)
summary(iris[1:2], digits = 2)
summary(1:10, quantile.type = 1)
dput(format(summary(c(1.23456, 20000, NA))))
dput(summary(c(1, NA)))
summary(mtcars$mpg)[["Mean"]]
summary(mtcars$mpg)[2:3]
