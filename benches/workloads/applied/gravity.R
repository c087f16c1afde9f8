# Bodies in a plane, with all pairs at once through outer().
simulate <- function(x, y, mass, steps, dt) {
  vx <- vy <- numeric(length(x))
  for (step in 1:steps) {
    dx <- outer(x, x, "-")
    dy <- outer(y, y, "-")
    r2 <- dx^2 + dy^2 + 0.01
    pull <- sweep(1 / (r2 * sqrt(r2)), 2, mass, "*")
    vx <- vx - dt * rowSums(dx * pull)
    vy <- vy - dt * rowSums(dy * pull)
    x <- x + dt * vx
    y <- y + dt * vy
  }
  sum(mass * (vx^2 + vy^2)) / 2
}

set.seed(1)
x <- runif(300)
y <- runif(300)
mass <- runif(300) / 300
cat(sprintf("%.6g\n", simulate(x, y, mass, 400, 0.001)))
