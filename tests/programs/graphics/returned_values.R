# What the drawing functions give back.
pdf(NULL)
set.seed(1)
plot(1:10)
str(list(axis(1), axis(2, c(3, 1, NA, Inf, 2)), axis(1, numeric()), axis(1, 1:2, xaxt = "n"), rug(c(5, 2))))
plot(c(0.05, 2000), c(1e-3, 1e9), log = "xy", xlim = c(2000, 0.05))
str(list(axis(1), axTicks(1), axTicks(2), axTicks(2, nintLog = Inf), axTicks(1, c(0, 1, 4), log = FALSE)))
for (days in c(3, 7, 20, 60, 150, 300, 3000)) {
  dates <- as.Date("2021-08-17") + round(days * 0:5 / 5)
  plot(dates, 1:6)
  print(axis.Date(3, dates))
}
for (seconds in c(10, 300, 2e4, 1e5, 6e5, 3e6, 2e7, 3e8)) {
  times <- as.POSIXct("2021-03-17 10:23:41", tz = "UTC") + seconds * 0:5 / 5
  plot(times, 1:6)
  print(format(unique(Axis(times, side = 3))))
}

plot(1:10)
place <- function(...) print(round(unlist(legend(...)), 2))
place("topleft", c("aa", "b"), lty = 1:2, pch = 1:2, fill = 2:3, title = "Title", inset = 0.05, text.width = 1)
place(5, 9, c("aa", "b", "c"), pch = 1:2, ncol = 2, cex = 1:3, text.width = 1, plot = FALSE)
place("bottom", c("aa", "b", "c"), lwd = 1, y.intersp = 1:3, x.intersp = 2, seg.len = 3, text.width = 1)
place(1, 6, c("1", "22", "333"), horiz = TRUE, text.width = NA, xjust = 0.5, yjust = 0)
place(c(8, 10), c(1, 4), c("aa", "b"), density = 10)
legend(1, 10, c("aa", "b"), pch = 1:2, lty = 1, text.width = 1, trace = TRUE)
plot(1:10, xlim = c(10, 1), log = "y")
place("right", c("a", "b"), fill = 1, text.width = 2)
print(round(c(strwidth(c("123", NA), "inches"), strwidth("123", "figure", cex = 2), strwidth("123")), 2))
str(lapply(xspline(c(2, 5, 8), c(2, 8, 2), 1, draw = FALSE), function(values) round(range(values), 1)))

str(list(barplot(c(a = 1, b = 3)), barplot(table(1:2)), barplot(VADeaths, width = 1:4, space = 1, plot = FALSE)))
print(barplot(VADeaths, beside = TRUE, horiz = TRUE, legend.text = TRUE, log = "x"))
print(par("usr"))
print(barplot(cbind(GNP, Employed) ~ Year, longley, subset = Year < 1950, offset = 5))
print(par("usr"))
boxes <- boxplot(len ~ supp * dose, ToothGrowth, subset = dose < 2, horizontal = TRUE, varwidth = TRUE)
str(boxes)
print(c(bxp(boxes, at = c(1, 2, 4, 8)), par("usr")))
str(boxplot(as.Date("2020-01-01") + 1:5))
cells <- hist(faithful$waiting, c(40, 60, 70, 100), labels = TRUE)
print(c(cells$counts, par("usr")))
print(hist(as.Date("2020-01-05") + 0:100, "months", freq = TRUE)$counts)
str(list(curve(x^2, 1, 100, n = 3, log = "x"), curve(sqrt, n = 3, add = TRUE), plot(exp, xlim = 1:2, n = 2)))
str(list(plot(table(c(1, 1, 3))), plot(factor(c("a", "b", "a"))), plot(factor(1:2), 3:4)$stats))
print(round(persp(volcano[1:4, 1:5], theta = 30, phi = 20, expand = 0.5, shade = 0.5, ticktype = "detailed"), 5))
print(par("usr"))
print(spineplot(factor(am) ~ wt, mtcars, breaks = 3))
print(plot(factor(mtcars$cyl), factor(mtcars$am)))
print(sapply(cdplot(factor(cyl) ~ wt, mtcars), function(share) round(share(2:4), 5)))
print(stars(mtcars[1:5, 1:4], key.loc = c(5, 2)))
str(sunflowerplot(c(1, 1, 1, 2), c(1, 1, 1, 2)))
print(smoothScatter(faithful, nbin = 64, nrpoints = 5, ret.selection = TRUE))
print(co.intervals(mtcars$hp, 4))
coplot(Ozone ~ Wind | factor(Month), airquality[1:40, ], panel = function(x, ...) cat(length(x), par("mfg"), "\n"))
pairs(~ mpg + wt + hp, mtcars, upper.panel = NULL, panel = function(x, y, ...) cat(x[1], y[1], par("mfg"), "\n"))
filled.contour(volcano[1:5, 1:5], key.axes = print(par("fig")), plot.axes = print(par("usr")))
dotchart(VADeaths, main = print(par("usr")))
stripchart(count ~ spray, InsectSprays, method = "jitter")
print(c(par("usr"), runif(1)))
for (draw in expression(
  image(1:2, c(1, 2, 5), matrix(1:6, 2)), contour(volcano), matplot(iris[1:4], log = "y"), pie(1:3),
  symbols(1:2, 3:4, circles = 1:2), assocplot(VADeaths), fourfoldplot(UCBAdmissions), mosaicplot(Titanic, shade = TRUE),
  plot.design(yield ~ block + N, data = npk), plot(mpg ~ wt, mtcars, subset = cyl > 4, col = cyl), plot(iris[1:2]),
  plot(as.raster(diag(2)))
)) {
  result <- withVisible(eval(draw))
  cat(deparse(draw[[1]]), is.null(result$value), result$visible, signif(par("usr"), 5), "\n")
}
str(list(locator(1), identify(1, 1)))
invisible(dev.off())
