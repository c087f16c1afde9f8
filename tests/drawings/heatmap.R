heatmap(as.matrix(mtcars), scale = "column", RowSideColors = rainbow(32), main = "Cars", xlab = "Measure")
