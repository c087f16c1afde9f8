# The arguments and results of grep, sub, regexpr, regmatches and strsplit.

# Prints each expression's value, or its warnings and error.
show <- function(...) {
  for (i in seq_len(...length())) {
    withCallingHandlers(
      tryCatch(dput(...elt(i)), error = function(e) cat("error:", conditionMessage(e), "\n")),
      warning = function(w) {
        cat("warning:", conditionMessage(w), "\n")
        invokeRestart("muffleWarning")
      }
    )
  }
}

x <- c(one = "banana", two = NA, three = "kiwi", four = "")
show(grepl("a", x), grep("a", x), grep("a", x, value = TRUE), grep("a", x, invert = TRUE), grep("1", 9:12, value = TRUE))
show(grepl(NA, x), grep(NA, x), grepl("", x), grepl(".", x, fixed = TRUE), grep("a", factor(x), value = TRUE), grepl("a", NULL))
show(grepl("A", "a", fixed = TRUE, ignore.case = TRUE), grepl(c("a", "b"), "a"), grepl(character(), "a"))
show(sub("a", "_", x), gsub("a", NA, x), gsub(NA, "a", x), gsub("a", "b", matrix("a")), gsub("a", "b", factor("a")), gsub("", "-", "a", fixed = TRUE))
show(sub("(a)(x)?", "\\1\\2\\\\\\q\\", "ab"), sub("a", "\\1\\", "ab", fixed = TRUE), sub("(a)", "\\U\\1", "ab"))
show(regexpr("an", x), regexpr("a", "éa"), regexpr("i", x, fixed = TRUE), regexpr("(?<v>a)(x)?", x, perl = TRUE), regexpr(NA, "a"))
show(gregexpr("an", x), gregexpr("(é)(.)", "éaéb", perl = TRUE), gregexpr("", "abc"), gregexpr("b*", "abc"), gregexpr("$", "ab"))
show(regexec("(a)(x)?", x), regexec("(?<v>a)(n)", x, perl = TRUE), gregexec("(a)(.)", x), gregexec("(?<v>a)(.)", "abac", perl = TRUE))
for (m in list(regexpr("an", x), gregexpr("an", x))) show(regmatches(x, m), regmatches(x, m, TRUE), regmatches(x, m, NA))
show(regmatches(x, regexec("(a)(x)?", x)), regmatches("abac", gregexec("(a)(.)", "abac")), regmatches("äöü1ß2", gregexpr("[0-9]", "äöü1ß2")))
y <- c(a = "one two", b = "3", c = "four")
first <- every <- between <- y
regmatches(first, regexpr("[a-z]+", y)) <- c("A", "B")
regmatches(every, gregexpr("[a-z]+", y)) <- list(1:2, character(), "x")
regmatches(between, gregexpr("o", y), invert = TRUE) <- "."
show(first, every, between, strcapture("(\\d+)(\\w)", c("12a", "x"), data.frame(n = 0L, s = "")))
show(strsplit(x, "a"), strsplit("a,b,,", ","), strsplit(" a  b", " +"), strsplit("aé", NULL), strsplit("a.b", "."), strsplit("a.b", ".", TRUE))
show(strsplit(c("a b", "c,d"), c(" ", ",")), strsplit("abc", NA), strsplit("abc", "b*"), strsplit("aaa", "^a"), strsplit("a::b", "::"), strsplit(1, "a"))
show(grepRaw("b+", "abbcb", all = TRUE), grepRaw("b+", "abbcb", all = TRUE, value = TRUE), grepRaw("b", "abbcb", offset = 4))
