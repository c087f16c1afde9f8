# A method sees the names of an operand.
money <- function(x) structure(list(v = x), class = "money")
"*.money" <- function(e1, e2) money(e1$v * e2)
as.character.money <- function(x, ...) paste(names(x$v), x$v)
rates <- c(usd = 1, eur = 2); for (i in 1:300) r <- rates[2] * 1.5 + i - 300
cat(paste(money(2) * r), "\n")

# So does a method of assignment.
`[<-.log` <- function(x, i, value) { cat(names(value), "\n"); x }
x <- structure(1, class = "log"); v <- c(a = 1, b = 2)
s <- 0; for (i in 1:300) s <- s + v[i %% 2 + 1] * 2
x[1] <- s
