# Where S4 meets S3 classes and plain vectors.
attempt <- function(code) tryCatch(code, error = function(e) writeLines(conditionMessage(e)))

# Dispatch and slots see only the first class of an S3 object, and `is` all that its attribute names.
invisible(setGeneric("kind", function(x) standardGeneric("kind")))
setMethod("kind", "ANY", function(x) "anything")
setMethod("kind", "data.frame", function(x) "frame")
setMethod("kind", "matrix", function(x) "matrix")
setOldClass(c("known", "data.frame"))
frame <- data.frame(a = 1:2)
unknown <- structure(frame, class = c("unknown", "data.frame"))
c(kind(unknown), kind(structure(frame, class = c("known", "data.frame"))), kind(ts(diag(2))))
c(is(unknown, "data.frame"), is(frame, "list"), is(factor(1), "numeric"), is(diag(2), "vector"))
Holder <- setClass("Holder", slots = c(d = "data.frame", n = "numeric", l = "list", f = "formula", t = "table"))
attempt(Holder(d = unknown))
held <- Holder(n = factor(c("u", "v")), l = frame)
held@n
held@l
setClass("Stamped", slots = c(at = "POSIXct"))
new("Stamped")

# Data parts.
Tagged <- setClass("Tagged", contains = "numeric", slots = c(tag = "character"))
tagged <- Tagged(c(a = 1, b = 2), tag = "t")
unclass(tagged)
S3Part(tagged, TRUE)
names(Tagged(tagged))
tagged@.Data <- c(3, 4)
names(tagged)
Bag <- setClass("Bag", contains = "list")
Bag(list(a = 1))
Named <- setClass("Named", contains = "namedList")
Named(list(a = 1))
Noted <- setClass("Noted", contains = "data.frame", slots = c(note = "character"))
getSlots("Noted")
Noted(frame, note = "n")@.Data
setClass("Coded", contains = "factor")
getClass("Coded")

as(matrix(1:4, 2), "numeric")
as(c(a = 1), "list")
as(c(a = 1), "vector")
for (name in c("if", "for", "while", "(")) print(new(name))
for (name in c("character", "language", "NULL")) showClass(name)
