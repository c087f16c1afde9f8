# Analysis of variance, stepwise selection and nonlinear least squares.
fit <- aov(breaks ~ wool * tension, warpbreaks)
fit
summary(fit)
print(TukeyHSD(fit, "tension", ordered = TRUE), digits = 4)
lapply(TukeyHSD(aov(mpg ~ factor(cyl) * factor(am), mtcars), conf.level = 0.9), round, 3)
summary(aov(cbind(mpg, hp) ~ factor(cyl), mtcars))
summary(aov(Ozone ~ factor(Month), airquality, subset = Day > 3))
aov(yield ~ block + N * P * K, npk)
full <- lm(mpg ~ wt + qsec + hp + drat, mtcars)
drop1(full, test = "F")
add1(full, ~ . + disp + wt:hp, test = "Chisq")
extractAIC(full)
chosen <- step(full)
chosen
chosen$anova
step(lm(mpg ~ 1, mtcars), ~ wt * hp + qsec)
step(glm(am ~ wt + hp + drat, binomial, mtcars[-(18:20), ]), k = 3)$call
options(show.nls.convergence = FALSE)
curve <- nls(rate ~ top * conc / (half + conc), Puromycin, list(top = 200, half = 0.05), subset = state == "treated")
curve
summary(curve)
round(predict(curve, data.frame(conc = 1:2)), 3)
round(AIC(curve), 4)
tryCatch(nls(rate ~ a * b * conc, Puromycin, c(a = 1, b = 1)), error = conditionMessage)
