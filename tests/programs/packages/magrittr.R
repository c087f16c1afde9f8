# Each result is compared with the nested call that the pipe stands for.
library(magrittr)
same <- function(got, wanted) if (!identical(got, wanted)) stop("differs: ", deparse(substitute(got)))

same(4 %>% sqrt %>% `-`(1), 1)
same(2 %>% seq(1, .), seq(1, 2))
same(1:3 %>% c(sum(.)), c(1:3, 6L))
same(1:3 %>% { sum(.) / length(.) }, 2)
same(3 %>% (function(x) x^2), 9)
same(-4 %>% base::abs(), 4)
same(list(a = 1, b = 2) %$% { a + b }, 3)
same(1:3 %>% multiply_by(2) %>% extract(2) %>% is_greater_than(3), TRUE)
same(1:2 %>% set_names(c("a", "b")), c(a = 1L, b = 2L))
same("tee" %T>% writeLines %>% nchar, 3L)
total <- 1:4
total %<>% sum
same(total, 10L)
total <- 1:4
total %<>% rev %>% head(2)
same(total, 4:3)
parts <- list(a = 16)
parts$a %<>% sqrt %>% add(1) %T>% print
same(parts %>% use_series(a), 5)
same((1 + 2) %>% (function(x) deparse(substitute(x))), ".")
size <- . %>% abs %>% sqrt
same(size(-9), 3)
same(c(size[[1]](-9), size[2](9), length(functions(size))), c(9, 3, 2))
size
same(stop("never evaluated") %>% (function(x) "lazy"), "lazy")
same(eval(quote(16 %>% sqrt %>% log(2))), 2)
cat("pipes\n")

# A function that shows its argument's text sees the dot.
counted <- c(1, 1, 2)
counted %>% table()
counted %>% cbind(2)
