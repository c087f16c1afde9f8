# `pretty` and `hist` of dates and times.
show <- function(ticks) cat(format(ticks[1L]), "|", paste(attr(ticks, "labels"), collapse = ", "), "\n")
day <- as.Date("2021-02-17")
for (days in c(0, 3, 9, 30, 60, 130, 300, 500, 1000, 4000, 40000)) show(pretty(day + c(0, days)))
str(attributes(pretty(day + c(0, NA, 500), sep = "/")))
show(pretty(day + c(0.2, 1.9), n = 4))
show(pretty(day + c(0, 100), min.n = 5))

time <- as.POSIXct("2021-03-13 10:20:31", tz = "America/New_York")
for (seconds in c(0, 2, 40, 100, 1000, 2e4, 1e5, 4e5, 1e7)) show(pretty(time + c(0, seconds)))
for (n in c(1, 2, 12)) show(pretty(as.POSIXlt(time + c(0, 1.2e5)), n))
pretty(time + c(0, 100))
tryCatch(pretty(day, 2, min.n = 3), error = conditionMessage)

days <- day + c(0, 3, 12, 42, NA)
print(hist(days, "months", plot = FALSE))
for (right in c(TRUE, FALSE)) {
  for (breaks in list("weeks", "mon", "quarters", "years", 3, day + c(50, 0, 10))) {
    cells <- hist(days, breaks, plot = FALSE, right = right, start.on.monday = right)
    cat(format(.Date(cells$breaks)), "|", cells$counts, "\n")
  }
  for (unit in c("hours", "days", "months")) {
    times <- time + c(0, 1, 2.2) * c(hours = 3600, days = 86400, months = 3e6)[[unit]]
    cells <- hist(times, unit, plot = FALSE, right = right, xlab = unit)
    cat(cells$xname, format(.POSIXct(cells$breaks, "America/New_York")), "|", cells$counts, "\n")
  }
}
tryCatch(hist(days, plot = FALSE), error = conditionMessage)
tryCatch(hist(days, "2 weeks", plot = FALSE), error = conditionMessage)
