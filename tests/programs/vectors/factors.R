# Factors and their methods.
show <- function(x) {
  outcome <- tryCatch(x, error = function(e) e, warning = function(w) w)
  if (inherits(outcome, "condition")) cat("!", conditionMessage(outcome), "\n") else dput(outcome)
}
f <- factor(c(a = "lo", b = "hi", c = NA, d = "lo"), levels = c("lo", "mid", "hi")); o <- as.ordered(f)
show(f); show(o); show(factor(c(10, 9, NA, NaN))); show(factor(c(1, NA), exclude = NULL)); show(factor(1:3, labels = "L")); show(factor(1:3, labels = c("a", "a", "b"))); show(factor(NULL))
show(factor(1:2, levels = c(1, 1))); show(factor(1:3, labels = 1:2)); show(factor(f)); show(factor(c(TRUE, FALSE))); show(factor(c(0.1 + 0.2, 0.3))); show(factor(1:3, exclude = 2)); show(factor(f, exclude = "hi"))
show(factor(as.Date("2020-01-02") - 0:1)); show(factor(c(2, 1), levels = 2:1)); show(factor(matrix(1:4, 2))); show(as.factor(c(a = 2L, b = 1L))); show(ordered(c("b", "a"), levels = c("b", "a"))); show(addNA(f)); show(factor(1e5, 1e5))
show(levels(f)); show(nlevels(1)); show(`levels<-`(f, c("a", "b", "a"))); show(`levels<-`(f, list(L = c("lo", "mid"), H = "hi"))); show(`levels<-`(f, "a")); show(`levels<-`(f, c("a", NA, "c", "d")))
show(droplevels(f)); show(relevel(f, "hi")); show(relevel(f, "zz")); show(relevel(o, "hi")); show(reorder(factor(c("a", "b", "a")), c(5, 1, 3))); show(gl(2, 2, 6, c("u", "v"))); show(gl(2, 1, ordered = TRUE))
show(f[1:2]); show(f[1, drop = TRUE]); show(f[[2]]); show(f["b"]); show(`[<-`(f, 3, "mid")); show(`[<-`(f, 3, "zz")); show(`[[<-`(f, 1, factor("hi"))); show(`length<-`(f, 2)); show(`is.na<-`(f, 1))
show(c(f, factor("new"))); show(c(o, o)); show(as.character(f)); show(as.vector(f)); show(as.integer(f)); show(as.list(f[1:2])); show(as.logical(factor(c("T", "x")))); show(as.vector(f, "numeric"))
show(f == "lo"); show(f != f); show(f == factor("zz")); show(f < "hi"); show(f + 1); show(sqrt(f)); show(max(f)); show(o < "hi"); show(o >= o[2]); show(o * 2); show(max(o, na.rm = TRUE)); show(range(o[1:2])); show(sum(o))
a <- c("p", "q", "q"); b <- c(2, 1, 2)
show(interaction(a, b)); show(interaction(a, b, drop = TRUE)); show(interaction(list(a, b, a), sep = "_", lex.order = TRUE, drop = TRUE)); show(interaction(a, b, lex.order = TRUE))
show(cut(c(1, 5, 10), c(0, 5, 10))); show(cut(1:5, 3)); show(cut(c(0, 5), c(0, 5, Inf), include.lowest = TRUE)); show(cut(5, c(0, 5), right = FALSE, include.lowest = TRUE)); show(cut(1:3, 2, labels = FALSE))
show(cut(1:3, 0:3, c("a", "b", "c"), ordered_result = TRUE)); show(cut(1500, c(1000, 1001, 2e4))); show(cut(c(2, 2), 2)); show(cut(0, 2)); show(cut(1, c(1, 1))); show(cut("a", 2)); show(cut(1, 0:2, "a")); show(cut(1, 1))
show(c(f, NULL))
