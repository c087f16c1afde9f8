# A million points. The argument is the file, which ends in .png or .pdf.
file <- commandArgs(trailingOnly = TRUE)[[1L]]
if (endsWith(file, ".png")) png(file, 7, 7, "in", res = 150) else pdf(file)
set.seed(1)
plot(rnorm(1e6), rnorm(1e6))
cat(round(par("usr"), 3), "\n")
invisible(dev.off())
