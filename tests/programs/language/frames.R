# What a function can learn about its own call and its callers.
why <- function(code) cat(tryCatch(code, error = conditionMessage), "\n")
inner <- function(...) list(sys.call(), sys.call(-1), sys.nframe(), sys.parent(), sys.parents(), nargs())
outer_call <- function(n) inner(n, 2)
outer_call(1)
(function() sys.calls())()
(function() sys.function())()
identical((function() parent.frame())(), globalenv())
grand <- function() {
  mark <- "grand"
  (function() (function() get("mark", parent.frame(2)))())()
}
grand()
(function() {
  hidden <- 1
  (function() dynGet("hidden"))()
})()
why(sys.call(9))

matched <- function(alpha, beta, ..., gamma) match.call()
matched(be = 1, 2, 3, gamma = x, z = y)
(function(...) matched(...))(a + b, 1, z = c)
(function(x, ...) match.call(expand.dots = FALSE))(1, 2, b = 3)
match.call(matched, quote(f(1, al = 2)))

pick <- function(side = c("left", "lower", "right"), ...) match.arg(side, ...)
c(pick(), pick("r"), pick(NULL), pick(c("ri", "q", "le"), several.ok = TRUE))
why(pick("l"))
why(pick(1))
why(pick(c("left", "right")))
match.arg("me", c("mean", "sum"))

apply_to <- function(f) match.fun(f)(1:3)
apply_to("rev")
local({
  rev <- 1
  apply_to(rev)
})
why(apply_to("nothing"))

leave <- function() {
  on.exit(cat("first\n"))
  on.exit(cat("last\n"), add = TRUE)
  on.exit(cat("before\n"), add = TRUE, after = FALSE)
  sys.on.exit()
}
leave()
(function(n) if (n < 2) 1 else n * Recall(n - 1))(5)
(function(...) list(...length(), ...names(), ...elt(2), missing(..3), hasArg(b)))(stop("unreached"), b = 2)
(function(a, b = 1) {
  before <- c(missing(a), missing(b))
  a <- 1
  c(before, missing(a))
})()
forceAndCall(1, function(x) "done", cat("forced\n"))
