# Time series and version numbers.
show <- function(x) {
  outcome <- tryCatch(x, error = function(e) e, warning = function(w) w)
  if (inherits(outcome, "condition")) cat("!", conditionMessage(outcome), "\n") else dput(outcome)
}
q <- ts(c(1.5, 2, 3, 4, 5, 6), start = c(2000, 3), frequency = 4); m <- ts(matrix(1:6, 3), start = 2000)
q; m; ts(1:5); ts(1:14, start = c(2000, 11), frequency = 12); ts(1:2, frequency = 12); ts(1:3, frequency = 7); ts(1:3, start = 1.5); ts(1:3, end = 10); ts(1:2, 1, 5); print(ts(1:9, frequency = 7), calendar = TRUE)
ts(m, start = 2000, frequency = 12); ts(m, frequency = 4); ts(m, frequency = 7); show(m); show(ts(NULL)); print(q / 3, digits = 3); ts(c(1, NA, 1000), frequency = 4)
start(q); end(q); frequency(q); deltat(q); tsp(q); time(q); cycle(q); lag(q, -1); show(lag(1:3)); is.ts(q); as.ts(1:2); q[2:3]; m[, 1]; m[1, ]; q[2] <- 0; q; show(t(ts(1:2)))
window(q, 2001); window(q, end = c(2001, 1)); window(q, 2000, extend = TRUE); window(q, frequency = 2); show(window(q, 1990)); show(window(q, 2001.5, 2001)); window(m, 2001); window(q, 2001, c(2001, 2)) <- c(8, 9); q
q * 2; q + lag(q); q > 3; m + m; diff(q); diff(m); log(q + 1); cbind(a = q, b = lag(q, 2)); ts.intersect(q, lag(q)); ts.union(m, u = ts(1:2, start = 2002)); aggregate(ts(1:8, frequency = 4)); aggregate(q, 2, mean)
na.omit(ts(c(NA, 1, 2))); diffinv(1:4); diffinv(1:4, 2, 2); diffinv(ts(1:2), xi = 5)
v <- numeric_version(c("1.2.3", "1.10", "1.2-0")); v; show(v); sort(v); max(v); v > "1.2"; v == "1.2"; v[[1, 2]]; v[[1]]; v[1, 1:2]; v[0]; as.character(v); show(numeric_version("a")); numeric_version(c("a", "1"), FALSE)
p <- package_version("4.2.1"); p$minor; show(package_version("1")); c(p, p); unique(c(p, p)); p[[1, 3]] <- 5; p; show(v + 1); compareVersion("1.0", "1.0.1"); compareVersion("7.2-0", "7.1-12"); getRversion() >= "4.0.0"
show(na.contiguous(ts(c(1, NA, 2, 3, NA, 4, 5)))); ts(matrix(1:4, 2), start = c(9, 4), frequency = 4)
