library(ggplot2)
points <- ggplot(iris, aes(Sepal.Length, Petal.Length, colour = Species)) + geom_point() +
  geom_smooth(method = "lm", formula = y ~ x) + labs(title = "Iris") + theme(legend.position = "bottom")
boxes <- ggplot(mtcars, aes(factor(gear), mpg)) + geom_boxplot(fill = "orange") + facet_wrap(~cyl) + theme_bw()
tiles <- ggplot(faithfuld, aes(waiting, eruptions, fill = density)) + geom_raster() + coord_fixed(12)
ggsave("saved.pdf", points, width = 5, height = 4)
gridExtra::grid.arrange(points, boxes, tiles, gridExtra::tableGrob(head(cars, 4)), top = "Four panels")
