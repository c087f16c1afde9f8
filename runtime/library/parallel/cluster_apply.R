# The apply family on clusters.

#' Calls a function with the same arguments on each node.
clusterCall <- function(cl = NULL, fun, ...) {
  cl <- .chosen_cluster(cl)
  arguments <- list(...)
  .run_tasks(cl, fun, length(cl), function(task) arguments) %||% list()
}

#' Evaluates an expression in the global environment of each node.
clusterEvalQ <- function(cl = NULL, expr) {
  number <- .number_of_argument(expr)
  if (!is.null(number)) return(clusterCall(cl, .evaluate_numbered, number))
  clusterCall(cl, eval, substitute(expr), envir = globalenv())
}

#' Copies variables into the global environment of each node.
clusterExport <- function(cl = NULL, varlist, envir = .GlobalEnv) {
  for (name in varlist) clusterCall(cl, .define_globally, name, get(name, envir = envir))
}

.define_globally <- function(name, value) {
  assign(name, value, envir = globalenv())
  NULL
}

#' Gives each node its own stream of L'Ecuyer's generator, and leaves this process's stream as it is.
clusterSetRNGStream <- function(cl = NULL, iseed = NULL) {
  cl <- .chosen_cluster(cl)
  before <- globalenv()$.Random.seed
  RNGkind("L'Ecuyer-CMRG")
  if (!is.null(iseed)) set.seed(iseed)
  seeds <- list(globalenv()$.Random.seed)
  if (is.null(before)) rm(".Random.seed", envir = globalenv()) else .define_globally(".Random.seed", before)
  for (node in seq_along(cl)[-1L]) seeds[[node]] <- nextRNGStream(seeds[[node - 1L]])
  .run_tasks(cl, .use_stream, length(cl), function(node) seeds[node])
  invisible()
}

.use_stream <- function(seed) {
  # Until a process has a stream, `.Random.seed` is a plain variable to it.
  set.seed(NULL)
  .define_globally(".Random.seed", seed)
}

#' Calls a function on each element, on the nodes in turn.
clusterApply <- function(cl = NULL, x, fun, ...) {
  others <- list(...)
  .run_tasks(cl, fun, length(x), function(task) c(list(x[[task]]), others))
}

#' The same, where each element goes to the next node that is free.
clusterApplyLB <- function(cl = NULL, x, fun, ...) {
  others <- list(...)
  .run_tasks(cl, fun, length(x), function(task) c(list(x[[task]]), others), is_balanced = TRUE)
}

#' `mapply` on a cluster.
clusterMap <- function(cl = NULL, fun, ..., MoreArgs = NULL, RECYCLE = TRUE, SIMPLIFY = FALSE, USE.NAMES = TRUE,
                       .scheduling = c("static", "dynamic")) {
  cl <- .chosen_cluster(cl)
  columns <- list(...)
  if (length(columns) == 0L) stop("need at least one argument")
  is_balanced <- match.arg(.scheduling) == "dynamic"
  sizes <- lengths(columns)
  count <- if (RECYCLE) max(sizes) else min(sizes)
  if (count > 0L && any(sizes == 0L)) stop("zero-length inputs cannot be mixed with those of non-zero length")
  columns[sizes < count] <- lapply(columns[sizes < count], rep, length.out = count)
  arguments_of <- function(task) c(lapply(columns, function(column) column[[task]]), MoreArgs)
  answers <- .run_tasks(cl, fun, count, arguments_of, is_balanced)
  labels <- names(columns[[1L]]) %||% if (is.character(columns[[1L]])) columns[[1L]]
  if (USE.NAMES && count > 0L) names(answers) <- labels[seq_len(count)]
  if (isFALSE(SIMPLIFY) || count == 0L) answers else simplify2array(answers, higher = identical(SIMPLIFY, "array"))
}

#' Divides `1:nx` into `ncl` runs of about the same length.
splitIndices <- function(nx, ncl) {
  tasks <- seq_len(nx)
  if (ncl == 0) return(list())
  if (ncl == 1 || nx == 1) return(list(tasks))
  if (nx == 0) return(rep(list(tasks), ceiling(ncl)))
  # R's runs are equal parts of a range that overhangs both ends. Measured from the length of its first run, the
  # overhang is a thousandth of the range, and at most two fifths of a run.
  overhang <- min((nx - 1) / 1000, 0.4 * nx / ncl)
  cuts <- seq(1 - overhang, nx + overhang, length.out = ncl + 1)
  ends <- as.integer(pmin(pmax(floor(cuts), 0), length(tasks)))
  Map(function(before, last) before + seq_len(last - before), ends[-length(ends)], ends[-1L])
}

