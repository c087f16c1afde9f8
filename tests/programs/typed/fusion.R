# Fused vector code gives R's values, attributes, warnings and errors.
often <- function(f, ...) { for (i in 1:2) value <- tryCatch(f(...), condition = function(c) conditionMessage(c)); print(value) }
blend <- function(a, b) { for (i in 1:3) a <- 0.5 * (a + b) - sqrt(abs(a * b)) / 4; a }
often(blend, c(1, 2, 3), c(4, 5, 6)); often(blend, seq(0.5, 10, by = 0.5), 20:1 / 3); often(blend, c(x = 1, y = 2), c(4, 5))
often(blend, c(1, 2, 3), c(4, 5)); often(blend, c(1, NA), c(NaN, 1)); often(blend, numeric(), numeric())
scale_by <- function(m, v) { for (i in 1:2) m <- m * v + 1; m }
often(scale_by, matrix(1:6 / 2, 2), c(1, 2)); often(scale_by, matrix(1:6 / 2, 2), 1:6 / 3); often(scale_by, matrix(1:6 / 2, 2), c(1, 2, 3))
integers <- function(a) { for (i in 1:2) a <- a * a - 1L; a }
often(integers, 1:11); often(integers, c(1L, 50000L)); often(integers, c(2L, NA))
summaries <- function(x) { for (i in 1:2) r <- c(sum(x * 2), mean(x + 0), max(-x), min(x * x), which.max(x + 1), which.min(abs(x)), sum(x > 0), any(x > 3), all(x > -9)); r }
often(summaries, c(3, -1, 4, -1, 5, 9, -2, 6, 9, 3, 5)); often(summaries, c(1, NA)); often(summaries, c(Inf, -Inf)); often(summaries, numeric())
exact <- function(x) { for (i in 1:2) r <- c(sum(x * 1) == 1, mean(x * 1) == 0.1); r }
often(exact, rep(0.1, 10))
transcendental <- function(x) { for (i in 1:2) r <- c(max(abs(log(exp(x)) - x)) < 1e-13, sum(exp(-x * x)), sum(log(1 + x * x))); r }
often(transcendental, seq(-30, 30, length.out = 1001)); often(transcendental, c(-800, 1:300)); often(function(x) { for (i in 1:2) r <- sum(log(x - 2)); r }, 1:300 / 2)
choose_by <- function(x) { for (i in 1:2) x <- ifelse(x > 2 & x < 9, x / 2, pmax(x, 1.5)) + (x %% 2 == 0); x }
often(choose_by, 1:10 + 0); often(choose_by, c(1, NA, 4))
shift <- function(v) { n <- length(v); for (i in 1:3) v[2:n] <- v[1:(n - 1)] + v[n:2]; v }
often(shift, c(1, 2, 3, 4, 5)); often(shift, 1:12); often(shift, c(a = 1, b = 2))
lines_of <- function(m) { for (i in 2:nrow(m)) { m[i, ] <- m[i, ] - m[i, 1] / m[1, 1] * m[1, ]; m[, i] <- m[, i] + 1 }; m }
often(lines_of, matrix(c(2, 1, 4, 3, 5, 1, 7, 2, 2), 3)); often(lines_of, matrix(c(2, 1, 4, 3, 5, 1), 3))
stencil <- function(g) { i <- 2:(nrow(g) - 1); for (k in 1:2) g[i, i] <- (g[i - 1, i] + g[i + 1, i]) / 2; g }
often(stencil, matrix(1:16 * 1.5, 4)^2); often(stencil, matrix(1:9 * 1.5, 3)^2)
nearest <- function(x, centres) { best <- integer(nrow(x)); for (i in seq_len(nrow(x))) { d <- numeric(nrow(centres)); for (k in seq_len(nrow(centres))) d[k] <- sum((x[i, ] - centres[k, ])^2); best[i] <- which.min(d) }; best }
table(nearest(as.matrix(iris[1:4]), as.matrix(iris[c(1, 51, 101), 1:4])))
products <- function(a, w, v) { for (i in 1:2) r <- t(a) %*% diag(w) %*% a %*% v + diag(2) %*% v; r }
a <- matrix(c(1, 2, 3, 4, 5, 6), 3)
often(products, a, c(1, 2, 3), c(1, -1)); often(products, a, c(1, Inf, 3), c(1, -1)); often(products, a, c(1, 2), c(1, -1))
colnames(a) <- c("p", "q"); often(products, a, c(1, 2, 3), c(1, -1))
