# The time to compile one function in an R session, with raot and with Rcpp. The argument is the package's library.
library(raot, lib.loc = commandArgs(trailingOnly = TRUE)[1])
timed <- function(name, work) message(name, "\t", system.time(work)[["elapsed"]])
timed("raot", own <- compile(function(X, y = type_colvec()) solve(t(X) %*% X, t(X) %*% y)))
timed("Rcpp", Rcpp::cppFunction(depends = "RcppArmadillo", "
  arma::mat peer(const arma::mat &X, const arma::colvec &y) { return arma::solve(X.t() * X, X.t() * y); }"))
X <- cbind(1, c(2, 3, 5, 7))
stopifnot(all.equal(own(X, 1:4), peer(X, 1:4)))
