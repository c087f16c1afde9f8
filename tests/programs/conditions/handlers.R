# Exiting and calling handlers: which one runs, in what order, and with which call.
fails <- function(...) stop(...)
warns <- function() {
  warning("careful")
  "done"
}
tryCatch(fails("a", 1, 2:3, NULL, factor("z"), list(1, "b")), error = identity)
tryCatch(fails(), error = conditionMessage)
tryCatch(fails("quiet", call. = FALSE), error = identity)
tryCatch(stop("direct"), error = identity)
tryCatch(1 + "a", error = identity)
tryCatch(no_such_variable, error = conditionMessage)
tryCatch(warns(), warning = identity)
tryCatch(message("a", 1:2), message = identity)
tryCatch(message("a", appendLF = FALSE), message = conditionMessage)
class(tryCatch(packageStartupMessage("hello"), message = identity))

# The first matching handler wins, and later ones guard it.
tryCatch(fails("a"), condition = function(c) "general", error = function(e) "specific")
tryCatch(warns(), warning = function(w) stop("from the handler"), error = conditionMessage)
tryCatch(tryCatch(fails("a"), error = function(e) stop("again"), warning = identity), error = identity)
tryCatch(tryCatch(fails("inner"), warning = identity, finally = cat("cleaned\n")), error = conditionMessage)
tryCatch(tryCatch(1, finally = fails("in finally")), error = conditionMessage)

early <- function() {
  tryCatch(return("returned"), finally = cat("still cleaned\n"))
  "not reached"
}
early()
for (i in 1:4) tryCatch(if (i == 2) next else if (i == 4) break else cat(i, "\n"), finally = cat("end of", i, "\n"))

withVisible(tryCatch(invisible(1), finally = 2))$visible
withVisible(tryCatch(fails("a"), error = function(e) invisible(1)))$visible
withVisible(suppressWarnings(invisible(1)))$visible
withVisible(try(x <- 1))$visible

log <- character()
note <- function(label) function(c) log <<- c(log, label)
result <- withCallingHandlers(
  withCallingHandlers(warns(), warning = note("inner"), condition = note("inner general")),
  warning = function(w) {
    log <<- c(log, "outer")
    invokeRestart("muffleWarning")
  }
)
c(result, log)
tryCatch(withCallingHandlers(fails("a"), error = function(e) cat("saw it first\n")), error = function(e) "then caught")

custom <- structure(class = c("custom", "condition"), list(message = "hi", call = NULL))
signalCondition(custom)
withCallingHandlers(signalCondition(custom), custom = function(c) cat("heard\n"))
tryCatch(warning(custom), custom = class)
tryCatch(message(custom), custom = class)
conditionMessage.dynamic <- function(c) paste("code", c$code)
cat(try(stop(errorCondition("", code = 7, class = "dynamic")), silent = TRUE))

tryCatch(suppressWarnings(warning(warningCondition("kept", class = "a")), classes = "b"), warning = conditionMessage)
suppressWarnings(warns(), classes = "simpleWarning")
tryCatch(suppressPackageStartupMessages(message("kept")), message = conditionMessage)
print(suppressWarnings(warning("its message")))

options(warn = 2)
tryCatch(warns(), error = identity)
suppressWarnings(warns())
options(warn = 0)
