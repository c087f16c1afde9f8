# Values as code, under each set of options.
values <- list(
  1:3, 3:1, c(1, 2, 3), c(1L, 3L), c(a = 1L, b = 2L), c(a = 1, 2), c(`a b` = 1), c(1L, NA), c(NA_integer_, NA),
  c(1, NA), NA_real_, c(NaN, NA), c("a", NA), NA_character_, c(NA, TRUE), c(1i, NA), as.raw(1:2), raw(), numeric(),
  character(), list(), setNames(list(), character()), list(a = 1, 2, NULL), list(quote(a), quote(f(x)), y ~ x),
  quote(a), quote(f(1L)), expression(a, b = 1 + 2), alist(a = , b = c), matrix(1:4, 2), factor(c("a", "b")),
  data.frame(a = 1:2, b = c("x", "y")), structure(1, `a b` = 2), structure(c(a = 1), class = "k"), sum, 1 / 3, 1e5,
  100000L, c(1.5, 1e-20), 0.1 + 0.2, NULL, setNames(c(1, 5), c("recursive", "b")), setNames(1, NA), "tab\t\"é\\"
)
for (value in values) {
  for (control in list(NULL, "all", "exact", "showAttributes", c("keepInteger", "keepNA", "S_compatible"))) {
    cat(deparse(value, control = control), "| ")
  }
  dput(value)
}
dput(as.numeric(1:30))
dput(as.list(1:30))
dput(as.raw(1:20))
dput(head(iris, 3))
dput(list(f = function(x, y = 2) {
  if (x) y else NULL
}, g = function(...) NULL))
deparse(letters, width.cutoff = 20)
deparse(letters, nlines = 1)
deparse1(quote({
  a
  b
}))
deparse(call("*", quote(a + b), call("-", quote(c + d))))
deparse(as.call(list(function(x) x, 1)))
deparse(call("f", c(a = 1), list(b = quote(z)), pairlist(a = 1)))
file <- tempfile()
dput(list(a = 1:2, f = factor("u")), file)
dget(file)
kept <- c(x = 0.5)
dump("kept", "")
