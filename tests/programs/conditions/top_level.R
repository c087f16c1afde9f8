# What handles a condition that reaches the top level.
globalCallingHandlers(warning = function(w) {
  cat("logged:", conditionMessage(w), "\n")
  invokeRestart("muffleWarning")
})
as.integer("x")
tryCatch(warning("local"), warning = conditionMessage)
names(globalCallingHandlers())
names(globalCallingHandlers(NULL))
globalCallingHandlers()

options(error = function() cat("recovered\n"))
stop("not the end")
cat("went on\n")
options(error = function() quit(status = 0))
stop("the end")
cat("not reached\n")
