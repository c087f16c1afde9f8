# Least squares and autoregressions of several series, inverse splines, and the trace of a search for a root.
library(splines)
options(digits = 6)
shown <- function(x) print(rapply(unclass(x), function(part) round(part, 8), "numeric", how = "replace"))
x <- cbind(a = c(1, 3, 2, 5, 4, 7, 5, 9, 6), b = c(2, 1, 4, 3, 7, 4, 8, 5, 6))
fit <- ar.ols(x, order.max = 1, aic = FALSE)
fit
shown(fit[c("x.mean", "aic", "resid", "asy.se.coef")])
predict(fit, n.ahead = 2, se.fit = FALSE)
attributes(ar(ts(x), order.max = 1, demean = FALSE, method = "ols")$resid)[c("tsp", "class", "dim")]
ar.ols(ts.union(mdeaths, fdeaths), order.max = 6)$aic
ar.ols(unname(x), order.max = 2, aic = FALSE, intercept = FALSE)[c("ar", "asy.se.coef")]

y <- x[2:6, ]
shown(lsfit(1:5, y)[1:3])
shown(lsfit(1:5, y, wt = c(1, 2, 0, 1, 3))$qr)
shown(lsfit(1:5, y, wt = c(1, 2, 0, 1, 3))[1:3])
shown(suppressWarnings(lsfit(c(1:4, NA), y[, 1], yname = "k"))[1:2])
shown(suppressWarnings(lsfit(cbind(u = 1:5, w = c(1, 0, 0, 4, 1), v = 2 * (1:5)), y[, 2]))[1:2])

for (values in list(c(1, 2.1, 3.3, 4.6), c(1, 2.3, 3.5, 4.6), c(9, 5, 4, 1), c(1, 3, 4, 8, 13))) {
  inverse <- backSpline(interpSpline(seq_along(values), values, bSpline = length(values) > 4))
  print(round(coef(inverse), 7))
  print(c(predict(inverse, c(0, 1, 2, 3.3, 4.6))$y, predict(inverse, 3, deriv = 1)$y))
}
backSpline(interpSpline(weight ~ height, women[1:5, ]))
tryCatch(backSpline(interpSpline(1:4, c(1, 3, 2, 4))), error = conditionMessage)

for (trace in 1:2) {
  uniroot(function(x) x - 1.1, c(0, 1), extendInt = "yes", trace = trace)
  uniroot(function(x) x - 1.1, c(0, 1), extendInt = "upX", trace = trace)
  uniroot(function(x) -x - 1e-5, c(0, 1), extendInt = "downX", trace = trace)
}
