suppressPackageStartupMessages(library(doParallel))
weight <- 2
weighted <- function(x) weight * x

cl <- makeCluster(2)
registerDoParallel(cl)
print(c(getDoParName(), getDoParWorkers()))
print(foreach(i = 1:4, .combine = c) %dopar% weighted(i))
print(foreach(i = 1:2, .combine = rbind) %:% foreach(j = 1:3, .combine = c) %dopar% (10 * i + j))
print(foreach(i = 1:2, .combine = c, .packages = "iterators") %dopar% nextElem(icount(i)))
print(tryCatch(foreach(i = 1:3) %dopar% if (i == 2) stop("second") else i, error = conditionMessage))
clusterSetRNGStream(cl, 1)
print(foreach(i = 1:4, .combine = c, .options.snow = list(preschedule = TRUE)) %dopar% runif(1))
print(unlist(clusterEvalQ(cl, foreach::getDoParRegistered())))
stopCluster(cl)

registerDoParallel(cores = 2)
print(foreach(x = c(a = 1, b = 2), .combine = "+") %dopar% weighted(x))
