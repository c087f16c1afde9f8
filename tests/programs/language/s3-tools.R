# Finding and registering S3 methods.
greet <- function(x) UseMethod("greet")
greet.default <- function(x) "hello"
greet.cat <- function(x) "purr"
methods(greet)
methods(class = "cat")
getS3method("greet", "cat")
is.null(getS3method("greet", "dog", optional = TRUE))
.S3method("greet", "dog", function(x) "woof")
greet(structure(1, class = "dog"))
c(isS3method("greet.cat"), isS3method("sys.call"))
isS3stdGeneric(greet)
