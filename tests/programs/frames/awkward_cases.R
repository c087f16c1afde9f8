# Corners of data frames, times and random arguments that ordinary scripts run into.
scores <- data.frame(n = 1:3, share = c(0.5, NA, 4))

# Writing to no rows changes no types, but adds columns.
unchanged <- scores
unchanged[unchanged$n > 9, "n"] <- "none"
unchanged[FALSE, ] <- list(1, 2)
unchanged[FALSE, "flag"] <- TRUE
str(unchanged)

rownames(rbind(scores, Total = colSums(scores)))
rownames(rbind(scores[3:1, ], Total = colSums(scores)))
pmax(data.frame(a = c(1, NA), b = c(5, 6)), 2)
replicate(2, scores)
rank(scores)
setNames(scores, c("n", NA))
summary(aggregate(mpg ~ cyl, mtcars, range))
grades <- ordered(c("low", "high", "mid"), c("low", "mid", "high"))
aggregate(grades, list(c(1, 1, 2)), max)$x
all.equal(factor(c(1, NA)), factor(c(1, 1)))

moments <- strptime(c("2024-03-01 10:30", "2023-12-31 08:00"), "%F %R", tz = "UTC")
factor(moments)
sprintf("at %s", moments)
names(split(as.Date(moments), list(1:2, 1:2), sep = "_"))
waits <- as.difftime(c(1.23456, 2, 3, 4, 5), units = "days")
print(waits, digits = 2)
waits[2] <- NA
dput(waits)
str(list(waits, as.difftime(1:2, units = "mins"), summary(1:4), as.roman(1:3), I(as.Date("2024-01-01") + 0:1)))
str(list(list(list(list(as.Date("2024-01-01") + 0:4)))))

# Arguments draw their numbers in the order in which R needs them.
set.seed(1)
round(cor(runif(5), rexp(5)), 6)
round(rnorm(2, sd = runif(1), mean = rexp(1)), 6)
findInterval(runif(4), sort(runif(3)))
round(ave(runif(4), sample(2, 4, TRUE)), 6)
.Last.value > 0.5

invisible(Sys.setlocale("LC_COLLATE", "C"))
sort(c("b", "A", "a", "B"))
invisible(Sys.setlocale("LC_COLLATE", "C.UTF-8"))
sort(c("b", "A", "a", "B"))

path <- tempfile()
writeBin(as.raw(c(0xe9, 10)), path)
unname(tools::md5sum(c(path, "no such file")))
options(encoding = "latin1")
readLines(path)

# Several keys are compared as they are written.
print(merge(data.frame(dose = c(0.1 + 0.2, 2), day = 1), data.frame(dose = c(0.3, 2), day = 1, n = 1:2)))
print(merge(data.frame(code = c(NA, "a"), day = 1), data.frame(code = c("NA", "a"), day = 1, n = 1:2)))
print(is.na(data.frame(id = 1, pair = I(cbind(u = NA, v = 2)))))

dput(droplevels(data.frame(g = factor("a", c("a", "b")), row.names = "r")))
stack(setNames(data.frame(1, 2), c("a", "a")))
class(expand.grid(a = character(), b = 1:2)$a)
write.csv(table(c(1, NA), 1:2, useNA = "ifany"))
ts(cbind(code = c("a", "bbb"), unit = "kg"), start = 2000)
