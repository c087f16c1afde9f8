named <- function(x) setNames(x, letters[seq_along(x)])
labelled <- function(x) matrix(x, nrow(x), dimnames = list(letters[seq_len(nrow(x))], LETTERS[seq_len(ncol(x))]))
opaque <- function(x) Find(is.list, list(x))
tagged <- function(x) structure(x, class = "tagged")
`+.tagged` <- `*.tagged` <- function(e1, e2) 42
abs.tagged <- floor.tagged <- function(x) 43
sum.tagged <- function(...) 44

describe <- function(name, x) {
  if (is.environment(x)) x <- x$vector
  others <- attributes(x)
  x <- unclass(x)
  cat(name, typeof(x), if (is.double(x)) sprintf("%.17g", x) else if (is.list(x)) length(x) else x, "\n")
  if (is.list(x)) {
    for (at in seq_len(min(length(x), 40L))) describe(c(name, at), x[[at]])
  }
  # R's order of attributes depends on which temporary it reuses.
  for (which in if (length(others) > 0L) c("names", "dim", "dimnames", "class", "unit")) {
    if (!is.null(others[[which]])) describe(c(name, which), others[[which]])
  }
}

check <- function(label, result, given) {
  cat("#case", label, given$number, "\n")
  set.seed(1L)
  result <- tryCatch(
    withCallingHandlers(result, warning = function(condition) {
      cat("warning", conditionMessage(condition), "\n")
      invokeRestart("muffleWarning")
    }),
    error = function(condition) list(error = conditionMessage(condition))
  )
  for (name in names(result)) describe(name, result[[name]])
  cat("next draw", runif(1L), "inputs intact", identical(given, pristine[[given$place]]), "\n")
}
