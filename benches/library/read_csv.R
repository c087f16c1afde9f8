source("timed.R")
sales <- timed("read.csv", read.csv(commandArgs(trailingOnly = TRUE)[2]))
cat(dim(sales), sprintf("%.6g\n", sum(sales$amount * sales$units)))
