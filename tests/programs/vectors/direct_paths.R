# Common cases that have a path of their own, beside the cases that must leave it.
set.seed(1)
digest <- function(x) sum(as.numeric(x) * seq_along(x), na.rm = TRUE) + sum(is.na(x)) / 8

# ASCII text is ordered without the collator.
characters <- c(intToUtf8(c(9:13, 32:126), TRUE), "a", "A", "b", "B")
words <- vapply(1:3000, function(i) paste(sample(characters, i %% 5, TRUE), collapse = ""), "")
cased <- vapply(1:300, function(i) paste(sample(c("a", "A", "b", "B"), i %% 4, TRUE), collapse = ""), "")
cat(digest(order(words)), digest(order(cased)), digest(order(c(words, "\u00e9", "\001a"))), "\n")
cat(digest(words < rev(words)), digest(cased >= rev(cased)), "\n")
table <- new.env()
for (name in c("b", "B", "a_1", "a.1", "a1", "A1", "ab", "aB", "longer_name_2", "Longer_name_1", "z", "y", "x", "w")) {
  assign(name, 1, table)
  if (name %in% c("a1", "y", "w")) cat(ls(table), "|", names(table), "\n")
}
rm("B", "z", envir = table)
cat(length(table), exists("B", table, inherits = FALSE), exists("b", table, inherits = FALSE), "\n")

# Short strings outlive their holders for a while.
for (round in 1:2) for (i in 1:20000) key <- paste0("k", i)
cat(identical(key, "k20000"), substr(c("abc", NA), 2, 2), substr("abc", 0, 1.9), nchar(""), nchar(NA_character_), "\n")
print(strsplit(c("a b  c ", " ", "", "\u00e9 x"), " ", fixed = TRUE))
print(c(paste(character(), collapse = ""), paste(c("a", "", NA), 1:6, sep = "", collapse = "\u00b7"), paste(NULL, "a")))
print(as.character(c(7, -120, 1e5, 123456789, 3e9, -0)))

x <- c(5, 1.5, NA, 8)
print(list(x[c(2.9, 1)], x[c(1, 0, 2)], x[c(1, 9)], x[c(1, NA)], x[c(1, Inf)], x[c(1, 0.5)], x[-c(1, 3)], x[x > 7 & TRUE]))
print(list(x[c(FALSE, FALSE, FALSE, FALSE)], x[c(FALSE, TRUE, FALSE, FALSE)], x[c(TRUE, FALSE, FALSE, TRUE)]))
print(tryCatch(x[c(1, -1)], error = function(e) "mixed signs"))
m <- matrix(1:600, 100)
cat(digest(m[c(100, 1:99), ]), digest(m[c(1:50, NA, 51:100), 6:1]), digest(m[sample(100), ]), digest(m[-40, ]), "\n")
print(c(2 %in% c(1, NA), NA_real_ %in% c(1, NA), NaN %in% c(1, NA), 0 %in% -0, NA_integer_ %in% c(NA, 1L), 3L %in% 1:2))
many <- sample(2e5, 3e5, TRUE) / 2
cat(length(unique(many)), digest(match(many[1:100], many)), length(unique(round(many / 100))), "\n")

breaks <- sort(c(round(runif(200), 2), 0, 1))
for (left in c(FALSE, TRUE)) for (closed in c(FALSE, TRUE)) for (inside in c(FALSE, TRUE)) {
  cat(digest(findInterval(c(-1, 0, 0:300 / 300, 1, 2), breaks, closed, inside, left)), "")
  cat(digest(findInterval(c(0.1, 0.9), breaks, closed, inside, left)), "")
}
cat(findInterval(c(0.2, NA, 0.7), breaks), findInterval(1:2, numeric()), "\n")
cat(digest(sample(1000)), digest(sample(70000, 9000)), sample(2), sample(257, 4), sample(5, 0), runif(1), "\n")
scores <- matrix(sample(c(1, 2, 2 + 1e-7, -Inf, Inf, NA), 400, TRUE, c(5, 5, 5, 3, 1, 1)), 100)
for (ties in c("random", "first", "last")) cat(digest(max.col(scores, ties)), "")
cat(runif(1), "\n")

