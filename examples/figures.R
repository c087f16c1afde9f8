# Writes a report on air quality in New York: a web page with two figures, and the same figures as one PDF file.
# The argument names the folder, which is "air-report" by default.

arguments <- commandArgs(trailingOnly = TRUE)
folder <- if (length(arguments) > 0L) arguments[[1L]] else "air-report"
dir.create(folder, showWarnings = FALSE)

air <- na.omit(airquality)
air$Month <- factor(month.abb[air$Month], month.abb[5:9])
fit <- lm(log(Ozone) ~ Temp, air)
ozone <- expression(O[3] ~ "(ppb)")

draw_months <- function() {
  boxplot(Ozone ~ Month, air, col = hcl.colors(5, "Blues 3", rev = TRUE), ylab = ozone, main = "Ozone by month")
}

draw_fit <- function() {
  plot(Ozone ~ Temp, air, type = "n", log = "y", xlab = "Temperature (°F)", ylab = ozone, main = "Ozone and heat")
  temperatures <- seq(min(air$Temp), max(air$Temp))
  band <- exp(predict(fit, data.frame(Temp = temperatures), interval = "confidence"))
  polygon(c(temperatures, rev(temperatures)), c(band[, "lwr"], rev(band[, "upr"])), col = "grey85", border = NA)
  lines(temperatures, band[, "fit"], lwd = 2)
  points(Ozone ~ Temp, air, pch = 19, col = adjustcolor(as.integer(air$Month) + 1L, 0.7))
  legend("bottomright", levels(air$Month), pch = 19, col = 2:6, bty = "n")
}

svg(file.path(folder, "months.svg"), 6, 4)
draw_months()
png(file.path(folder, "fit.png"), 6, 4, units = "in", res = 192)
draw_fit()
pdf(file.path(folder, "figures.pdf"), 6, 4, title = "Air quality")
draw_months()
draw_fit()
graphics.off()

finding <- sprintf("Ozone rises by %.1f%% for each degree, over %d days.", 100 * expm1(coef(fit)[["Temp"]]), nrow(air))
writeLines(c(
  "<!DOCTYPE html>", "<meta charset='utf-8'>", "<title>Air quality</title>", "<h1>Air quality in New York, 1973</h1>",
  sprintf("<p>%s</p>", finding),
  sprintf("<img src='%s' alt='%s' width='576'>", c("months.svg", "fit.png"), c("Ozone by month", "Ozone and heat"))
), file.path(folder, "index.html"))
writeLines(c(finding, list.files(folder)))
