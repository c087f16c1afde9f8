model <- readRDS("model.rds")

# The probability of each patient's being a case, and whether it is above the threshold.
score <- function(patients, threshold = 0.5) {
  declare(
    type(patients = data.frame(age = double(n), education = factor(n), spontaneous = double(n), induced = double(n))),
    type(return = list(risk = double(n), flagged = logical(n)))
  )
  if (any(patients$age > 44, na.rm = TRUE)) warning("the model has seen nobody older than 44")
  risk <- predict(model, patients, type = "response")
  list(risk = risk, flagged = risk > threshold)
}

# Draws how many cases there may be among patients with these risks.
simulate_cases <- function(risk, draws) {
  declare(type(risk = double(n)), type(draws = integer(1)), type(return = integer(draws)))
  vapply(seq_len(draws), function(draw) sum(runif(length(risk)) < risk), 0L)
}
