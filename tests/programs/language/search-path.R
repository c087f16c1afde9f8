# R's own packages on the search path, and what the base environment holds without them.
show <- function(code) cat(tryCatch(deparse(code), error = conditionMessage), "\n")
attached <- base::library(tools)
show(attached[1:2])
show(require(parallel) && requireNamespace("stats4", quietly = TRUE))
show(search()[1:4])
show(c(isNamespaceLoaded("stats4"), "file_ext" %in% ls("package:tools"), identical(find("mclapply"), search()[2])))
detach("package:parallel")
detach(package:tools, unload = FALSE)
show(.packages()[1])
eval(parse(text = "library(splines); show(dim(bs(1:10, df = 4)))"))
unloadNamespace("splines")
show(c(search()[2], isNamespaceLoaded("splines")))

show(c(exists("median", baseenv()), exists("mean", baseenv()), exists("median", .BaseNamespaceEnv)))
show(get0("sd", baseenv(), ifnotfound = "none"))
for (code in alist(median(1), df, mean(1), stats::median(1))) show(eval(code, list(), baseenv()))

options(digits = 5)
show(c(eval(quote(.Options$digits)), get(".Options")$digits))

# S4 keeps its definitions in variables.
setClass("Point", representation(x = "numeric"))
invisible(setGeneric("size", function(object) standardGeneric("size")))
setMethod("size", "Point", function(object) 1)
show(grep("^[.]__[CT]__", ls(all.names = TRUE), value = TRUE))
show(names(get(classMetaName("Point"))@slots))
show(ls(get(".__T__size:.GlobalEnv")))
show(removeClass("Point") && !exists(classMetaName("Point")))

registerS3method("print", "hidden", function(x) 1)
show(c(getAnywhere("print.hidden")$where, getAnywhere("median")$where))

# Source is kept from the statement after the one that asks for it.
options(keep.source = TRUE)
kept <- function(x,   y) {
  x  # as written
}
kept
show(as.character(attr(parse(text = "a\nf(  2)")[2], "srcref")[[1]]))
options(keep.source = FALSE)
function(x)    x
