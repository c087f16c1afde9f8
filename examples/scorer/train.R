# Fits the model that risk.R embeds. Run it with Rscript or with raot run.
saveRDS(glm(case ~ age + education + spontaneous + induced, binomial(), infert), "model.rds")
