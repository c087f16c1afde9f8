# A grouped summary, a test and a linear model.
print(aggregate(cbind(mpg, wt) ~ cyl, mtcars, mean), digits = 3)
print(t.test(mpg ~ am, data = mtcars))
print(summary(lm(mpg ~ wt + factor(cyl), mtcars)))
