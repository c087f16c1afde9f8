# The coefficients of a linear model, level by level.

#' The coefficients of every level of each term, whatever the contrasts.
#' Differs from R: with factors, several responses and a term that is a matrix are refused. R is wrong for a character
#' variable, which it takes for a number; here that is the factor that it was fitted as.
dummy.coef <- function(object, ...) UseMethod("dummy.coef")

dummy.coef.lm <- function(object, use.na = FALSE, ...) {
  if (length(object$xlevels) == 0L) return(as.list(coef(object)))
  .level_effects(object, terms(object), object$assign, model.frame(object), object$contrasts, use.na)
}

dummy.coef.aovlist <- function(object, use.na = FALSE, ...) {
  model <- .treatment_terms(terms(object))
  frame <- model.frame(object)
  design <- model.matrix(model, frame, attr(object, "contrasts"))
  of_stratum <- function(fit) {
    owners <- attr(design, "assign")[match(names(fit$coefficients), colnames(design))]
    unclass(.level_effects(fit, model, owners, frame, attr(object, "contrasts"), use.na, unique(owners)))
  }
  structure(lapply(object, of_stratum), class = "dummy_coef_list")
}

# `owners` gives the term of each coefficient of `fit`. The intercept is term 0.
.level_effects <- function(fit, model, owners, frame, contrasts, use_na,
                           shown = (1L - attr(model, "intercept")):length(variables)) {
  if (any(vapply(frame, is.matrix, NA))) stop("raot does not support matrices in the model of dummy.coef()")
  variables <- .term_variables(model)
  model <- delete.response(model)
  estimates <- fit$coefficients
  if (!use_na) estimates[is.na(estimates)] <- 0
  levels_of <- function(name) {
    column <- frame[[name]]
    if (is.factor(column) || is.character(column)) return(sort(unique(as.factor(column))))
    if (is.logical(column)) TRUE else 1
  }
  effects_of <- function(term) {
    if (term == 0L) return(estimates[1L])
    cells <- expand.grid(sapply(variables[[term]], levels_of, simplify = FALSE), KEEP.OUT.ATTRS = FALSE)
    labels <- do.call(paste, c(cells[vapply(cells, is.factor, NA)], sep = ":"))
    for (name in setdiff(rownames(attr(model, "factors")), names(cells))) cells[[name]] <- levels_of(name)[1L]
    design <- model.matrix(model, structure(cells, terms = model), contrasts)
    own <- estimates[owners == term]
    setNames(c(design[, names(own), drop = FALSE] %*% own), if (length(labels)) labels else names(variables)[term])
  }
  effects <- setNames(lapply(shown, effects_of), c("(Intercept)", names(variables))[shown + 1L])
  structure(effects, class = "dummy_coef", matrix = FALSE)
}

print.dummy_coef_list <- function(x, ...) {
  for (stratum in names(x)[lengths(x) > 0L]) {
    print.dummy_coef(x[[stratum]], ..., title = paste("\n     Error:", stratum))
  }
  invisible(x)
}

print.dummy_coef <- function(x, ..., title) {
  width <- max(lengths(x))
  lines_of <- function(label) {
    values <- x[[label]]
    lines <- rbind(if (length(values) > 1L) names(values), format(values, ...))
    lines <- cbind(lines, matrix("", nrow(lines), width - length(values)))
    structure(lines, dimnames = list(c(paste0(label, ":   "), "")[seq_len(nrow(lines))], character(width)))
  }
  cat(if (missing(title)) "Full coefficients are" else title, "\n")
  print(do.call(rbind, lapply(names(x), lines_of)), quote = FALSE, right = TRUE)
  invisible(x)
}
