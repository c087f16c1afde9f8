# The common cases that have a quicker way, and the edges where that hands over to the general one.
show <- function(x) print(signif(x, 12))

counts <- c(0, 1, 2, 7, 30, 31, 32, 33, 90)
for (log in c(FALSE, TRUE)) {
  for (mean in c(1e-200, 1e-12, 0.3, 4, 31, 800, 1e200)) show(dpois(counts, mean, log = log))
  for (size in c(1e-8, 0.4, 2.5, 40, 1e4)) {
    for (mu in c(1e-12, 3, 25, 1e5)) print(signif(dnbinom(counts, size, mu = mu, log = log), 9))
  }
  show(dnbinom(counts, c(1, 2.5, 7), prob = c(0.2, 0.999, 1), log = log))
  for (size in c(2, 31, 32)) for (prob in c(0, 1e-40, 0.3, 1)) show(dbinom(counts, size, prob, log = log))
  show(dbeta(c(0, 1e-9, 0.3, 0.9, 1), c(2.5, 8, 8, 8.5, 3), c(3.5, 8, 8.5, 8, 3), log = log))
  show(dt(c(-30, -1, 0, 2), rep(c(1, 2.5, 7, 7.5, 30), each = 4), log = log))
}
print(dnbinom(c(a = 1, b = NA, c = NaN, d = -1), 2, 0.5))
print(dpois(numeric(), 2))
for (df in c(0.9, 1, 2, 8, 300)) show(qt(c(1e-6, 0.025, 0.4, 0.75, 0.975), df))
print(qt(0.5, 8))
show(gamma(c(1e-300, 0.001, 0.5, 0.999, 1.001, 2.5, 7.3, 9.999, 10, -0.5)))
print(sapply(seq(0.5, 200, 0.5), function(a) dgamma(3, a)) |> log() |> sum() |> signif(12))

# A vector of variates is the stream's next single ones.
for (kind in c("Mersenne-Twister", "L'Ecuyer-CMRG", "Wichmann-Hill")) {
  for (normal in c("Inversion", "Box-Muller")) {
    for (n in c(15, 16, 65, 1001)) {
      set.seed(n, kind, normal)
      drawn <- list(rnorm(n, 2, 3), rpois(n, 9.5), rexp(n), sample(5, n, TRUE), sample(70000, n, TRUE), runif(1))
      set.seed(n, kind, normal)
      singly <- list(
        replicate(n, rnorm(1, 2, 3)), replicate(n, rpois(1, 9.5)), replicate(n, rexp(1)),
        replicate(n, sample(5, 1)), replicate(n, sample(70000, 1)), runif(1)
      )
      cat(identical(drawn, singly), sprintf("%.14g", sapply(drawn, sum)), "\n")
    }
  }
}
set.seed(1, "default", "default")
print(c(sample(1, 20, TRUE), rpois(20, 0), rnorm(20, 1, 0)))
print(sample(2^40, 3, TRUE))

x <- c(b = 3, a = -1, c = 3, d = -7.5, e = Inf, f = 0)
print(quantile(x))
print(quantile(x, c(top = 0.95, 0.333), names = FALSE))
print(quantile(x, c(top = 0.95, 0.333)))
print(quantile(5L, c(0, 0.3)))
print(quantile(1:10, numeric()))
print(quantile(integer()))
print(quantile(c(x, NA), c(0.5, NA), na.rm = TRUE))
print(tryCatch(quantile(c(1, NaN)), error = conditionMessage))
print(tryCatch(quantile(x, 2), error = conditionMessage))
str(list(median(x), median(-x[1:5]), median(1:3), median(1:4), median(c(1, NA)), median(c(1L, NA), TRUE)))
str(list(median(numeric()), median(NA_integer_, TRUE), IQR(1:9)))
y <- rnorm(100, 1e6)
cat(sprintf("%a", c(var(y), var(y[1:2]), cov(y, rev(y)), prod(y / 1e6), prod(numeric()))), "\n")

edges <- c(-2^52 - 1, -2.5, -0.7, -0.3, -0, 0.3, 0.5, 0.7, 1.5, 2^52 - 0.5, Inf, NA, NaN)
for (whole in list(floor, ceiling, round)) cat(sprintf("%a", whole(edges)), "\n")
cat(sprintf("%a", outer(c(-5.5, -1e-20, 0.3, 1, 1e9 + 0.1), c(-2, 0.1, 0.5, 2), "%%")), "\n")
z <- c(1 + 2i, -3 + 0i, 1e-60 + 1e60i, 0.1 - 7i)
for (w in list(z / rev(z), 1 / z, z^3, z[-3]^-6, z * z)) cat(sprintf("%a", c(Re(w), Im(w))), "\n")
print(c(which.max(c(NA, NaN, -Inf)), which.min(c(NA, 2L, 1L, 1L)), which.min(c(5:45, NA, 1L, 1L)), which.max(y)))
print(which.max(c(a = NA)))
cells <- rbind(c(1, 3, 3), c(-Inf, -Inf, -Inf), c(1, NA, 2), c(4, 1, 4))
print(c(max.col(cells, "first"), max.col(cells, "last")))
long <- sin(1:5000)
show(c(Re(fft(long)[2]), Re(fft(fft(long), inverse = TRUE)[2]), Re(fft(long[-1])[2]), Re(fft(long)[3])) |> round(7))

print(rank(x))
print(rank(matrix(c(2L, 1L, 2L, 5L), 2), ties.method = "min"))
print(rank(numeric()))
dput(outer(1:2, c(0.5, 2)))
dput(outer(c(a = 1, b = 2), 1:2, "+"))
dput(outer(numeric(), 1:2))
m <- matrix(1:6, 2, dimnames = list(c("a", "b"), NULL))
dput(sweep(m, 1, c(u = 1L, v = 2L)))
dput(sweep(m, 2, c(u = 1, v = 2, w = 4), function(x, spread) spread))
print(tryCatch(sweep(m, 2, 1:2), warning = conditionMessage))

# One formula in several places, with several sets of data.
fit <- function(d) lm(y ~ ., d)
d <- data.frame(y = y[1:8], a = 1:8, b = (1:8)^2)
for (columns in list(1:3, 1:2, 1:2, c(1, 3))) print(names(coef(fit(d[columns]))))
for (shift in 1:2) print(model.frame(local({
  v <- shift
  ~ I(v + 1)
}))[[1]])
for (keep in c(FALSE, TRUE)) print(labels(terms(y ~ a:b + b, keep.order = keep)))
