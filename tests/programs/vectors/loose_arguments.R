# A count that was read as text.
head(11:19, "2")
tail(11:19, "3")

.romans
as.roman(5) < c(low = 4.5, high = 5.5)
as.roman(5) == 5

counts <- as.array(c(a = 1, b = 2))
dput(counts, control = "showAttributes")
relist(factor(c("u", "v")), c(first = 0, second = 0))
shown <- print(I(1:2))
class(shown)

all.equal(data.frame(a = 1, b = 2), 1)
all.equal(list(1), structure(2, class = "score"))

tryCatch(read.csv("no such file.csv"), warning = print)
