# Log-linear models of tables, by iterative proportional fitting (Deming and Stephan, 1940).

#' Fits a table that has the given margins of another.
loglin <- function(table, margin, start = rep(1, length(table)), fit = FALSE, eps = 0.1, iter = 20L, param = FALSE,
                   print = TRUE) {
  axes <- names(dimnames(table))
  margin <- lapply(margin, function(own) if (is.character(own)) match(own, axes) else own)
  if (!all(unlist(margin) %in% seq_along(dim(table)))) {
    stop("'margin' must contain names or numbers corresponding to 'table'")
  }
  observed <- array(as.double(table), dim(table), dimnames(table))
  fitted <- replace(observed, TRUE, start)
  if (length(margin) == 0L) fitted[] <- mean(observed)
  places <- lapply(margin, .places_in_margin, observed)
  for (iteration in seq_len(iter)) {
    deviation <- 0
    for (place in places) {
      # Sums in double precision, which the last deviation shows.
      wanted <- c(rowsum(c(observed), place))
      present <- c(rowsum(c(fitted), place))
      deviation <- max(deviation, abs(wanted - present))
      fitted[] <- ifelse(present[place] > 0, fitted * wanted[place] / present[place], 0)
    }
    if (deviation < eps) break
  }
  if (deviation >= eps) warning("algorithm did not converge")
  if (print) cat(iteration, "iterations: deviation", deviation, "\n")
  effects <- .lower_order_terms(margin)
  result <- list(
    lrt = 2 * sum((observed * log(observed / fitted))[observed * fitted > 0]),
    pearson = sum((observed - fitted)^2 / fitted),
    df = length(table) - 1 - sum(vapply(effects, function(own) prod(dim(table)[own] - 1), 0)),
    margin = if (is.null(axes)) margin else lapply(margin, function(own) axes[own])
  )
  if (fit) result$fit <- `attributes<-`(fitted, attributes(table))
  if (param) result$param <- .loglinear_parameters(log(fitted), effects, axes %||% seq_along(dim(table)))
  result
}

# Every set of axes within one of the margins, the smaller sets first.
.lower_order_terms <- function(margins) {
  subsets <- function(axes) Reduce(function(sets, axis) c(sets, lapply(sets, c, axis)), sort(axes), list(NULL))[-1L]
  terms <- unique(unlist(lapply(lapply(margins, as.integer), subsets), recursive = FALSE))
  terms[order(lengths(terms), vapply(terms, function(axes) sum(2^axes), 0))]
}

.loglinear_parameters <- function(logs, effects, axes) {
  parameters <- list(`(Intercept)` = mean(logs))
  logs <- logs - mean(logs)
  for (own in effects) {
    means <- apply(logs, own, mean)
    parameters[[paste(axes[own], collapse = ".")]] <- means
    logs <- sweep(logs, own, means)
  }
  parameters
}

# The cell of a margin that each cell of the table adds to.
.places_in_margin <- function(axes, table) {
  strides <- cumprod(c(1, dim(table)[axes]))[seq_along(axes)]
  1 + drop((arrayInd(seq_along(table), dim(table))[, axes, drop = FALSE] - 1) %*% strides)
}
