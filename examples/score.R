# Scores new cars with a model that R fitted and saved:
#   Rscript -e 'saveRDS(lm(mpg ~ wt + log(hp), mtcars), "model.rds")'
#   raot build score.R && ./score model.rds cars.csv
paths <- commandArgs(trailingOnly = TRUE)
if (length(paths) != 2) stop("usage: score MODEL.rds DATA.csv", call. = FALSE)

model <- readRDS(paths[1])
new_cars <- read.csv(paths[2])
write.csv(cbind(new_cars, round(predict(model, new_cars, interval = "prediction"), 2)), row.names = FALSE)
