# The longest common subsequence of two character vectors.
lcs <- function(s, t) { a <- strsplit(s, "")[[1]]; b <- strsplit(t, "")[[1]]; m <- matrix(0, length(a) + 1, length(b) + 1)
  for (i in seq_along(a)) for (j in seq_along(b)) m[i + 1, j + 1] <- if (a[i] == b[j]) m[i, j] + 1 else max(m[i, j + 1], m[i + 1, j])
  m[length(a) + 1, length(b) + 1] }
set.seed(1); dna <- function(n) paste(sample(c("A", "C", "G", "T"), n, TRUE), collapse = "")
cat(lcs(dna(2000), dna(2000)), "\n")
