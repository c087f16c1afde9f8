# Principal components, distances and clusters.
components <- prcomp(USArrests, scale. = TRUE)
components
summary(components)
predict(components, USArrests[1:2, ])
summary(prcomp(~ mpg + wt + hp, mtcars, rank. = 2))
classic <- princomp(iris[1:4], cor = TRUE)
classic
summary(classic, loadings = TRUE)
loadings(classic)
head(classic$scores, 2)
round(cmdscale(UScitiesD), 2)
cancor(LifeCycleSavings[2:3], LifeCycleSavings[-(2:3)])$xcoef
points <- rbind(a = c(1, 0, 3), b = c(0, 0, NA), c = c(4, 2, 1), d = c(0, 5, 2))
for (method in c("euclidean", "max", "manhattan", "canberra", "binary", "minkowski")) print(dist(points, method, p = 3))
print(dist(unname(points)), diag = TRUE, upper = TRUE, digits = 3)
as.matrix(as.dist(cor(trees)))
distances <- dist(USArrests[1:12, ])
for (method in c("ward.D", "ward.D2", "single", "complete", "average", "mcquitty", "median", "centroid")) {
  tree <- hclust(distances, method)
  cat(method, tree$merge, "|", round(tree$height, 3), "|", tree$order, "\n")
}
tree <- hclust(distances)
tree
cutree(tree, 3)
cutree(tree, h = c(50, 100))
cor(cophenetic(tree), distances)
hclust(dist(expand.grid(1:3, 1:3)), "average")$merge
set.seed(4)
kmeans(iris[1:4], 3, nstart = 3)
for (algorithm in c("Hartigan-Wong", "Lloyd", "MacQueen")) {
  for (k in c(1, 2, 7)) {
    fit <- kmeans(quakes[1:300, 1:3], k, 50, algorithm = algorithm)
    cat(algorithm, fit$size, fit$iter, round(fit$tot.withinss), fit$ifault, "\n")
  }
}
