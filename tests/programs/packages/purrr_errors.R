# Errors name the element, and joining keeps types or refuses.
library(purrr)
report <- function(expr) cat(tryCatch(expr, error = conditionMessage), "\n\n")

report(map(c(a = 1, b = 2), ~ if (.x > 1) stop("too big")))
report(map(list(1, "a"), function(v) v + 1))
report(map(1, function(v) map_dbl(1:2, ~ stop("inner", call. = FALSE))))
report(map_dbl(1:3, function(i) { cat(i, ""); if (i == 2) 1:2 else 1 }))
report(map_int(1, ~ 0.5))
report(map2(1:2, 1:3, c))
report(keep(1:2, ~ NA))
report(pluck(list(1), TRUE))
report(chuck(list(a = 1), "b"))
report(list_c(list(1, "a")))
report(list_rbind(list(data.frame(a = 1), data.frame(a = "x"))))
report(modify(c("a", "b"), ~ 1))
failure <- tryCatch(map(1:2, ~ stop("no")), error = identity)
print(class(failure))
print(failure$parent)
print(map(list("a"), safely(log)))

print(suppressWarnings(map_chr(c(1.5, 1e5), identity)))
print(accumulate(c(a = 1, b = 2, c = 3), `+`, .dir = "backward"))
print(modify2(1, 1:3, `*`))
print(list_c(list(NULL, NA, as.Date("2020-01-01"))))
print(list_rbind(list(mtcars[1:2, 1:2], data.frame(mpg = 1, day = as.Date("2020-01-01")))))
print(map_vec(1:2, ~ data.frame(a = .x)))
str(list_modify(list(a = list(1, 2)), a = list(9)))
str(list_merge(list(a = 1), a = 2, b = 3))
print(compose("sqrt", abs)(-4))

step <- 1
shifted <- partial(`+`, step)
print(shifted(1))
step <- 2
print(shifted(1))

# Only the function's own place turns a formula into a function.
print(map_chr(list(cars), function(data, model) class(model), ~ speed))
print(map_int(list(cars), function(data, model) ncol(model.matrix(model, data)), model = ~ speed))
