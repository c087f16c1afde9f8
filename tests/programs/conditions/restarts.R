# Restarts: establishing, finding and invoking them.
withRestarts(invokeRestart("skip", 1, 2), skip = function(a, b) a + b)
withRestarts("untouched", skip = identity)
withRestarts(withRestarts(invokeRestart("r"), r = function() "inner"), r = function() "outer")
withRestarts({
  outer <- findRestart("r")
  withRestarts(invokeRestart(outer), r = function() "inner")
}, r = function() "outer")
withRestarts(sapply(computeRestarts(), `[[`, 1), a = identity, b = "described")
withRestarts(print(findRestart("a")), a = identity)
withRestarts(restartDescription(findRestart("b")), b = "described")
withRestarts(length(computeRestarts(simpleError("x"))), a = list(test = function(c) inherits(c, "warning")))
is.null(findRestart("absent"))
tryCatch(invokeRestart("absent"), error = conditionMessage)
is.null(tryInvokeRestart("absent"))

parse_entry <- function(text) {
  withRestarts(if (grepl("^[0-9]+$", text)) as.numeric(text) else stop("bad entry"), use_value = identity)
}
withCallingHandlers(sapply(c("1", "x", "3"), parse_entry), error = function(e) invokeRestart("use_value", -1))

unwinds <- function() {
  on.exit(cat("left\n"))
  invokeRestart("out", "value")
}
withRestarts(unwinds(), out = toupper)
withCallingHandlers(warning("w"), warning = function(w) invokeRestart(findRestart("muffleWarning", w)))
