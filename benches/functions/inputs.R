# The variables that the cases read, for vectors of `n` elements.
make_inputs <- function(n) {
  set.seed(1)
  side <- max(3, floor(sqrt(n) / 2))
  groups <- max(2, n %/% 100)
  x <- rnorm(n)
  y <- x + rnorm(n)
  k <- sample(n, n, replace = TRUE)
  g <- rep_len(seq_len(groups), n)[sample(n)]
  s <- sprintf("item %d of %s", k, sample(month.name, n, replace = TRUE))
  f <- factor(sprintf("g%d", g))
  m <- matrix(rnorm(side^2), side)
  day <- as.Date("2020-01-01") + k %% 3000
  d <- data.frame(x, y, k, f, s)
  named <- setNames(x, paste0("v", seq_len(n)))
  list(
    n = n, x = x, y = y, k = k, g = g, s = s, f = f, m = m, day = day, d = d, named = named,
    p = runif(n), counts = rpois(n, 5), flag = x > 0, z = complex(real = x, imaginary = y), sorted = sort(x),
    gaps = replace(x, k[1:2], NA), numerals = as.character(k), l = as.list(x), record = as.list(named),
    pieces = split(x, g), tall = matrix(x, ncol = 5), half = x[seq_len(n / 5)] > 0, v = m[, 1],
    square = crossprod(m) + diag(side), day_text = format(day), moment = as.POSIXct("2020-01-01", "UTC") + 977 * k,
    keys = data.frame(f = factor(levels(f)), weight = seq_len(groups)), fit = lm(y ~ x, d), tab = table(f, x > 0),
    e = list2env(as.list(named)), few = x[seq_len(min(n, 300))]
  )
}

setClass("Point", representation(x = "numeric", y = "numeric"))
Counter <- setRefClass("Counter", fields = list(count = "numeric")) # nolint: object_name_linter.
