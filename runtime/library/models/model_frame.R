# Collecting the variables of a model into a data frame.

#' The variables that a formula or a model uses.
model.frame <- function(formula, ...) UseMethod("model.frame")

model.frame.default <- function(formula, data = NULL, subset = NULL, na.action = na.fail,
                                drop.unused.levels = FALSE, xlev = NULL, ...) {
  if (missing(formula)) {
    if (inherits(attr(data, "terms"), "terms")) return(data)
    formula <- as.formula(data)
  } else if (is.data.frame(formula) && is.null(data)) {
    if (inherits(attr(formula, "terms"), "terms")) return(formula)
    data <- formula
    formula <- DF2formula(data)
  } else if (is.list(formula) && !is.data.frame(formula) && is.null(data) && !is.null(formula$call)) {
    return(model.frame.lm(formula))
  }
  .model_frame(
    formula, data, substitute(subset), if (missing(na.action)) .default_na_action(data) else na.action,
    as.list(substitute(list(...)))[-1L], drop.unused.levels, xlev, caller = parent.frame()
  )
}

model.frame.lm <- function(formula, ...) {
  changes <- list(...)
  changes <- changes[names(changes) %in% c("data", "na.action", "subset")]
  if (length(changes) == 0L && !is.null(formula$model)) return(formula$model)
  model <- terms(formula)
  given <- as.list(formula$call)
  given[names(changes)] <- changes
  env <- environment(model) %||% parent.frame()
  data <- eval(given$data, env)
  action <- if ("na.action" %in% names(given)) eval(given$na.action, env) else .default_na_action(data)
  .model_frame(model, data, given$subset, action, .model_extras(given), TRUE, formula$xlevels, caller = env)
}

# The frame of a fitting function whose matched call is `matched`; `data` and `na.action` may be missing.
.frame_for_call <- function(matched, formula, data, na.action, caller, drop_levels = TRUE) {
  # A fitted model stands for its own variables, as in aov(fit).
  if (inherits(formula, "lm") && !("data" %in% names(matched))) return(model.frame.lm(formula))
  data <- if ("data" %in% names(matched)) data
  action <- if ("na.action" %in% names(matched)) na.action else .default_na_action(data)
  if (is.data.frame(formula) && is.null(data)) data <- formula
  .model_frame(formula, data, matched[["subset"]], action, .model_extras(as.list(matched)), drop_levels, NULL, caller)
}

.model_extras <- function(arguments) arguments[names(arguments) %in% c("weights", "etastart", "mustart", "offset")]

.default_na_action <- function(data) {
  own <- attr(data, "na.action")
  if (!is.null(own) && mode(own) != "numeric") own else getOption("na.action", "na.fail")
}

# Naming these links them, for the formulas and options that a program reads from a file.
.model_vocabulary <- c(
  "na.omit", "na.exclude", "na.fail", "na.pass", "I", "offset", "poly", "scale", "factor", "as.factor", "relevel",
  "as.numeric", "log", "log2", "log10", "log1p", "exp", "sqrt", "abs", "sin", "cos", "pmin", "pmax", "ifelse",
  "cbind", "c", "list", "+", "-", "*", "/", "^", "<", ">", "<=", ">=", "==", "!=", "&", "|", "!", "("
)

.model_frame <- function(formula, data, subset, na.action, extras, drop_levels, xlev, caller) {
  force(.model_vocabulary)
  fail <- function(...) stop(simpleError(paste0(...), quote(model.frame.default(formula, data))))
  if (!is.null(data) && !is.data.frame(data) && !is.environment(data)) {
    if (is.object(data)) {
      data <- as.data.frame(data)
    } else if (is.array(data)) {
      fail("'data' must be a data.frame, not a matrix or an array")
    } else if (!is.list(data)) {
      fail("'data' must be a data.frame, environment, or list")
    }
  }
  model <- if (inherits(formula, "terms")) formula else terms.formula(as.formula(formula, caller), data = data)
  env <- environment(model) %||% caller
  scope <- data %||% env
  columns <- eval(attr(model, "predvars") %||% attr(model, "variables"), scope, env)
  names(columns) <- .variable_labels(model)
  if (is.null(attr(model, "predvars"))) {
    calls <- attr(model, "variables")
    for (i in seq_along(columns)) {
      if (is.call(calls[[i + 1L]])) calls[[i + 1L]] <- makepredictcall(columns[[i]], calls[[i + 1L]])
    }
    attr(model, "predvars") <- calls
  }
  for (name in names(extras)) columns[[paste0("(", name, ")")]] <- eval(extras[[name]], scope, env)
  rows <- if (length(columns)) NROW(columns[[1L]]) else if (is.data.frame(data)) nrow(data) else 0L
  for (name in names(columns)) {
    column <- columns[[name]]
    if (is.null(column) || !is.atomic(column)) fail("invalid type (", typeof(column), ") for variable '", name, "'")
    if (NROW(column) != rows) fail("variable lengths differ (found for '", name, "')")
  }
  attr(columns, "terms") <- model
  attr(columns, "row.names") <- .frame_row_names(columns, data, rows, attr(model, "response") > 0L)
  class(columns) <- "data.frame"
  frame <- .select_model_rows(columns, eval(subset, scope, env), na.action, env)
  frame <- if (length(xlev)) .impose_levels(frame, xlev) else if (drop_levels) .drop_frame_levels(frame) else frame
  attr(model, "dataClasses") <- vapply(frame, .MFclass, "")
  attr(frame, "terms") <- model
  frame
}

