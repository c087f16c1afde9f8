# The syntax and the matching rules of extended regular expressions.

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

mark <- function(patterns, text, ...) for (p in patterns) show(gsub(p, "#", text, ...))
mark(c("", "b*", "c*", "$", "^a", "^", "a|$", "\\s*$", "x*", ".", "a||b", "()"), c("abc ", "", "aaa"))
mark(c("\\b", "\\B", "\\<.", "\\>", "\\bc", "a\\b", "\\b\\w", "\\W\\b"), c("The cat", "aa cc c.", "été là"))
mark(c("\\w+", "\\W", "\\d", "\\D", "\\s", "\\S+", "\\.", "\\\\", "\\t", "\\x41", "\\x{e9}", "\\Qa.\\E"), "Aé_1 a.\\\t")
classes <- c("alpha", "alnum", "digit", "upper", "lower", "space", "blank", "punct", "print", "graph", "cntrl", "xdigit")
mark(paste0("[[:", classes, ":]]"), c("aZ9f _-$\t\n", "éÉ中€«\u00a0\u2003"))
mark(c("[]a]", "[^]a]", "[a-]", "[a\\]", "[\\w]", "[\\[\\]]", "[a-c&&b]", "[~^[]", "[[:digit:]x-z]"), "abw]-\\[&~^1y \\]")
mark(c("a{2}", "a{2,}", "a{,2}b", "a{1}{2}", "a+?", "*a", "(?i)A", "(?:ab)+", "(a)\\1", "a)"), "aaab abab a)")
mark(c("é", "[[:upper:]]", "[a-c]"), "ÉéAb", ignore.case = TRUE)

# The longest match wins, and then the longest first group.
mark(c("a|ab|abc", "a?(ab)?", "(a|ab)(c|bcd)"), "abcd")
show(sub("(a|ab)(bc|c)", "[\\1,\\2]", "abc"), sub("^(Mr|Mrs)(.*)", "\\2:\\1", "Mrs X"), sub("(a|ab)(c|bcd)", "[\\1,\\2]", "abcd"))
show(sub("^(.*?)(\\d+)$", "\\1,\\2", "ab123"), sub(".*?(\\d+).*", "\\1", "ab123cd45"), gsub("<.*?>", "", "<a>b</a>"))

for (p in c("(", "[", "a**", "a{", "a{2,1}", "\\", "[z-a]", "[[:foo:]]", "\\1", "(?=a)", "\\p{L}", "[a-c-e]")) show(grepl(p, "a"))

# Lazy quantifiers and repeated groups choose otherwise than Perl's do.
line <- "The fox_12, dog_7 (b)  c"
for (pattern in c("\\(.*?\\)\\s*", "\\w+?_\\d+", "(.*?)\\d", "(.*?) (.*)", ".*?(\\w)(.*)", "^.*?([a-z]+).*$",
                  "(\\w+(.?x)*)+", "(\\w *.+){2}", "((a)|(o)|.)+?_", "(?i)\\bt(.+?)\\b")) {
  print(regmatches(line, regexec(pattern, line))[[1]])
}
gsub("<.*?>", "", "<a>é</a> <b>y</b>")
