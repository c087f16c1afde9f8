source("timed.R")
d <- data.frame(a = rnorm(rows), b = runif(rows), g = factor(sample(5, rows, replace = TRUE)))
d$y <- d$a - 2 * d$b + as.integer(d$g) + rnorm(rows)
cat(sprintf("%.6g\n", coef(timed("lm", lm(y ~ a + b + g, d)))))