.frame_row_names <- function(columns, data, rows, has_response) {
  if (is.data.frame(data) && nrow(data) == rows) return(.row_names_info(data, 0L))
  labels <- if (has_response) (if (is.matrix(columns[[1L]])) rownames(columns[[1L]]) else names(columns[[1L]]))
  if (length(labels) == rows && rows > 0L) labels else c(NA, rows)
}

.select_model_rows <- function(frame, subset, na.action, env) {
  whole <- frame
  if (!is.null(subset)) frame <- frame[subset, , drop = FALSE]
  if (is.character(na.action)) {
    na.action <- get(na.action, envir = if (exists(na.action, env)) env else globalenv(), mode = "function")
  }
  if ((identical(na.action, na.omit) || identical(na.action, na.exclude)) && !anyNA(frame)) {
    # These would copy every column only to number the rows explicitly.
    if (.row_names_info(frame) < 0L) attr(frame, "row.names") <- c(NA, nrow(frame))
    # Rows that might have gaps between them are no longer a time series.
    for (i in which(vapply(frame, is.ts, NA))) frame[[i]] <- .take_rows(frame[[i]], seq_len(nrow(frame)))
  } else if (!is.null(na.action)) {
    before <- frame
    frame <- na.action(frame)
    if (!is.data.frame(frame) || length(frame) != length(whole)) stop("invalid result from na.action", call. = FALSE)
    # Dropping rows loses attributes that tell how a variable was made.
    for (i in if (nrow(frame) < nrow(before)) seq_along(frame)) {
      lost <- setdiff(names(attributes(before[[i]])), c("names", "dim", "dimnames", "tsp", "class"))
      for (name in setdiff(lost, names(attributes(frame[[i]])))) attr(frame[[i]], name) <- attr(before[[i]], name)
      if (is.null(oldClass(frame[[i]])) && !inherits(before[[i]], "ts")) oldClass(frame[[i]]) <- oldClass(before[[i]])
    }
  }
  frame
}

.drop_frame_levels <- function(frame) {
  for (name in names(frame)) {
    column <- .subset2(frame, name)
    if (is.factor(column) && any(tabulate(column, nlevels(column)) == 0L)) {
      frame[[name]] <- column[, drop = TRUE]
      if (!identical(attr(frame[[name]], "contrasts"), attr(column, "contrasts"))) {
        warning(gettextf("contrasts dropped from factor %s due to missing levels", name), call. = FALSE)
      }
    }
  }
  frame
}

.impose_levels <- function(frame, xlev) {
  for (name in intersect(names(xlev), names(frame))) {
    column <- frame[[name]]
    if (is.character(column)) column <- as.factor(column)
    if (!is.factor(column)) {
      warning(gettextf("variable '%s' is not a factor", name), call. = FALSE)
      next
    }
    unknown <- setdiff(levels(column)[tabulate(column, nlevels(column)) > 0L], xlev[[name]])
    if (length(unknown)) {
      message <- paste0("factor ", name, " has new level", if (length(unknown) > 1L) "s", " ", toString(unknown))
      stop(simpleError(message, quote(model.frame.default(Terms, newdata, xlev = object$xlevels))))
    }
    if (!is.null(attr(column, "contrasts"))) warning(gettextf("contrasts dropped from factor %s", name), call. = FALSE)
    frame[[name]] <- factor(column, levels = xlev[[name]], exclude = NULL)
  }
  frame
}

#' The call that computes a variable for new data as it was computed for the old.
makepredictcall <- function(var, call) UseMethod("makepredictcall")

makepredictcall.default <- function(var, call) {
  if (.is_call_to(call, "scale")) {
    call <- match.call(function(x, center, scale) NULL, call)
    if (!is.null(attr(var, "scaled:center"))) call$center <- attr(var, "scaled:center")
    if (!is.null(attr(var, "scaled:scale"))) call$scale <- attr(var, "scaled:scale")
  }
  call
}

#' The kind of a model variable.
.MFclass <- function(x) {
  if (is.logical(x)) return("logical")
  if (is.factor(x)) return(if (is.ordered(x)) "ordered" else "factor")
  if (is.character(x)) return("character")
  if (!is.numeric(x)) return("other")
  if (is.matrix(x)) paste0("nmatrix.", ncol(x)) else "numeric"
}

