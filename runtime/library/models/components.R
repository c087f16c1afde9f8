# Principal components and classical scaling.

#' Principal components, by the singular value decomposition.
prcomp <- function(x, ...) UseMethod("prcomp")

prcomp.default <- function(x, retx = TRUE, center = TRUE, scale. = FALSE, tol = NULL, rank. = NULL, ...) {
  chkDots(...)
  x <- scale(as.matrix(x), center = center, scale = scale.)
  if (any(attr(x, "scaled:scale") == 0)) stop("cannot rescale a constant/zero column to unit variance")
  parts <- svd(x, nu = 0L)
  sdev <- parts$d / sqrt(max(1, nrow(x) - 1))
  kept <- seq_len(min(length(sdev), rank., if (!is.null(tol)) sum(sdev > sdev[1L] * tol)))
  rotation <- structure(parts$v[, kept, drop = FALSE], dimnames = list(colnames(x), paste0("PC", kept)))
  result <- list(
    sdev = sdev, rotation = rotation, center = attr(x, "scaled:center") %||% FALSE,
    scale = attr(x, "scaled:scale") %||% FALSE
  )
  if (retx) result$x <- x %*% rotation
  structure(result, class = "prcomp")
}

prcomp.formula <- function(formula, data = NULL, subset, na.action, ...) {
  matched <- match.call()
  matched[[1L]] <- as.name("prcomp")
  frame <- .frame_for_call(matched, formula, data, na.action, parent.frame())
  result <- prcomp.default(.numeric_columns(frame), ...)
  result$call <- matched
  result$na.action <- attr(frame, "na.action")
  if (!is.null(result$x)) result$x <- napredict(result$na.action, result$x)
  result
}

.numeric_columns <- function(frame) {
  model <- attr(frame, "terms")
  if (attr(model, "response") > 0L) stop("response not allowed in formula")
  used <- frame[rowSums(attr(model, "factors")) > 0L]
  if (!all(vapply(used, is.numeric, NA))) stop("PCA applies only to numerical variables")
  attr(model, "intercept") <- 0L
  model.matrix.default(model, frame)
}

print.prcomp <- function(x, print.x = FALSE, ...) {
  cat("Standard deviations (1, .., p=", length(x$sdev), "):\n", sep = "")
  print(x$sdev, ...)
  cat("\nRotation (n x k) = (", nrow(x$rotation), " x ", ncol(x$rotation), "):\n", sep = "")
  print(x$rotation, ...)
  if (print.x && length(x$x)) {
    cat("\nRotated variables:\n")
    print(x$x, ...)
  }
  invisible(x)
}

.importance <- function(sdev, digits) {
  shares <- sdev^2 / sum(sdev^2)
  rbind(
    `Standard deviation` = sdev, `Proportion of Variance` = round(shares, digits),
    `Cumulative Proportion` = round(cumsum(shares), digits)
  )
}

summary.prcomp <- function(object, ...) {
  chkDots(...)
  object$importance <- .importance(object$sdev, 5L)
  colnames(object$importance) <- c(colnames(object$rotation), character(length(object$sdev) - ncol(object$rotation)))
  structure(object, class = "summary.prcomp")
}

print.summary.prcomp <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  kept <- ncol(x$rotation)
  which <- if (kept < length(x$sdev)) paste0("first k=", kept, " (out of ", length(x$sdev), ") ")
  cat("Importance of ", which, "components:\n", sep = "")
  print(x$importance[, seq_len(kept), drop = FALSE], digits = digits, ...)
  invisible(x)
}

predict.prcomp <- function(object, newdata, ...) {
  if (missing(newdata)) return(object$x %||% stop("no scores are available: refit with 'retx=TRUE'"))
  .component_scores(newdata, object$center, object$scale, object$rotation)
}

.component_scores <- function(newdata, center, scale, axes) {
  if (length(dim(newdata)) != 2L) stop("'newdata' must be a matrix or data frame")
  if (is.null(rownames(axes))) {
    if (ncol(newdata) != nrow(axes)) stop("'newdata' does not have the correct number of columns")
  } else if (all(rownames(axes) %in% colnames(newdata))) {
    newdata <- newdata[, rownames(axes), drop = FALSE]
  } else {
    stop("'newdata' does not have named columns matching one or more of the original columns")
  }
  scale(newdata, center, scale) %*% axes
}

