# What the graphics functions refuse, and what they warn of.
pdf(NULL)
attempt <- function(calls) {
  for (call in calls) {
    cat(deparse1(call), ":")
    note <- function(warning) {
      cat(" [", conditionMessage(warning), "]")
      invokeRestart("muffleWarning")
    }
    tryCatch(withCallingHandlers(eval(call), warning = note), error = function(error) cat("", conditionMessage(error)))
    cat("\n")
  }
}
par(mar = c(40, 1, 1, 1))
attempt(expression(plot(1)))
invisible(dev.off())
pdf(NULL)
attempt(expression(
  lines(1:2), strwidth("a"), legend("top", "a"), axis(1), par(new = TRUE), par(foo = 1), par("foo"), par(1),
  par(cin = 1), par(cex = -1), par(cex = 1:2), par(mar = 1), par(las = 4), par(bty = "z"),
  par(lty = "zz"), par(lty = "123"), par(lty = NA), par(lend = "zz"), par(col = "zz"), par(col = -1), par(pch = NA),
  par(mfg = 2:1), par(mfg = 1), par(mfg = c(1, 1, 2, 1)), par(fig = c(0, 2, 0, 1)), par(usr = c(1, 1, 0, 1)),
  plot(1, foo = 1), lines(1, mar = 1), lines(1, log = "x"), lines(1, main = "a", xlim = 1, axes = FALSE),
  axis(1, type = "l"), plot(1, type = "x"), plot(1, type = "line"), plot(1, type = c("l", "p")), plot(NA),
  plot(1:2, 1:3), plot(1, log = "z"), plot(1, xlim = 1), plot(1, xlim = c("a", "b")), plot(1, xlim = c(1, NA)),
  plot(1, xlim = c(-1, 1), log = "x"), plot(1, xlim = 0:1, log = "x"), plot(-1:2, log = "y"), plot(1, xaxs = "e"),
  plot(1, pch = 27), plot(1, pch = TRUE), plot(1, col = "zz"), plot(1, lty = NA), plot(1, cex = "a"),
  plot(1, las = 1:2), plot(1, font = 0), plot(1), text(1, 1, character()), text(1, 1, "a", pos = 5),
  text(1, 1, "a", adj = "a"), text(numeric(), numeric(), "a"), axis(5), axis(1, 1:2, "a"), axis(1, labels = "a"),
  axis(1, NA), mtext(character()), mtext("a", line = numeric()), segments(1, 1), segments(1, 1, numeric(), 1),
  rect(1, 1, numeric(), 1), arrows(1, 1, 1, 1), arrows(1, 1, 2, 2, code = 7), arrows(1, 1, 2, 2, length = -1),
  abline(NA, 1), abline(1), abline(lm(mpg ~ wt + hp, mtcars)), box("z"), clip(NA, 1, 1, 1), strwidth("a", "z"),
  polygon(1:2, 1:3), polypath(1:3, rule = "z"), layout(c(1, 3)), grconvertX(1, "z"), rug(5), legend("top"),
  legend("top", legend = character()), legend(1:3, 1:3, "a"), legend("top", "a", ncol = 2, horiz = TRUE),
  barplot("a", plot = FALSE), barplot(array(1, 1:3)), barplot(0:1, log = "y"), barplot(1:2, names.arg = 1:3),
  barplot(breaks ~ wool, warpbreaks), boxplot(c(1:5, 20), notch = TRUE), boxplot(1:3, at = 1:2), boxplot(c(1:9, Inf)),
  hist(1:3, c(0, 1, 5), freq = TRUE), hist(1:3, freq = TRUE, probability = TRUE), pie(-1), curve(1), curve(sum),
  curve(log, 0, 1, log = "x"), matplot(1:2, 1:3), pairs(cbind(1:3)), pairs(cbind("a", "b")), image(1:3),
  image(2:1, 1:2, diag(2)), image(1:4, 1:2, diag(2)), image(diag(2), breaks = 0:1, col = 1:2),
  contour(1:3, 1:2, diag(2)), persp(diag(2) * 0), persp(diag(2), zlim = c(0, 0.5)), coplot(mpg ~ wt + hp, mtcars),
  symbols(1, 1), symbols(1, 1, circles = -1), stars(1:3), dotchart("a"), stripchart(1, "z"), spineplot(1:2, 1:2),
  fourfoldplot(diag(3)), assocplot(1:2), mosaicplot(cbind(1, NA)), lines(mpg ~ wt + hp, mtcars)
))
invisible(dev.off())
