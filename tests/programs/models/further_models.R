# Tables of means, score tests, profiles, factor analysis, trees, spline bases and likelihoods.
library(splines)
library(stats4)

teeth <- aov(len ~ supp * factor(dose), ToothGrowth)
model.tables(teeth, "means", se = TRUE)
model.tables(aov(mpg ~ factor(cyl) * factor(am), mtcars))
summary(aov(len ~ supp * ordered(dose), ToothGrowth), split = list(`ordered(dose)` = 1:2))
dummy.coef(teeth)
alias(lm(mpg ~ wt + I(2 * wt) + hp + I(hp / 3 + 1), mtcars))
summary(influence.measures(lm(mpg ~ wt + factor(cyl), mtcars)))
printCoefmat(cbind(a = c(3, 1e-9), b = c(1, 3), t = c(3, 1e-7)), has.Pvalue = FALSE)
round(ptukey(c(0.5, 6), 4, c(2, 27)), 9)

manual <- glm(am ~ wt + hp, binomial, mtcars)
anova(manual, test = "Rao")
drop1(manual, test = "Rao")
deviance(glm(c(0, 1, 3, 0, 6) ~ I(1:5), quasi("log", "mu^2")))
both <- lm(cbind(mpg, hp) ~ wt, mtcars)
confint(both)
anova(both, update(both, . ~ . + qsec + drat))
loglin(HairEyeColor, list(1:2, c(1, 3)), param = TRUE)[c("lrt", "df", "param")]

signif(confint(nls(rate ~ Vm * conc / (K + conc), Puromycin, list(Vm = 200, K = 0.05))), 6)
coef(nls(density ~ SSlogis(log(conc), top, mid, scale), DNase[DNase$Run == 1, ]))
factanal(mtcars[, 1:6], 3, rotation = "promax")
head(round(factanal(attitude, 2, scores = "Bartlett")$scores, 3), 2)

tree <- as.dendrogram(hclust(dist(c(a = 1, b = 2, c = 4, d = 8, e = 9.5))))
str(cut(tree, 2)$upper)
labels(reorder(rev(tree), 5:1))

predict(lm(dist ~ ns(speed, 3), cars), data.frame(speed = c(2, 10)))
predict(lm(mpg ~ bs(wt, df = 5), mtcars), data.frame(wt = 3))

set.seed(1)
y <- rnorm(30, 5, 2)
loss <- function(mu = 1, sigma = 1) -sum(dnorm(y, mu, sigma, log = TRUE))
fit <- mle(loss, start = list(mu = 4, sigma = 1.5), nobs = 30L)
summary(fit)
signif(confint(fit), 5)
BIC(fit)
banana <- function(x) 100 * (x[2] - x[1]^2)^2 + (1 - x[1])^2
for (upper in c(Inf, 0.5)) {
  found <- nlminb(c(a = -1.2, b = 1), banana, upper = upper)
  print(round(c(found$par, found$objective, found$convergence), 5))
}
invisible(optim(c(-1.2, 1), banana, control = list(trace = 1, maxit = 12)))
invisible(optim(c(-1.2, 1), banana, method = "L-BFGS-B", control = list(trace = 1, maxit = 12)))

ar(lh, method = "ols")
PP.test(log(lynx))
predict(HoltWinters(AirPassengers, 0.3, 0.1, 0.4, "multiplicative"), 13, TRUE)[12:13, ]

for (kind in c("L'Ecuyer-CMRG", "Wichmann-Hill")) {
  set.seed(5, kind, "Box-Muller")
  cat(runif(1), rnorm(3), sample(5), .Random.seed, "\n")
}
set.seed(5, "L'Ecuyer-CMRG", "Inversion")
unlist(parallel::mclapply(1:3, function(i) runif(1), mc.cores = 2))

# Small problems round as R's do.
a <- matrix(c(2, 1, 1, 1, 3, 2, 1, 0, 7), 3)
solve(a) %*% a
sum(residuals(lm(mpg ~ wt, mtcars)))
with(list(k = 1), local(k + 1))

str(boxplot(len ~ supp + dose, ToothGrowth, plot = FALSE))
