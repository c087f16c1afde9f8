# The coefficients of a linear model that cannot be told apart.

#' The terms of a model that are linear combinations of others.
#' Differs from R: `partial = TRUE` is not supported, and the fractions have no arithmetic of their own.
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
    written <- ifelse(ratios[2L, ] == 1, ratios[1L, ], paste0(ratios[1L, ], "/", ratios[2L, ]))
    result$Complete <- structure(weights, fracs = as.character(written), class = c("fractions", "matrix", "array"))
  }
  structure(result, class = "listof")
}

# The numerator and the denominator of a continued fraction, which ends before its first term above 2000.
.small_ratio <- function(x) {
  before <- c(1, 0)
  ratio <- c(floor(x), 1)
  for (cycle in 1:10) {
    x <- 1 / (x - floor(x))
    if (x > 2000) break
    longer <- floor(x) * ratio + before
    before <- ratio
    ratio <- longer
  }
  ratio
}

print.fractions <- function(x, ...) {
  print(array(format(attr(x, "fracs"), justify = "right"), dim(x), dimnames(x)), quote = FALSE, ...)
  invisible(x)
}
