# Long vectors that differ only in their attributes share their elements. No write may show in the other one.
show <- function(...) cat(vapply(list(...), function(v) paste(v[c(1, 2, length(v))], collapse = ","), ""), "\n")
for (original in list(as.numeric(1:2000) + 0, rep(1:2, 1000), rep(c(TRUE, NA), 1000), paste0("s", 1:2000),
                      complex(real = 1:2000, imaginary = 1), as.raw(rep(1:4, 500)))) {
  x <- original
  named <- setNames(x, paste0("n", seq_along(x)))
  bare <- unname(named)
  shaped <- structure(bare, dim = c(1000L, 2L))
  x[1] <- x[2]
  named[2000] <- named[1]
  shaped[2, 1] <- shaped[1, 1]
  show(original, x, named, bare, shaped)
  bare <- c(bare, bare[1])
  length(named) <- 1999
  cat(length(bare), length(named), names(named)[1999], identical(as.vector(shaped)[-2], original[-2]), "\n")
}

# Loops that write in place, with either of the two as the target.
fill_copy <- function(x) {
  y <- x
  dim(y) <- c(length(x) / 2, 2)
  for (i in seq_len(nrow(y))) y[i, 1] <- -i
  c(sum(x), sum(y))
}
fill_original <- function(n) {
  x <- numeric(n)
  kept <- list()
  for (i in 1:4) {
    for (j in seq_along(x)) x[j] <- x[j] + j
    kept[[i]] <- structure(x, unit = "m")
    x[1] <- 100
  }
  vapply(kept, sum, 0)
}
reuse <- function(m) {
  v <- as.vector(m)
  for (i in 1:3) v <- v * 2 + 1
  grown <- c(m)
  for (i in 1:3) grown[length(grown) + 1] <- i
  c(sum(m), sum(v), sum(grown))
}
print(fill_copy(as.numeric(1:4000) * 2))
print(fill_original(1000))
print(reuse(matrix(as.numeric(1:3000) / 2, 1000)))

# The last holder takes the elements over, and none of the owner's attributes.
only <- unname(setNames(sqrt(1:1000), paste0("n", 1:1000)))
only[3] <- 0
print(attributes(only))
show(only)
in_cycle <- function() {
  held <- structure(sqrt(1:1000), home = environment())
  twin <- `attr<-`(held, "home", NULL)
  sum(twin)
}
print(in_cycle())

# Records with the same names and class share their attributes.
make <- function(value, class) structure(list(value = value, unit = "m"), class = class)
a <- make(1, "length")
b <- make(2, "length")
names(a)[2] <- "scale"
class(b)[2] <- "measure"
a$extra <- TRUE
b$absent <- NULL
b[["NA"]] <- 3
for (record in list(a, b, make(3, "length"), make(4, c("length", "other")), structure(1:2, class = "length"))) {
  cat(names(record), "|", class(record), "|", names(attributes(record)), "\n")
}
plain <- list(value = 1, other = 2)
print(list(plain$val, plain$none, plain$v, NULL$x, list(1)$x))
first <- c(a = 1, b = 2L, TRUE)
second <- c(a = 3, b = NA, NA_integer_)
names(first)[1] <- "z"
print(list(first, second, c(1L, NA, TRUE), c(x = NA, y = FALSE), c(k = "a", NA_character_), c(1, use.names = FALSE)))
