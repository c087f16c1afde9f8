# Tables and grouped computations.
show <- function(x) {
  outcome <- tryCatch(x, error = function(e) e, warning = function(w) w)
  if (inherits(outcome, "condition")) cat("!", conditionMessage(outcome), "\n") else dput(outcome)
}
g <- c("a", "b", "a", NA, "a"); h <- c(1, 1, 2, 2, NA); x <- c(1, 2, 3, 4, 5); two <- table(g, h)
show(table(g)); show(two); show(table(g, useNA = "ifany")); show(table(1:2, useNA = "always")); show(table(g, exclude = "a")); show(table(factor(g), exclude = NULL)); show(table(u = g, h + 1, deparse.level = 2))
show(table(NULL)); show(table(list(a = 1, b = 2))); show(table(list(1, 2))); show(table(g, dnn = "G")); show(table(1:2, 1:3)); show(table()); show(table(factor(g), exclude = "a")); show(table(addNA(g))); show(table(c(1, NA, NaN), useNA = "ifany"))
show(table(g)[1]); show(table(g)[2:1]); show(two[1, ]); show(two[, 1, drop = FALSE]); show(two[2, 1]); show(table(h)[table(h) > 5]); show(as.table(matrix(1:2))); show(as.table(c(a = 1))); show(as.table("a"))
marginSums(two, 1); marginSums(two, "h"); show(margin.table(two)); show(proportions(two)); show(prop.table(two, 2)); show(proportions(c(1, 3))); show(marginSums(matrix(1:4, 2), 2))
addmargins(two); addmargins(table(g)); addmargins(two, 1, mean); addmargins(two, FUN = list(list(min, top = max), sum)); show(addmargins(matrix(1:4, 2)))
show(as.data.frame(two)); show(as.data.frame(table(g), responseName = "n", stringsAsFactors = FALSE))
d <- data.frame(g, h, x); show(xtabs(~ g + h, d)); xtabs(x ~ g, d); xtabs(x ~ ., d, subset = x > 1); xtabs(~g, d, addNA = TRUE); xtabs(cbind(x, h) ~ g, d); xtabs(Freq ~ h, two)
show(split(x, g)); show(split(c(a = 1, b = 2), 1:2)); show(split(1:3, 1:2)); show(split(x, list(g, h), drop = TRUE)); show(split(factor(g), h)); show(split(list(1, "a"), c(2, 2))); show(split(1:2, NULL))
show(unsplit(split(1:4, c(1, 2, 1, 2)), c(1, 2, 1, 2))); show(`split<-`(1:4, c(1, 2), value = list(0L, 9L)))
show(tapply(x, g, sum)); show(tapply(x, list(g, h), sum)); show(tapply(x, g, range)); show(tapply(x, g)); show(tapply(1:2, factor(1:2, 1:3), sum, default = 0)); show(tapply(x, g, sum, simplify = FALSE)); show(tapply(1, 1:2, sum))
show(tapply(g, h, paste, collapse = "")); show(tapply(numeric(), character(), sum)); show(ave(x, g)); show(ave(x)); show(ave(x, g, h, FUN = cumsum))
show(rowsum(1:4, c(2, 1, 2, 1))); show(rowsum(cbind(u = c(1, NA, 3)), c("b", "a", "b"), reorder = FALSE, na.rm = TRUE)); show(rowsum(data.frame(v = 1:2), c(1, 1)))
head(table(g), 1)
