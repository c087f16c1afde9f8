# Writes the files in this folder. Run it here with GNU R: Rscript --vanilla write.R
plots <- data.frame(
  dose = 1:8, yield = c(2.1, 3.9, 6.2, 7.8, 10.3, 11.6, 14.4, 15.9), survived = c(0, 0, 1, 0, 1, 1, 0, 1),
  soil = factor(rep(c("clay", "sand"), 4)), sown = as.Date("2024-03-01") + 0:7
)
vectors <- list(
  compact = 3:-2, compact_double = as.numeric(1:4), deferred = as.character(c(1e5, 0.5, NA)), wrapped = sort(c(b = 2, a = 1)),
  text = c("K\u00f6ln", iconv("fa\u00e7ile", "UTF-8", "latin1"), NA, ""), special = c(NA, NaN, -Inf), raw = as.raw(c(0, 255)),
  complex = 1 - 2i, matrix = matrix(1:4, 2, dimnames = list(c("a", "b"), NULL)), call = quote(f(x, y = -1))
)
saveRDS(vectors, "vectors-gzip.rds")
saveRDS(vectors, "vectors-bzip2.rds", compress = "bzip2")
saveRDS(vectors, "vectors-xz.rds", compress = "xz")
saveRDS(vectors, "vectors-version2.rds", version = 2, compress = FALSE)
saveRDS(vectors, "vectors-ascii.rds", ascii = TRUE)

make_adder <- function(step) compiler::cmpfun(function(x, times = 2) sum(vapply(x, function(v) v + step * times, 0)))
add <- make_adder(10)
line <- lm(yield ~ dose + soil, plots)
odds <- glm(survived ~ dose, binomial, plots)
save(plots, add, line, odds, file = "models.RData", compress = "xz")
