library(parallel)
show <- function(code) {
  outcome <- tryCatch(withVisible(code), error = function(problem) list(value = conditionMessage(problem), visible = NA))
  cat(outcome$visible, "")
  dput(outcome$value)
}

for (count in c(0:3, 5, 7, 9, 101, 1002, 100001)) for (runs in c(0:4, 10)) cat(lengths(splitIndices(count, runs)), "\n")
print(sum(sapply(1:60, function(count) sapply(2:9, function(runs) sum(cumsum(lengths(splitIndices(count, runs)))^2)))))
print(sum(cumsum(lengths(splitIndices(100000, 700))) %% 7))

# New workers have nothing defined.
offset <- 100
options(digits = 4)
cl <- makeCluster(3)
print(cl)
print(cl[-1])
show(list(class(cl), class(cl[[1]]), length(cl)))
show(clusterEvalQ(cl[1], list(ls(), getOption("digits"), exists(".Random.seed"))))
show(parSapply(cl, 1:2, function(i) i + offset))
show(clusterExport(cl, "offset"))
show(clusterExport(cl, "absent"))
show(parSapply(cl, c(a = 1, b = 2), function(i) i + offset))
invisible(clusterEvalQ(cl, {
  calls <- 0
  count_call <- function() calls <<- calls + 1
}))
invisible(clusterApply(cl, 1:7, function(i) count_call()))
show(unlist(clusterEvalQ(cl, calls)))
show((function(calls) unlist(clusterEvalQ(cl, calls + 1)))(50))

# Closures take their frames along, and come back.
scaled <- function(factor, ...) {
  unused <- NULL
  helper <- function(x) sum(x, ...) * factor
  parLapply(cl, 1:3, function(i) {
    total <- 0
    for (j in 1:1000) total <- total + helper(i)
    function() total + factor
  })
}
show(sapply(scaled(2, 1, 2), function(f) f()))
counter <- local({
  n <- 0
  function() n <<- n + 1
})
show(c(unlist(clusterCall(cl, function(f) c(f(), f()), counter)), counter()))
show(clusterCall(cl[1], function(f, g) c(identical(f, mean), identical(g, sum)), mean, sum))
show(clusterCall(cl[1], ecdf(1:4), 2))
show(clusterCall(cl[1], eval(quote(function(x) x + offset)), 1))
show(round(coef(clusterCall(cl[1], function() glm(am ~ wt, binomial, mtcars))[[1]]), 4))

# The family.
show(clusterCall(cl[1:2], "sum", 1, 2))
show(clusterApply(cl, list(a = quote(a), b = quote(b + c), c = NULL), identity))
show(clusterApply(cl, list(), identity))
show(clusterApplyLB(cl, 1:5, `-`, 1))
show(parLapply(cl, list(), identity))
show(parLapplyLB(cl, c(a = 1, b = 2), rep, times = 2))
show(parSapply(cl, c("x", "y"), toupper))
show(parSapplyLB(cl, 1:3, function(i) c(low = i, high = 2 * i)))
show(parSapply(cl, 1:2, function(i) diag(2), simplify = "array"))
show(clusterMap(cl, function(a, b, c) a + b + c, c(x = 1, y = 2), 1:4, MoreArgs = list(c = 10)))
show(clusterMap(cl, paste, c("u", "v", "w"), 1:2, SIMPLIFY = TRUE, .scheduling = "dynamic"))
show(clusterMap(cl, `+`, 1:3, 1:2, RECYCLE = FALSE))
show(clusterMap(cl, `+`, 1:3, integer()))
show(clusterSplit(cl, letters[1:5]))
m <- matrix(1:6, 3, dimnames = list(letters[1:3], c("u", "v")))
show(list(parRapply(cl, m, sum), parCapply(cl, m, range), parRapply(cl, m, identity, chunk.size = 1)))
show(list(parApply(cl, m, 1, `*`, 2), parApply(cl, m, 1:2, `-`), parApply(cl, m, 1, function(x) seq_len(x[1]))))
show(parApply(cl, array(1:8, c(2, 2, 2)), 3, dim))
show(parApply(cl, 1:3, 1, sum))
show(length(clusterCall(cl[1], identity, numeric(1e6))[[1]]))

# Streams, and the node that each element goes to.
set.seed(5)
clusterSetRNGStream(cl, 42)
show(c(runif(1), RNGkind()[1]))
for (size in list(NULL, 0, 1, 4)) print(parSapply(cl, 1:7, function(i) rnorm(1), chunk.size = size))
print(parSapply(cl, 1:2, function(i) sample(100, 1)))
clusterSetRNGStream(cl)
print(unlist(clusterCall(cl, runif, 1)))

# Failures.
show(clusterCall(cl, stop, "all"))
show(clusterApply(cl, 1:5, function(i) if (i == 2) stop("second") else i))
show(clusterCall(cl[1], function() as.integer("x")))
show(parLapply(NULL, 1, identity))
show(parLapply(3, 1, identity))
show(makeCluster(0))
show(makeCluster(1, type = "other"))
setDefaultCluster(cl[2:3])
show(parSapply(X = 1:2, FUN = sqrt))
show(clusterCall(cl[1], function() tools::pskill(Sys.getpid(), tools::SIGKILL)))
show(clusterCall(cl[1], function() 1))
show(stopCluster(cl[2:3]))
show(getDefaultCluster())
show(clusterCall(cl[2], function() 1))

log <- tempfile()
logged <- makePSOCKcluster("localhost", outfile = log, useXDR = FALSE)
invisible(clusterEvalQ(logged, cat("from the worker\n")))
stopCluster(logged)
print(grep("^from", readLines(log), value = TRUE))

# Copies of this process have its variables.
forked <- makeCluster(2, type = "FORK")
show(list(class(forked[[1]]), parSapply(forked, 1:3, function(i) i + offset + getOption("digits"))))
show(clusterCall(forked[1], quit, "no"))
stopCluster(forked[2])
