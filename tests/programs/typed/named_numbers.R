# Names that pass through typed code: on single numbers, short vectors and the results of functions.
show <- function(...) for (value in list(...)) dput(value)

rates <- function(state, p) {
  s <- state["s"]
  i <- state["i"]
  c(-p["beta"] * s * i, p["beta"] * s * i - p["gamma"] * i, p["gamma"] * i)
}
solve_ode <- function(f, y, p, steps) {
  for (step in seq_len(steps)) y <- y + 0.25 * f(y + 0.125 * f(y, p), p)
  y
}
start <- c(s = 0.75, i = 0.25, r = 0)
show(solve_ode(rates, start, c(beta = 0.5, gamma = 0.25), 3), solve_ode(rates, rev(start), c(gamma = 1, beta = 2), 2))
show(solve_ode(rates, c(s = 1, i = 2, i = 3), c(beta = 0.5, gamma = 0.25), 1), start)
show(solve_ode(rates, c(s = 1, j = 2, r = 3), c(beta = 0.5, gamma = 0.25), 1), solve_ode(rates, 1:3 / 2, c(1, 2), 1))
show(solve_ode(rates, structure(start, unit = "m"), c(beta = 0.5, gamma = 0.25), 1))

# Which name a result gets.
p <- c(a = 1, b = 2, 4)
q <- c(x = 8, y = 16, z = 32)
all <- list()
for (k in 1:300) {
  at <- k %% 3 + 1
  one <- p[at]
  two <- 1 + q[at] - one
  three <- c(tag = one, two, other = 3)
  four <- c(unname(one), p[["a"]], k / 2)
  five <- c(dnorm(0, one) * 0, pmin(two, one), atan2(one, q["x"]) * 0)
  six <- c(1, 2, 3) * one + q * p
  seven <- c(1, 2, 3) * one
  if (k > 297) all[[at]] <- list(one, two, three, four, five, six, seven, q[c("z", "x")], -p["b"] %% 3)
}
show(all)

# A name that is absent, empty, missing or marked.
latin <- iconv("\u00e9", "UTF-8", "latin1")
odd <- setNames(c(1, 2, 3, 4, 5), c("", NA, latin, "NA", strrep("w", 300)))
found <- list()
for (round in 1:100) for (key in c("", NA, "\u00e9", "NA", "none", strrep("w", 300))) {
  picked <- odd[key] * 2
  if (round == 100) found[[length(found) + 1]] <- c(nchar(names(picked)), picked[[1]])
}
show(found)

# A variable is changed in place only where nothing else has it.
kept <- list()
position <- c(x = 0, y = 0)
for (k in 1:300) {
  before <- position
  position["x"] <- position["x"] + 1
  position <- position * 1
  if (k %% 150 == 0) kept[[length(kept) + 1]] <- list(before, position)
}
show(kept)

tally <- function(keys) {
  counts <- c(a = 0)
  for (key in keys) counts[key] <- if (key %in% names(counts)) counts[key] + 1 else 1
  counts
}
show(tally(rep(c("b", "a", "c", "b"), 100)))

# The name outlives the vector that it came from, and there are more names than typed code keeps.
last_of <- function(n) {
  best <- 0
  for (k in seq_len(n)) {
    pair <- setNames(c(k, -k) / 2, paste0(c("up", "down"), k))
    if (k %% 7 == 0) best <- pair[1] + 1
  }
  best
}
show(last_of(10), last_of(130000), last_of(3))

density_at <- function(theta) if (theta["sd"] <= 0) -Inf else -(1 - theta["mean"])^2 / theta["sd"]
values <- list()
for (k in 1:300) values[[k %% 3 + 1]] <- density_at(c(mean = 3, sd = k %% 3))
show(values)

# Replacement functions, and the cells of a data frame.
labelled <- function(x, kind) {
  record <- list(x = x)
  class(record) <- kind
  attr(record, "size") <- x * 2
  both <- c(x, 1)
  names(both) <- c("x", "one")
  structure(list(record = record, both = both), class = "pair")
}
for (k in 1:300) made <- labelled(k, "box")
show(made)
marked <- function(x) {
  attr(x, "seen") <- TRUE
  x
}
shared <- new.env()
for (item in list(list(1), list(2), shared)) for (k in 1:100) marked(item)
show(attributes(shared))

cells <- function(d) {
  total <- 0
  for (row in 1:4) total <- total + d[row, "b"] * d[row, 1]
  total
}
d <- data.frame(a = 1:4, b = c(0.5, 1, 2, 4))
show(cells(d), cells(d[1:3, ]), cells(data.frame(a = 1:4, bb = 1)), cells(data.frame(a = 1:4, b = I(4:1))))
`[.doubled` <- function(x, i, j) 2 * unclass(x)[[j]][i]
show(cells(structure(d, class = c("doubled", "data.frame"))))
assign("[.data.frame", function(x, i, j) 1)
show(cells(d))
