day <- as.Date("2020-01-01")
values <- list(
  1:20, c(1.5, 2:11), c(pi, 1:10), c(pi, 1:4), 1:10 + 0, c(1e10, 1:10), c(1e-20, 1:10), c(100000, 1), c(123456, 1:10),
  c(1.5, 10, NA), c(Inf, 1:10), letters, LETTERS[1:5], month.name, "a", NA_character_, rep(TRUE, 10), rep(NA, 7),
  1i * 1:6, as.raw(1:30), NULL, character(), numeric(), list(), factor(letters), factor(c("a", NA)), ordered(1:3),
  ordered(1:30), factor(character()), factor(1), factor(paste0("lev", 1:10)), factor(1:5), matrix(1:4, 2),
  matrix(c("a", "b"), 1, dimnames = list("r", NULL)), matrix(letters, 2), array(1.5, 1:3), array(1:2, 2),
  c(a = 1, b = 2), c(a = "x"), setNames(letters, LETTERS), structure(c(a = 1), k = 2), table(g = c(1, 1, 2)),
  function(a, b = 2) 1, quote(x), quote(f(x)), quote((a)), quote({
    a
    b
  }), quote(if (a) b), y ~ x, expression(1, a), expression(1, a, b, c, d), globalenv(), I(1:2), I(list(1)),
  structure(1:2, class = "foo"), structure("a", class = c("foo", "b"), k = 1), structure(list(a = 1), class = "foo"),
  structure(list(a = 1), class = c("a", "b"), z = 1), structure(list(), class = "foo"), matrix(list(1, 2), 1),
  data.frame(a = 1:2, b = c("x", "y")), data.frame(), c(a = 1)[0], list(a = 1)[0], noquote("a"), as.hexmode(1:3),
  structure(function(x) 1, class = "k"), factor(c(a = "x")), matrix(0, 0, 2), structure(1, a = 2), 1e6, 123456.789,
  c(0.00001, 1), c(1.1, 2.25, 100.123, 0.001), c(-1.5, NaN, 1e5), strrep("ab", 100), rep(strrep("a", 30), 9),
  list(a = list(b = list(c = 1, d = "x")), `long name` = NULL), c("a\nb", "\"q\"", NA), simpleError("a")
)
for (value in values) str(value)
str(values)
for (size in c(5, 26, 260)) for (chars in 1:9) str(rep(strrep("x", chars), size))
str(month.name, vec.len = 2)
str(c(pi, 1:10), digits.d = 5)
str(list(a = list(b = list(c = 1))), max.level = 1)
str(list(a = 1, bbb = 2, 3), list.len = 2)
str(list(a = 1:3, b = c(x = 1, y = 2)), give.length = FALSE)
str(list(a = 1:3, b = c(x = 1, y = 2)), give.attr = FALSE, comp.str = "@")
str(1:3, give.head = FALSE)
str(list(a = 1:3, b = letters), give.head = FALSE)
str(list(a = 1), no.list = TRUE)
str(iris)
str(mtcars, vec.len = 1)
str(list(a = iris[1:2]), max.level = 1)
str(data.frame(s = letters[1:12], l = TRUE, m = I(matrix(1:24, 12)), x = 1:12 / 7, k = I(as.list(1:12))))
str(data.frame(a = 1))
str(data.frame(a = integer(), b = character()))
str(structure(iris[1:2, 1:2], class = c("t", "data.frame"), k = 1:2))
str(iris[1:2], strict.width = "cut", width = 30)
str(iris[1:2], strict.width = "wrap", width = 30)
str(iris[1:2], give.length = TRUE)
print(ls.str(envir = list2env(list(a = 1, f = function(x) x, l = list(1, b = list(2))))))
