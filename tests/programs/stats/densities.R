# Histograms, kernel densities and step functions.
set.seed(2)
x <- c(rnorm(60), rnorm(30, 4))
hist(x, plot = FALSE)
for (rule in list("Scott", "FD", 3, c(-4, 0, 1, 9))) print(hist(x, rule, plot = FALSE)[c("breaks", "counts", "equidist")])
hist(c(0.1, 0.2, 0.3, 0.3), seq(0, 0.4, 0.1), right = FALSE, plot = FALSE)$counts
tryCatch(hist(x, 0:1, plot = FALSE), error = conditionMessage)
density(x)
for (kernel in eval(formals(density.default)$kernel)) {
  cat(kernel, density(x, kernel = kernel, n = 4, cut = -1)$y, density(kernel = kernel, give.Rkern = TRUE), "\n")
}
density(x, bw = 0.3, weights = 1:90 / sum(1:90), from = 0, to = 1, n = 3)$y
c(bw.nrd0(x), bw.nrd(x), bw.ucv(x), bw.SJ(x), bw.SJ(x, method = "dpi"), suppressWarnings(bw.bcv(x)))
rounded <- ecdf(round(x))
rounded
summary(rounded)
rounded(c(-9, 0, 0.5, NA, 9))
quantile(rounded, 0.3)
steps <- stepfun(1:3, c(5, 6, 8, 7), right = TRUE)
steps
steps(c(0, 1, 1.5, 3, 4))
knots(steps)
summary(stepfun(1:2, c(1, 2.5, 3)))
