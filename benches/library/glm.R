source("timed.R")
d <- data.frame(a = rnorm(rows), b = runif(rows), g = factor(sample(5, rows, replace = TRUE)))
d$y <- as.numeric(runif(rows) < plogis(d$a - 2 * d$b + as.integer(d$g) / 5))
cat(sprintf("%.6g\n", coef(timed("glm", glm(y ~ a + b + g, binomial, d)))))
