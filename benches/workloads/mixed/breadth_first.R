# Breadth-first search over adjacency lists.
distances <- function(neighbours, start) {
  distance <- rep(NA_integer_, length(neighbours))
  queue <- integer(length(neighbours))
  queue[1] <- start
  distance[start] <- 0L
  head <- 1
  tail <- 1
  while (head <= tail) {
    u <- queue[head]
    head <- head + 1
    for (v in neighbours[[u]]) {
      if (is.na(distance[v])) {
        distance[v] <- distance[u] + 1L
        tail <- tail + 1
        queue[tail] <- v
      }
    }
  }
  distance
}

set.seed(1)
n <- 50000
neighbours <- lapply(seq_len(n), function(i) sample.int(n, 1 + i %% 7, replace = TRUE))
total <- 0
for (start in 1:60) total <- total + sum(distances(neighbours, start), na.rm = TRUE)
cat(total, "\n")
