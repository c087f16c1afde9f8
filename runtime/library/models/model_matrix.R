# Turning a model frame into a design matrix.

#' The design matrix of a formula or a model.
model.matrix <- function(object, ...) UseMethod("model.matrix")

model.matrix.default <- function(object, data = environment(object), contrasts.arg = NULL, xlev = NULL, ...) {
  model <- if (missing(data)) terms(object) else terms(object, data = data)
  # A fitted model may have a method of its own to find its variables.
  source <- if (inherits(object, "formula")) model else object
  frame <- if (is.null(attr(data, "terms"))) model.frame(source, data, xlev = xlev) else data
  names <- .variable_labels(model)
  if (!all(names %in% names(frame))) stop("model frame and formula mismatch in model.matrix()")
  columns <- unclass(frame)[names]
  predictors <- seq_along(columns) > attr(model, "response")
  categorical <- predictors & vapply(columns, function(x) is.factor(x) || is.character(x) || is.logical(x), NA)
  for (i in which(categorical)) {
    column <- if (is.character(columns[[i]])) factor(columns[[i]]) else columns[[i]]
    if (is.null(attr(column, "contrasts"))) contrasts(column) <- .default_contrast(column)
    columns[[i]] <- column
  }
  columns <- .apply_contrast_choices(columns, contrasts.arg)
  coding <- .design_coding(model, categorical)
  variables <- rownames(coding)
  coding <- unname(coding)
  blocks <- lapply(seq_len(if (length(coding)) ncol(coding) else 0L), function(j) {
    lapply(which(coding[, j] > 0L), function(i) .design_part(columns[[i]], variables[i], coding[i, j] == 1L))
  })
  labels <- lapply(blocks, function(parts) {
    if (length(parts) == 1L) return(parts[[1L]]$labels)
    combine <- function(a, b) paste(rep(a, length(b)), rep(b, each = length(a)), sep = ":")
    Reduce(combine, lapply(parts, `[[`, "labels"))
  })
  intercept <- attr(model, "intercept") > 0L
  x <- .design_matrix(c(if (intercept) list(list()), blocks[lengths(blocks) > 0L]), nrow(frame))
  dimnames(x) <- list(row.names(frame), c(if (intercept) "(Intercept)", unlist(labels, use.names = FALSE)))
  attr(x, "assign") <- c(if (intercept) 0L, rep(seq_along(labels), lengths(labels)))
  if (any(categorical)) attr(x, "contrasts") <- lapply(columns[categorical], attr, "contrasts")
  x
}

model.matrix.lm <- function(object, ...) {
  if (!is.null(object[["x"]])) return(object[["x"]])
  model.matrix.default(terms(object), model.frame(object, ...), object$contrasts)
}

.apply_contrast_choices <- function(columns, choices) {
  if (is.null(choices)) return(columns)
  if (!is.list(choices)) {
    warning("non-list contrasts argument ignored", call. = FALSE)
    return(columns)
  }
  if (is.null(names(choices))) stop("invalid 'contrasts.arg' argument", call. = FALSE)
  for (name in names(choices)) {
    choice <- choices[[name]]
    if (name %in% names(columns)) {
      columns[[name]] <- `contrasts<-`(columns[[name]], if (is.matrix(choice)) ncol(choice), choice)
    } else {
      warning(gettextf("variable '%s' is absent, its contrast will be ignored", name), call. = FALSE)
    }
  }
  columns
}

.design_coding <- function(model, categorical) {
  coding <- attr(model, "factors")
  if (length(coding) == 0L) return(coding)
  if (attr(model, "response") > 0L && any(coding[1L, ] > 0L)) {
    alone <- coding[1L, ] > 0L & colSums(coding > 0L) == 1L
    if (any(alone)) {
      warning("the response appeared on the right-hand side and was dropped", call. = FALSE)
      warning(gettextf("problem with term %d in model.matrix: no columns are assigned", which(alone)), call. = FALSE)
      coding[1L, alone] <- 0L
    }
  }
  # Without an intercept, the first factor takes its place.
  first <- if (attr(model, "intercept") == 0L) which(coding > 0L & categorical)
  if (length(first)) coding[first[1L]] <- 2L
  coding
}

# One variable of a term: its numbers, or its level codes and a row of numbers for each level.
.design_part <- function(column, name, by_contrasts) {
  if (is.numeric(column) && is.null(attributes(column))) return(list(values = column, coding = NULL, labels = name))
  coding <- if (is.factor(column) || is.logical(column)) contrasts(column, by_contrasts)
  if (is.logical(column)) column <- column + 1L
  if (is.complex(column)) stop("complex variables are not currently allowed", call. = FALSE)
  shape <- coding %||% column
  suffixes <- if (is.null(coding) && NCOL(column) == 1L) "" else colnames(shape) %||% seq_len(NCOL(shape))
  list(values = column, coding = coding, labels = paste0(name, suffixes))
}
