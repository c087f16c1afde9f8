# Random objects survive RDS files in every form, and random tables survive CSV files.
set.seed(20)
pieces <- c("a", "Z", " ", ",", ";", "\"", "'", "\n", "\t", "\\", "#", "\u00e9", "\u4e2d", "0", "NA")
random_text <- function(n) vapply(seq_len(n), function(i) paste(sample(pieces, sample(0:5, 1), TRUE), collapse = ""), "")
with_gaps <- function(x) replace(x, runif(length(x)) < 0.15, NA)
random_vector <- function(n, kind = sample(7, 1)) {
  switch(kind,
    with_gaps(runif(n) < 0.5),
    with_gaps(as.integer(runif(n, -2e9, 2e9))),
    with_gaps(floor(runif(n, 0, 1e6)) / 64 + 1 / 128),
    with_gaps(sprintf("x%s", random_text(n))),
    factor(with_gaps(random_text(n))),
    complex(real = sample(99, n, TRUE) / 4, imaginary = -seq_len(n)),
    as.raw(sample(0:255, n, TRUE))
  )
}
random_object <- function(depth) {
  n <- sample(0:4, 1)
  x <- if (depth > 0 && runif(1) < 0.6) lapply(seq_len(n), function(i) random_object(depth - 1)) else random_vector(n)
  if (runif(1) < 0.3) names(x) <- random_text(n)
  if (runif(1) < 0.2) attr(x, "extra") <- list(quote(f(x, y = 2)), matrix(random_vector(4, 3), 2), NULL)
  x
}

path <- tempfile()
forms <- expand.grid(compress = c("gzip", "bzip2", "xz"), ascii = c(FALSE, TRUE, NA), version = 2:3, stringsAsFactors = FALSE)
survives <- function(i) {
  objects <- lapply(1:5, function(j) random_object(3))
  saveRDS(objects, path, compress = forms$compress[i], ascii = forms$ascii[i], version = forms$version[i])
  identical(readRDS(path), objects) && identical(unserialize(serialize(objects, NULL, xdr = FALSE)), objects)
}
vapply(seq_len(nrow(forms)), survives, NA)

table_survives <- function(rows, write, read) {
  table <- as.data.frame(lapply(c(l = 1, i = 2, d = 3, s = 4, t = 4), function(kind) random_vector(rows, kind)))
  write(table, path, row.names = FALSE)
  identical(read(path), table)
}
vapply(c(10, 30, 100, 2500), table_survives, NA, write.csv, read.csv)
vapply(c(10, 30, 100), table_survives, NA, write.csv2, read.csv2)

# A column that turns out to be text long after the reader's first buffer.
late <- c(sprintf("%05d", 1:20000), "x")
writeLines(c("code,n", paste0(late, ",1")), path)
identical(read.csv(path)$code, late)
