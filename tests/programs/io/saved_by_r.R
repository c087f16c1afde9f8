# Files that GNU R wrote, in each of its forms, whole and damaged.
saved <- function(name) file.path(Sys.getenv("RAOT_TEST_FOLDER", "."), "saved", name)
vectors <- readRDS(saved("vectors-gzip.rds"))
vectors
files <- saved(paste0("vectors-", c("gzip", "bzip2", "xz", "version2", "ascii"), ".rds"))
vapply(files, function(file) identical(readRDS(file), vectors), NA, USE.NAMES = FALSE)

print(load(saved("models.RData")))
head(plots, 3)
add(1:2, times = 3)
body(add)
line
new <- data.frame(dose = c(2.5, 9), soil = "sand")
round(predict(line, new), 6)
round(coef(summary(odds)), 4)
round(predict(odds, new, type = "response"), 6)

copy <- tempfile()
is_refused <- function(bytes) {
  writeBin(bytes, copy)
  inherits(try(suppressWarnings(readRDS(copy)), silent = TRUE), "try-error")
}
for (file in files) {
  bytes <- readBin(file, "raw", 1e4)
  print(c(is_refused(head(bytes, length(bytes) / 2)), is_refused(bytes[1:20]), is_refused(raw())))
}