#' Stops unless new variables are of the kinds that a model was fitted with.
.checkMFClasses <- function(cl, m, ordNotOK = FALSE) {
  supplied <- vapply(m, .MFclass, "")
  supplied <- supplied[names(supplied) %in% names(cl)]
  fitted <- cl[names(supplied)]
  categories <- c("factor", "character", if (!ordNotOK) "ordered")
  wrong <- supplied != fitted & !(supplied %in% c(categories, "ordered") & fitted %in% categories)
  if (sum(wrong) == 1L) {
    problem <- "variable '%s' was fitted with type \"%s\" but type \"%s\" was supplied"
    stop(gettextf(problem, names(fitted)[wrong], fitted[wrong], supplied[wrong]), call. = FALSE)
  }
  if (any(wrong)) {
    listed <- toString(sQuote(names(fitted)[wrong]))
    stop("variables ", listed, " were specified with different types from the fit", call. = FALSE)
  }
  invisible()
}

#' The levels of the categorical predictors in a model frame.
.getXlevels <- function(Terms, m) {
  names <- .variable_labels(Terms)
  if (attr(Terms, "response") > 0L) names <- names[-1L]
  if (length(names) == 0L) return(NULL)
  found <- lapply(unclass(m)[names], function(x) if (is.factor(x) || is.character(x)) levels(as.factor(x)))
  found[!vapply(found, is.null, NA)]
}

#' The response of a model frame.
model.response <- function(data, type = "any") {
  if (!isTRUE(attr(attr(data, "terms"), "response") > 0L)) return(NULL)
  .label_rows(.bare_response(data, type), row.names(data))
}

.bare_response <- function(frame, type) {
  y <- frame[[1L]]
  if (inherits(y, "AsIs")) oldClass(y) <- setdiff(oldClass(y), "AsIs")
  if (type == "numeric" && is.factor(y)) {
    warning("using type = \"numeric\" with a factor response will be ignored", call. = FALSE)
  } else if (type %in% c("numeric", "double")) {
    storage.mode(y) <- "double"
  } else if (type != "any") {
    stop("invalid response type")
  }
  if (is.matrix(y) && ncol(y) == 1L) dim(y) <- NULL
  y
}

.label_rows <- function(y, labels) {
  if (!is.matrix(y)) {
    names(y) <- labels
  } else if (is.null(rownames(y))) {
    rownames(y) <- labels
  }
  y
}

#' The weights of a model frame.
model.weights <- function(x) x[["(weights)"]]

#' The sum of the offsets of a model frame.
model.offset <- function(x) {
  total <- x[["(offset)"]]
  for (i in attr(attr(x, "terms"), "offset")) total <- if (is.null(total)) x[[i]] else total + x[[i]]
  if (!is.null(total) && !is.numeric(total)) stop("'offset' must be numeric")
  total
}

#' A special component of a model frame.
model.extract <- function(frame, component) {
  name <- as.character(substitute(component))
  value <- switch(name,
    response = model.response(frame),
    offset = model.offset(frame),
    frame[[paste0("(", name, ")")]]
  )
  if (NROW(value) == nrow(frame) && !is.null(value)) .label_rows(value, row.names(frame)) else value
}

#' Marks a term whose coefficient is one.
offset <- function(object) object

#' The untransformed variables of a formula.
get_all_vars <- function(formula, data = NULL, ...) {
  model <- terms(as.formula(formula), data = data)
  wanted <- c(sapply(all.vars(model), as.name, simplify = FALSE), as.list(substitute(list(...)))[-1L])
  frame <- as.data.frame(lapply(wanted, eval, data %||% environment(model), environment(model)), optional = TRUE)
  if (is.data.frame(data) && nrow(data) == nrow(frame)) attr(frame, "row.names") <- .row_names_info(data, 0L)
  frame
}

#' The frame of a model with more variables from its data.
expand.model.frame <- function(model, extras, envir = environment(formula(model)), na.expand = FALSE) {
  wider <- formula(model)
  extras <- if (is.character(extras)) str2lang(paste(extras, collapse = "+")) else extras[[2L]]
  wider <- .as_formula_in(call("~", wider[[2L]], call("+", wider[[3L]], extras)), envir)
  data <- eval(model$call$data, envir)
  frame <- .model_frame(
    wider, data, model$call$subset, if (!na.expand) eval(model$call$na.action, envir), list(), FALSE, NULL, envir
  )
  if (na.expand) frame[match(row.names(model.frame(model)), row.names(frame)), , drop = FALSE] else frame
}

#' Whether a model has neither terms nor an intercept.
is.empty.model <- function(x) {
  model <- terms(x)
  length(attr(model, "factors")) == 0L && attr(model, "intercept") == 0L
}
