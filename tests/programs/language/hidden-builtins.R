# A call site remembers the library's function, and must still see whatever comes to hide it.
describe <- function(x, hide) {
  for (turn in 1:3) {
    if (turn == 2) hide(environment())
    cat(length(x), is.null(x), substr("abc", 2, nchar(x[1])), "| ")
  }
  cat("\n")
}
describe(c("ab", "c"), function(env) NULL)
describe(c("ab", "c"), function(env) assign(paste0("len", "gth"), function(x) "mine", env))
describe(c("ab", "c"), function(env) assign(paste0("sub", "str"), 1, env))
describe(c("ab", "c"), function(env) parent.env(env) <- list2env(list(is.null = function(x) "above"), parent = globalenv()))
describe(c("ab", "c"), function(env) NULL)
length.pair <- function(x) 20L
describe(structure(c("ab", "c"), class = "pair"), function(env) NULL)

roots <- function(n, hide) {
  total <- 0
  for (round in 1:3) {
    if (round == 3) hide(environment())
    for (i in 1:n) total <- total + sqrt(i)
  }
  total
}
print(roots(100, function(env) assign("unrelated", 1, env)))
print(roots(100, function(env) assign(paste0("sq", "rt"), function(x) 0, env)))
print(roots(100, function(env) NULL))

# Arguments are still evaluated in R's order, and only once.
noisy <- function(value) {
  cat("<", value, ">")
  value
}
cut_text <- function(a, b, c) c(substr(a, b, c), substr(stop = c, start = b, x = a))
print(cut_text(noisy("abcd"), noisy(2), noisy(3)))
backwards <- function(a, b, c) substr(stop = c, start = b, x = a)
print(backwards(noisy("abcd"), noisy(2), noisy(3)))
print(tryCatch(cut_text("abcd", stop("no start"), 3), error = conditionMessage))
keep <- function(a, b, c) function() c(a, c)
kept <- keep(noisy(1), , 3)
print(kept())
