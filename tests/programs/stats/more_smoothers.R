# Tukey's and Friedman's smoothers, periodic splines, named kernels, and the quantiles of ranges and gaps.
attempt <- function(code) print(tryCatch(code, condition = conditionMessage))
set.seed(1)
series <- replicate(150, sample(0:9, sample(4:14, 1), TRUE), simplify = FALSE)
for (kind in c("3RS3R", "3RSS", "3RSR", "3R", "3", "S")) for (rule in c("Tukey", "copy")) for (ends in c(FALSE, TRUE)) {
  fits <- lapply(series, smooth, kind, endrule = rule, do.ends = ends)
  passes <- unlist(lapply(fits, function(fit) c(attr(fit, "iter"), attr(fit, "changed"))))
  cat(kind, rule, ends, attr(fits[[1]], "endrule"), sum(unlist(fits) * seq_along(unlist(fits))), sum(passes), "\n")
}
rough <- c(4, 1, 3, 6, 6, 4, 1, 6, 2, 4, 2, 8, 8, 3, 1)
smooth(rough, twiceit = TRUE)
summary(smooth(rough, "S"))
summary(smooth(1:6, "S"))
smooth(ts(rough, frequency = 4), "3R")
dput(smooth(1:2))
attempt(smooth(c(1, NA)))

with(cars, supsmu(speed, dist))
with(cars, supsmu(speed, dist, bass = 7)$y)
x <- runif(120)
y <- sin(2 * pi * x) + rnorm(120, sd = 0.3)
some <- c(1, 2, 40, 80, 119, 120)
supsmu(x, y)$y[some]
supsmu(x, y, runif(120), span = 0.3)$y[some]
supsmu(x, y, periodic = TRUE)$y[some]
supsmu(1:5, c(2, 4, 3, 6, 5))$y
unlist(supsmu(rep(1, 5), 1:5))
attempt(supsmu(c(1:5, NA, Inf), 1:7))

library(splines)
x <- c(3, 0, 1.1, 2.3, 4, 5.2)
y <- c(5, 1, 3, 2, 4, 0.5)
(wave <- periodicSpline(x, y, period = 6))
polySpline(wave)
polySpline(periodicSpline(y ~ x, ord = 6))
predict(wave, c(-7, -1, 0, 2.5, 6, 13))$y
predict(polySpline(wave), nseg = 4, deriv = 1)$y
predict(periodicSpline(x, y, period = 6, ord = 2), c(0.5, 5.5))$y
attempt(periodicSpline(x, y, period = 5))

kernel("fejer", 3, r = 2)
kernel("dirichlet", 3, r = 1)
attempt(kernel("fejer", 3, r = 0))
attempt(kernel("box"))

round(outer(c(0.1, 0.5, 0.95, 0.99), c(2, 3, 5, 10), qtukey, df = 10), 4)
round(qtukey(0.05, 4, c(3, 50, 200, Inf), lower.tail = FALSE), 4)

pooled <- c(1, 1, 2, 3, 3, 3, 4, 5, 6, 6)
rsmirnov(5, c(4, 6))
round(rsmirnov(5, c(4, 6), pooled, FALSE), 9)
psmirnov(c(-1, 0, 0.25, 0.5, 1, NA), c(4, 6))
psmirnov(c(0.25, 0.5), c(4, 6), exact = FALSE)
psmirnov(c(0.25, 0.5), c(4, 6), pooled, FALSE, lower.tail = FALSE, log.p = TRUE)
psmirnov(c(0.25, 0.5), c(4, 6), simulate = TRUE, B = 100)
qsmirnov(c(0, 0.1, 0.5, 0.9, 2, NA), c(4, 6))
for (side in c("two.sided", "less", "greater")) {
  print(ks.test(c(1, 2, 5, 5), c(3, 4, 5, 8, 9, 0), alternative = side, simulate.p.value = TRUE, B = 100))
}
ks.test(c(1, 2, 5, 7), c(3, 4, 6), exact = TRUE, simulate.p.value = TRUE)
