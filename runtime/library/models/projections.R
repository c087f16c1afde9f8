# The parts of the response that the terms and the strata of a linear model account for.

# The part of the response that each term accounts for after those before it.
.term_projections <- function(fit) {
  parts <- .projections(fit, FALSE)
  parts[, colnames(parts) != "Residuals", drop = FALSE]
}

.projections <- function(fit, by_column) {
  if (inherits(fit, "mlm")) stop("raot does not support projections of a model with several responses")
  columns <- if (fit$rank > 0L) .estimable(fit) else integer()
  labels <- c("(Intercept)", labels(fit$terms))[fit$assign[columns] + 1L]
  if (by_column) labels <- names(fit$coefficients)[columns]
  owners <- c(labels, rep("Residuals", fit$df.residual))
  effects <- if (fit$rank > 0L) fit$effects else fit$residuals
  parts <- unname(effects) * outer(owners, unique(owners), `==`)
  if (fit$rank > 0L) parts <- qr.qy(fit$qr, parts)
  df <- vapply(unique(owners), function(owner) sum(owners == owner), 0)
  structure(parts, dimnames = list(names(fit$residuals), unique(owners)), df = df)
}

#' The projections of the response on the terms of a model, and on the residuals.
#' Differs from R: several responses and weights are refused.
proj <- function(object, ...) UseMethod("proj")

proj.lm <- function(object, onedf = FALSE, unweighted.scale = TRUE, ...) {
  if (!is.null(object$weights)) stop("raot does not support projections of a weighted fit")
  structure(.projections(object, onedf), formula = object$call$formula, onedf = onedf)
}

proj.aov <- function(object, onedf = FALSE, unweighted.scale = TRUE, ...) {
  parts <- proj.lm(object, onedf, unweighted.scale)
  variables <- .term_variables(object)
  structure(
    parts, factors = .variables_behind(parts, variables, c(unique(unlist(variables)), "Within")), call = object$call,
    t.factor = attr(terms(object), "factors"), class = "aovproj"
  )
}

.variables_behind <- function(parts, variables, of_residuals) {
  known <- c(list(`(Intercept)` = "(Intercept)"), variables, list(Residuals = of_residuals))
  setNames(known[colnames(parts)], colnames(parts))
}

proj.aovlist <- function(object, onedf = FALSE, unweighted.scale = TRUE, ...) {
  rotation <- attr(object, "error.qr")
  errors <- terms(.as_formula_in(call("~", terms(object)[[2L]], .strata_code(terms(object))), baseenv()))
  strata <- .term_variables(errors)
  strata$Within <- c(unique(unlist(strata)), "Within")
  of_stratum <- function(fit, stratum) {
    own <- .projections(fit, onedf)
    whole <- matrix(0, nrow(rotation$qr), ncol(own))
    whole[as.integer(rownames(own)), ] <- own
    structure(qr.qy(rotation, whole), dimnames = list(rownames(rotation$qr), colnames(own)),
              df = list(df = attr(own, "df")), onedf = list(onedf = onedf),
              factors = .variables_behind(own, .term_variables(fit), strata[[stratum]]))
  }
  structure(
    Map(of_stratum, object, names(object)), call = attr(object, "call"), e.factor = attr(errors, "factors"),
    t.factor = attr(terms(object), "factors"), class = c("aovprojlist", "listof")
  )
}

as.data.frame.aovproj <- function(x, ...) as.data.frame.matrix(unclass(x), ...)

#' The share of the information on each term that each stratum holds.
eff.aovlist <- function(aovlist) {
  labels <- labels(.treatment_terms(terms(aovlist)))
  information <- function(fit) {
    if (fit$rank == 0L) return(numeric(length(labels)))
    squares <- diag(fit$qr$qr)[seq_len(fit$rank)]^2
    vapply(seq_along(labels), function(term) sum(squares[fit$assign[.estimable(fit)] == term]), 0)
  }
  shares <- do.call(rbind, lapply(unclass(aovlist)[names(aovlist) != "(Intercept)"], information))
  colnames(shares) <- labels
  for (term in which(colSums(shares > 0) > 1L)) {
    if (!all(vapply(aovlist, .has_orthogonal_columns, NA, term))) {
      stop("eff.aovlist: non-orthogonal contrasts would give an incorrect answer")
    }
  }
  shares <- shares[rowSums(shares) > 0, colSums(shares) > 0, drop = FALSE]
  shares / rep(colSums(shares), each = nrow(shares))
}

.has_orthogonal_columns <- function(fit, term) {
  if (fit$rank == 0L) return(TRUE)
  own <- which(fit$assign[.estimable(fit)] == term)
  block <- abs(qr.R(fit$qr)[own, own, drop = FALSE])
  all(block[upper.tri(block)] <= 1e-06 * sum(diag(block)))
}

#' The standard errors of contrasts between the cases of an analysis of variance.
se.contrast <- function(object, ...) UseMethod("se.contrast")

se.contrast.aov <- function(object, contrast.obj, coef = NULL, data = NULL, ...) {
  weights <- .case_contrasts(eval(substitute(contrast.obj), data, parent.frame()), coef)
  rotated <- qr.qty(qr.lm(object), weights)[seq_len(object$rank), , drop = FALSE]
  sigma(object) * sqrt(colSums(rotated^2))
}

se.contrast.aovlist <- function(object, contrast.obj, coef = NULL, data = NULL, ...) {
  weights <- .case_contrasts(eval(substitute(contrast.obj), data, parent.frame()), coef)
  rotated <- qr.qty(attr(object, "error.qr"), weights)
  efficiencies <- eff.aovlist(object)
  variance_from <- function(term) {
    stratum <- rownames(efficiencies)[max.col(t(efficiencies[, term]), "last")]
    fit <- object[[stratum]]
    effects <- qr.qty(fit$qr, rotated[as.integer(names(fit$residuals)), , drop = FALSE])
    own <- which(labels(fit$terms)[fit$assign[.estimable(fit)]] == term)
    colSums(effects[own, , drop = FALSE]^2) * (sigma(fit) / efficiencies[stratum, term])^2
  }
  sqrt(Reduce(`+`, lapply(colnames(efficiencies), variance_from)))
}

# The weight of each case in each contrast. A list marks groups, whose means `coef` combines.
.case_contrasts <- function(given, coef) {
  if (is.matrix(given)) {
    if (any(abs(colSums(given)) > 1e-8)) stop("columns of 'contrast.obj' must define a contrast (sum to zero)")
    return(`colnames<-`(given, colnames(given) %||% paste("Contrast", seq_len(ncol(given)))))
  }
  if (!all(vapply(given, is.logical, NA))) stop("each element of 'contrast.obj' must be logical")
  coef <- coef %||% contr.helmert(length(given))[, 1L]
  if (abs(sum(coef)) > 1e-8) stop("'coef' must define a contrast, i.e., sum to 0")
  if (length(coef) != length(given)) stop("'coef' must have same length as 'contrast.obj'")
  sapply(given, function(members) members / sum(members)) %*% coef
}
