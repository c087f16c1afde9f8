# Putting back the rows that a model left out.

#' Pads residuals with NA for the rows that `na.exclude` left out.
naresid <- function(omit, x, ...) UseMethod("naresid")

naresid.default <- function(omit, x, ...) x

naresid.exclude <- function(omit, x, ...) {
  if (length(omit) == 0L || !is.numeric(omit)) stop("invalid argument 'omit'")
  if (is.null(x)) return(x)
  sources <- rep(NA_integer_, NROW(x) + length(omit))
  sources[-omit] <- seq_len(NROW(x))
  padded <- .take_rows(x, sources)
  if (!is.null(rownames(x))) rownames(padded)[omit] <- names(omit)
  if (!is.null(names(x))) names(padded)[omit] <- names(omit)
  padded
}

#' Pads predictions in the same way.
napredict <- function(omit, x, ...) UseMethod("napredict")

napredict.default <- function(omit, x, ...) x

napredict.exclude <- function(omit, x, ...) naresid.exclude(omit, x)

#' Says how many rows were left out.
naprint <- function(x, ...) UseMethod("naprint")

naprint.default <- function(x, ...) ""

naprint.omit <- function(x, ...) {
  paste(length(x), if (length(x) == 1L) "observation" else "observations", "deleted due to missingness")
}

naprint.exclude <- function(x, ...) naprint.omit(x)
