# The list of devices, their measures of text, their errors, and what grDevices computes.
attempt <- function(code) cat(tryCatch({ code; "fine" }, error = conditionMessage), "\n")
print(dev.cur()); print(dev.list())
pdf(NULL); png("a%02d.png", 300, 200, res = 100, pointsize = 10.5); svg("a.svg", 3.333, 2); postscript("a.ps")
print(dev.list()); print(c(dev.next(), dev.prev(), dev.next(3), dev.prev(2))); print(c(.Device))
for (device in dev.list()) {
  dev.set(device)
  cat(names(dev.cur()), dev.size(), dev.size("px"), par("cra"), par("bg"), "\n")
  cat(strwidth(c("Hello World", "AVA To", "-11", "é'"), "inches"), strwidth("fit", "inches", font = 3), "\n")
}
print(dev.off(3)); print(dev.set(3)); pdf(NULL); print(dev.cur()); print(dev.off(9))
formulas <- expression(
  x[i]^2, frac(a + b, sqrt(x, 3)), hat(beta)[1], sum(x[i], i == 1, n), integral(f(x) * dx, a, b), italic(f)[i] %in% bold(A),
  bgroup("{", atop(x, y), ""), group("[", list(a, ..., b), ")"), widetilde(xy) / abs(-z), 32 * degree ~ lim(x, x %->% infinity)
)
print(round(rbind(strwidth(formulas, "inches"), strheight(formulas, "inches")), 4))
attempt(strwidth(quote(group("<", x, ">"))))
graphics.off(); print(dev.cur()); print(file.exists(c("a01.png", "a.svg", "a.ps")))

attempt(dev.off()); attempt(png(width = -1)); attempt(png(height = NA)); attempt(png(units = "in")); attempt(png("a%s.png"))
attempt(png(bg = "zz")); attempt(pdf("no/such.pdf")); attempt(pdf(paper = "zz")); attempt(recordPlot()); attempt(dev.copy())
png("no/such.png"); attempt(plot.new()); graphics.off()

# A copy is the same file, and can be drawn on.
png("first.png"); dev.control("enable"); plot(1:10, main = "Copied"); recorded <- recordPlot()
print(dev.copy(png, "second.png")); abline(h = 5); dev.set(2); abline(h = 5); graphics.off()
png("third.png"); replayPlot(recorded); dev.off()
print(unname(tools::md5sum("first.png") == tools::md5sum(c("second.png", "third.png"))))
pdf("page%d.pdf", onefile = FALSE); plot(1); plot(2); dev.off(); print(list.files(pattern = "^page"))
pdf.options(width = 5); pdf(NULL); print(dev.size()); pdf.options(reset = TRUE); pdf(NULL, 20, paper = "a4"); print(dev.size())
setEPS(); str(ps.options()[c("onefile", "paper", "width")])

for (usr in list(c(0.2, 14.1), c(5, -1), c(0, 0.3), c(-0.2, 3.1), c(-3, 14))) {
  cat(axisTicks(usr, FALSE), "|", axisTicks(usr, TRUE), "|", unlist(.axisPars(usr, log = TRUE)), "\n")
}
heights <- matrix(c(0, 0, 0, 0, 0, 2, 1, 0, 0, 1, 3, 0, NA, 2, 0, 1), 4)
for (line in contourLines(1:4, 1:4, heights, levels = c(0.5, 1))) cat(line$level, ":", line$x, "|", line$y, "\n")
str(xyz.coords(cbind(a = 1:2, b = 3:4, c = 5:6))); str(xyTable(c(2, 1, 1), c(2, 1, 1))); str(trans3d(1:2, 1, 1, diag(4:1)))
print(sapply(c(1, 3, 5, 12, 13, 50), n2mfrow)); print(densCols(cars)[1:6]); print(col2rgb(c(a = "Light Blue", b = "2", c = NA), TRUE))

str(plot(stepfun(1:3, c(1, 2, 4, 3))))
str(heatmap(as.matrix(mtcars[1:6, 1:4])))
tree <- hclust(dist(USArrests[1:7, ])); plot(tree); print(par("usr")); str(rect.hclust(tree, 3))
str(termplot(lm(mpg ~ log(wt) + factor(cyl), mtcars), se = TRUE, plot = FALSE))
for (draw in list(
  function() plot(decompose(co2)), function() plot(stl(nottem, "periodic")), function() lag.plot(lh, 2),
  function() cpgram(lh), function() tsdiag(arima(lh, c(1, 0, 0))), function() plot(isoreg(lh[1:8])),
  function() scatter.smooth(cars), function() ts.plot(mdeaths, fdeaths), function() plot(lm(dist ~ speed, cars), 3:4)
)) {
  pdf(NULL); draw(); cat(signif(par("usr"), 5), par("mfrow"), "\n"); dev.off()
}
