# Nothing else in this program needs the evaluator.
options(error = quote(cat("recovered\n")))
stop("failed")
cat("goes on\n")
