# Stem-and-leaf displays, as in Tukey's Exploratory Data Analysis (1977).

#' Prints a stem-and-leaf display.
stem <- function(x, scale = 1, width = 80, atom = 1e-08) {
  if (!is.numeric(x)) stop("'x' must be numeric")
  x <- sort(as.double(x[is.finite(x)]))
  if (length(x) == 0L) stop("no finite and non-missing values")
  if (scale <= 0) stop("'scale' must be positive")
  if (length(x) == 1L) return(invisible())
  layout <- .stem_layout(x, scale, atom)
  scaled <- x * 10^-layout$power
  leaves <- trunc(abs(scaled) + 0.5)
  # Rows count up from the one that starts at zero. Those below it hold negative numbers, by their size.
  rows <- ifelse(x < 0, -1 - leaves %/% layout$span, leaves %/% layout$span)
  first <- min(rows[1L], if (x[1L] >= 0) scaled[1L] %/% layout$span)
  shown <- seq(first, rows[length(rows)])
  stems <- paste0(ifelse(shown < 0, "-", ""), sprintf("%.0f", (abs(shown + (shown < 0)) * layout$span) %/% 10))
  digits <- vapply(split(leaves %% 10, factor(rows, shown)), paste, "", collapse = "")
  beyond <- nchar(digits) - width
  bounds <- floor(range(scaled) / layout$span) * layout$span
  stems <- sprintf("%*s", max(nchar(sprintf("%.0f", bounds))) - 1L, stems)
  digits <- paste0(substr(digits, 1L, width - 12L), ifelse(beyond > 0, paste0("+", beyond), ""))
  cat("\n  The decimal point is ", .stem_point(layout$power + 1), " the |\n\n", sep = "")
  cat(paste0("  ", stems, " | ", digits, "\n"), "\n", sep = "")
  invisible()
}

# The power of ten that a leaf stands for, and how many of those one row spans. More numbers get more rows.
.stem_layout <- function(x, scale, atom) {
  spread <- x[length(x)] - x[1L]
  size <- atom + (if (spread > 0) spread else abs(x[1L])) / scale
  decade <- floor(log10(size))
  if (spread == 0) return(list(power = decade - 1, span = 10))
  notch <- 3 * decade + findInterval(size / 10^decade, c(2.5, 5)) - (length(x) > 25L) - (length(x) > 100L)
  list(power = notch %/% 3 - 1, span = c(5, 10, 20)[notch %% 3 + 1])
}

.stem_point <- function(shift) {
  if (shift == 0) "at" else paste(abs(shift), "digit(s) to the", if (shift > 0) "right" else "left", "of")
}
