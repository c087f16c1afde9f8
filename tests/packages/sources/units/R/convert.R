to_metres <- function(x, unit) x * .factors[[unit]]
micro <- "µm"
.private <- function() "hidden"
# Made at run time, and hides a function of the library.
for (name in "rev") assign(name, function(x) "reversed by units")
rm(name)
notes <- function() readLines(system.file("extdata", "notes.txt", package = "units"))
