# While a calling handler runs, those that are listed after it stay in force, and those before it do not.
noted <- function(label) function(condition) cat(label, conditionMessage(condition), "\n")
outcome <- function(code) tryCatch(code, error = function(e) cat("ended by", conditionMessage(e), "\n"))
strict <- function(w) stop("no warnings: ", conditionMessage(w))

outcome(withCallingHandlers(warning("late"), warning = strict, error = noted("logged")))
outcome(withCallingHandlers(warning("early"), error = noted("logged"), warning = strict))
outcome(withCallingHandlers(
  {
    warning("first")
    stop("second")
  },
  warning = function(w) {
    message("relayed ", conditionMessage(w))
    invokeRestart("muffleWarning")
  },
  message = function(m) {
    cat(conditionMessage(m))
    invokeRestart("muffleMessage")
  },
  error = noted("logged")
))
