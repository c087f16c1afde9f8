library(parallel)
show <- function(code) dput(tryCatch(code, warning = conditionMessage, error = conditionMessage))
only <- function(job) mccollect(job)[[1]]

x <- 1
jobs <- list(mcparallel(x <- x + 1, name = "a"), mcparallel(list(as.raw(1), function() x), name = "b"))
results <- mccollect(jobs)
show(list(x, names(results), results$a, results$b[[1]], results$b[[2]](), class(jobs[[1]])))
show(mccollect())
show(gsub("[0-9]+", "N", tryCatch(mccollect(jobs[[1]]), warning = conditionMessage)))
job <- mcparallel(stop("in the job"))
show(identical(names(failed <- mccollect(job)), as.character(job$pid)))
show(c(failed[[1]]))
show(only(mcparallel(tools::pskill(Sys.getpid(), tools::SIGKILL))))
show(only(mcparallel(print("unseen"), silent = TRUE)))
show(only(mcparallel(only(mcparallel(3)))))
show(only(mcparallel(length(mcaffinity()), mc.affinity = mcaffinity()[1])))

gate <- tempfile()
slow <- mcparallel({
  while (!file.exists(gate)) Sys.sleep(0.01)
  "late"
})
show(mccollect(slow, wait = FALSE))
invisible(file.create(gate))
show(unname(mccollect(slow, wait = FALSE, timeout = 60)))
invisible(list(mcparallel(1), mcparallel(2)))
show(unname(mccollect()))
seen <- NULL
invisible(mccollect(list(mcparallel(5, "only")), intermediate = function(so_far) seen <<- so_far))
show(seen)

for (cores in 1:4) show(pvec(1:11, function(part) rep(length(part), length(part)), mc.cores = cores))
show(pvec(c(a = 1, b = 4), sqrt))
show(pvec(c(a = 1, b = 4, c = 9), `*`, 2))
show(pvec(1:4, sum))
show(pvec(diag(2), sqrt))

set.seed(1)
show(only(mcparallel(runif(1), mc.set.seed = FALSE)) == runif(1))
show(only(mcparallel(runif(1))) == only(mcparallel(runif(1))))
RNGkind("L'Ecuyer-CMRG")
set.seed(1)
draw <- function() only(mcparallel(runif(1)))
show(c(draw(), draw()))
mc.reset.stream()
show(c(draw(), draw()))
show(c(unlist(mclapply(1:3, function(i) runif(1), mc.preschedule = FALSE)), draw()))
show(pvec(1:4, function(part) runif(length(part))))