#' Divides a vector into one run for each node.
clusterSplit <- function(cl = NULL, seq) {
  lapply(splitIndices(length(seq), length(.chosen_cluster(cl))), function(run) seq[run])
}

.chunks_for <- function(cl, count, size, is_balanced) {
  if (!is.null(size) && !(is.numeric(size) && length(size) == 1L && !is.na(size))) stop("invalid 'chunk.size'")
  usual <- if (is_balanced) 2L * length(cl) else length(cl)
  if (is_balanced && isTRUE(size <= 0)) size <- 1L
  splitIndices(count, if (isTRUE(size > 0)) max(ceiling(count / size), 1L) else usual)
}

.lapply_in_chunks <- function(cl, x, fun, others, size, is_balanced) {
  cl <- .chosen_cluster(cl)
  chunks <- .chunks_for(cl, length(x), size, is_balanced)
  arguments_of <- function(task) c(list(X = x[chunks[[task]]], FUN = fun), others)
  do.call(c, .run_tasks(cl, lapply, length(chunks), arguments_of, is_balanced), quote = TRUE)
}

#' `lapply` on a cluster.
parLapply <- function(cl = NULL, X, fun, ..., chunk.size = NULL) {
  .lapply_in_chunks(cl, X, fun, list(...), chunk.size, FALSE)
}

#' The same, where each chunk goes to the next node that is free.
parLapplyLB <- function(cl = NULL, X, fun, ..., chunk.size = NULL) {
  .lapply_in_chunks(cl, X, fun, list(...), chunk.size, TRUE)
}

.as_from_sapply <- function(answers, x, simplify, use_names) {
  if (use_names && is.character(x) && is.null(names(answers))) names(answers) <- x
  if (isFALSE(simplify) || length(answers) == 0L) return(answers)
  simplify2array(answers, higher = identical(simplify, "array"))
}

#' `sapply` on a cluster.
parSapply <- function(cl = NULL, X, FUN, ..., simplify = TRUE, USE.NAMES = TRUE, chunk.size = NULL) {
  answers <- .lapply_in_chunks(cl, as.list(X), match.fun(FUN), list(...), chunk.size, FALSE)
  .as_from_sapply(answers, X, simplify, USE.NAMES)
}

#' The same, where each chunk goes to the next node that is free.
parSapplyLB <- function(cl = NULL, X, FUN, ..., simplify = TRUE, USE.NAMES = TRUE, chunk.size = NULL) {
  answers <- .lapply_in_chunks(cl, as.list(X), match.fun(FUN), list(...), chunk.size, TRUE)
  .as_from_sapply(answers, X, simplify, USE.NAMES)
}

#' `apply` on a cluster.
parApply <- function(cl = NULL, X, MARGIN, FUN, ..., chunk.size = NULL) {
  cl <- .chosen_cluster(cl)
  FUN <- match.fun(FUN)
  if (length(dim(X)) == 0L) stop("dim(X) must have a positive length")
  slices <- apply(X, MARGIN, identity, simplify = FALSE)
  if (length(slices) == 0L) return(apply(X, MARGIN, FUN, ...))
  answers <- .lapply_in_chunks(cl, unname(c(slices)), FUN, list(...), chunk.size, FALSE)
  # `apply` meets the slices in the same order, and gives the answers their shape.
  taken <- 0L
  apply(X, MARGIN, function(slice) answers[[taken <<- taken + 1L]])
}

.apply_in_chunks <- function(cl, x, margin, fun, others, size) {
  cl <- .chosen_cluster(cl)
  chunks <- .chunks_for(cl, dim(x)[[margin]], size, FALSE)
  part <- function(run) if (margin == 1L) x[run, , drop = FALSE] else x[, run, drop = FALSE]
  arguments_of <- function(task) c(list(X = part(chunks[[task]]), MARGIN = margin, FUN = fun), others)
  do.call(c, .run_tasks(cl, apply, length(chunks), arguments_of), quote = TRUE)
}

#' Applies a function to the rows of a matrix on a cluster, and joins the results.
parRapply <- function(cl = NULL, x, FUN, ..., chunk.size = NULL) .apply_in_chunks(cl, x, 1L, FUN, list(...), chunk.size)

#' The same for the columns.
parCapply <- function(cl = NULL, x, FUN, ..., chunk.size = NULL) .apply_in_chunks(cl, x, 2L, FUN, list(...), chunk.size)
