# NaN stays apart from NA in a table of coefficients.
printCoefmat(cbind(a = c(1, NaN, NA), b = c(NaN, NA, 1), t = c(NaN, NA, 2), "Pr(>t)" = c(NaN, NA, 0.1)), na.print = "-")

# A table that has lost its dimension keeps its class.
counts <- table(c("a", "b"))
counts["z"] <- 4L
counts[c(1, 9)]
dput(rev(counts))
dput(counts["z"])
dput(summary(1:3)[1:2])
summary(c(1.23456, 7))["Mean"]

levels(factor(as.POSIXlt(c("2020-01-01", NA), tz = "UTC")))
toupper(.Date(c(a = 1, b = NA)))
dim(sort(array(c(3, 1, 2))))
dnorm(c(0, 1), 0, 5e-324)
deriv(~ a^2 + b * x, c("a", "b"), hessian = TRUE)
aggregate(mpg ~ am, mtcars, function(x) c(m = mean(x), sd(x)))
vapply(matrix(c("a", "bb"), 1), nchar, 1L)
append(c(5, 3, 8, 1), 0, 2.6)
tail(data.frame(a = 1:3), 2.6)
upper.tri(dist(c(1, 3, 7)))

nothing <- setNames(numeric(), character())
rep(nothing, length.out = 2)
rep_len(nothing, 2)
cells <- matrix(1:4, 2)
tryCatch(cells[NA, 1] <- NULL, error = conditionMessage)
for (size in list(NA, NA_integer_, NaN, Inf, -1, 1e20)) print(tryCatch(length(cells) <- size, error = conditionMessage))
