# Arguments and cases that are easy to pass over.
attempt <- function(code) print(tryCatch(code, condition = conditionMessage))

versions <- setNames(numeric_version(c("1.2", "3.4")), c("old", "new"))
versions[["o", exact = FALSE]]
versions[["n", 2, exact = FALSE]]
attempt(person("A", "B", role = c("aut", "zzz")))
person("A", "B", role = c("ill", "trl"))
tree <- function(merge, height) structure(list(merge = merge, height = height, order = 1:2), class = "hclust")
attempt(as.dendrogram(tree(rbind(c(-1, -1)), 1)))
attempt(as.dendrogram(tree(rbind(c(-1, -2)), 1:2)))
pair <- as.dendrogram(hclust(dist(c(a = 1, b = 3))))
dput(merge(pair, pair))
str(merge(pair, pair, pair, height = 3, adjust = "none"))
attr(merge(pair, pair[[1]], pair), "midpoint")
attr(merge(pair, pair, pair), "midpoint")
order.dendrogram(merge(pair, pair, pair))
attempt(merge(pair, pair, height = 1))
attempt(summary(prcomp(USArrests), digits = 2))
tail(ftable(Titanic), 2, keepnums = TRUE)
names(summary(lm(cbind(mpg, hp) ~ wt, mtcars), names = FALSE))

thirds <- alias(lm(mpg ~ wt + I(wt / 3), mtcars))$Complete
thirds * 2
-thirds
t(thirds)
thirds[1, ]
sum(thirds, 1)
as.character(thirds)
thirds[1] <- 0.25
thirds

# Where alternatives overlap, groups share a match as in R.
sub("(a|ab)(c|bcd)(d*)", "\\1-\\2-\\3", "abcd")
sub("(a+|1*[^ ])([ab]*|.*\\w+)", "<\\1|\\2>", " aaa11b")
sub("( c*|.+1)(\\w*)", "<\\1|\\2>", " aaa11b")
regmatches("acba  a", regexec("(\\wa*|\\w+)(.+\\w)", "acba  a"))

marked <- "\u00e9"
attempt(select.list("a"))
attempt(memory.limit(1e4))
suppressWarnings(c(memory.size(), default.stringsAsFactors()))
attr(Sys.setLanguage("en"), "ok")
packageDate(desc = list(Date = "soon", Packaged = "2020/03/04 05:06:07; me"))
packageDate(desc = list(Date = NA, Built = "R 4.2.2; ; 2022-11-10 20:00:00 UTC; unix"))
suspendInterrupts(allowInterrupts(1) + 1)
print(tools::pskill(c(Sys.getpid(), NA, 0), 0))

folder <- tempfile()
dir.create(file.path(folder, "data"), recursive = TRUE)
before <- setwd(folder)
writeLines(c("a;b", "1;x", "2;y"), "data/pairs_of_things.csv")
first <- second <- 1
save(first, second, file = "data/saved.rda")
found <- new.env()
data(pairs_of_things, saved, envir = found)
str(mget(ls(found), found))
attempt(data(absent))

file.create(marked, "kept", "gone")
snapshot <- fileSnapshot(md5sum = TRUE, pattern = "^[^d]")
writeLines("more", marked)
unlink("gone")
file.create("new")
changedFiles(snapshot, check.file.info = "size")
print(changedFiles(snapshot, check.file.info = c("size", "isdir")), verbose = TRUE)
changedFiles(snapshot, snapshot)$unchanged
capture.output(snapshot)[-2]
setwd(before)

pointer <- new("externalptr")
twin <- unserialize(serialize(pointer, NULL))
c(identical(pointer, twin), identical(pointer, twin, extptr.as.ref = TRUE))
