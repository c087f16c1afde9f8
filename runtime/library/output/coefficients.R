# Tables of estimates, and numbers coded as symbols.

#' Prints a table of estimates, standard errors, test statistics and p-values.
printCoefmat <- function(x, digits = max(3L, getOption("digits") - 2L), signif.stars = getOption("show.signif.stars"),
                         signif.legend = signif.stars, dig.tst = max(1L, min(5L, digits - 1L)), cs.ind = seq_len(k),
                         tst.ind = k + 1, zap.ind = integer(), P.values = NULL,
                         has.Pvalue = nc >= 4L && length(cn <- colnames(x)) &&
                           substr(cn[nc], 1L, 3L) %in% c("Pr(", "p-v"),
                         eps.Pvalue = .Machine$double.eps, na.print = "NA", quote = FALSE, right = TRUE, ...) {
  if (length(dim(x)) != 2L) stop("'x' must be coefficient matrix/data frame")
  nc <- ncol(x)
  if (is.null(P.values)) P.values <- has.Pvalue && getOption("show.coef.Pvalues", TRUE)
  if (P.values && !has.Pvalue) stop("'P.values' is TRUE, but 'has.Pvalue' is not")
  values <- if (is.data.frame(x)) data.matrix(x, rownames.force = TRUE) else unclass(x)
  if (has.Pvalue && !P.values) {
    values <- values[, -nc, drop = FALSE]
    nc <- nc - 1L
    has.Pvalue <- FALSE
  }
  k <- nc - has.Pvalue - if (missing(tst.ind)) 1L else length(tst.ind)
  if (!missing(cs.ind) && length(cs.ind) > k) stop("wrong k / cs.ind")

  shown <- values
  for (j in zap.ind) shown[, j] <- zapsmall(values[, j], digits)
  cells <- array("", dim(values), dimnames(values))
  if (length(cs.ind)) cells[, cs.ind] <- .format_estimates(shown[, cs.ind], digits)
  if (length(tst.ind)) cells[, tst.ind] <- format(round(shown[, tst.ind], dig.tst), digits = digits)
  for (j in setdiff(seq_len(nc), c(cs.ind, tst.ind, if (P.values) nc))) {
    cells[, j] <- format(shown[, j], digits = digits)
  }
  numbers <- suppressWarnings(as.numeric(chartr(getOption("OutDec"), ".", cells)))
  vanished <- which(numbers == 0 & shown != 0 & !col(shown) %in% tst.ind)
  if (length(vanished)) cells[vanished] <- format(shown[vanished], digits = max(1L, digits - 1L))
  cells[is.na(values)] <- na.print
  cells[is.nan(values)] <- "NaN"

  starred <- FALSE
  if (P.values) {
    p <- as.vector(values[, nc])
    cells[!is.na(p), nc] <- format.pval(p[!is.na(p)], digits = dig.tst, eps = eps.Pvalue)
    starred <- !isFALSE(signif.stars) && any(p < 0.1, na.rm = TRUE)
  }
  if (starred) {
    stars <- symnum(p, c(0, 0.001, 0.01, 0.05, 0.1, 1), c("***", "**", "*", ".", " "), na = FALSE, corr = FALSE)
    cells <- cbind(cells, format(as.vector(unclass(stars))))
  }
  print.default(cells, quote = quote, right = right, na.print = na.print, ...)
  if (starred && !isFALSE(signif.legend)) .print_star_legend(attr(stars, "legend"))
  invisible(x)
}

# Estimates and their errors share enough decimals to give the smallest of them `digits` digits.
.format_estimates <- function(estimates, digits) {
  sizes <- abs(estimates[is.finite(estimates) & estimates != 0])
  whole_digits <- if (length(sizes)) 1 + floor(log10(min(sizes))) else 1
  format(round(estimates, max(1L, digits - whole_digits)), digits = digits)
}

