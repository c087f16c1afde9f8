# Draws the figures of docs/graphics.md. Run it in this folder: raot run draw.R
library(ggplot2)

figure <- function(name, drawing) {
  png(paste0(name, ".png"), 4, 3.2, units = "in", res = 110, pointsize = 9)
  on.exit(dev.off())
  par(mar = c(4, 4.5, 2.5, 1.5))
  drawing
}

figure("histogram", {
  hist(faithful$waiting, 20, freq = FALSE, col = "lightblue", main = "Old Faithful", xlab = "Minutes between eruptions")
  lines(density(faithful$waiting, 2.5), lwd = 2)
  rug(faithful$waiting)
})

figure("formula", {
  curve(dnorm, -4, 4, n = 301, lwd = 2, las = 1, ylab = expression(phi(x)), main = "Annotation")
  right <- seq(1, 4, by = 0.02)
  polygon(c(1, right), c(0, dnorm(right)), col = "#2297E680", border = NA)
  text(-2.7, 0.3, expression(frac(1, sqrt(2 * pi)) ~ exp(-x^2 / 2)), cex = 1.2)
  text(2.8, 0.2, expression(integral(phi(x) * dx, 1, infinity)), cex = 1.2)
})

figure("surface", {
  image(volcano, col = hcl.colors(40, "Terrain 2"), axes = FALSE, main = "Maunga Whau")
  contour(volcano, add = TRUE, col = "#00000080")
})

figure("diagnostics", plot(lm(mpg ~ wt + hp, mtcars), which = 5, sub.caption = ""))

figure("tree", {
  tree <- hclust(dist(scale(USArrests[1:20, ])))
  plot(tree, xlab = "", sub = "", cex = 0.9)
  rect.hclust(tree, 3, border = 2:4)
})

figure("ggplot", print(
  ggplot(mpg, aes(displ, hwy, colour = drv)) + geom_point(size = 1) + geom_smooth(method = "lm", formula = y ~ x) +
    labs(title = "ggplot2") + theme_grey(9)
))
