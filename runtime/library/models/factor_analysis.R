# Factor analysis by maximum likelihood (Lawley and Maxwell, 1971), and rotations of loadings.

#' Rotates loadings by Kaiser's criterion.
varimax <- function(x, normalize = TRUE, eps = 1e-05) {
  if (ncol(x) < 2L) return(x)
  lengths <- if (normalize) sqrt(rowSums(x^2)) else 1
  scaled <- unclass(x) / lengths
  rotation <- diag(ncol(x))
  criterion <- 0
  for (iteration in 1:1000) {
    turned <- scaled %*% rotation
    parts <- svd(crossprod(scaled, turned^3 - turned * rep(colMeans(turned^2), each = nrow(x))))
    rotation <- tcrossprod(parts$u, parts$v)
    if (sum(parts$d) < criterion * (1 + eps)) break
    criterion <- sum(parts$d)
  }
  turned <- scaled %*% rotation * lengths
  list(loadings = structure(turned, dimnames = dimnames(x), class = "loadings"), rotmat = rotation)
}

#' Rotates loadings obliquely, by the method of Hendrickson and White (1964).
promax <- function(x, m = 4) {
  if (ncol(x) < 2L) return(x)
  orthogonal <- varimax(x)
  start <- unclass(orthogonal$loadings)
  transform <- unname(qr.coef(qr(start), start * abs(start)^(m - 1)))
  transform <- transform * rep(sqrt(diag(solve(crossprod(transform)))), each = ncol(x))
  list(
    loadings = structure(start %*% transform, dimnames = dimnames(x), class = "loadings"),
    rotmat = orthogonal$rotmat %*% transform
  )
}

# The strongest factor first, and each pointing the way of most of its variables.
.ordered_loadings <- function(loadings) {
  loadings <- unclass(loadings)[, order(-colSums(loadings^2)), drop = FALSE]
  colnames(loadings) <- paste0("Factor", seq_len(ncol(loadings)))
  loadings * rep(ifelse(colSums(loadings) < 0, -1, 1), each = nrow(loadings))
}

.fit_factors <- function(correlation, factors, start, lower, control) {
  leading <- seq_len(factors)
  spectrum <- function(uniqueness) eigen(correlation / tcrossprod(sqrt(uniqueness)), symmetric = TRUE)
  loadings_at <- function(uniqueness) {
    parts <- spectrum(uniqueness)
    sizes <- sqrt(pmax(parts$values[leading] - 1, 0))
    sqrt(uniqueness) * parts$vectors[, leading, drop = FALSE] %*% diag(sizes, factors)
  }
  discrepancy <- function(uniqueness) {
    rest <- spectrum(uniqueness)$values[-leading]
    sum(rest - log(rest) - 1)
  }
  slope <- function(uniqueness) (rowSums(loadings_at(uniqueness)^2) + uniqueness - 1) / uniqueness^2
  control <- c(list(parscale = rep(0.01, length(start))), control)
  found <- optim(start, discrepancy, slope, method = "L-BFGS-B", lower = lower, upper = 1, control = control)
  list(
    converged = found$convergence == 0L, loadings = `rownames<-`(loadings_at(found$par), rownames(correlation)),
    uniquenesses = setNames(found$par, rownames(correlation)), correlation = correlation,
    criteria = c(objective = found$value, counts = found$counts), factors = factors,
    dof = ((length(start) - factors)^2 - length(start) - factors) / 2, method = "mle"
  )
}

.best_factors <- function(correlation, factors, start, control) {
  p <- ncol(correlation)
  if (p < 3L) stop("factor analysis requires at least three variables", call. = FALSE)
  if ((p - factors)^2 < p + factors) {
    stop(factors, if (factors == 1L) " factor is" else " factors are", " too many for ", p, " variables", call. = FALSE)
  }
  if (is.null(start)) {
    start <- (1 - 0.5 * factors / p) / diag(solve(correlation))
    extra <- (control$nstart %||% 1L) - 1L
    if (extra > 0L) start <- cbind(start, matrix(runif(extra), p, extra, byrow = TRUE))
  }
  from <- function(own) .fit_factors(correlation, factors, own, max(control$lower %||% 0.005, 0), control$opt)
  fits <- Filter(function(fit) fit$converged, apply(as.matrix(start), 2L, from, simplify = FALSE))
  if (length(fits) == 0L) stop("unable to optimize from this starting value", call. = FALSE)
  fits[[which.min(vapply(fits, function(fit) fit$criteria[[1L]], 0))]]
}

