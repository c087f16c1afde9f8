# A data frame keeps the names of a matrix.
x <- matrix(c(1, 2, 4), dimnames = list(NULL, "h")); d <- data.frame(a = 1:3)
for (i in 1:300) W <- x * 2 + i - 1
d[, "z"] <- W; d["y"] <- W; str(d)

# A function is called by a computed name.
v <- c(a = 1, b = 2)
area <- function(x) { s <- 0; for (i in seq_along(x)) s <- s + x[i] * 2; s }
area2 <- function(x) { s <- 0; for (i in seq_along(x)) s <- s + x[i] * 3; s }
for (suffix in c("", "2")) print(sapply(list(v), paste0("ar", "ea", suffix)))
