# Condition objects, try(), stopifnot() and the record of warnings.
fails <- function(...) stop(...)
dput(errorCondition("a", data = 1, class = "own"))
dput(simpleMessage("a"))
simpleCondition("plain")
simpleWarning("odd", quote(f(x, y = 2)))
as.character(simpleError("a"))
as.character(simpleWarning("a", quote(f(x))))

failure <- try(fails("x"), silent = TRUE)
failure
geterrmessage()
cat(try(fails(strrep("x", 39)), silent = TRUE), try(fails(strrep("x", 40)), silent = TRUE))
cat(try(fails("bare", call. = FALSE), silent = TRUE))
try(stop("shown"), outFile = stdout())
try(42)

says <- function(expr) cat(tryCatch(is.null(expr), error = conditionMessage), "\n")
x <- c(1, NA, 3)
says(stopifnot(TRUE, logical(), c(TRUE, TRUE)))
says(stopifnot(x > 0))
says(stopifnot(x[1] == 1, x[3] == 1, stop("not evaluated")))
says(stopifnot(1))
says(stopifnot(NULL))
says(stopifnot("x must be complete" = !anyNA(x)))
says(stopifnot(all.equal(1, 1.1)))
says(stopifnot(all.equal(list(1, 2, 3, 4), list(2, 3, 4, 5))))
says(stopifnot(identical(c(11111111111111, 22222222222222, 3333333333333333, 44444444444444, 555555555555555), 1)))
positive <- function(n) stopifnot(n > 0)
tryCatch(positive(-1), error = identity)

old <- function() .Deprecated("new", "pkg")
tryCatch(old(), warning = function(w) cat(class(w)[1], conditionMessage(w), "\n"))
gone <- function() .Defunct("new")
says(gone())

twice <- function() for (i in 1:2) warning("again")
twice()
warnings()
summary(warnings())
names(unique(warnings()))

says(stopifnot(exprs = {
  x[1] == 1
  x[3] == 1
}))
says(tools::assertError(stop("expected")))
says(tools::assertError(sqrt(4)))
says(tools::assertWarning(stop("worse")))
length(tools::assertCondition(warning("expected"), "warning"))
