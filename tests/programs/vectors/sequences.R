# Ranges, seq and rep, with their types.
show <- function(x) {
  outcome <- tryCatch(x, error = function(e) e, warning = function(w) w)
  if (inherits(outcome, "condition")) cat("!", conditionMessage(outcome), "\n") else dput(outcome)
}
show(1:3); show(3:1); show(1.5:4); show(0:-2); show(2:2.9999999); show(1:NA); show(1:NULL); show((1:2):3); show("1":"3"); show(2147483647:2147483649)
show(factor(1:2):factor(c("a", "b"))); show(seq_len(0)); show(seq_len(2.7)); show(seq_len(-1)); show(seq_along(list(1, 2))); show(seq_along(NULL))
for (f in list(seq, seq.int)) {
  show(f(5)); show(f(0)); show(f(c(4, 4))); show(f(2, 5)); show(f(1, 10, 2)); show(f(1L, 10L, 2L)); show(f(1L, 10L, 2)); show(f(1L, 10, 2L)); show(f(1, 10, 2L))
  show(f(0, 1, 0.1)); show(f(1, 0, -0.25)); show(f(1, 1, 2)); show(f(1L, 1L, 2)); show(f(5, by = -2)); show(f(to = 3)); show(f(1, 1, 0))
  show(f(1, 10, length.out = 4)); show(f(1L, 10L, length.out = 4)); show(f(1L, 10L, length.out = 4L)); show(f(1L, 4L, length.out = 3L)); show(f(0, 1, length.out = 7))
  show(f(1, length.out = 3)); show(f(1L, length.out = 3)); show(f(1L, length.out = 3L)); show(f(1, length.out = 3L)); show(f(to = 5, length.out = 3)); show(f(to = 5L, length.out = 3L))
  show(f(2, by = 2, length.out = 3)); show(f(2L, by = 2L, length.out = 3)); show(f(2L, by = 2, length.out = 3)); show(f(to = 2L, by = 2L, length.out = 3))
  show(f(1, 3, length.out = 1)); show(f(1L, 3, length.out = 1)); show(f(1, 3, length.out = 2)); show(f(1L, 3L, length.out = 2)); show(f(2, 2, length.out = 3)); show(f(2L, 2L, length.out = 3))
  show(f(length.out = 3)); show(f(by = 2, length.out = 3)); show(f(by = 2L, length.out = 3)); show(f(1, 3, length.out = 0)); show(f(1, 2, length.out = 2.5))
  show(f(along.with = c(5, 6))); show(f(2, along.with = 1:3)); show(f(0, 1, along.with = 1:3)); show(f(1.5, length.out = 2)); show(f(NULL))
  show(f(1, 10, -1)); show(f(1, 10, 0)); show(f(1, NA)); show(f(1:2, 3)); show(f(1, 2, 1, 3)); show(f(1, 2, length.out = -1)); show(f(1, 2, 1e-12)); show(f(1, 3, 1:2))
}
show(rep(1:2, 2)); show(rep(1:2, each = 2)); show(rep(1:2, 2:3)); show(rep(1:2, length.out = 3)); show(rep(c(a = 1, b = 2), each = 2, times = 2))
show(rep(1:2, each = 2, times = 1:4)); show(rep(1:2, each = 2, length.out = 5)); show(rep(list(1, "a"), 2)); show(rep(NULL, 2)); show(rep(integer(), length.out = 2))
show(rep("a", 0)); show(rep(1, 2.9)); show(rep(1:2, times = 1:3)); show(rep(1, -1)); show(rep(1, each = -1)); show(rep(sum, 2)); show(rep(factor(1:2), 2))
show(rep.int(c(a = 1), 2)); show(rep.int(1:2, 2:1)); show(rep.int(1:2, 1:3)); show(rep_len(1:3, 5)); show(rep_len(1:3, 0)); show(rep_len(1, NA)); show(rep_len(factor(1:2), 3))
show(sequence(c(2, 0, 3))); show(sequence(2:3, from = c(5, 1), by = -1))
show(diff(c(1, 4, 9, 16))); show(diff(1:10, 2, 2)); show(diff(matrix(c(1, 3, 6, 2, 2, 2), 3))); show(diff(1)); show(diff(c(a = 1, b = 3))); show(diff(1:3, 0))
show(rle(c(a = 1, b = 1, c = NA, d = NA, e = 2))); show(rle(character())); show(inverse.rle(rle(c(TRUE, TRUE, FALSE)))); rle(c("a", "a", "b"))
show(combn(4, 2)); show(combn(letters[1:3], 2, simplify = FALSE)); show(combn(4, 3, sum)); show(combn(3, 2, range)); show(combn(2, 0)); show(combn(2, 3))
for (x in list(c(0, 10), c(0, 1), c(1234, 98765), c(-0.003, 0.04), 0, 5, c(1e9, 1e9 + 1), c(10, 10.000001), c(-7, 123), 1234.5)) {
  show(pretty(x)); show(pretty(x, 2)); show(pretty(x, 12)); show(pretty(x, 0))
}
