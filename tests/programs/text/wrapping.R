# Paragraphs and description lists.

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

text <- "Hello there.  This is it? Yes. No!  (Really.)  More\nwords follow\n\nA new paragraph   starts here, with ümlauts"
for (width in c(0, 12, 20.5, 40)) show(strwrap(text, width))
writeLines(strwrap(text, 30, indent = 4, exdent = 2, prefix = "> ", initial = "* "))
show(strwrap(c("", "a", NA, " \n\n b"), 10), strwrap(c("aaaa bbbbb", "c"), 10, simplify = FALSE), strwrap(character()))
show(strwrap("aaaa bbbb", 10), strwrap("aaaa bbbb", 9), strwrap("aaa.  bbbb", 10), strwrap("a\n\n\n\nb\n\n", prefix = ">"))
items <- c("a", "a rather long item")
descriptions <- c("some text that is long enough to wrap around", "short")
writeLines(formatDL(items, descriptions, width = 30))
writeLines(formatDL(items, descriptions, style = "list", width = 30))
writeLines(formatDL(c(alpha = "first", beta = "second")))
