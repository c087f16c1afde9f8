# With nothing on standard input, the prompt reads the script's own lines, as under Rscript.
double <- function(z) {
  w <- z * 2
  w
}
total <- function(x, turns = 3) {
  on.exit(cat("leaving\n"))
  if (x > 0) cat("positive\n")
  for (i in 1:turns) {
    x <- x + i
  }
  while (x < 8) x <- x + 1
  z <- double(x)
  return(z + 1)
}
debug(total)
print(isdebugged(total))
total(1)
n
n

n
ls()
n
i; turns
c
n
n
n
s
where
n
z <- z +
  100
stop("at the prompt")
f
n
undebug(total)
total(1)

debugonce(double); double(1); double(2)
help
cont
scaled <- function(values) {
  browser(expr = FALSE)
  for (value in values) {
    if (value < 0) browser("negative")
    cat(value, "\n")
  }
  sum(values)
}
scaled(c(1, -2, 3))
c(browserText(), value)
traceback(1)
n
c
for (k in 1:2) { browser(); cat(k, "\n") }
c
k
c

# At the end of the script, the rest of the function is stepped through.
product <- function(m, v) {
  print(dim(m))
  m %*% v
}
debug("product")
product(diag(2), 1:2)
