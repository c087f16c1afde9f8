# The harness of tests/primitives.rs. The first value of each pool is an ordinary one.
doubles <- c(1, 0, -0, -1, 0.5, -2.5, 3, 0.3, 33, 1e-310, 1e-17, 709.9, 2147483647.5, -2147483648, 1e15 + 2, 1e308,
             Inf, -Inf, NaN, NA)
integers <- c(1L, 0L, -1L, 2L, 7L, -7L, 31L, 46341L, 2147483647L, -2147483647L, NA)
logicals <- c(TRUE, FALSE, NA)

outcome <- function(expr) {
  warnings <- character()
  note <- function(condition) {
    warnings <<- union(warnings, conditionMessage(condition))
    invokeRestart("muffleWarning")
  }
  list(tryCatch(withCallingHandlers(expr, warning = note), error = conditionMessage), warnings)
}

compare <- function(name, builtin, pools, rest, length, scalar, fused) {
  choices <- as.matrix(expand.grid(lapply(pools, seq_along)))
  if (nrow(choices) > 600) choices <- choices[seq(1, nrow(choices), by = 13), , drop = FALSE]
  for (k in seq_len(nrow(choices))) {
    choice <- as.integer(choices[k, ])
    operands <- Map(`[`, pools, choice)
    # R does not say which of NA and NaN an operation on both gives.
    if (sum(is.na(unlist(operands))) > 1) next
    agrees <- function(typed, times) {
      # Typed code that keeps declining is tried less often, so it succeeds first.
      outcome(typed(rep(1L, length(choice))))
      identical(outcome(typed(choice)), outcome(do.call(builtin, c(lapply(operands, rep, times), rest))), num.eq = FALSE)
    }
    verdicts <- c(scalar = agrees(scalar, 1), fused = agrees(fused, length))
    if (!all(verdicts)) return(cat(name, deparse(c(operands, rest)), "differs in", names(which(!verdicts)), "\n"))
  }
}
