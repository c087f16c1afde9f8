# Tests and summaries of data that lack what they expect.
report <- function(code) tryCatch(invisible(code), condition = function(problem) writeLines(conditionMessage(problem)))

report(t.test(c(1, 2, Inf)))
report(t.test(1:3, c(1, Inf)))
str(dummy.coef(lm(mpg ~ wt + I(vs == 1), mtcars)))

report(density(1:4, smoothness = 2))
ignores <- function(x, ...) chkDots(...)
report(ignores(1, 2, 3))
report(ignores(1, size = 2))

tryCatch(step(lm(cbind(mpg, hp) ~ wt, mtcars), trace = 0), error = conditionMessage)
predict(lm(mpg ~ 0 + wt, mtcars), mtcars[1:2, ], se.fit = TRUE)$se.fit
