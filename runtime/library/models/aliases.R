# The coefficients of a linear model that cannot be told apart.

#' The terms of a model that are linear combinations of others.
#' Differs from R: `partial = TRUE` is refused.
alias <- function(object, ...) UseMethod("alias")

alias.formula <- function(object, data, ...) alias.lm(if (missing(data)) aov(object) else aov(object, data), ...)

alias.lm <- function(object, complete = TRUE, partial = FALSE, partial.pattern = FALSE, ...) {
  if (partial) stop("raot does not support partial = TRUE")
  result <- list(Model = `attributes<-`(formula(object), NULL))
  triangle <- qr.R(qr.lm(object))
  kept <- seq_len(object$rank)
  if (complete && object$rank < ncol(triangle)) {
    weights <- t(backsolve(triangle[kept, kept, drop = FALSE], triangle[kept, -kept, drop = FALSE]))
    dimnames(weights) <- list(colnames(triangle)[-kept], colnames(triangle)[kept])
    ratios <- vapply(weights, .small_ratio, c(0, 0))
    weights[] <- ratios[1L, ] / ratios[2L, ]
    result$Complete <- .as_fractions(weights)
  }
  structure(result, class = "listof")
}
