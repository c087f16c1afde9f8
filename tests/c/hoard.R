held <- NULL

# Takes memory until there is none, in one of several ways.
hoard <- function(way) {
  declare(type(way = integer(1)), type(return = NULL))
  on.exit(held <<- NULL)
  link <- function(rest) {
    force(rest)
    function() rest
  }
  all <- list()
  numbers <- numeric()
  table <- new.env()
  i <- 0
  repeat {
    i <- i + 1
    switch(way,
      held <<- list(held, runif(20)),
      all[[i]] <- c(i, i),
      held <<- link(held),
      held <<- list(held, as.list(paste0(i, "-", seq_len(3e6)))),
      table[[paste0("key", i)]] <- i,
      held <<- list(held, order(runif(2e6))),
      numbers <- c(numbers, rep(i, 1000))
    )
  }
}
total <- compile(function(X) sum(X))
