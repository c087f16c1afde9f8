# Model frames, contrasts and design matrices.
d <- data.frame(
  y = c(1, 3, 2, NA, 7, 4), f = factor(c("a", "b", "c", "a", "b", "a")), x = c(1, 2, 4, 3, 8, 1),
  s = c("u", "v", "u", "v", "v", "u"), l = c(TRUE, FALSE, TRUE, TRUE, FALSE, FALSE), o = ordered(c(1, 2, 3, 3, 2, 1))
)
frame <- model.frame(y ~ f + log(x), d, subset = x < 8, weights = x, drop.unused.levels = TRUE)
frame
attr(frame, "na.action")
attr(terms(frame), "dataClasses")
model.response(frame)
model.weights(frame)
model.frame(y ~ x, d, na.action = NULL)
model.matrix(y ~ f * x, d)
model.matrix(~ s + l - 1, d)
model.matrix(~ f:s, d)
model.matrix(~ x + x:f + I(x^2), d)
round(model.matrix(~ o + cbind(p = x, 1), d), 6)
model.matrix(~f, d, contrasts.arg = list(f = "contr.sum"))
model.matrix(~ C(f, helmert), d)
model.matrix(~1, d[1:2, ])
round(contr.poly(5), 6)
contr.SAS(3)
contr.treatment(letters[1:3], base = 2)
g <- d$f
contrasts(g) <- c(-1, 0, 1)
g
contrasts(d$l)
p <- poly(d$x, 2)
p
predict(p, c(0, 5))
poly(1:3, 2, raw = TRUE)
round(polym(1:5, c(2, 1, 4, 4, 7), degree = 2)[, ], 6)
get_all_vars(log(y) ~ f + sqrt(x), d)
attempt <- function(expr) tryCatch(expr, error = conditionMessage)
short <- 1:2
attempt(model.frame(y ~ short, d))
attempt(model.frame(y ~ x, d, na.action = na.fail))
attempt(model.matrix(~f, droplevels(d[d$f == "a", ])))
attempt(poly(c(1, 1, 2), 2))
attempt(model.frame(y ~ x, as.matrix(d)))
