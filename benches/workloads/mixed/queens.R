# Backtracking with a helper that returns early.
is_safe <- function(board, row, col) {
  for (r in seq_len(row - 1)) {
    if (board[r] == col || abs(board[r] - col) == row - r) return(FALSE)
  }
  TRUE
}

place <- function(board, row, n) {
  if (row > n) return(1)
  count <- 0
  for (col in 1:n) {
    if (is_safe(board, row, col)) {
      board[row] <- col
      count <- count + place(board, row + 1, n)
    }
  }
  count
}

cat(place(integer(10), 1, 10), "\n")
