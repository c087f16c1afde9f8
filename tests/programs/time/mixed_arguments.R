day <- as.Date("2021-05-17")
noon <- as.POSIXct("2021-05-17 12:00", tz = "America/New_York")

# `range` converts what follows its first argument.
range(day, "2021-06-01")
range(day, noon + 86400)
range(noon, day)
range(noon, "2022-01-01")
max(as.POSIXlt(noon), day + 3)

# NULL has no time zone to disagree with.
c(noon, NULL)
append(NULL, noon)
c(as.POSIXlt(noon), NULL)
c(as.difftime(5, units = "mins"), "00:30:00")

attr(as.POSIXlt("2021-05-17", tz = "Asia/Tokyo"), "tzone")
attr(quantile(as.POSIXct("2021-05-17") + 0:4), "tzone")
format.Date("2021-05-17", "%d %B")
summary(as.Date(NA))
cbind(sales = ts(c(4, 6), start = 2001), kind = factor(c("b", "a")), count = table(c(1, 2, 2)))
tryCatch(as.Date("next week"), error = print)

tokyo <- as.POSIXct("2020-01-01", tz = "Asia/Tokyo")
c(tokyo, as.POSIXlt(tokyo))
