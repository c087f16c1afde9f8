# Where an axis has its ticks.

# The first and last round number within a range, and the number of intervals between them.
.inner_grid <- function(low, high, n) {
  grid <- .pretty_grid(low, high, n, 1L, 0.25, c(0.8, 1.7, 1.125), 2L)
  unit <- grid[[2L]] / grid[[3L]] - grid[[1L]] / grid[[3L]]
  power <- 10^floor(log10(max(if (is.finite(high - low)) (high - low) / n else unit, unit / 10)))
  unit <- round(unit / power) * power
  first <- round(grid[[1L]] / unit)
  last <- round(grid[[2L]] / unit)
  if (last > first) {
    if (first * unit < low - 1e-10 * unit) first <- first + 1
    if (last > first + 1 && last * unit > high + 1e-10 * unit) last <- last - 1
  }
  c(first * unit, last * unit, last - first)
}

# For a logarithmic axis, the third number says which multiples of the powers of ten are marked.
.logarithmic_grid <- function(low, high, n) {
  low <- 10^max(low, -307)
  high <- 10^min(high, 308)
  powers <- c(ceiling(log10(low)), floor(log10(high)))
  if (powers[[2L]] <= powers[[1L]] && high / low > 10) powers <- c(ceiling(log10(low) - 0.5), floor(log10(high) + 0.5))
  if (powers[[2L]] <= powers[[1L]]) return(.inner_grid(low, high, n) * c(1, 1, -1))
  c(10^powers, if (diff(powers) <= 2) 3 else if (diff(powers) == 3) 2 else 1)
}

#' The first and last tick of an axis with the given extent, and the code for those between, as in `par("xaxp")`.
.axisPars <- function(usr, log = FALSE, nintLog = 5) {
  if (!is.numeric(usr) || length(usr) != 2L) stop("'usr' must be numeric, of length 2")
  if (!all(is.finite(usr)) || !is.finite(nintLog) || nintLog < 1) {
    stop(sprintf("non-finite axis limits [GEPretty(%g,%g, n=%g)]", usr[[1L]], usr[[2L]], nintLog))
  }
  ends <- as.double(range(usr))
  grid <- (if (log) .logarithmic_grid else .inner_grid)(ends[[1L]], ends[[2L]], as.integer(nintLog))
  size <- max(abs(grid[1:2]))
  is_flat <- ends[[1L]] == ends[[2L]] || abs(grid[[2L]] - grid[[1L]]) <= 16 * .Machine$double.eps * size
  if (is_flat) {
    ends <- ends + c(1, -1) * 0.005 * diff(ends)
    grid <- c(if (log) 10^ends else ends, 1)
  }
  list(axp = if (usr[[1L]] > usr[[2L]]) grid[2:1] else grid[1:2], n = as.integer(grid[[3L]]))
}

# `usr` is in the units of the data.
.axis_ticks <- function(axp, usr, log, nint) {
  if (!log || axp[[3L]] < 0) {
    count <- max(1, floor(abs(axp[[3L]]) + 0.25))
    ticks <- axp[[1L]] + (0:count / count) * (axp[[2L]] - axp[[1L]])
    if (!all(is.finite(ticks))) ticks <- axp[[1L]] * (count:0 / count) + axp[[2L]] * (0:count / count)
    return(replace(ticks, abs(ticks) < abs(axp[[2L]] / count - axp[[1L]] / count) / 100, 0))
  }
  kind <- floor(axp[[3L]] + 0.5)
  if (!kind %in% 1:3) stop(sprintf("log - axis(), 'at' creation: INVALID axp[2] = %g", axp[[3L]]))
  ends <- range(axp[1:2])
  limits <- range(usr) * (1 + c(-1, 1) * 1e-12)
  reach <- log10(min(limits[[2L]], .Machine$double.xmax))
  if (kind == 1) {
    step <- max(1, (floor(log10(ends[[2L]])) - ceiling(log10(ends[[1L]]))) %/% nint)
    first <- log10(ends[[1L]])
    ticks <- 10^seq(first, max(reach, first), by = step)
  } else {
    limits[[1L]] <- min(limits[[1L]], ends[[1L]] * (1 - 1e-12))
    powers <- 10^(floor(log10(limits[[1L]])):ceiling(reach))
    ticks <- rep(powers, each = kind) * if (kind == 2) c(1, 5) else c(1, 2, 5)
    ticks <- ticks[ticks >= limits[[1L]] & ticks <= limits[[2L]]]
  }
  if (usr[[1L]] > usr[[2L]]) rev(ticks) else ticks
}

#' The places of the ticks of an axis. `usr` holds logarithms if `log` is set.
axisTicks <- function(usr, log, axp = NULL, nint = 5) {
  if (is.null(axp)) axp <- unlist(.axisPars(usr, log, nint), use.names = FALSE)
  if (!log || axp[[3L]] <= 0) return(as.double(seq.int(axp[[1L]], axp[[2L]], length.out = 1L + abs(axp[[3L]]))))
  if (!axp[[3L]] %in% 1:3) stop("invalid positive 'axp[3]'")
  .axis_ticks(axp, 10^usr, TRUE, nint)
}
