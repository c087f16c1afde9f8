# Times in another zone than the current one, around a change of the clocks.
time <- as.POSIXct("2021-03-03 12:00", tz = "America/New_York")
c(format(time), strftime(time), strftime(time, tz = "Asia/Tokyo"), strftime(as.POSIXlt(time)))
levels(cut(time + c(0, 20 * 86400), "week"))
levels(cut(time + c(0, 20 * 86400), "7 DSTdays"))
round(time + c(0, 20 * 86400), "months")
split(c(a = time, b = time + 1), 1:2)

whole_days <- .Date(c(1L, 5L))
dput(diff(whole_days))
units(diff(whole_days[1L]))
combn(whole_days[c(1, 2, 2)], 2)
combn(ordered(c("low", "mid", "top")), 2, max)
