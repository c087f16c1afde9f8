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

# Predictors that are fitted globally, and squares that are left out.
for (fit in list(
  loess(mpg ~ wt + hp, mtcars, parametric = "wt", drop.square = "wt", span = 0.6),
  loess(mpg ~ wt + hp + disp, mtcars, parametric = c(TRUE, FALSE, TRUE), span = 1, family = "symmetric"),
  loess(mpg ~ wt + hp, mtcars, drop.square = 2, enp.target = 7, surface = "direct"),
  loess(mpg ~ wt + hp, mtcars, drop.square = TRUE, parametric = 2, trace.hat = "approximate")
)) {
  print(summary(fit))
  print(predict(fit, data.frame(wt = 2:4, hp = 150, disp = 200), se = TRUE), digits = 5)
}
for (wrong in list(list(parametric = TRUE), list(drop.square = 1, degree = 1))) {
  writeLines(tryCatch(do.call(loess, c(list(mpg ~ wt + hp, mtcars), wrong)), error = conditionMessage))
}

# Groups so small that each point is a vertex, and neighbourhoods that hold no point.
for (x in list(1:3, c(1, 2, 4, 7), 1:5)) {
  fit <- suppressWarnings(loess(sin(x) ~ x))
  cat(signif(c(fitted(fit), fit$enp, predict(fit, data.frame(x = 2.1))), 6), "\n")
}
x <- c(1, 1, 1, 1, 1, 1, 2, 3)
print(suppressWarnings(fitted(loess(sin(1:8) ~ x, surface = "direct"))))
print(tryCatch(loess(dist ~ speed, cars[c(1, 3, 5, 9), ]), warning = conditionMessage))
