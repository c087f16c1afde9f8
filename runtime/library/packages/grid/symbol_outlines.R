# The outlines of the plotting symbols, as complex points for a symbol of radius 1.

.grid_closed_symbol_parts <- function(pch) {
  square <- c(-1 - 1i, -1 + 1i, 1 + 1i, 1 - 1i)
  diamond <- c(-1, 1i, 1, -1i)
  circle <- exp(2i * pi * 0:99 / 100)
  # It has the area of the circle.
  triangle <- sqrt(4 * pi / sqrt(27)) * exp(1i * pi * c(3, -1, 7) / 6)
  star <- complex(real = Re(triangle), imaginary = Im(triangle) * c(1, 1.5, 1.5))
  switch(as.character(pch),
    "0" = , "7" = , "12" = , "15" = list(square),
    "1" = , "10" = , "13" = , "16" = , "19" = , "21" = list(circle),
    "2" = , "17" = , "24" = list(triangle),
    "6" = , "25" = list(Conj(triangle)),
    "5" = , "9" = list(sqrt(2) * diamond),
    "11" = list(Conj(star), star),
    "14" = list(square, c(1i, 1 - 1i, -1 - 1i)),
    "18" = list(diamond),
    "20" = list(circle * 2 / 3),
    "22" = list(sqrt(pi / 4) * square),
    "23" = list(sqrt(pi / 2) * diamond)
  )
}

.grid_open_symbol_parts <- function(pch) {
  cross <- list(c(-1 - 1i, 1 + 1i), c(-1 + 1i, 1 - 1i))
  plus <- list(c(-1, 1) + 0i, c(-1i, 1i))
  long_plus <- lapply(plus, `*`, sqrt(2))
  switch(as.character(pch),
    "3" = , "9" = long_plus,
    "4" = , "7" = , "13" = cross,
    "8" = c(cross, long_plus),
    "10" = , "12" = plus
  )
}

grobPoints.points <- function(x, closed, ...) {
  if (is.character(x$pch) || any(x$pch > 25L, na.rm = TRUE)) {
    warning("Coordinates for text pch not yet supported")
    return(emptyGrobCoords(x$name))
  }
  centres <- .grid_xy(x$x, x$y)
  count <- length(centres$x)
  parts <- rep_len(lapply(x$pch, if (closed) .grid_closed_symbol_parts else .grid_open_symbol_parts), count)
  is_blank <- lengths(parts) == 0L
  parts[is_blank] <- list(list(0i))
  centres <- lapply(centres, replace, is_blank, 0)
  symbol <- rep(seq_len(count), lengths(parts))
  parts <- unlist(parts, recursive = FALSE)
  owner <- rep(symbol, lengths(parts))
  offsets <- as.complex(unlist(parts)) * 0.375 * .grid_lengths(x$size, 1L, count)[owner]
  shapes <- list(x = centres$x[owner] + Re(offsets), y = centres$y[owner] + Im(offsets), lengths = lengths(parts))
  .grid_coords_if(TRUE, x, c(shapes, list(path = symbol)))
}
