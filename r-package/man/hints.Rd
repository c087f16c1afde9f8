\name{hints}
\alias{type_matrix}
\alias{type_colvec}
\alias{type_rowvec}
\alias{type_scalar_numeric}
\alias{type_scalar_integer}
\alias{type_scalar_logical}
\alias{type_scalar_bool}
\alias{optimizer_SA}
\alias{optimizer_L_BFGS}
\alias{optimizer_GradientDescent}
\alias{optimizer_CNE}
\alias{optimizer_SPSA}
\title{Type Hints and Optimisers}
\description{
A type hint is the default of a parameter, or the \code{type} of a \code{return}, in a function for
\code{\link{compile}}. The value is converted to a double matrix, column or row, or to a scalar.
An optimiser is for \code{\link{compile_optimization_problem}}.
}
\usage{
type_matrix()
type_colvec()
type_rowvec()
type_scalar_numeric()
type_scalar_integer()
type_scalar_logical()
type_scalar_bool()
optimizer_SA(...)
optimizer_L_BFGS(...)
optimizer_GradientDescent(...)
optimizer_CNE(...)
optimizer_SPSA(...)
}
\arguments{
\item{...}{Settings such as \code{maxIterations}, with the names and defaults that they have in \pkg{armacmp}.
The compiled function checks them when it is called.}
}
\value{A call, for the compiler to read.}
\examples{
optimizer_GradientDescent(stepSize = 0.001)
}