print(c(-7, 7, 0, -0, 2^52 - 1, 6) %% c(3, -3, 5, -5, 2^26 + 1, -3), digits = 17)
print(c(5.5, -5.5, 1e-320, 0.3, 1e18) %% c(2, 2, -1e10, 0.1, 7), digits = 17)
z <- complex(real = rnorm(5000) * 10^sample(-3:3, 5000, TRUE), imaginary = rnorm(5000))
z[1:8] <- c(0, 3, 4i, complex(real = Inf, imaginary = NaN), NA, 1e-200 + 1e-200i, 1e200 + 1e200i, 1 + 1e-20i)
cat(identical(Mod(z), vapply(z, Mod, 0)), identical(z^2, z^rep(2, 5000)), "\n")
print(matrix(c(1i, 0, 2 - 1i, NA), 2)^2)

long <- rnorm(5000, 3)
cat(signif(c(var(long), sd(long - mean(long)), cor(long, long^2)), 12), var(rep(0.1, 333)), var(c(long, NA)), "\n")
print(scale(matrix(c(1, 2, 4, NA, 5, 9), 3, dimnames = list(NULL, c("a", "b")))))
days <- as.Date("2024-02-28") + c(0, 2, NA)
cat(weekdays(days), months(days, TRUE), weekdays(days[1], c(TRUE, FALSE)), names(months(c(a = days[1]))), "\n")
cat(is.factor(factor(1)), is.factor(1), is.data.frame(m), inherits(m, "array"), inherits(m, "integer"), "\n")

whole <- c(-7L, 7L, 0L, 6L, .Machine$integer.max, -.Machine$integer.max, NA)
for (divisor in c(3L, -3L, 1L, -1L, 0L, NA, .Machine$integer.max)) cat(whole %/% divisor, whole %% divisor, "\n")
wide <- c(rnorm(40) * 30, 0, -Inf, Inf)
for (f in list(exp, log, sin, cos, tanh)) {
  cat(suppressWarnings(identical(f(wide), vapply(wide, f, 0))), tryCatch(is.na(f(c(wide, 1))[44]), warning = conditionMessage), "")
}
cat(digest(order(sample(300, 9000, TRUE), -round(runif(9000), 2), sample(3, 9000, TRUE))), "\n")
entries <- setNames(as.list(1:200), paste0("k", c(1:199, 70)))
cat(entries$k1, entries$k70, entries[["k199"]], is.null(entries[["k200"]]), match(c("k193", "k", NA), names(entries)), "\n")
print(list(unlist(list(a = 1L, TRUE, b = NA)), unlist(list("a", 1)), unlist(list(1.5, 2L)), as.numeric(c("007", "12a", "")[-2])))
labelled <- matrix(1:6, 2, dimnames = list(side = c(p = "a", q = "b"), top = c("x", "y", "z")))
print(list(labelled["a", ], labelled[, 2], labelled[1, c(3, NA)], labelled[1, 0], labelled[1, 1], rbind(1:2, 5, 3:4)))
cat(startsWith(c("ab", "", "b", NA), "ab"), endsWith(c("ab", "", "b"), c("b", "", "ab")), file.path(c("a", NA), 1:2, fsep = "::"), "\n")
texts <- c("a12  b3", "", "\u00e9 1\u00e92", "12\u0663", "  ")
for (pattern in c("[0-9]+", "[^0-9]", " +", "[[:alpha:]]+", "\\s", "[A-B]")) {
  cat(gsub(pattern, "<\\0>", texts, ignore.case = pattern == "[A-B]"), grepl(pattern, texts), regexpr(pattern, texts), "\n")
}
