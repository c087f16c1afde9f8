data.frame()
data.frame(a = 1)[0, , drop = FALSE]
data.frame(a = 1:2)[0]
data.frame(a = 1)[0]
d <- data.frame(a = c(1.5, NA), s = c("x", NA), f = factor(c(NA, "u")), l = c(NA, TRUE), z = c(1i, NA))
d
print(d, na.print = "-")
print(d, right = FALSE)
print(d, row.names = FALSE)
print(d, quote = TRUE)
print(d, row.names = c("p", "q"))
print(iris, max = 12)
print(data.frame(x = pi * 10^(1:3), s = c("a", "bbb", "cc")), digits = 3, right = FALSE)
print(data.frame(s = c("a", "bbb")), quote = TRUE, right = FALSE)
dput(format(d))
format(data.frame(x = c(1234.5, 1), s = c("a", "bb")), nsmall = 2, big.mark = ",")
d$m <- matrix(1:4, 2)
d$k <- list(1:10, "a")
d$i <- I(list(1:10, letters))
d$d <- data.frame(u = 1:2, v = c("a", "bb"))
d$o <- matrix(1:2, 2, dimnames = list(NULL, "k"))
d$t <- array(1:8, c(2, 2, 2))
d$n <- cbind(p = c(1.5, 2), q = c(100, 200))
d
data.frame(s = c("a\nb", "c\\", "日本"), row.names = c("é", "b", "c"))
setNames(data.frame(1, 2), c("a", "a"))
unname(data.frame(1, 2))
head(mtcars, 3)
