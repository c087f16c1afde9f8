# Ridge regression of y on X, with the size of its residuals.
fit <- compile(function(X, y = type_colvec(), lambda = type_scalar_numeric()) {
  if (lambda < 0) stop("lambda must not be negative")
  beta <- solve(t(X) %*% X + lambda * diag(ncol(X)), t(X) %*% y)
  list(beta = beta, rss = sum((y - X %*% beta)^2))
})
