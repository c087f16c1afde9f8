library(lattice)
points <- xyplot(Petal.Length ~ Sepal.Length | Species, iris, groups = Sepal.Width > 3, type = c("g", "p", "r"),
                 auto.key = list(space = "right"), layout = c(3, 1), main = "Iris")
pdf("saved.pdf"); print(points); invisible(dev.off())
print(points, position = c(0, 0.5, 1, 1), more = TRUE)
print(levelplot(volcano[1:29 * 3, 1:20 * 3]), split = c(1, 2, 2, 2), more = TRUE)
print(bwplot(feed ~ weight, chickwts), split = c(2, 2, 2, 2))
