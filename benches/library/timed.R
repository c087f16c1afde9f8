# The first argument is the number of rows. Times go to standard error, and answers to standard output.
rows <- as.numeric(commandArgs(trailingOnly = TRUE)[1])
timed <- function(name, work) {
  started <- Sys.time()
  force(work)
  message(name, "\t", as.numeric(Sys.time()) - as.numeric(started))
  invisible(work)
}
set.seed(1)