.print_star_legend <- function(legend) {
  width <- getOption("width")
  if (width < nchar(legend)) legend <- strwrap(legend, width = width - 2L, prefix = "  ")
  cat("---\nSignif. codes:  ", legend, sep = "", fill = width + 4L + max(nchar(legend, "bytes") - nchar(legend)))
}

#' Codes numbers or logical values as symbols, by the interval that each lies in.
symnum <- function(x, cutpoints = c(0.3, 0.6, 0.8, 0.9, 0.95),
                   symbols = if (numeric.x) c(" ", ".", ",", "+", "*", "B") else c(".", "|"),
                   legend = length(symbols) >= 3, na = "?", eps = 1e-05, numeric.x = is.numeric(x),
                   corr = missing(cutpoints) && numeric.x, show.max = if (corr) "1", show.min = NULL,
                   abbr.colnames = has.colnames, lower.triangular = corr && is.numeric(x) && is.matrix(x),
                   diag.lower.tri = corr && !is.null(show.max)) {
  if (length(x) == 0L) return(noquote(if (is.null(dim(x))) character() else array("", dim(x))))
  force(corr)
  values <- as.vector(x)
  if (numeric.x) {
    cutpoints <- sort(if (corr) unique(c(0, cutpoints, 1)) else cutpoints)
    codes <- .interval_symbols(if (corr) abs(values) else values, cutpoints, symbols, eps, corr, show.min, show.max)
  } else {
    if (length(symbols) != 2L) stop("must have 2 'symbols' for logical 'x' argument")
    codes <- symbols[values + 1L]
  }
  na_code <- if (is.character(na)) na else if (na) "?" else ""
  codes[is.na(values)] <- na_code
  if (lower.triangular) codes[!lower.tri(x, diag = diag.lower.tri)] <- ""
  attributes(codes) <- attributes(x)
  if (length(dim(x)) >= 2L) {
    has.colnames <- !is.null(dimnames(x))
    if (!has.colnames) dimnames(codes) <- vector("list", length(dim(x)))
    if (is.null(abbr.colnames) || is.null(colnames(codes))) {
      dimnames(codes)[[2L]] <- character(ncol(x))
    } else if (abbr.colnames) {
      dimnames(codes)[[2L]] <- abbreviate(colnames(codes), minlength = abbr.colnames)
    }
  }
  if (legend) {
    steps <- c(rbind(vapply(cutpoints, format, ""), c(sQuote(symbols), "")))
    note <- if (anyNA(values) && !isFALSE(na)) paste("\t    ## NA:", sQuote(na_code))
    attr(codes, "legend") <- paste(c(steps[-length(steps)], note), collapse = " ")
  }
  noquote(codes)
}

.interval_symbols <- function(values, cutpoints, symbols, eps, corr, show.min, show.max) {
  if (anyDuplicated(cutpoints) || (corr && any(cutpoints < 0 | cutpoints > 1))) {
    stop("'cutpoints' must be unique", if (corr) " in 0 < cuts < 1", ", but are = ", paste(cutpoints, collapse = "|"))
  }
  lowest <- cutpoints[1L]
  highest <- cutpoints[length(cutpoints)]
  if (any(values < lowest - eps | values > highest + eps, na.rm = TRUE)) {
    stop("'x' must be between ", if (corr) -1 else format(lowest), " and ", format(highest))
  }
  if (length(cutpoints) != length(symbols) + 1L) {
    stop("number of 'cutpoints' must be one ", if (corr) "less" else "more", " than number of symbols")
  }
  codes <- symbols[findInterval(values, cutpoints, left.open = TRUE, all.inside = TRUE)]
  if (!is.null(show.max)) codes[values >= highest - eps] <- if (is.character(show.max)) show.max else format(highest)
  if (!is.null(show.min)) codes[values <= lowest + eps] <- if (is.character(show.min)) show.min else format(lowest)
  codes
}
