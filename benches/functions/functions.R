# Times each case on short and on long input. The arguments are the processor seconds to spend on each, and a pattern
# that picks cases. Seconds for one call go to standard error, and the length of each result to standard output.
source("inputs.R")
source("cases.R")
arguments <- commandArgs(trailingOnly = TRUE)
budget <- as.numeric(arguments[1])
pattern <- if (length(arguments) > 1) arguments[2] else ""

processor_seconds <- function() sum(proc.time()[1:2])

seconds_for <- function(case) {
  calls <- 0
  started <- processor_seconds()
  repeat {
    batch <- calls %/% 2 + 1
    for (i in seq_len(batch)) case()
    calls <- calls + batch
    spent <- processor_seconds() - started
    if (spent >= budget) return(spent / calls)
  }
}

for (size in c(10L, 50000L)) {
  list2env(make_inputs(size), globalenv())
  for (case in cases) {
    label <- deparse1(body(case))
    if (!grepl(pattern, label)) next
    cat(label, length(case()), "\n")
    message(size, " ", label, "\t", seconds_for(case))
  }
}