#' Principal components, by the eigenvectors of the covariance or correlation matrix.
princomp <- function(x, ...) UseMethod("princomp")

princomp.default <- function(x, cor = FALSE, scores = TRUE, covmat = NULL, subset = rep_len(TRUE, nrow(as.matrix(x))),
                             fix_sign = TRUE, ...) {
  chkDots(...)
  matched <- match.call()
  matched[[1L]] <- as.name("princomp")
  values <- if (!missing(x)) as.matrix(x)[subset, , drop = FALSE]
  if (is.null(covmat)) {
    if (!all(is.finite(values))) stop("'x' must contain finite values only")
    if (nrow(values) < ncol(values)) stop("'princomp' can only be used with more units than variables")
    covmat <- list(cov = cov(values) * (1 - 1 / nrow(values)), center = colMeans(values), n.obs = nrow(values))
  }
  if (!is.list(covmat)) covmat <- list(cov = covmat, n.obs = NA)
  spread <- setNames(if (cor) sqrt(diag(covmat$cov)) else rep(1, ncol(covmat$cov)), colnames(covmat$cov))
  if (any(spread == 0)) stop("cannot use 'cor = TRUE' with a constant variable")
  parts <- eigen(covmat$cov / outer(spread, spread), symmetric = TRUE)
  if (any(parts$values < -9 * .Machine$double.eps * parts$values[1L])) {
    stop("covariance matrix is not non-negative definite")
  }
  labels <- paste0("Comp.", seq_along(spread))
  axes <- structure(parts$vectors, dimnames = list(names(spread), labels))
  if (fix_sign) axes <- axes * rep(ifelse(axes[1L, ] < 0, -1, 1), each = nrow(axes))
  center <- covmat$center %||% rep(NA_real_, length(spread))
  structure(
    list(
      sdev = setNames(sqrt(pmax(parts$values, 0)), labels), loadings = structure(axes, class = "loadings"),
      center = center,
      scale = spread, n.obs = covmat$n.obs,
      scores = if (scores && !is.null(values)) scale(values, center, spread) %*% axes,
      call = matched
    ),
    class = "princomp"
  )
}

princomp.formula <- function(formula, data = NULL, subset, na.action, ...) {
  matched <- match.call()
  matched[[1L]] <- as.name("princomp")
  frame <- .frame_for_call(matched, formula, data, na.action, parent.frame())
  result <- princomp.default(.numeric_columns(frame), ...)
  result$call <- matched
  result$na.action <- attr(frame, "na.action")
  if (!is.null(result$scores)) result$scores <- napredict(result$na.action, result$scores)
  result
}

print.princomp <- function(x, ...) {
  cat("Call:\n")
  dput(x$call, control = NULL)
  cat("\nStandard deviations:\n")
  print(x$sdev, ...)
  cat("\n", length(x$scale), " variables and ", x$n.obs, "observations.\n")
  invisible(x)
}

summary.princomp <- function(object, loadings = FALSE, cutoff = 0.1, ...) {
  object[c("cutoff", "print.loadings")] <- list(cutoff, loadings)
  structure(object, class = "summary.princomp")
}

print.summary.princomp <- function(x, digits = 3L, loadings = x$print.loadings, cutoff = x$cutoff, ...) {
  cat("Importance of components:\n")
  print(.importance(x$sdev, 300L), ...)
  if (loadings) .print_large_loadings(unclass(x$loadings), digits, cutoff, ...)
  invisible(x)
}

predict.princomp <- function(object, newdata, ...) {
  if (missing(newdata)) {
    object$scores
  } else {
    .component_scores(newdata, object$center, object$scale, unclass(object$loadings))
  }
}

#' The loadings of principal components.
loadings <- function(x, ...) x$loadings

