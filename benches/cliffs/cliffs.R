# One hot loop in several settings. Times go to standard error, and answers to standard output.
timed <- function(name, work) {
  started <- Sys.time()
  cat(sprintf("%.6g\n", work))
  message(name, "\t", as.numeric(Sys.time()) - as.numeric(started))
}
smooth <- function(x, rounds) {
  level <- 0
  for (round in seq_len(rounds)) for (i in seq_along(x)) level <- if (x[i] > level) level + 0.01 * x[i] else level * 0.99
  level
}
smooth_unknown <- function(x, rounds) {
  level <- 0
  for (round in seq_len(rounds)) for (i in seq_along(x)) level <- if (x[i] > level) level + 0.01 * x[i] else level * 0.99
  level
}

set.seed(1)
x <- round(runif(1e5), 6)
rounds <- 200
path <- tempfile()
timed("function", smooth(x, rounds))
write.csv(data.frame(x), path)
timed("read.csv", smooth_unknown(read.csv(path)$x, rounds))
saveRDS(list(x = x), path)
timed("readRDS", smooth_unknown(readRDS(path)$x, rounds))
timed("top level", {
  level <- 0
  for (round in seq_len(rounds)) for (i in seq_along(x)) level <- if (x[i] > level) level + 0.01 * x[i] else level * 0.99
  level
})
timed("tryCatch", tryCatch({
  level <- 0
  for (round in seq_len(rounds)) for (i in seq_along(x)) level <- if (x[i] > level) level + 0.01 * x[i] else level * 0.99
  level
}, error = function(e) NA))
assign(paste0("made", 1), eval(parse(text = paste("1 +", rounds))))
timed("after eval and assign", smooth(x, rounds))
