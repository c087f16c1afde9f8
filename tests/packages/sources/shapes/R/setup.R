cat("printed only when installing\n")
options(shapes.leak = TRUE)
noise <- runif(1)
state <- new.env()
made <- 0
unit <- NULL
two_pi <- local(2 * pi)

.onLoad <- function(libname, pkgname) {
  unit <<- "cm"
  state$count <- 0
  options(shapes.digits = 3)
}

.onAttach <- function(libname, pkgname) packageStartupMessage("Welcome to ", pkgname)
