# The calls that conditions from the library name.
warned <- function(code) tryCatch(code, warning = print)
failed <- function(code) tryCatch(suppressWarnings(code), error = print)
for (show in list(warned, failed)) {
  show(readLines("no such file"))
  show(readRDS("no such file"))
  show(read.csv("no such file"))
}
warned(split(1:3, 1:2))
failed(scan(text = "a"))
failed(trimws("a", "neither"))
failed(order(1, method = "none"))
failed(cor(1:2, 1:2, method = "none"))

options(nwarnings = 60)
for (i in 1:70) warning("number ", i)
length(warnings())
