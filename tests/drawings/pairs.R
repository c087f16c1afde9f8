pairs(iris[1:3], main = "Iris", col = iris$Species, log = "x", upper.panel = function(x, y, ...) rug(x))
