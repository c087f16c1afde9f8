# Assigning by a subscript that is NA, infinite or empty.
for (x in list(numeric(), c(1, 2), list(1, 2, 3))) {
  for (i in c(NA, NaN, Inf, -Inf)) cat(tryCatch({ x[[i]] <- 2; "stored" }, error = conditionMessage), "\n")
}

tally <- function(words) {
  counts <- c(a = 0)
  for (word in words) counts[[word]] <- length(counts)
  counts
}
print(tally(c("a", NA, NA, "NA", "")))
groups <- setNames(list(1, 2), c("a", NA))
print(groups$`NA`)
print(groups[[NA_character_]])
groups[[NA_character_]] <- NULL
str(groups)

str(sort(array(c("b", "a"))))

for (x in list(matrix(1:4, 2), array(1:2, 2, list(c("a", "b"))), matrix(list(1, 2)))) {
  x[character()] <- 5L
  str(x)
}
x <- matrix(1:4, 2)
print(tryCatch(x[c(1, NA), 1] <- 1:3, error = conditionMessage))
print(x > c(a = 1)[0])
print(atan2(2, c(a = 1)[0]))
