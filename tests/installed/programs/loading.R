# What packages do and ask for as they load.

# The argument loads the package that has the method for it.
setGeneric("isSymmetric")
setMethod("isSymmetric", "ANY", function(object, ...) "no method")
isSymmetric(1)
isSymmetric(Matrix::Diagonal(2))

knitr::kable(head(cars, 2))
tools::vignetteEngine("knitr::rmarkdown")[c("name", "package", "pattern")]
tryCatch(tools::vignetteEngine("knitr::absent"), error = conditionMessage)

conflictRules("MASS", exclude = "select")
conflictRules("MASS")
library(MASS)
c(exists("select"), exists("ginv"))
print("bare", quote = "FALSE")
c(regexpr("a", "Aa", NA), regexpr("a", "Aa", "nonsense"), grepl(".", "a", fixed = NA))
abs(.Internal(Sys.time()) - as.numeric(Sys.time())) < 60
