# A replacement that fails leaves the variable and its copies as they were.
attempt <- function(expr) invisible(tryCatch(expr, condition = function(c) cat(conditionMessage(c), "\n")))
x <- c(a = 1, b = 2) + 0
attempt(x[c(NA, 3)] <- c("u", "v")); dput(x)
attempt(x[[5]] <- 1:2); dput(x)
attempt(x[1e16] <- 1); dput(x)
attempt(names(x) <- 1:3); dput(x)
attempt(dim(x) <- 3); dput(x)
attempt(attributes(x) <- list(u = 1, dim = 5)); dput(x)
attempt(class(x) <- "factor"); dput(x)
attempt(storage.mode(x) <- "nothing"); dput(x)

m <- matrix(1:4, 2) + 0L
attempt(m[3, 1] <- 0.5); dput(m)
attempt(m[, 1] <- c("a", "b", "c")); dput(m)
attempt(dimnames(m) <- list(1:2, 1:3)); dput(m)

nested <- list(a = list(b = 1:2))
attempt(nested[[c("a", "z", "y")]] <- 1); dput(nested)
attempt(nested$a$b[[1]] <- 1:2); dput(nested)

v <- c(1, 2, 3) + 0
copy <- v
v[c(3, 1, 2)] <- v
v[v] <- -v
dput(v); dput(copy)

grown <- list()
for (key in letters) grown[[key]] <- length(grown)
before <- grown
grown[c("b", "y")] <- NULL
grown$a <- NULL
cat(names(grown), unlist(grown), length(before), "\n")
