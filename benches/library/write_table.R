# Makes the input of read_csv.R.
source("timed.R")
sales <- data.frame(id = seq_len(rows), shop = sample(state.name, rows, replace = TRUE), amount = runif(rows), units = rpois(rows, 4))
write.csv(sales, commandArgs(trailingOnly = TRUE)[2], row.names = FALSE)
