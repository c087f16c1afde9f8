# Fits whose response is a series or an array, whose cases differ, or that start from another fit.
noted <- function(value) {
  withCallingHandlers(
    tryCatch(print(value), error = function(problem) cat("error:", conditionMessage(problem), "\n")),
    warning = function(note) {
      cat("warning:", conditionMessage(note), "\n")
      invokeRestart("muffleWarning")
    }
  )
}
autos <- transform(mtcars, cyl = factor(cyl), load = rep(1:4, 8))
gappy <- autos
gappy$hp[c(3, 9)] <- NA

quarters <- ts(autos$mpg[1:8], start = 2000, frequency = 4)
print(residuals(lm(quarters ~ time(quarters))))
print(class(residuals(lm(I(mpg^2) ~ wt, autos))))
print(coef(lm(tapply(autos$mpg, autos$carb, mean) ~ I(1:6))))

fit <- lm(mpg ~ wt + cyl, autos)
print(predict(fit, se.fit = TRUE)$se.fit[1:3])
print(summary(aov(fit)))
noted(round(TukeyHSD(aov(fit), "cyl")$cyl, 4))
print(round(TukeyHSD(aov(mpg ~ cyl, autos, weights = load))$cyl, 4))
print(data.frame(fit = logLik(fit)))
print(bartlett.test(list(fit, lm(qsec ~ wt, autos))))
print(dummy.coef(lm(mpg ~ manual * cyl, transform(autos, manual = am == 1))))
print(expand.model.frame(lm(mpg ~ wt, autos, subset = cyl == 6), ~hp))

noted(add1(lm(mpg ~ wt, gappy), ~ . + hp + qsec, test = "F"))
noted(add1(glm(vs ~ wt, binomial, gappy), ~ . + hp, test = "Chisq"))
noted(drop1(glm(vs ~ wt, binomial, autos), test = "F"))
noted(step(glm(carb ~ wt, quasipoisson, autos)))
print(step(lm(mpg ~ wt + hp + drat, autos), keep = function(fit, aic) c(rank = fit$rank, aic = aic), trace = 0)$keep)
print(extractAIC(glm(vs ~ wt, binomial, autos, weights = load - 1)))
noted(glm(as.character(cyl) ~ wt, binomial, autos))

print(influence.measures(lm(mpg ~ hp, gappy[1:9, ], na.action = na.exclude)))
both <- lm(cbind(mpg, qsec) ~ wt, autos[1:6, ])
print(rstandard(both))
print(rstudent(both))
print(cooks.distance(both))
print(summary(manova(both)))

plain <- lsfit(autos[c("wt", "hp")], autos$mpg)
ls.print(plain)
str(ls.diag(plain))
print(summary(prcomp(USArrests, rank. = 2))$importance)
print(cmdscale(UScitiesD, add = TRUE)$ac)

tree <- as.dendrogram(hclust(dist(USArrests[1:6, ]), "average"))
print(cutree(as.hclust(rev(tree)), 3))
print(as.hclust(as.dendrogram(hclust(dist(1:6))))$merge)
print(cophenetic(tree))

print(ansari.test(c(1, 4, 5, 7, 8, 9), c(4.5, 6.5, 20, -3, 15), "less"))
noted(ansari.test(mpg ~ am, autos))

# Settings and counts that carry names, as those taken from a table or another fit do.
gears <- table(autos$am)
print(t.test(autos$mpg, mu = quantile(autos$mpg, 0.3)))
print(var.test(autos$mpg, autos$wt, ratio = c(guess = 30)))
print(prop.test(gears, 32))
print(prop.test(4.5, 10)$statistic)
print(poisson.test(gears[1], 10))
start <- list(a = coef(lm(mpg ~ 1, autos)), b = -1)
print(coef(nls(mpg ~ a * wt^b, autos, start, control = list(maxit = 9))), digits = 5)
noted(nls(mpg ~ a * wt^exponent, autos, list(a = 40)))
str(glm(factor(vs) ~ wt, binomial, autos)$y)
