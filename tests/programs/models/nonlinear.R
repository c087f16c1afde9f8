# Nonlinear least squares within bounds, and models that find their own start.
report <- function(fit) print(signif(coef(summary(fit))[, 1:2], 4))
decay <- mpg ~ a * exp(b * wt)
report(nls(decay, mtcars, c(a = 1, b = 0), algorithm = "port"))
report(nls(decay, mtcars, c(a = 40, b = -0.2), algorithm = "port", lower = c(0, -0.25)))
print(tryCatch(nls(decay, mtcars, c(a = 40, b = -0.2), algorithm = "port", lower = 0), error = conditionMessage))
x <- 1:10
y <- 2 * x^1.5
print(coef(nls(y ~ a * x^b, start = c(a = 1, b = 1), algorithm = "port")))

report(nls(uptake ~ SSasympOff(conc, top, rate, zero), CO2[CO2$Plant == "Qn2", ]))
report(nls(demand ~ SSasympOrig(Time, top, rate), BOD))
report(nls(conc ~ SSbiexp(time, first, fast, second, slow), Indometh[Indometh$Subject == 3, ]))
report(nls(weight ~ SSweibull(Time, top, drop, rate, power), subset(ChickWeight, Chick == 6 & Time > 0)))
report(nls(conc ~ SSfol(Dose, Time, lKe, lKa, lCl), Theoph[Theoph$Subject == 1, ]))

rates <- c(1, 2)
shift <- 3
print(numericDeriv(quote(rates[1] * exp(rates[2] * x[1:2]) + shift^2), c("rates", "shift")), digits = 6)
print(rates)

curve_of <- function(span) loess(dist ~ speed, cars, span = span, statistics = "exact")
print(anova(curve_of(0.5), curve_of(1)))

# R evaluates `data` twice.
set.seed(1)
drawn <- nls(y ~ a * exp(b * t), list(t = 1:20, y = 2 * exp(0.1 * 1:20) + rnorm(20)), list(a = 2, b = 0.1))
print(signif(c(coef(drawn), runif(1)), 4))
