# Hints and optimisers mean something only to the compiler, so in a session each gives the call that names it.

described <- function(name) {
  force(name)
  function(...) as.call(list(as.name(name), ...))
}

type_matrix <- function() quote(type_matrix())
type_colvec <- function() quote(type_colvec())
type_rowvec <- function() quote(type_rowvec())
type_scalar_numeric <- function() quote(type_scalar_numeric())
type_scalar_integer <- function() quote(type_scalar_integer())
type_scalar_logical <- function() quote(type_scalar_logical())
type_scalar_bool <- function() quote(type_scalar_bool())

optimizer_SA <- described("optimizer_SA")
optimizer_L_BFGS <- described("optimizer_L_BFGS")
optimizer_GradientDescent <- described("optimizer_GradientDescent")
optimizer_CNE <- described("optimizer_CNE")
optimizer_SPSA <- described("optimizer_SPSA")

declare <- function(...) invisible(NULL)
