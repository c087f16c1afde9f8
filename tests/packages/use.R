why <- function(code) tryCatch(code, error = function(e) cat(deparse(conditionCall(e)), "|", conditionMessage(e), "\n"))
told <- function(code) withCallingHandlers(code, message = function(m) {
  cat(conditionMessage(m))
  invokeRestart("muffleMessage")
})

# A package loads at its first use, and is attached only by library().
isNamespaceLoaded("tidy")
tidy::filter(1:5, function(x) x > 3)
isNamespaceLoaded("tidy")
exists("label")
x <- 1:2
tidy::label(x) <- "pair"
names(tidy::label(x)) <- "kind"
x
why(tidy::local)
tidy:::local(1)
local(1)
print(requireNamespace("tidy"))

# The script's own definitions stay out of the package.
square <- function(x) "mine"
sum <- function(...) "mine"
sd <- function(x) "mine"
set.seed(1)
rev(1:2)
told(library(shapes))
runif(1)
search()[1:4]
c(getOption("shapes.leak"), getOption("shapes.digits"))
circle(1) + circle(2)
format(circle(1))
c(area(circle(2)), area(1))
count()
spread(c(1, 2, 4))
large(1:4) %then% length
sum_to(1000)
c(exists("half_turn"), exists("area.circle"), exists(".private"), exists("add_circles"))
shapes:::half_turn
why(fail("blob"))
why(tally())
why(count <<- 1)
why(assign("new", 1, asNamespace("shapes")))
from_script <- "global"
home()
optional()
area.triangle <- function(shape, ...) "the script's method"
area(structure(1, class = "triangle"))
environment(circle)
sort(grep("^[.]", getNamespaceExports("shapes"), value = TRUE, invert = TRUE))
ls("package:units")
packageVersion("shapes") >= "1.2"
packageDescription("units", fields = "Description")
sapply(1:2, shapes:::square)
do.call("count", list())
eval(quote(shapes::count()))
identical(environment(unserialize(serialize(count, NULL))), asNamespace("shapes"))

# S4
Square(side = 2)
perimeter(new("Square", side = 3))
class(Square(side = 1))

# Data, files and encodings
to_metres(12, "inch")
micro
heights
units::primes
str(lengths_table)
data(heights, package = "units")
exists("heights", inherits = FALSE)
notes()
rev(1:2)

# Exports hide the library only while they are attached.
nchar("a" == "b")
told(library(tidy, exclude = "%then%"))
nchar("a" == "b")
filter(1:3, function(x) x < 2)
print(require(tidy))
detach("package:tidy")
nchar("a" == "b")
