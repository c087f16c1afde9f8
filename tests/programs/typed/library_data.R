# Loops read the library's constants and data sets, and see whatever hides them.
weigh <- function(turns) {
  total <- 0
  for (i in seq_len(turns)) {
    if (letters[i %% 26 + 1] == "c") total <- total + cars$speed[i %% 50 + 1] * precip[[i %% 70 + 1]]
    if (i == 700) total <- total + women$height[2]
  }
  total
}
print(weigh(1000))
assign("letters", rep("c", 26))
print(weigh(1000))
attach(list(cars = list(speed = rep(2, 50))), warn.conflicts = FALSE)
print(weigh(1000))

for (i in 1:500) {
  copy <- rivers
  copy[1] <- copy[1] + i
}
print(c(copy[1], rivers[1]))
total <- 0
for (i in 1:500) {
  if (i == 300) assign(paste0("riv", "ers"), 1:3)
  total <- total + rivers[2] + sum(rivers * 2)
}
print(total)
