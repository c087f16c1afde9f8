# Language objects that are evaluated at run time.
why <- function(code) cat(tryCatch(code, error = conditionMessage, warning = conditionMessage), "\n")
run <- function(text) eval(str2lang(text), new.env())
run("{ total <- 0; for (i in 1:10) { if (i %% 2) next; if (i > 8) break; total <- total + i }; total }")
run("{ i <- 0; while (TRUE) { i <- i + 1; if (i == 3) break }; repeat { i <- i * 2; if (i > 20) break }; i }")
run("{ x <- list(a = c(p = 1, q = 2)); names(x$a)[2] <- 'z'; x[['b']] <- 3; x$a[1] <- x$b; x }")
run("{ x <- 1:3; y <- x; x[2] <- 9L; x[x > 5] <- 0L; rbind(x, y) }")
run("{ x <- 1:3; try(x[[1:2]] <- 1, silent = TRUE); x }")
run("{ `second<-` <- function(x, value) { x[2] <- value; x }; v <- 1:3; second(v) <- 7L; v }")
run("{ count <- (function() { n <- 0; function() n <<- n + 1 })(); count(); (count()) }")
run("{ f <- function(x, ..., scale = x * 2) { if (missing(x)) return('none'); c(scale, ...) }; list(f(), f(1, b = 5)) }")
run("{ g <- function(x) { UseMethod('g'); 'unreached' }; g.default <- function(x) 'default'; g(1) }")
run("sapply(c('a', 'b', 'z'), function(key) switch(key, a = , b = 'early', 'late'))")
run("c(is.null(switch(3, 1, 2)), NA && FALSE, NA || TRUE, FALSE && stop('unreached'), NA && TRUE)")
run("{ m <- matrix(1:4, 2); m[, 1] <- 0L; (function(i) m[i, ])() }")
run("stats::median(1:3)")
run("x <- 1")
run("invisible(1)")
run("(invisible(1))")
for (text in c(
  "if (NA) 1", "if (NULL) 1", "if ('a') 1", "if (1:2) 1", "'a' && TRUE", "for (i in sum) 1", "switch(1:2, 1)", "nothing",
  "nothing()", "nothing[1] <- 1", "names(1) <- 2", "{ x <- 1; f(x) <- 2 }", "1()", "switch('a', 1, 2)"
)) {
  why(run(text))
}

eval(quote(a + b), list(a = 1), list2env(list(b = 2)))
eval(expression(z <- 2, z * 3))
evalq(mpg[1:2], mtcars)
(function() {
  eval(quote(return(1)))
  2
})()
(function() {
  (function() eval.parent(quote(made <- "here")))()
  made
})()
eval(quote((1) + {2}), list(`(` = function(x) x * 10, `{` = function(x) x * 100))

unlist(Map(`if`, c(TRUE, FALSE), "yes", "no"))
Reduce(`&&`, list(TRUE, TRUE, FALSE))
do.call("switch", list("b", a = 1, b = 2))
do.call(`<-`, list("assigned", 5))
assigned
do.call(`for`, list(quote(k), 1:2, quote(print(k))))
do.call(paste, list(quote(assigned), "x"))
do.call(identity, list(quote(assigned)), quote = TRUE)
do.call(function(x) substitute(x), list(quote(a + b)))
do.call("$", list(list(a = 1), "a"))
why(do.call(c, 1))
