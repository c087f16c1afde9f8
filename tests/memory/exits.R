# Holds vectors, strings, closures and cycles, and then leaves in the way that its argument names.
ring <- function() {
  self <- environment()
  held <- list(numbers = runif(50), text = paste("row", 1:5), itself = function() self)
  self
}
kept <- ring()

in_typed_loop <- function(n) {
  x <- numeric(n)
  put <- function(i) {
    y <- x * 2 + i
    x[i] <<- y[[i + 1L]]
  }
  for (i in seq_len(n)) put(i)
}
endless <- function(x) endless(list(x, ring()))[[1]]
fail <- function() {
  local <- ring()
  stop("failed with ", length(local$held))
}
with_exit_code <- function() {
  on.exit(fail())
  fail()
}

switch(commandArgs(TRUE),
  end = invisible(try(in_typed_loop(40L), silent = TRUE)),
  quit = sapply(1:3, function(i) quit(status = length(ring()$held))),
  stop = fail(),
  typed = in_typed_loop(40L),
  promise = identity(c(list(ring()), fail())),
  builtin = matrix(runif(6), 2) %*% matrix(runif(6), 2),
  replacement = kept$held$numbers[[c(1, 2, 3)]] <- ring(),
  handler = withCallingHandlers(warning("first"), warning = function(w) fail()),
  finally = tryCatch(fail(), finally = ring()),
  on_exit = with_exit_code(),
  condition = stop(errorCondition("classed", class = "own", data = ring())),
  warning = {
    options(warn = 2)
    Map(function(text, env) as.integer(text), c("1", "x"), list(ring()))
  },
  recursion = {
    options(expressions = 200)
    endless(1)
  },
  connection = unserialize(rawConnection(head(serialize(list(ring(), letters), NULL), -9)))
)