.print_large_loadings <- function(axes, digits, cutoff, ...) {
  cat("\nLoadings:\n")
  shown <- format(round(axes, digits))
  shown[abs(axes) < cutoff] <- strrep(" ", nchar(shown[1L]))
  print(shown, quote = FALSE, ...)
}

print.loadings <- function(x, digits = 3L, cutoff = 0.1, sort = FALSE, ...) {
  rows <- seq_len(nrow(x))
  if (sort) {
    strongest <- max.col(abs(x), "first")
    rows <- order(ifelse(abs(x[cbind(rows, strongest)]) < 0.5, ncol(x) + 1L, strongest))
  }
  .print_large_loadings(unclass(x)[rows, , drop = FALSE], digits, cutoff, ...)
  squares <- colSums(unclass(x)^2)
  cat("\n")
  shares <- squares / nrow(x)
  cumulative <- if (ncol(x) > 1L) cumsum(shares)
  print(round(rbind(`SS loadings` = squares, `Proportion Var` = shares, `Cumulative Var` = cumulative), digits))
  invisible(x)
}

#' Classical multidimensional scaling.
cmdscale <- function(d, k = 2, eig = FALSE, add = FALSE, x.ret = FALSE, list. = eig || add || x.ret) {
  if (anyNA(d)) stop("NA values not allowed in 'd'")
  squares <- unname(as.matrix(d))^2
  n <- nrow(squares)
  if (ncol(squares) != n) stop("distances must be result of 'dist' or a square matrix")
  if (k < 1L || k > n - 1L) stop("'k' must be in {1, 2, ..  n - 1}")
  constant <- if (add) .additive_constant(squares) else 0
  if (add) squares <- (sqrt(squares) + constant * (1 - diag(n)))^2
  centred <- .doubly_centred(squares)
  parts <- eigen(-centred / 2, symmetric = TRUE)
  kept <- which(parts$values[seq_len(k)] > 0)
  if (length(kept) < k) warning(gettextf("only %d of the first %d eigenvalues are > 0", length(kept), as.integer(k)))
  points <- parts$vectors[, kept, drop = FALSE] * rep(sqrt(parts$values[kept]), each = n)
  dimnames(points) <- list(if (inherits(d, "dist")) attr(d, "Labels") else rownames(d), NULL)
  if (!list.) return(points)
  fit <- sum(parts$values[kept]) / c(sum(abs(parts$values)), sum(pmax(parts$values, 0)))
  list(points = points, eig = if (eig) parts$values, x = if (x.ret) centred, ac = constant, GOF = fit)
}

.doubly_centred <- function(x) {
  x <- x - rowMeans(x)
  x - rep(colMeans(x), each = nrow(x))
}

# The least amount that makes the distances Euclidean when it is added to each (Cailliez, 1983).
.additive_constant <- function(squares) {
  unit <- diag(nrow(squares))
  blocks <- rbind(cbind(0 * unit, -.doubly_centred(squares)), cbind(-unit, 2 * .doubly_centred(sqrt(squares))))
  max(Re(eigen(blocks, symmetric = FALSE, only.values = TRUE)$values))
}

#' Canonical correlations.
cancor <- function(x, y, xcenter = TRUE, ycenter = TRUE) {
  if (NROW(x) != NROW(y)) stop("unequal number of rows in 'cancor'")
  prepare <- function(values, center) {
    values <- as.matrix(values)
    center <- if (isTRUE(center)) colMeans(values) else rep_len(as.numeric(center), ncol(values))
    factored <- qr(values - rep(center, each = nrow(values)))
    kept <- seq_len(factored$rank)
    list(
      center = center, basis = qr.Q(factored)[, kept, drop = FALSE], triangle = qr.R(factored)[kept, kept, drop = FALSE]
    )
  }
  x <- prepare(x, xcenter)
  y <- prepare(y, ycenter)
  parts <- svd(crossprod(x$basis, y$basis), ncol(x$basis), ncol(y$basis))
  weights <- function(side, vectors) `rownames<-`(backsolve(side$triangle, vectors), colnames(side$triangle))
  list(cor = parts$d, xcoef = weights(x, parts$u), ycoef = weights(y, parts$v), xcenter = x$center, ycenter = y$center)
}
