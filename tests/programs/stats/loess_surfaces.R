# Interpolated surfaces of several predictors.
brief <- function(fit) {
  print(fit$kd$parameter)
  cat(unlist(fit[c("enp", "s", "one.delta", "two.delta", "trace.hat")]), "\n")
  cat(sum(fitted(fit) * seq_len(fit$n)), sum(fit$kd$vval * seq_along(fit$kd$vval)), "\n")
}
fit <- loess(Volume ~ Girth + Height, trees)
summary(fit)
brief(fit)
predict(fit, expand.grid(Girth = c(8, 10, 15), Height = c(70, 80)), se = TRUE)
brief(loess(mpg ~ wt + hp, mtcars, degree = 1, span = 0.5))
brief(loess(mpg ~ wt + hp + qsec, mtcars, degree = 1))
brief(loess(stack.loss ~ ., stackloss))
brief(loess(Ozone ~ Wind + Temp, airquality, family = "symmetric"))
brief(loess(Ozone ~ Wind + Temp + Solar.R + Day, airquality, degree = 1, normalize = FALSE))
brief(loess(depth ~ lat + long, quakes, span = 0.3, weights = mag))
brief(suppressWarnings(loess(Sepal.Length ~ Petal.Length + Petal.Width, iris, degree = 0, statistics = "exact")))
set.seed(1)
report <- function(problem) {
  cat(conditionMessage(problem), "\n")
  invokeRestart("muffleWarning")
}
brief(withCallingHandlers(loess(X1 ~ ., data.frame(matrix(rnorm(750), 150)), degree = 1, span = 0.2), warning = report))
brief(loess(dist ~ speed, cars))
