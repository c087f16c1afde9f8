# Typed code may drop a name only where nothing can show it.
X <- as.matrix(data.frame(a = c(1, 2, 3), b = c(4, 5, 6)))
both <- matrix(1:4 / 2, 2, dimnames = list(c("r", "s"), c("u", "v")))
p <- c(rate = 0.5, size = 3)
unseen <- function(X) {
  total <- 0
  for (r in 1:100) for (i in 1:2) total <- total + X[i, 1] * p["rate"] + p[2]
  total
}
cat(unseen(X), unseen(both), "\n")
shown <- function(X) {
  total <- 0
  for (r in 1:100) for (i in 1:2) total <- total + X[i, 2]
  total
}
print(shown(X))
shown(both)
shown(t(X))
alias <- function(X) {
  total <- 0
  for (r in 1:300) total <- total + X[1, 1]
  total
}
for (f in c(alias)) print(f(X))

s <- 0
for (r in 1:300) s <- s + X[2, 2]
reader <- function() {
  print(s)
  s <- 1
}
reader()
w <- c(0, 0)
for (r in 1:300) w <- w + X[r %% 3 + 1, ]
cat(w["b"], "\n")
v <- c(0, 0)
for (r in 1:300) v <- v + X[r %% 3 + 1, ]
cat(v[2], sprintf("%.1f", v), "\n")
last <- 0
for (r in 1:300) last <- p[r %% 2 + 1] * 2
if (TRUE) last

print(p["rate"] * p["size"])
print(2L - p[2] > 0)
print(c(n = 2147483647L)["n"] %/% 2L)
print(p["none"])
print(p[["size"]])
p["size"] <- p["rate"] + 1
p[["new"]] <- 2L
print(p)
print(matrix(1, dimnames = list("only", NULL))[1, 1])
print(matrix(c("x", "y"), 1, dimnames = list(NULL, c("a", NA)))[1, 2])
print(matrix(c(TRUE, NA), 2, dimnames = list(c("a", ""), NULL))[2, 1])
print(matrix(1:2, 2, dimnames = list(c("a", ""), NULL))[2, 1])
print(table(a = c(1, 1, 2), b = c(1, 2, 2))[1, 2])
bits <- 0
for (i in -150:150) bits <- bits + sign(i / 2) * bitwShiftL(abs(i), 3L) + bitwShiftR(i, 2) %% 7 + 1 / sign(-0 * i)^0
print(bits)
