# Data frames that grow from nothing, and columns that are arrays.
show <- function(code) tryCatch(dput(code), error = function(problem) writeLines(conditionMessage(problem)))
day <- as.Date("2020-01-02")

results <- data.frame()
for (size in 2:3) results <- rbind(results, c(size = size, area = size^2))
results
show(rbind(data.frame(a = numeric(), b = numeric()), c(a = 1, b = 2)))
show(do.call(rbind.data.frame, list(c(a = 1, b = 2), c(a = 3, b = 4))))
show(do.call(rbind.data.frame, list(list(on = day, kind = factor("k")), list(kind = factor("j"), on = day))))
show(rbind(data.frame(), list(`mean size` = 1, `2` = 3), list(`mean size` = 2, `2` = 4)))
show(rbind(data.frame(), c(1, 2), list(a = 3, b = 4)))
show(rbind(data.frame(), list(a = 1), list(b = 2)))
show(rbind.data.frame(c("a", "b"), c("c", "d"), stringsAsFactors = TRUE))
show(rbind(data.frame(a = 1, b = 2), factor(c("u", "v"))))

empty <- data.frame()
empty["first", ] <- NA
show(empty)

sales <- data.frame(shop = c("a", "b", "a", "b"), units = 1:4)
sales$total <- tapply(sales$units, sales$shop, sum)[sales$shop]
show(rbind(sales, sales[1L, ])$total)
sales$score <- scale(sales$units)
aggregate(sales[c("units", "score")], sales["shop"], max)
sales$both <- cbind(low = 1:4, high = 5:8)
aggregate(sales["both"], sales["shop"], sum)
aggregate(both ~ shop, sales, sum)
sales$when <- strptime(paste0("2020-01-0", 1:4), "%F", tz = "UTC")
aggregate(sales["when"], sales["shop"], max)
show(aggregate(when ~ shop, sales, max))
show(aggregate(sales["units"] ~ shop, sales, sum))

weights <- data.frame(value = 1:4, group = factor(c("a", "b", "a", "b"), c("a", "b", "unused")))
show(unstack(weights))
show(unstack(weights[1:2, ]))
show(dim(expand.grid(NULL)))
