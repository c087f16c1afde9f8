# A registered method takes the call.
registerS3method("mean", "numeric", function(x, ...) 42)
v <- c(1,2,3); s <- 0
for (i in 1:1000) s <- s + mean(v) * 2 + 1
print(s)

# The variables around a closure keep their names.
make <- function() { total <- 0; function(x) { for (i in seq_along(x)) total <<- total + x[i] * 2; invisible(NULL) } }
add <- make(); add(c(a = 1, b = 2))
print(as.list(environment(add)))
