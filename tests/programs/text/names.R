# Valid names, partial matching, abbreviations and paths.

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

show(make.names(c("", NA, "a b", "_a", ".1", "if", "...", "é", "1", "a_b", "TRUE", "x%")), make.names("a_b", allow_ = FALSE))
show(make.names(c("a b", "a.b", "a.b", "", ""), unique = TRUE), make.names(NULL), make.names(1:2))
show(make.unique(c("a", "a", "a.1", "a", NA, NA)), make.unique(c("x", "x", "x_1", "x_1"), "_"), make.unique(1))
table <- c("mean", "median", "", "NA")
show(pmatch(c("", "me", "mea", "mean", NA), table), pmatch(c("mea", "mea"), table, duplicates.ok = TRUE), pmatch("x", table, 0))
show(pmatch(c("a", "a", "a"), c("a", "ab", "a")), charmatch(c("", "me", "med", "x"), table[1:2]), charmatch("a", c("a", "a")))
show(char.expand("me", c("mean", "mode")), char.expand("m", c("mean", "mode")), char.expand("x", "mean"))
long <- c("international business machines", "Statistics", "A BB CCC", "Mississippi", "elephant's ear", " lead ", "aeiou")
for (length in c(1, 3, 5, 8, 12)) show(abbreviate(long, length, named = FALSE))
show(abbreviate(long, 6, use.classes = FALSE), abbreviate(c("abcdef", "ab"), 3, dot = TRUE), abbreviate(c("abcx", "abcy", "abcx"), 2))
show(abbreviate(c("abcx", "abcy"), 2, method = "both"), abbreviate(c("abcx", "abcy"), 2, strict = TRUE), abbreviate("élève école"))
paths <- c("/a/b/", "", "/", NA, "a", "/a", "a//b.txt")
show(basename(paths), dirname(paths), basename(1), file.path("a", c("b", "c"), 1.5), file.path("a", NULL), file.path("a", "b", fsep = "\\"))
files <- c("a.tar.gz", "a", "dir.d/b", ".profile", "x.R")
show(tools::file_ext(files), tools::file_path_sans_ext(files), tools::file_path_sans_ext(files, compression = TRUE))
show(glob2rx(c("a*.t?t", "*.R", "a[b(*", "*")), glob2rx("*a*", trim.head = TRUE, trim.tail = FALSE))
show(adist("kitten", c(a = "sitting", b = NA), counts = TRUE), adist(c(x = "ab", y = "b")), adist("ab", "ba", counts = TRUE))
show(adist("lasy", "1 lazy 2", partial = TRUE, counts = TRUE), adist("Ab", "ab", ignore.case = TRUE), adist("a", "b", list(sub = 3)))
texts <- c("1 lazy", "1", "1 LAZY", "lasy")
show(agrep("lasy", texts), agrep("laysy", texts, max.distance = 2, value = TRUE), agrepl("lasy", texts, ignore.case = TRUE))
show(agrep("lasy", texts, max.distance = list(sub = 0)), agrep("lasy", texts, max.distance = 0))
