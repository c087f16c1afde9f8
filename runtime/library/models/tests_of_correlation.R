# Tests of association between paired samples.

#' Tests Pearson's, Kendall's or Spearman's correlation.
cor.test <- function(x, ...) UseMethod("cor.test")

cor.test.default <- function(x, y, alternative = c("two.sided", "less", "greater"),
                             method = c("pearson", "kendall", "spearman"), exact = NULL, conf.level = 0.95,
                             continuity = FALSE, ...) {
  alternative <- match.arg(alternative)
  method <- match.arg(method)
  name <- .both_names(substitute(x), substitute(y))
  if (!is.numeric(x)) stop("'x' must be a numeric vector")
  if (!is.numeric(y)) stop("'y' must be a numeric vector")
  if (length(x) != length(y)) stop("'x' and 'y' must have the same length")
  complete <- !is.na(x) & !is.na(y)
  x <- as.vector(x)[complete]
  y <- as.vector(y)[complete]
  n <- length(x)
  if (n < if (method == "pearson") 3L else 2L) stop("not enough finite observations")
  r <- cor(x, y, method = method)
  exact <- method != "pearson" && exact %||% (method == "spearman" || n < 50L)
  if (exact && (anyDuplicated(x) || anyDuplicated(y))) {
    if (!is.na(r)) warning("Cannot compute exact p-value with ties")
    exact <- FALSE
  }
  test <- switch(method,
    pearson = .pearson_test(r, n),
    kendall = .kendall_test(r, x, y, exact, continuity),
    spearman = .spearman_test(r, as.numeric(n), exact, continuity)
  )
  result <- .full_htest(
    statistic = test$statistic, parameter = test$parameter, p.value = .p_value(alternative, test$below, test$above),
    estimate = setNames(r, test$symbol),
    null.value = setNames(0, if (method == "pearson") "correlation" else test$symbol),
    alternative = alternative, method = test$method, data.name = name
  )
  if (method == "pearson" && n > 3L) {
    .check_level(conf.level)
    limit <- function(p) tanh(atanh(r) + qnorm(p) / sqrt(n - 3))
    result$conf.int <- .interval(alternative, conf.level, limit, function(p) limit(1 - p), c(-1, 1))
  }
  result
}

cor.test.formula <- function(formula, data, subset, na.action, ...) {
  if (length(formula) != 2L) stop("'formula' missing or invalid")
  frame <- .test_frame(match.call(), formula, data, na.action, parent.frame())
  if (length(frame) != 2L) stop("invalid formula")
  result <- cor.test.default(frame[[1L]], frame[[2L]], ...)
  result$data.name <- paste(names(frame), collapse = " and ")
  result
}

.pearson_test <- function(r, n) {
  t <- sqrt(n - 2) * r / sqrt(1 - r^2)
  list(
    statistic = c(t = t), parameter = c(df = n - 2L), below = pt(t, n - 2), above = pt(-t, n - 2), symbol = "cor",
    method = "Pearson's product-moment correlation"
  )
}

.kendall_test <- function(tau, x, y, exact, continuity) {
  n <- as.numeric(length(x))
  described <- list(symbol = "tau", method = "Kendall's rank correlation tau")
  if (exact) {
    concordant <- round((tau + 1) * n * (n - 1) / 4)
    # Each new element adds a uniform number of concordant pairs.
    masses <- 1
    for (size in seq_len(n)) {
      shifted <- lapply(seq_len(size), function(at) c(numeric(at - 1L), masses, numeric(size - at)))
      masses <- Reduce(`+`, shifted) / size
    }
    counts <- seq_along(masses) - 1
    return(c(described, list(
      statistic = c(T = concordant), below = sum(masses[counts <= concordant]),
      above = sum(masses[counts >= concordant])
    )))
  }
  tie_sums <- function(runs) {
    c(sum(runs * (runs - 1)), sum(runs * (runs - 1) * (runs - 2)), sum(runs * (runs - 1) * (2 * runs + 5)))
  }
  whole <- tie_sums(n)
  in_x <- tie_sums(as.numeric(tabulate(match(x, x))))
  in_y <- tie_sums(as.numeric(tabulate(match(y, y))))
  score <- tau * sqrt((whole[1L] - in_x[1L]) * (whole[1L] - in_y[1L])) / 2
  if (continuity) score <- sign(score) * (abs(score) - 1)
  variance <- (whole[3L] - in_x[3L] - in_y[3L]) / 18 + in_x[1L] * in_y[1L] / (2 * whole[1L]) +
    in_x[2L] * in_y[2L] / (9 * whole[2L])
  z <- score / sqrt(variance)
  c(described, list(statistic = c(z = z), below = pnorm(z), above = pnorm(-z)))
}

.spearman_test <- function(rho, n, exact, continuity) {
  middle <- (n^3 - n) / 6
  squares <- middle * (1 - rho)
  tails <- if (is.na(rho)) {
    c(NA, NA)
  } else if (exact && n <= 1290) {
    # The distribution is symmetric about its middle.
    c(.spearman_tail(round(squares), n), .spearman_tail(2 * middle - round(squares), n))
  } else {
    r <- 1 - squares / (middle + continuity)
    pt(c(1, -1) * r / sqrt((1 - r^2) / (n - 2)), n - 2)
  }
  list(
    statistic = c(S = squares), below = tails[1L], above = tails[2L], symbol = "rho",
    method = "Spearman's rank correlation rho"
  )
}

# The chance of a sum of squared rank differences this large: by counting, or by the series of Best and Roberts (1975).
.spearman_tail <- function(squares, n) {
  if (squares <= 0) return(1)
  if (n <= 9) {
    most <- (n^3 - n) / 3
    # A column for each set of ranks given out so far, counting the ways to reach each sum.
    ways <- matrix(0, most + 1, 2^n)
    ways[1L, 1L] <- 1
    for (set in seq_len(2^n - 1) - 1) {
      free <- which(set %/% 2^(seq_len(n) - 1) %% 2 == 0)
      for (rank in free) {
        larger <- set + 2^(rank - 1) + 1
        added <- (rank - (n - length(free) + 1))^2
        ways[, larger] <- ways[, larger] + c(numeric(added), ways[, set + 1])[seq_len(most + 1)]
      }
    }
    return(sum(ways[0:most >= squares, 2^n]) / factorial(n))
  }
  b <- 1 / n
  x <- (6 * (squares - 1) * b / (n^2 - 1) - 1) * sqrt(n - 1)
  terms <- c(
    0.2274 + b * (0.2531 + 0.1745 * b), -0.0758 + b * (0.1033 + 0.3932 * b), -b * (0.0879 + 0.0151 * b),
    b * (0.0072 - 0.0831 * b), 0.0131 * b^2, -0.00046 * b^2
  )
  max(0, min(1, pnorm(-x) + x * b * .polynomial_at(terms, x^2) / exp(x^2 / 2)))
}
