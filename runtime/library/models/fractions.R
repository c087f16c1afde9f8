# Numbers that print as fractions, which `alias` gives. The class is MASS's, whose methods win if it is loaded.

# The numerator and the denominator of a continued fraction, which ends before its first term above 2000.
.small_ratio <- function(x) {
  if (!is.finite(x)) return(c(x, 1))
  before <- c(1, 0)
  ratio <- c(floor(x), 1)
  for (cycle in 1:10) {
    x <- 1 / (x - floor(x))
    if (x > 2000) break
    longer <- floor(x) * ratio + before
    before <- ratio
    ratio <- longer
  }
  ratio
}

print.fractions <- function(x, ...) {
  print(format(as.character.fractions(x), justify = "right"), quote = FALSE, ...)
  invisible(x)
}

.as_fractions <- function(x) {
  ratios <- vapply(x, .small_ratio, c(0, 0), USE.NAMES = FALSE)
  written <- ifelse(ratios[2L, ] == 1, ratios[1L, ], paste0(ratios[1L, ], "/", ratios[2L, ]))
  structure(x, fracs = as.character(written), class = c("fractions", class(x)))
}

.without_fractions <- function(x) if (inherits(x, "fractions")) structure(unclass(x), fracs = NULL) else x

as.character.fractions <- function(x, ...) `attributes<-`(attr(x, "fracs"), attributes(.without_fractions(x)))

Ops.fractions <- function(e1, e2) {
  operands <- if (missing(e2)) list(e1) else list(e1, e2)
  .as_fractions(do.call(.Generic, lapply(operands, .without_fractions)))
}

Math.fractions <- function(x, ...) .as_fractions(do.call(.Generic, list(.without_fractions(x), ...)))

Summary.fractions <- function(..., na.rm = FALSE) {
  .as_fractions(do.call(.Generic, c(lapply(list(...), .without_fractions), na.rm = na.rm)))
}

`[.fractions` <- function(x, ...) .as_fractions(.without_fractions(x)[...])

`[<-.fractions` <- function(x, ..., value) .as_fractions(`[<-`(.without_fractions(x), ..., value = value))

t.fractions <- function(x) .as_fractions(t(.without_fractions(x)))
