# Interpolation, smoothers, filters and autocorrelations.
set.seed(3)
x <- c(1, 2, 4, 7, 8, 11)
y <- c(2, 3, 7, 8, 15, 16)
at <- c(0, 1, 3.3, 7, 10.5, 12)
approx(x, y, at)$y
approx(x, y, at, "constant", f = 0.3, rule = 2:1)$y
approx(c(2, 1, 1, NA), 1:4, n = 3, ties = max)
approxfun(x, y, yleft = -1, yright = 99)(at)
for (method in c("fmm", "natural", "hyman", "monoH.FC")) print(sapply(0:2, splinefun(x, y, method), x = at))
sapply(0:2, splinefun(x, c(y[-6], 2), "periodic"), x = at)
for (n in 1:4) print(spline(x[1:n], y[1:n], xout = at)$y)
spline(1:3, c(1, 4, 1), n = 5, method = "periodic")
spline(y, n = 4)
splinefunH(1:3, c(1, 4, 9), c(2, 4, 5))(at, extrapol = "cubic")

u <- round(runif(30), 1)
v <- sin(4 * u) + rnorm(30, sd = 0.2)
unique(lowess(u, v)$y)
lowess(cumsum(u), v, f = 0.3, iter = 1, delta = 1)$y
ksmooth(u, v, "normal", 0.3, n.points = 4)
for (rule in c("median", "keep", "constant")) print(runmed(round(10 * v), 7, rule))
isoreg(u, v)$yf
fitted(isoreg(y - 2 * x))

filter(y, rep(1 / 3, 3))
c(filter(y, 1:2, sides = 1), filter(y, 1:4, circular = TRUE), filter(y, c(0.5, 0.1), "recursive", init = 1:2))
for (type in c("open", "filter")) print(convolve(y, c(1, 2, 0.5), type = type))
convolve(x, y, conj = FALSE)
acf(v, 6, plot = FALSE)
pacf(v, 4, plot = FALSE)
ccf(u, v, 2, plot = FALSE)
acf(cbind(u, v), 2, plot = FALSE)
ARMAacf(c(0.5, 0.2), 0.4, 5)
ARMAacf(ma = c(0.4, 0.3), lag.max = 4, pacf = TRUE)
ARMAtoMA(0.5, 0.4, 4)
