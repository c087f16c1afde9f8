# Code prints without the attributes of the values in it, and messages show it more plainly still.
m <- diag(2)
call("f", data.frame(a = 1:2), c(a = 1L), m, factor("u"))
expression(a = 1, 2)
as.expression(list(m, NA_real_))
deparse(call("f", m))
as.character(list(call("f", m, c(a = 1L), list(b = 2L))))
h <- function() NULL
body(h) <- call("f", m)
h
enquote(quote(x))
simpleError(c("two ", "parts"))

g <- function(x) x
why <- function(code) writeLines(tryCatch(code, error = conditionMessage))
why(g(1, n = 2L, NA_character_))
why(do.call(g, list(1, m, c(a = 1L))))
why(g(1, function(z) {
  z
  2L
}))
why(g(1, a_long_argument_that_fills_the_line, another_long_argument_that_fills_the_line, and_a_third))

str(quote(if (a) { b } else { c; d }))
str(quote({ a; if (b) c; d }))
str(expression({ a; b }, 2))
str(xtabs(~cyl, data.frame(cyl = c(4, 6, 4, 8, 8, 4, 6, 4, 8, 8, 4, 6), am = c(0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0), k = "some text")))

D(D(quote(x^n), "x"), "x")
identical(D(quote(exp(x^2)), "x"), quote(exp(x^2) * (2 * x)))
all.names(D(quote(a * (x + x * x) - x^(a * x)), "x"))

# Two methods conflict only if they differ.
`+.left` <- function(e1, e2) "same"
`+.right` <- function(e1, e2) "same"
`+.other` <- function(e1, e2) "different"
structure(1, class = "left") + structure(1, class = "right")
tryCatch(structure(1, class = "left") + structure(1, class = "other"), warning = conditionMessage)
