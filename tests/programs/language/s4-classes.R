# S4 classes: slots, prototypes, validity, inheritance, unions and coercion.
why <- function(code) cat(tryCatch(code, error = conditionMessage), "\n")
Person <- setClass("Person", representation(name = "character", age = "numeric"), prototype(age = NA_real_))
setClassUnion("MaybeText", c("NULL", "character"))
Student <- setClass("Student", contains = "Person", slots = c(school = "MaybeText", extra = "ANY"))
Person
ada <- Student(name = "Ada", age = 20L)
ada
list(Person())
is(ada)
c(is(ada, "Person"), is(Person(), "Student"), inherits(ada, "Person"), isVirtualClass("MaybeText"), isS4(ada))
c(is(NULL, "MaybeText"), is(1, "MaybeText"), extends("Student", "Person"), is(1L, "numeric"), is(matrix(1), "numeric"))
getSlots("Student")
slotNames(ada)
ada@school <- "Cambridge"
ada@school <- NULL
slot(ada, "age") <- 21
ada@name[2] <- "Lovelace"
dput(ada)
initialize(ada, age = 36)@age
identical(as(ada, "Person"), Person(name = c("Ada", "Lovelace"), age = 21))
as(ada, "Person") <- Person(name = "A")
ada@name
Student(Person(name = "B"), school = "x")@name
getClass("Person")
showClass("Student")

why(Person(nme = "a"))
why(Person(name = 1, age = "a"))
why(Person(1))
why(new("Nobody"))
why(new("MaybeText"))
why(ada@height)
why(ada@height <- 1)
why(ada@age <- "old")
why(list()@a)
why(setClass("Orphan", contains = "Nobody"))
why(as(1, "Person"))

setValidity("Person", function(object) if (length(object@name) > 1) c("one name", "only") else TRUE)
why(Student(name = c("a", "b")))
ada@name <- c("a", "b")
validObject(ada, test = TRUE)

Length <- setClass("Length", contains = "numeric", slots = c(unit = "character"))
span <- Length(c(1, 2), unit = "m")
span * 2
span@.Data
span[1]
mean(span)
as(span, "numeric")
span@.Data <- 5
span
getClass("Length")
Step <- setClass("Step", contains = "function", slots = c(label = "character"))
Step(function(x) x + 1, label = "next")(1)
setClass("Grid", contains = "matrix")
new("Grid", 1:4, 2, 2)
setClass("Frame", contains = "data.frame")
nrow(new("Frame", data.frame(a = 1:2)))

setAs("Person", "character", function(from) paste("person", from@name))
as(Student(name = "C"), "character")
as(1.5, "integer")
as("2", "numeric")
setClass("Event", representation(day = "Date"))
new("Event", day = as.Date("2020-01-02"))
describe <- function(x) UseMethod("describe")
describe.Person <- function(x) "S3 method of a superclass"
describe(ada)
