\name{compile}
\alias{compile}
\alias{quick}
\alias{translate}
\alias{explain}
\alias{compile_optimization_problem}
\alias{declare}
\title{Compile an R Function to Native Code}
\description{
\code{compile} compiles a function in the dialect of \pkg{armacmp}, where a parameter without a default is a double
matrix. \code{quick} compiles plain R, in which \code{declare(type())} may state modes and shapes; uncompiled,
\code{declare} does nothing. \code{translate} shows what \code{compile} makes of a function.
\code{explain} prints the types that the compiler expects, and which loops run unboxed.
\code{compile_optimization_problem} compiles an objective together with an optimiser.
}
\usage{
compile(fun, verbose = FALSE)
quick(fun)
translate(fun, to = c("ir", "llvm"))
explain(fun, ...)
compile_optimization_problem(data = list(), evaluate, gradient = NULL,
  optimizer = optimizer_SA())
declare(...)
}
\arguments{
\item{fun}{A function. The functions and constants that it refers to are compiled in, with the values that they have now.}
\item{verbose}{Whether to show the script that is compiled.}
\item{to}{raot's own typed IR, or LLVM's.}
\item{data}{A list that gives each of the data a type hint.}
\item{evaluate, gradient}{Functions of the parameter. Without a gradient, finite differences are used.}
\item{optimizer}{Such as \code{\link{optimizer_L_BFGS}()}. The default is simulated annealing.}
\item{...}{For \code{declare}, calls such as \code{type(x = double(n, k))}. For \code{explain}, arguments whose types
to explain; by default those that the function has been called with, or has declared.}
}
\details{
A function with parameters that are not declared is compiled again at its first call with each set of types.
Vectors, matrices and lists of them cross with their attributes, and functions cross both ways. Conditions keep their
classes, and random draws continue R's stream. A compiled function holds its code, so it can be saved, sent to a
cluster's workers or defined in a package. The \command{raot} command is taken from \code{options(raot.command)}, the environment
variable \env{RAOT}, or the \env{PATH}.
}
\value{A function; for \code{translate}, a string; for \code{explain}, the printed lines, invisibly.}
\examples{
if (nzchar(Sys.which(Sys.getenv("RAOT", "raot")))) {
  gram <- compile(function(X) t(X) \%*\% X)
  gram(matrix(1:6, 3))
}
}
