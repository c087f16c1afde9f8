# Expanding and editing formulas.
show <- function(f, ...) {
  t <- terms(f, ...)
  cat(deparse(formula(t)), "=>", attr(t, "term.labels"), "|", attr(t, "intercept"), "|", attr(t, "factors"), "|",
      attr(t, "offset"), "\n")
}
for (f in list(
  y ~ (a + b + c)^2, y ~ a / b / c, y ~ (a + b) / c, y ~ b %in% a, y ~ (a + b) %in% (c + d), y ~ a:b + a, y ~ a * b - a,
  y ~ a - 1 + 1, y ~ 0 + a, y ~ a - 0, y ~ a - (b - 1), y ~ (a + b) * (c + d), y ~ -a + b, y ~ b:a + a:b + `x y`,
  y ~ a + NULL, y ~ a:offset(b), y ~ a + (1 | g), ~ log(a):I(b^2), y ~ (a + b + c + d)^3 - a:b, y ~ 1
)) show(f)
d <- data.frame(y = 1, a = 1, b = 1, c = 1)
for (f in list(y ~ ., y ~ . - a, y ~ .^2, log(y) ~ . * a, ~., y + a ~ . + b, y ~ a:.)) show(f, data = d)
show(y ~ ., data = d[1])
show(y ~ a:b + c, keep.order = TRUE)
terms(y ~ a * b + offset(w) + s(x):a - 1, specials = c("s", "q"))
update(y ~ a + b, . ~ . - a + c:d + offset(w) - 1)
update(y ~ a, log(.) ~ . - a)
update(~a, z ~ .)
update(y ~ a + b, ~ . * c)
update(y ~ a + (1 | g), . ~ . + b)
reformulate(c("a", "b:c"), "y", intercept = FALSE)
formula(drop.terms(terms(y ~ a + b + c), 2, keep.response = TRUE))
formula(terms(y ~ a + b + c)[-1])
delete.response(terms(y ~ a + offset(b)))
as.formula("y ~ x | z")
formula(PlantGrowth)
f <- y ~ a + b
f[-2]
length(f)
all.vars(f)
class(f)
for (bad in list(y ~ 2, y ~ a^b, y ~ .)) print(tryCatch(terms(bad), error = conditionMessage))
