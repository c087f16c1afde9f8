# Four panels of base graphics. The argument is the file, which ends in .png or .pdf.
file <- commandArgs(trailingOnly = TRUE)[[1L]]
if (endsWith(file, ".png")) png(file, 7, 7, "in", res = 150) else pdf(file)
set.seed(1)
x <- rnorm(2000)
group <- gl(4, 500, labels = c("north", "east", "south", "west"))
y <- x + as.integer(group) + rnorm(2000)
par(mfrow = c(2, 2))
plot(x, y, col = group, main = "Points")
abline(lm(y ~ x), lwd = 2)
legend("topleft", levels(group), col = 1:4, pch = 1)
counts <- hist(y, main = "Histogram")$counts
boxplot(y ~ group, col = 2:5, main = "Boxes")
plot(cumsum(x), type = "l", ylab = expression(sum(x[i])), main = "Walk")
invisible(dev.off())
cat(counts, "\n")
