# Autoregressions, ARIMA models, seasonal decompositions and spectra.
set.seed(6)
x <- arima.sim(list(ar = c(0.6, -0.3), ma = 0.4), 80) + 5
head(x)
arima.sim(list(order = c(0, 1, 1), ma = -0.5), 4)
fit <- ar(x)
fit
c(fit$aic[1:3], fit$asy.var.coef[1], fit$resid[9])
predict(fit, n.ahead = 3)
ar(x, FALSE, 2, "burg")
ar.burg(x, var.method = 2)$var.pred
Box.test(x, 3, "Ljung", fitdf = 1)

fit <- arima(x, c(2, 0, 1))
fit
round(c(AIC(fit), BIC(fit), head(residuals(fit), 3), unlist(predict(fit, 3))), 4)
arima(x, c(1, 0, 1), method = "CSS")
arima(replace(x, 7, NA), c(1, 0, 2), fixed = c(NA, 0, NA, NA))
arima(x, c(0, 2, 1), method = "ML")
arima(x, c(0, 1, 0))
fit <- arima(x, c(1, 0, 0), xreg = cbind(wave = sin(1:80)))
fit
round(predict(fit, 2, sin(81:82))$pred, 4)
quarterly <- ts(cumsum(rnorm(48)) + c(3, 0, -4, 1) + 40, start = 2001, frequency = 4)
fit <- arima(quarterly, c(1, 1, 0), c(1, 1, 1))
fit
lapply(predict(fit, 5), round, 3)

parts <- decompose(quarterly, "multiplicative")
c(parts$figure, parts$trend[2:4], parts$random[5])
head(stl(quarterly, "periodic")$time.series, 3)
fit <- stl(ts(quarterly[-1], frequency = 4), 7, 1, t.window = 21, robust = TRUE)
round(c(fit$time.series[c(1, 20, 47), ], fit$weights[1:3]), 5)
fit <- HoltWinters(quarterly)
round(c(fit$alpha, fit$beta, fit$gamma, fit$SSE, coef(fit)), 4)
round(predict(fit, 6, prediction.interval = TRUE), 3)
HoltWinters(quarterly, 0.5, FALSE, 0.2, "multiplicative")
HoltWinters(x, beta = FALSE, gamma = FALSE)
head(fitted(HoltWinters(x, 0.3, 0.2, FALSE)), 2)

kernel("modified.daniell", c(1, 2))
kernapply(1:8, kernel("daniell", 2))
estimate <- spectrum(x, plot = FALSE)
c(estimate$spec[1:4], estimate$df, estimate$bandwidth)
estimate <- spec.pgram(cbind(quarterly, sqrt(1:48)), c(3, 3), pad = 0.3, plot = FALSE)
c(estimate$freq[2], estimate$spec[2, ], estimate$coh[2], estimate$phase[2], estimate$df, estimate$bandwidth)
spec.ar(x, 4, plot = FALSE)$spec
