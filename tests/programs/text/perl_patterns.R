# The syntax and the matching rules of Perl's regular expressions.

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

mark <- function(patterns, text, ...) for (p in patterns) show(gsub(p, "#", text, perl = TRUE, ...))
mark(c("", "b*", "$", "\\b", "\\B", "a|ab", "^.", "(?m)^", "(?m)$", ".$", "\\Z", "\\z", "(?s).", "\\R"), c("ab c", "a\nb\n", ""))
mark(c("\\w", "(*UCP)\\w", "[[:alpha:]]", "[[:^alpha:]]", "[\\w.]", "[^\\d\\s]", "\\h", "\\p{Lu}", "\\PL", "[\\p{Ll}1]"), "Éé aZ1_.\t")
mark(c("(?<=a)b", "(?<!a)b", "a(?=b)", "a(?!b)", "a\\Kb", "(?>a+)b", "a++b", "(\\w)\\1", "(?<x>a)\\k<x>", "\\Ga", "\\b(?=b)"), "aab b ac")
mark(c("(?i)A", "(?i:A)B", "(?x) a b # note", "a{,2}", "a{1,2}?", "\\Qa{\\E", "\\x61", "\\141", "[a\\]]", "(?#note)b"), "aab aB a{,2}]")
mark(c("\"[^\"]*\"(*SKIP)(*FAIL)|,", "\\((?:[^()]|(?R))*\\)", "(\\()?b(?(1)\\))"), "a,\"b,c\",(x(y)) (b)")
show(gsub("(\\w)(\\w*)", "\\U\\1\\L\\2\\E!", "hELLO wORLD", perl = TRUE), gsub("(?<=\\d)(?=(\\d{3})+$)", ",", "1234567", perl = TRUE))
show(strsplit("aXbX", "(?<=X)", perl = TRUE), strsplit("aXbX", "(?=X)", perl = TRUE), strsplit("camelCaseWord", "(?<=[a-z])(?=[A-Z])", perl = TRUE))
for (p in c("(", "*", "[a", "a)", "\\y", "[:alpha:]")) show(grepl(p, "a", perl = TRUE))