#' Fits a model of common factors by maximum likelihood.
#' Differs from R: rounding, which the search magnifies. It can show from about the sixth digit of the uniquenesses, and
#' in the counts of `criteria`.
factanal <- function(x, factors, data = NULL, covmat = NULL, n.obs = NA, subset, na.action, start = NULL,
                     scores = c("none", "regression", "Bartlett"), rotation = "varimax", control = NULL, ...) {
  scores <- match.arg(scores)
  control <- c(control, list(...))
  matched <- match.call()
  omitted <- NULL
  if (is.null(covmat)) {
    if (inherits(x, "formula")) {
      frame <- .frame_for_call(matched, x, data, na.action, parent.frame())
      omitted <- attr(frame, "na.action")
      x <- model.matrix(`attr<-`(attr(frame, "terms"), "intercept", 0L), frame)
    } else {
      x <- as.matrix(x)[if (missing(subset)) TRUE else subset, , drop = FALSE]
    }
    if (!is.numeric(x)) stop("factor analysis applies only to numerical variables")
    covmat <- cov.wt(x)
  } else if (scores != "none") {
    stop("requested scores without an 'x' matrix")
  }
  if (is.list(covmat)) n.obs <- covmat$n.obs
  fit <- .best_factors(cov2cor(if (is.list(covmat)) covmat$cov else covmat), factors, start, control)
  if (rotation != "none" && factors > 1L) {
    rotate <- switch(rotation, varimax = varimax, promax = promax, get(rotation, parent.frame(), mode = "function"))
    rotated <- do.call(rotate, c(list(fit$loadings), control$rotate))
    fit$loadings <- if (is.list(rotated)) rotated$loadings else rotated
    fit$rotmat <- if (is.list(rotated)) rotated$rotmat
  }
  fit$loadings <- .ordered_loadings(fit$loadings)
  fit$na.action <- omitted
  if (scores != "none") {
    weighted <- fit$loadings / fit$uniquenesses
    weights <- if (scores == "regression") solve(fit$correlation, fit$loadings) else
      weighted %*% solve(crossprod(weighted, fit$loadings))
    fit$scores <- napredict(omitted, scale(x) %*% weights)
  }
  class(fit$loadings) <- "loadings"
  if (!is.na(n.obs) && fit$dof > 0) {
    fit$STATISTIC <- (n.obs - 1 - (2 * ncol(fit$correlation) + 5) / 6 - 2 * factors / 3) * fit$criteria["objective"]
    fit$PVAL <- pchisq(fit$STATISTIC, fit$dof, lower.tail = FALSE)
  }
  structure(c(fit, list(n.obs = n.obs, call = matched)), class = "factanal")
}

print.factanal <- function(x, digits = 3, ...) {
  cat("\nCall:\n", deparse(x$call), "\n\n", sep = "")
  cat("Uniquenesses:\n")
  print(round(x$uniquenesses, digits), ...)
  print(x$loadings, digits = digits, ...)
  correlation <- if (!is.null(x$rotmat)) solve(crossprod(x$rotmat))
  if (!is.null(correlation) && !isTRUE(all.equal(c(correlation), c(diag(x$factors))))) {
    cat("\nFactor Correlations:\n")
    print(structure(correlation, dimnames = dimnames(x$loadings)[c(2L, 2L)]), digits = digits, ...)
  }
  if (is.null(x$STATISTIC)) {
    cat(paste("\nThe degrees of freedom for the model is", x$dof, "and the fit was", round(x$criteria[[1L]], 4L), "\n"))
  } else {
    cat("\nTest of the hypothesis that", x$factors, if (x$factors == 1) "factor is" else "factors are", "sufficient.\n")
    cat("The chi square statistic is", round(x$STATISTIC, 2L), "on", x$dof, if (x$dof == 1) "degree" else "degrees",
        "of freedom.\nThe p-value is", signif(x$PVAL, 3L), "\n")
  }
  invisible(x)
}
