# Lengths around the block sizes of the vectorised loops agree with element-by-element answers.
for (n in c(1, 2, 7, 8, 9, 63, 64, 65, 129, 1025)) {
  x <- vapply(seq_len(n) * 1.7, sin, 0) * 100
  k <- as.integer(x)
  holed <- replace(x, n, NA)
  keep <- x > 0
  cat(n, sprintf("%.17g", c(sum(x), mean(x), cumsum(x)[n], prod(x / 60), sum(holed, na.rm = TRUE), mean(k))), "\n")
  cat(max(x), min(k), which.max(x), which.min(k), max(holed), anyNA(holed), any(holed > 99), all(holed < 101), "\n")
  cat(sum(x[keep]), sum(which(keep)), sum(x[-1]), sum(x[c(TRUE, FALSE)]), sum(ifelse(keep, k, -x)), "\n")
  cat(sum((k + 0L) %% 7L), sum(k %/% -3L), sum(pmax(x, k, 0)), sum(rep(x, 2) - (x + 0) * 2), sum(!keep | k == 3), "\n")
  named <- setNames(k, paste0("e", seq_len(n)))
  named[c(rev(names(named)), "new", "new")] <- seq_len(n + 2)
  cat(length(named), named[c("e1", "new")], sum(named[rev(names(named))] * seq_len(n + 1)), "\n")
}

# Many row numbers become text by another way than a few, and must be the same strings.
early <- c("7", "5000", "007")
labels <- as.character(1:6000)
later <- paste0(c(5999, 8191, 9000))
more <- as.character(c(9000:1, 12L))
cat(match(c(early, later), labels), match(c(early, later), more), anyDuplicated(more), labels[4096], "\n")
rm(labels, more)
cat(later == as.character(1:9000)[c(5999, 8191, 9000)], "\n")

# The margins of a large matrix, and the largest cell of each row.
set.seed(1)
cells <- matrix(round(runif(7000), 1), 700)
for (special in c(0.5, NA, Inf)) {
  cells[3, 2] <- special
  print(c(head(rowSums(cells), 4), tail(rowMeans(cells), 2), colSums(cells)[2:3], colMeans(cells, na.rm = TRUE)[2]), digits = 15)
  print(vapply(c("random", "first", "last"), function(way) sum(max.col(cells, way) * 1:700, na.rm = TRUE), 0))
}
print(c(max.col(matrix(c(1, NA), 2)), max.col(matrix(-Inf, 1, 2), "first"), max.col(matrix(0, 0, 2))))
