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
size <- . %>% abs %>% sqrt
same(size(-9), 3)
same(stop("never evaluated") %>% (function(x) "lazy"), "lazy")
same(eval(quote(16 %>% sqrt %>% log(2))), 2)
cat("pipes\n")
